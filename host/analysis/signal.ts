// Evenly sampled stretches of a trace, and the filters that the measurements share.
import type { Span } from "../signal/gaps";
import { cut, segmentStarts, typicalStepS } from "../signal/sampling";
import type { Trace } from "../signal/trace";
import { firstIndex, mean, quantileIn, withRoom } from "../signal/statistics";

export interface Stretch {
  startS: number;
  hz: number;
  values: Float64Array;
}

export const timeAt = (stretch: Stretch, index: number): number => stretch.startS + index / stretch.hz;
export const endOf = (stretch: Stretch): number => timeAt(stretch, stretch.values.length - 1);

/** The nearest sample's index, kept inside the stretch. */
export function indexAt(stretch: Stretch, timeS: number): number {
  return Math.max(0, Math.min(stretch.values.length - 1, Math.round((timeS - stretch.startS) * stretch.hz)));
}

export function slice(stretch: Stretch, startS: number, endS: number): Stretch {
  const first = indexAt(stretch, startS);
  return {
    startS: timeAt(stretch, first),
    hz: stretch.hz,
    values: stretch.values.subarray(first, indexAt(stretch, endS) + 1),
  };
}

/** The parts of the stretches that lie in a span. */
export function within(stretches: Stretch[], { startS, endS }: Span): Stretch[] {
  return stretches
    .slice(
      firstIndex(stretches.length, (i) => endOf(stretches[i]) >= startS),
      firstIndex(stretches.length, (i) => stretches[i].startS > endS),
    )
    .map((stretch) => slice(stretch, startS, endS));
}

/** The parts of the stretches that lie outside the spans, which are in order. */
export function outside(stretches: Stretch[], spans: Span[]): Stretch[] {
  return stretches.flatMap((stretch) => {
    const parts: Stretch[] = [];
    const stepS = 1 / stretch.hz;
    let fromS = stretch.startS;
    let i = firstIndex(spans.length, (k) => spans[k].endS >= fromS);
    for (; spans[i]?.startS <= endOf(stretch); i++) {
      if (spans[i].startS - stepS > fromS) parts.push(slice(stretch, fromS, spans[i].startS - stepS));
      fromS = spans[i].endS + stepS;
    }
    return fromS <= endOf(stretch) ? [...parts, slice(stretch, fromS, Infinity)] : parts;
  });
}

/** The mean of all the samples, each for the time that it stands for. */
export function meanLevel(parts: Stretch[]): number {
  const area = parts.reduce((sum, { hz, values }) => sum + (mean(values) * values.length) / hz, 0);
  return area / sampledTime(parts);
}

export const sampledTime = (parts: Stretch[]): number =>
  parts.reduce((sum, { hz, values }) => sum + values.length / hz, 0);

/** The items that come after one time, up to and at another. */
export function timedWithin<T extends { t: number }>(items: T[], fromS: number, toS: number): T[] {
  const after = (t: number): number => firstIndex(items.length, (i) => items[i].t > t);
  return items.slice(after(fromS), after(toS));
}

/** How many even steps to cut a segment into. A lost row keeps its place, so the others stay as they are. */
function stepsIn(timeS: Float64Array): number {
  const stepS = typicalStepS(timeS);
  let steps = 0;
  let regular = 0;
  for (let i = 1; i < timeS.length; i++) {
    const count = (timeS[i] - timeS[i - 1]) / stepS;
    if (!(Math.abs(count - 1) < 0.1)) steps += Math.max(1, Math.round(count));
    else regular++;
  }
  steps += regular;
  // Samples that jitter, or were stamped in bursts, have no places to keep.
  return regular > steps / 2 ? steps : timeS.length - 1;
}

/**
 * The value at a time between sample `next` and the one before it. A straight line would flatten a fast
 * oscillation, so it lies on the cubic through four samples, unless a hole, a burst or a rail makes that swing wide.
 */
