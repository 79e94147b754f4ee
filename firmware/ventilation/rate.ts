// The time between breaths, averaged.
import { abs, max, min } from "../../hal/maths";
import { ALIKE, LONGEST_HEARTBEAT_MS } from "./physiology";

/** The rate is averaged over about this long. */
const MEMORY_MS = 3000;
/** A little over the time between breaths at 3 a minute. */
const LONGEST_BREATH_MS = 25000;
/** An interval that is this many times the usual one, or as much shorter, starts the average afresh. */
const CHANGED = 2.5;
/** More than a blink and its recovery can hide. */
const HIDDEN_MS = 2000;

let lastStartMs = NaN;
let meanMs = 0;
let timedMs = 0;

/** The next breath has no interval, and starts the average afresh. */
export function forgetRate(): void {
  lastStartMs = NaN;
}

/** As a blink starts, with the end of the one before. Two of them may hide any number of breaths. */
export function forgetRateSince(blinkMs: number): void {
  if (blinkMs > lastStartMs + HIDDEN_MS) forgetRate();
}

/** Takes a breath's upstroke, or NaN if unseen, and the ends of the last blink and compression. NaN without grounds. */
export function periodAfter(startMs: number, blinkMs: number, compressionMs: number): number {
  const intervalMs = startMs - lastStartMs;
  // Amid compressions, an interval that is unlike those before it may end at one of them.
  const isInDoubt = compressionMs > lastStartMs && abs(intervalMs / meanMs - 1) > ALIKE;
  if (!(intervalMs < LONGEST_BREATH_MS)) {
    timedMs = 0;
    // A blink may hide a breath, and move the levels so that a few more are lost, but no more than this.
  } else if (blinkMs < lastStartMs || intervalMs > 2 * (timedMs ? meanMs : MEMORY_MS) + 3 * HIDDEN_MS) {
    if (max(intervalMs / meanMs, meanMs / intervalMs) > CHANGED) timedMs = 0;
    meanMs += ((intervalMs - meanMs) * intervalMs) / (intervalMs + timedMs);
    timedMs = min(timedMs + intervalMs, MEMORY_MS);
  }
  lastStartMs = startMs;
  // Timed over less, a rate is not good to one a minute.
  return isInDoubt || timedMs < LONGEST_HEARTBEAT_MS ? NaN : meanMs;
}
