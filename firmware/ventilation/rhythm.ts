// Sets each swing beside the one before it. It learns nothing, so a run of like breaths is seen whatever came before.
import { abs, min } from "../../hal/maths";
import {
  ALIKE,
  FILLED,
  LONGEST_COMPRESSION_MS,
  NEAR_ALVEOLAR,
  RUN_MS,
  SLOWEST_RHYTHM_MS,
} from "./physiology";
import type { Swing } from "./swings";

export interface Cycle extends Swing {
  /** The end of the swing before it, from which the cycle is timed. */
  fromMs: number;
  /** How many in a row have been like the one before. */
  repeats: number;
  /** The mean flatness of trough and top. Noise blurs a small swing's, so a run's is averaged. */
  sharpness: number;
}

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
  cycle.repeats =
    (cycleMs < RUN_MS
      ? blinkMs <= cycle.fromMs
      : cycleMs < SLOWEST_RHYTHM_MS && cycle.widthMs > FILLED * cycleMs) &&
    abs(cycle.troughMmHg - last.troughMmHg) + abs(cycle.topMmHg - last.topMmHg) < ALIKE * cycle.sizeMmHg &&
    // Compressions by hand are less even than fast breaths.
    abs(last.widthMs / cycle.widthMs - 1) < (cycleMs < LONGEST_COMPRESSION_MS ? ALIKE / 2 : ALIKE)
      ? last.repeats + 1
      : 0;
  cycle.sharpness = (cycle.topFlatness + cycle.troughFlatness) / 2;
  if (cycle.repeats > 1) cycle.sharpness += (last.sharpness - cycle.sharpness) * (1 - ALIKE);
  return (before = cycle);
}
