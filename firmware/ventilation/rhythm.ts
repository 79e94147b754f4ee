// Sets each swing beside the one before it. It learns nothing, so a run of like breaths is seen whatever came before.
import { abs, max, min } from "../../hal/maths";
import {
  ALIKE,
  FLAT,
  LONGEST_COMPRESSION_MS,
  NEAR_ALVEOLAR,
  ROUND,
  RUN_MS,
  SLOWEST_RHYTHM_MS,
} from "./physiology";
import type { Swing } from "./swings";

export interface Cycle extends Swing {
  /** The end of the swing before it, from which the cycle is timed. */
  fromMs: number;
  /** The share of a slow cycle that its gas must fill, as a hump's does not. A plateau that arrives as a
   * front needs less, and the slowest rhythms must have one, or a drift would pass. */
  leastFilled: number;
  /** How many in a row have been like the one before. */
  repeats: number;
  /** The mean flatness of trough and top. Noise blurs a small swing's, so a run's is averaged. */
  sharpness: number;
}

/** Exhaled gas stays at the sensor until the next inspiration, so slow breaths fill this share of the time. */
const FILLED = 0.45;
/** A front is steeper than this, and so than any ripple that is too small to be a swing. */
const FRONT_MS_PER_MMHG = 50;
const NOTHING = { endMs: -Infinity } as Cycle;

let before = NOTHING;

export function forgetRhythm(): void {
  before = NOTHING;
}

/** Takes every swing in turn, whether the last was a breath, and the end of the last blink. */
export function followRhythm(swing: Swing, wasBreath: boolean, blinkMs: number): Cycle {
  const cycle = swing as Cycle;
  const last = before;
  // A shoulder on the upstroke, or a ripple in the trough, does not use up the inspiration before it.
  if (!wasBreath && last.topMmHg < NEAR_ALVEOLAR * cycle.topMmHg) {
    cycle.sizeMmHg = cycle.topMmHg - (cycle.troughMmHg = min(cycle.troughMmHg, last.troughMmHg));
    cycle.troughFlatness += last.troughFlatness;
    cycle.fromMs = last.fromMs;
  } else {
    cycle.fromMs = last.endMs;
  }
  const cycleMs = cycle.endMs - cycle.fromMs;
  cycle.leastFilled =
    cycle.topFlatness > max(2 * FLAT, cycle.widthMs / cycle.sizeMmHg / FRONT_MS_PER_MMHG)
      ? FILLED / 2
      : cycleMs < SLOWEST_RHYTHM_MS / 2
        ? FILLED
        : 1;
  cycle.repeats =
    (cycleMs < RUN_MS
      ? blinkMs <= cycle.fromMs
      : cycleMs < SLOWEST_RHYTHM_MS && cycle.widthMs > cycle.leastFilled * cycleMs) &&
    abs(cycle.troughMmHg - last.troughMmHg) + abs(cycle.topMmHg - last.topMmHg) < ALIKE * cycle.sizeMmHg &&
    // Compressions by hand are less even than fast breaths.
    abs(last.widthMs / cycle.widthMs - 1) <
      (cycleMs < LONGEST_COMPRESSION_MS && cycle.troughFlatness < ROUND ? ALIKE / 2 : ALIKE)
      ? last.repeats + 1
      : 0;
  cycle.sharpness = (cycle.topFlatness + cycle.troughFlatness) / 2;
  if (cycle.repeats > 1) cycle.sharpness += (last.sharpness - cycle.sharpness) * (1 - ALIKE);
  return (before = cycle);
}
