// The window's slopes, clipped, so that a breath's edge counts for no more than a small oscillation's stroke.
import { WAVE_HZ } from "../options";
import { FASTEST_HEART_HZ } from "./physiology";
import { WINDOW_SAMPLES } from "./window";

const SLOPE_HZ = 50;
const STRIDE = WAVE_HZ / SLOPE_HZ;
/** Over 50 ms, 60 Hz hum cancels. It would otherwise alias to 10 Hz. */
const SPAN = (WAVE_HZ / 20) | 0;
export const SLOPES = ((WINDOW_SAMPLES - SPAN + STRIDE - 1) / STRIDE) | 0;

/** In place. Gives whether the wave went through a cycle that is faster than any breath or heartbeat. */
export function turnIntoSlopes(tenths: Float32Array, noiseMmHg: number): boolean {
  // In tenths, and beyond what the noise can make.
  const limit = 10 * (1 + 3 * noiseMmHg);
  let sign = 1;
  let isFast = false;
  let lastTurn = -SLOPES;
  let turnBefore = -SLOPES;
  for (let at = 0; at < SLOPES; at++) {
    const slope = (tenths[at * STRIDE + SPAN] - tenths[at * STRIDE]) / limit;
    if (slope * sign < -1) {
      sign = -sign;
      if (at - turnBefore < SLOPE_HZ / FASTEST_HEART_HZ) isFast = true;
      turnBefore = lastTurn;
      lastTurn = at;
    }
    tenths[at] = slope * sign > 1 ? sign : slope;
  }
  return isFast;
}
