// The time between breaths, averaged.
import { abs, max, min } from "../../hal/maths";
import { ALIKE, LONGEST_BREATH_MS, LONGEST_COMPRESSION_MS, LONGEST_HEARTBEAT_MS } from "./physiology";

/** The rate is averaged over about this long. */
const MEMORY_MS = 3000;
/** An interval that is this many times the usual one, or as much shorter, starts the average afresh. */
const CHANGED = 2.5;

/** The last upstroke that was timed, and how many breaths have begun since. */
let lastStartMs = NaN;
let breaths = 0;
let meanMs = 0;
let timedMs = 0;

/** The next breath has no interval, and starts the average afresh. */
export function forgetRate(): void {
  lastStartMs = NaN;
}

/**
 * Takes a breath's upstroke, or NaN if unseen, and whether a blink hid it. Also the ends of the last blink that
 * could hide a whole breath, and of the last compression. NaN without grounds.
 */
export function periodAfter(
  startMs: number,
  isHidden: boolean,
  blinkMs: number,
  compressionMs: number,
): number {
  const intervalMs = (startMs - lastStartMs) / ++breaths;
  const isCounted = blinkMs < lastStartMs;
  // Amid compressions, an interval that is unlike those before it may end at one. If it is as short, it is left out.
  const isInDoubt = compressionMs > lastStartMs - meanMs && abs(intervalMs / meanMs - 1) > ALIKE;
  if (!(intervalMs < (isCounted ? LONGEST_BREATH_MS : CHANGED * meanMs + MEMORY_MS))) {
    timedMs = 0;
  } else if (isCounted && !isHidden && !(isInDoubt && intervalMs < LONGEST_COMPRESSION_MS)) {
    if (max(intervalMs / meanMs, meanMs / intervalMs) > CHANGED) timedMs = 0;
    meanMs += ((intervalMs - meanMs) * intervalMs) / (intervalMs + timedMs);
    timedMs = min(timedMs + intervalMs, MEMORY_MS);
  }
  // A hidden upstroke is counted, and timed together with the next.
  if (!isHidden || blinkMs >= lastStartMs) {
    lastStartMs = startMs;
    breaths = 0;
  }
  // Timed over less, a rate is not good to one a minute.
  return isInDoubt || timedMs < LONGEST_HEARTBEAT_MS ? NaN : meanMs;
}
