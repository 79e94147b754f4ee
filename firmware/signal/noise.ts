// The waveform's noise, measured around 30 Hz, where only an oscillation's harmonics lie.
import type { Readings } from "../../hal/hardware";
import { abs, dot, min, sum, sumOfSquares } from "../../hal/maths";
import { BLOCK_SAMPLES } from "../options";
import type { Levels } from "./block";
import { perRatioMmHg } from "./curve";

const CYCLES_A_BLOCK = BLOCK_SAMPLES > 10 ? 6 : 4;
/** The band filter's mean output for a waveform, in tenths, whose noise is 1 mmHg rms. */
const BAND_GAIN = BLOCK_SAMPLES > 10 ? 20 : 8;
/** With a shorter memory it dips, and noise then passes for a breath. */
const MEMORY_BLOCKS = 30;
const SETTLED_BLOCKS = 10;
/** A breath's edge leaks into the band, so one block may count for this much of the estimate at most. */
const OUTLIER = 3.5;
/** The lag correction raises the noise by less than this, and circuit 2's reference has the higher gain. */
const FILTER_GAIN = 2.5;

const band = new Float32Array(BLOCK_SAMPLES);
let noiseMmHg = 0;
let blocks = 0;
let ceilingMmHg = Infinity;

export function restartNoise(): void {
  blocks = 0;
  for (let at = 0; at < BLOCK_SAMPLES; at++) {
    const turn = (2 * Math.PI * at) / BLOCK_SAMPLES;
    band[at] = ((1 - Math.cos(turn)) * Math.cos(turn * CYCLES_A_BLOCK)) / 2 / BAND_GAIN;
  }
}

/** Gives the rms noise of one sample. */
export function measureNoise(tenths: Int16Array): number {
  let seen = abs(dot(tenths, band, 0));
  if (blocks < MEMORY_BLOCKS) blocks++;
  if (blocks > SETTLED_BLOCKS) seen = min(seen, OUTLIER * noiseMmHg + 0.1);
  return min(ceilingMmHg, (noiseMmHg += (seen - noiseMmHg) / blocks));
}

/** Once a second. The reference sees no gas, so under oscillation its noise shows how much of the band's is real. */
export function limitNoise(readings: Readings, levels: Levels, oscillatingMmHg: number): void {
  ceilingMmHg = oscillatingMmHg
    ? (FILTER_GAIN *
        perRatioMmHg(oscillatingMmHg) *
        Math.sqrt(sumOfSquares(readings.ref, levels.ref) / BLOCK_SAMPLES)) /
      abs(sum(readings.co2) / BLOCK_SAMPLES - levels.co2Dark)
    : Infinity;
}