function between(timeS: Float64Array, values: Float64Array, next: number, t: number, hz: number): number {
  const stepS = timeS[next] - timeS[next - 1];
  const isSmooth =
    Math.min(timeS[next - 1] - timeS[next - 2], timeS[next + 1] - timeS[next]) > 0.25 * stepS &&
    stepS * hz < 1.9 &&
    !(
      values[next - 2] === values[next - 1] ||
      values[next - 1] === values[next] ||
      values[next] === values[next + 1]
    );
  const reach = isSmooth ? 2 : 1;
  let sum = 0;
  for (let i = next - reach; i < next + reach; i++) {
    let weight = 1;
    for (let k = next - reach; k < next + reach; k++)
      if (k !== i) weight *= (t - timeS[k]) / (timeS[i] - timeS[k]);
    sum += weight * values[i];
  }
  return sum;
}

function isEven(timeS: Float64Array, hz: number): boolean {
  for (let i = 0; i < timeS.length; i++) if (!(Math.abs((timeS[i] - timeS[0]) * hz - i) < 0.05)) return false;
  return true;
}

/** The samples at even steps. Samples that are even already are shared, not copied. */
export function evenly(timeS: Float64Array, values: Float64Array): Stretch {
  const startS = timeS[0];
  const last = timeS.length - 1;
  const steps = stepsIn(timeS);
  const hz = last > 0 ? steps / (timeS[last] - startS) : 1;
  if (isEven(timeS, hz)) return { startS, hz, values };
  let next = 1;
  const even = new Float64Array(steps + 1).map((_, i) => {
    const t = startS + i / hz;
    while (next < last && timeS[next] < t) next++;
    return between(timeS, values, next, t, hz);
  });
  return { startS, hz, values: even };
}

export const stretchesOf = (trace: Trace): Stretch[] =>
  trace.map(({ timeS, co2MmHg }) => evenly(timeS, co2MmHg));

/** A column, in segments beside their times. A few missing values are bridged, and more make a gap. */
export function knownStretches(timesS: Float64Array[], column: Float64Array[]): Stretch[] {
  return timesS.flatMap((timeS, segment) => {
    const isKnown = (_: number, i: number): boolean => Number.isFinite(column[segment][i]);
    if (Number.isFinite(mean(column[segment]))) return evenly(timeS, column[segment]);
    const times = timeS.filter(isKnown);
    const starts = segmentStarts(times);
    const values = cut(column[segment].filter(isKnown), starts);
    return times.length > 0 ? cut(times, starts).map((part, i) => evenly(part, values[i])) : [];
  });
}

const SLACK_S = 1e-5;

export function stretchAt(stretches: Stretch[], timeS: number): Stretch | undefined {
  const stretch = stretches[firstIndex(stretches.length, (i) => endOf(stretches[i]) >= timeS - SLACK_S)];
  return stretch && stretch.startS <= timeS + SLACK_S ? stretch : undefined;
}

/** The value between the samples, or NaN in a gap. */
export function valueAt(stretches: Stretch[], timeS: number): number {
  const stretch = stretchAt(stretches, timeS);
  if (!stretch) return NaN;
  const { values } = stretch;
  const place = Math.max(0, Math.min(values.length - 1, (timeS - stretch.startS) * stretch.hz));
  const below = values[Math.floor(place)];
  return below + (values[Math.ceil(place)] - below) * (place % 1);
}

/** The value on the cubic through the four nearest samples. Beyond the stretch, its ends are held. */
export function curveAt({ startS, hz, values }: Stretch, timeS: number): number {
  const last = values.length - 1;
  const free = (timeS - startS) * hz;
  const place = free < 0 ? 0 : free > last ? last : free;
  const i = place | 0;
  const x = place - i;
  const outer = (x - 2) * values[i > 0 ? i - 1 : 0] - (x + 1) * values[i + 2 < last ? i + 2 : last];
  const inner = (1 - x) * values[i] + x * values[i < last ? i + 1 : last];
  return (x * (1 - x) * outer) / 6 + ((x + 1) * (2 - x) * inner) / 2;
}

