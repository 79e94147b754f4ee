// Takes a spike or a dropout of up to 50 ms out of five steps in a row.
import { abs, max, min } from "../../hal/maths";
import { SHORTEST_BREATH_MS } from "./physiology";

/** One of 50 ms, blurred by the sensor, covers at most this many steps. */
const GLITCH_STEPS = 2.3;
/** Pulses within this factor of one another may repeat. The lag correction's ringing is smaller, and so is noise. */
const LIKE_PULSES = 4;

let pulseMs = 0;
let pulseMmHg = 0;

/**
 * For steps whose middle one stands out from both ends. `slopeMmHg` is the change that led to the first. Gives
 * the level to which the inner three are to be cut back, or NaN if they are no glitch.
 */
export function glitchBase(
  first: number,
  early: number,
  middle: number,
  late: number,
  last: number,
  slopeMmHg: number,
  timeMs: number,
): number {
  const bulge = middle - first;
  if (
    bulge * (middle - late) < 0 ||
    bulge * (middle - early) < 0 ||
    // The end of a steep phase is a corner, and no pulse.
    (bulge * (last - first) <= 0 && bulge * (bulge - 3 * slopeMmHg) < 0)
  )
    return NaN;
  const base = bulge > 0 ? max(first, last) : min(first, last);
  const height = abs(middle - base);
  // Pulses that repeat are fast breaths, or an oscillation.
  if (timeMs - pulseMs > 2 * SHORTEST_BREATH_MS) pulseMmHg = 0;
  const isLone = max(height / pulseMmHg, pulseMmHg / height) > LIKE_PULSES;
  if (height * LIKE_PULSES > pulseMmHg) {
    pulseMs = timeMs;
    pulseMmHg = height;
  }
  const rising = max(0, (early - base) / (middle - base));
  const falling = max(0, (late - base) / (middle - base));
  const area = 1 + rising + falling;
  return isLone && area * area < GLITCH_STEPS * (1 + rising * rising + falling * falling) ? base : NaN;
}
