// How the samples of a table lie in time.
import { median } from "./statistics";

/** Anything slower cannot show a breath's shape, and is taken for a table of end-tidal values. */
export const SLOWEST_STEP_S = 0.25;

/** Just over three samples a cycle at 15 Hz. */
export const LEAST_OSCILLATION_HZ = 49;

/** A hole shorter than this cannot hide a breath, even at 150 a minute. */
const SHORTEST_GAP_S = 0.1;

/** The median step by which the times rise, or NaN if they never do. */
export function typicalStepS(timeS: ArrayLike<number>): number {
  const steps: number[] = [];
  const stride = Math.ceil(timeS.length / 5000);
  for (let i = 1; i < timeS.length; i++) {
    if (timeS[i] <= timeS[i - 1] || Number.isNaN(timeS[i] - timeS[i - 1])) continue;
    steps.push(timeS[i] - timeS[i - 1]);
    i += stride - 1;
  }
  // Of an even count the lower middle, since the mean of the two may be a step that never occurs.
  if (steps.length % 2 === 0) steps.push(0);
  return steps.length > 1 || steps[0] > 0 ? median(steps) : NaN;
}

export const isTooSlow = (timeS: Float64Array): boolean => typicalStepS(timeS) > SLOWEST_STEP_S;

/** A longer step than this is a gap. */
export function longestStepS(timeS: Float64Array): number {
  return Math.max(SHORTEST_GAP_S, 3.5 * typicalStepS(timeS)) + 1e-6;
}

/** The index of each unbroken stretch's first sample. */
export function segmentStarts(timeS: Float64Array): number[] {
  const limitS = longestStepS(timeS);
  const starts = [0];
  for (let i = 1; i < timeS.length; i++) {
    const stepS = timeS[i] - timeS[i - 1];
    if (stepS <= limitS) continue;
    // A stretch that was only sampled more slowly is not a row of gaps.
    const isSlower = timeS[i + 1] - timeS[i] > stepS / 2 || timeS[i - 1] - timeS[i - 2] > stepS / 2;
    if (stepS > SLOWEST_STEP_S || !isSlower) starts.push(i);
  }
  return starts;
}

/** Cuts a column into views, one from each start to the next. */
export function cut(values: Float64Array, starts: number[]): Float64Array[] {
  return starts.map((start, i) => values.subarray(start, starts[i + 1]));
}