/** The rate at which most of the samples were taken. */
export function typicalHz(stretches: Stretch[]): number {
  return stretches.reduce((a, b) => (b.values.length > a.values.length ? b : a)).hz;
}

export function sumInto(sums: Float64Array, values: Float64Array): Float64Array {
  let sum = (sums[0] = 0);
  for (let i = 0; i < values.length; i++) sums[i + 1] = sum += values[i];
  return sums;
}

/** `sums[i]` is the sum of the first i values. */
export const runningSums = (values: Float64Array): Float64Array =>
  sumInto(new Float64Array(values.length + 1), values);

/** The mean of each sample and `reach` samples to either side. `room` takes the means, and may be `values`. */
export function movingMean(values: Float64Array, reach: number, room?: Float64Array): Float64Array {
  if (reach === 0) return values;
  const { length } = values;
  const means = room ?? new Float64Array(length);
  return withRoom(length + 1, (sums) => meansInto(means, sumInto(sums, values), length, reach));
}

function meansInto(means: Float64Array, sums: Float64Array, length: number, reach: number): Float64Array {
  for (let i = 0; i < length; i++) {
    const from = i > reach ? i - reach : 0;
    const to = i + reach < length ? i + reach + 1 : length;
    means[i] = (sums[to] - sums[from]) / (to - from);
  }
  return means;
}

/** Three moving means make a Gaussian window, at a cost that does not grow with its width. */
export function gaussianMean(values: Float64Array, sigmaSamples: number, room?: Float64Array): Float64Array {
  const reach = Math.round(sigmaSamples - 0.5);
  const means = movingMean(values, reach, room);
  return movingMean(movingMean(means, reach, means), reach, means);
}

/** The noise's standard deviation, from the median second difference, which slopes hardly move. */
export function noiseOf(values: Float64Array): number {
  const stride = Math.ceil(values.length / 256);
  return withRoom(256, (bends) => {
    let count = 0;
    for (let i = 2; i < values.length; i += stride)
      bends[count++] = Math.abs(values[i] - 2 * values[i - 1] + values[i - 2]);
    // A normal variable's median size is 0.6745 deviations, and the difference has six times the variance.
    return quantileIn(bends, count, 0.5) / 0.6745 / Math.sqrt(6) || 0;
  });
}

export interface Quieted {
  values: Float64Array;
  /** How many samples each value is the mean of. */
  width: number;
  /** What is left of the noise. */
  noise: number;
}

/** Smooths only as far as it takes to bring the noise to a share of the swing, as smoothing blurs corners. */
export function quiet(
  values: Float64Array,
  swing: number,
  noiseShare: number,
  maxWidth: number,
  noise = noiseOf(values),
  room?: Float64Array,
): Quieted {
  const reach = Math.floor(Math.min((noise / (noiseShare * swing)) ** 2 || 0, maxWidth) / 2);
  const width = 2 * reach + 1;
  return { values: movingMean(values, reach, room), width, noise: noise / Math.sqrt(width) };
}

/** The index of the highest (`sign` 1) or lowest (-1) value from `first` to `last`. */
export function extremeIndex(values: Float64Array, first: number, last: number, sign: 1 | -1): number {
  let best = first;
  let extreme = sign * values[first];
  for (let i = first + 1; i <= last; i++) if (sign * values[i] > extreme) extreme = sign * values[(best = i)];
  return best;
}

/** Walks from one index towards another, to where the values first pass a level. NaN if they never do. */
export function crossing(values: Float64Array, from: number, to: number, level: number): number {
  const step = to > from ? 1 : -1;
  const isAbove = values[from] > level;
  for (let i = from; step * (to - i) > 0; i += step) {
    if (values[i + step] > level !== isAbove)
      return i + (step * (level - values[i])) / (values[i + step] - values[i]);
  }
  return NaN;
}

export function swingOf(values: Float64Array): number {
  const last = values.length - 1;
  return values[extremeIndex(values, 0, last, 1)] - values[extremeIndex(values, 0, last, -1)];
}
