// How a channel's samples move: as breath does, or as a number that a monitor holds from one breath to the next.
import { typicalStepS } from "../../signal/sampling";
import { median, spreadPlace } from "../../signal/statistics";
import type { Samples } from "./read-samples";

/** A smaller turn is noise. */
export const LEAST_SWING_MMHG = 3;
/** A held number drops to 0 and comes back, each in one jump after a rest. A breath goes on moving after its first sample. */
const REST_S = 3;

/** The sum of all rises and falls, in mmHg a minute. */
export function travelOf({ timeS, co2MmHg }: Samples): number {
  let [level, travel, movedS] = [co2MmHg[0], 0, timeS[0]];
  for (let i = 1; i < co2MmHg.length; i++) {
    const beyond = Math.abs(co2MmHg[i] - level) - LEAST_SWING_MMHG / 2;
    if (beyond <= 0) continue;
    level += co2MmHg[i] > level ? beyond : -beyond;
    if (timeS[i] - movedS < REST_S) travel += beyond;
    movedS = timeS[i];
  }
  return (60 * travel) / (timeS.length * typicalStepS(timeS));
}

/** A monitor shows 0, and no EtCO2 below this, when it has lost the breath. */
export const LEAST_NUMBER_MMHG = 10;
/** The samples are looked at this often. A jump may be smoothed over two looks, and a breath takes more. */
const LOOK_S = 0.1;
const FEWEST_JUMPS = 3;
const NOISE_PAIRS = 2000;

/** Noise moves one sample in 20,000 this far from the last. An oscillation counts as noise. */
function noiseOf(values: Float64Array): number {
  const changes = Array.from({ length: NOISE_PAIRS }, (_, pair) => {
    const i = Math.floor(spreadPlace(pair) * (values.length - 1));
    return Math.abs(values[i + 1] - values[i]);
  });
  return 6 * median(changes);
}

/** A held number's swings are often alike by chance when they are smaller or fewer. */
const LEAST_BREATH_MMHG = 5;
const FEWEST_SWINGS = 6;

/** The peaks and troughs, between which it moves by over `leastMmHg`. */
function turnsOf(values: Float64Array, stride: number, leastMmHg: number): number[] {
  const turns: number[] = [];
  let [extreme, sign] = [values[0], 1];
  for (let i = stride; i < values.length; i += stride) {
    const onward = sign * (values[i] - extreme);
    if (onward < -leastMmHg) {
      turns.push(extreme);
      sign = -sign;
    } else if (onward <= 0) continue;
    extreme = values[i];
  }
  return turns;
}

/** Breaths on a raised baseline may have edges as sharp as jumps. But each comes back to where it began, as no number does. */
function swingsEvenly(turns: number[]): boolean {
  let [count, evenMmHg, allMmHg] = [0, 0, 0];
  for (let i = 2; i < turns.length; i++) {
    const [from, over, to] = turns.slice(i - 2, i + 1);
    if (Math.min(from, over, to) <= LEAST_NUMBER_MMHG) continue;
    const swing = Math.abs(to - over);
    allMmHg += swing;
    if (swing < LEAST_BREATH_MMHG || Math.abs(to - from) > swing / 5) continue;
    count++;
    evenMmHg += swing;
  }
  return count >= FEWEST_SWINGS && evenMmHg > 0.75 * allMmHg;
}

/** Whether it stands still but for jumps, up and down, from one likely EtCO2 to another. Or it never moves at all. */
export function isHeld({ timeS, co2MmHg }: Samples): boolean {
  if (co2MmHg.every((mmHg) => mmHg === co2MmHg[0])) return co2MmHg[0] > LEAST_NUMBER_MMHG;
  const stride = Math.ceil(LOOK_S / typicalStepS(timeS) - 0.01);
  const noiseMmHg = noiseOf(co2MmHg);
  const jumps = { up: 0, down: 0, mmHg: 0 };
  let [glidedMmHg, restedAt] = [0, 0];
  for (let i = stride; i < co2MmHg.length; i += stride) {
    if (Math.abs(co2MmHg[i] - co2MmHg[i - stride]) > noiseMmHg) continue;
    const [from, to] = [co2MmHg[restedAt], co2MmHg[i - stride]];
    if (i - restedAt > 3 * stride) glidedMmHg += Math.abs(to - from);
    else if (Math.abs(to - from) > noiseMmHg && Math.min(from, to) > LEAST_NUMBER_MMHG) {
      jumps[to > from ? "up" : "down"]++;
      jumps.mmHg += Math.abs(to - from);
    }
    restedAt = i;
  }
  // Noise alone makes one such jump in half an hour.
  const fewest = Math.max(FEWEST_JUMPS, noiseMmHg && (co2MmHg.length / stride) * (LOOK_S / 300));
  if (Math.min(jumps.up, jumps.down) < fewest || glidedMmHg >= jumps.mmHg / 10) return false;
  return !swingsEvenly(turnsOf(co2MmHg, stride, Math.max(LEAST_SWING_MMHG, noiseMmHg)));
}
