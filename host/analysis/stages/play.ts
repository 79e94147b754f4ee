// The firmware's ventilation and alarm stages, fed with a file's samples in place of a sensor's. It stands in for
// firmware/pipeline.ts and signal/quality.ts, and is device code: load.ts bundles it from source.
import { patientAlarms } from "../../../firmware/alarms/patient";
import type { Settings } from "../../../firmware/config/settings";
import { ageFigures, holdFigures } from "../../../firmware/figures";
import { BLOCK_SAMPLES } from "../../../firmware/options";
import { BLOCK_MS } from "../../../firmware/vocabulary";
import type { Inspected } from "../../../firmware/signal/block";
import { measureNoise, restartNoise } from "../../../firmware/signal/noise";
import type { State } from "../../../firmware/state";
import { followVentilation } from "../../../firmware/ventilation";
import type { Play } from "./contract";

/** The file's first sample is held for this long, as in a replay. All but the last two blocks are the warm-up. */
const LEAD_IN_MS = 2400;
const WARM_UP_MS = 2000;
/** A breath is reported this long after it ends, at most. */
const RUN_OUT_MS = 1800;
/** These three are the device's own. */
const SECOND_ENDS_MS = 800;
const NOISE_EVERY_MS = 4 * BLOCK_MS;
const GREAT_NOISE_MMHG = 2;

function summarise(block: Inspected): void {
  let total = 0;
  let high = -32768;
  let low = 32767;
  for (let at = 0; at < BLOCK_SAMPLES; at++) {
    const value = block.tenths[at];
    total += value;
    if (value > high) high = value;
    if (value < low) low = value;
  }
  block.meanMmHg = total / BLOCK_SAMPLES / 10;
  block.highMmHg = high / 10;
  block.lowMmHg = low / 10;
}

export const play: Play = (wave, given, findings) => {
  const settings = given as Settings;
  const block: Inspected = {
    endMs: 0,
    tenths: new Int16Array(BLOCK_SAMPLES),
    meanMmHg: NaN,
    highMmHg: NaN,
    lowMmHg: NaN,
    noiseMmHg: NaN,
    trustedBlocks: 0,
    isBlink: false,
    // A file has no sensor whose range or faults could be known.
    range: { topMmHg: Infinity, limitMmHg: Infinity, perLightMmHg: NaN, isAssumed: false },
    fault: 0,
    sensorFault: 0,
    isInDoubt: false,
    isWarmingUp: true,
  };
  const state = { block: block, alarms: 0 } as State;

  // The held sample has no noise, so the warm-up measures the file's first seconds.
  restartNoise();
  for (let fromMs = 0; fromMs < WARM_UP_MS; fromMs += BLOCK_MS) {
    wave.fill(block.tenths, fromMs);
    block.noiseMmHg = measureNoise(block.tenths);
  }

  while (block.endMs < LEAD_IN_MS + wave.lengthMs + RUN_OUT_MS) {
    wave.fill(block.tenths, block.endMs - LEAD_IN_MS);
    summarise(block);
    const nowMs = (block.endMs += BLOCK_MS) - LEAD_IN_MS;
    block.isWarmingUp = block.endMs < WARM_UP_MS;
    if (!block.isWarmingUp) block.trustedBlocks++;
    if (nowMs > 0 && (!(block.endMs % NOISE_EVERY_MS) || block.noiseMmHg > GREAT_NOISE_MMHG))
      block.noiseMmHg = measureNoise(block.tenths);

    const ventilation = (state.ventilation = followVentilation(block, settings.mode));
    const breath = ventilation.breath;
    const found = ventilation.oscillation;
    state.figures = holdFigures(block, ventilation, breath, settings);
    if (breath)
      findings.breath(
        breath.endTidalMs - LEAD_IN_MS,
        breath.etco2MmHg,
        breath.fico2MmHg,
        state.figures.ratePerMin,
      );
    if (found) findings.oscillation(nowMs, found.hz, found.meanMmHg, found.topMmHg, found.bottomMmHg);

    if (block.endMs % 1000 !== SECOND_ENDS_MS) continue;
    ageFigures(block.endMs, ventilation.isOscillating, settings);
    const alarms = patientAlarms(state, settings);
    if (alarms !== state.alarms) findings.alarms(nowMs, (state.alarms = alarms));
  }
};
