// The mean, the peaks and the troughs of a second of oscillation. Its average cycle, as a sum of harmonics, shows
// what the samples miss between them, which at 15 Hz is up to a tenth, and how far noise carries them outwards.
import { dot, mean as meanOf, median, quantile } from "../../signal/statistics";
import { curveAt, extremeIndex, swingOf, type Stretch } from "../signal";
import { hannWeights } from "../spectrum";
import type { Tone } from "./tone";

const MOST_HARMONICS = 10;
const HARMONIC_IN_NOISES = 6;
/** The device's three parts of a second. Each holds a whole cycle, and a sigh's edge spoils only one. */
const PARTS = [
  [0, 0.4],
  [0.4, 0.8],
  [0.6, 1],
];
/** The cycles differ if their average leaves more than this many times the noise's variance, and this share of theirs. */
const UNLIKE_IN_NOISES = 2.5;
const UNLIKE_SHARE = 0.002;
const FINER = 4;
/** A peak is nearly a parabola for this share of a cycle each way. */
const PEAK_CYCLES = 1 / 6;
/** A square wave's edges are this much steeper than a sine's, and its top lies within this share of its height. */
const SQUARE = { steeper: 1.25, flat: 0.03 };
const PHASES = 120;
const COSINES = Float64Array.from({ length: PHASES }, (_, i) => Math.cos((2 * Math.PI * i) / PHASES));

interface Cycle {
  mean: number;
  max: number;
  min: number;
  /** The fundamental's amplitude in the weaker half of the samples, as a share of that in the stronger. */
  steadiness: number;
}

/** The sums of the values times a cosine and a sine that turn by `angle` each sample. */
function project(values: Float64Array, angle: number): [number, number] {
  const [stepCos, stepSin] = [Math.cos(angle), Math.sin(angle)];
  let cos = 1;
  let sin = 0;
  let ofCos = 0;
  let ofSin = 0;
  for (let i = 0; i < values.length; i++) {
    ofCos += values[i] * cos;
    ofSin += values[i] * sin;
    const next = cos * stepCos - sin * stepSin;
    sin = sin * stepCos + cos * stepSin;
    cos = next;
  }
  return [ofCos, ofSin];
}

/** The harmonics that can be told apart. Those above half the sample rate are seen at their aliases. */
function distinctHarmonics(toneHz: number, sampleHz: number, resolutionHz: number): number[] {
  const takenHz = [0];
  const harmonics: number[] = [];
  for (let k = 1; k <= MOST_HARMONICS; k++) {
    const seenHz = Math.abs(k * toneHz - sampleHz * Math.round((k * toneHz) / sampleHz));
    const isApart = [...takenHz, sampleHz - seenHz].every((hz) => Math.abs(hz - seenHz) >= resolutionHz);
    if (k > 1 && !isApart) continue;
    takenHz.push(seenHz);
    harmonics.push(k);
  }
  return harmonics;
}

const powerOf = (values: Float64Array): number => dot(values, values) / values.length;

/** Each sample from the parabola that best fits those within `reach` of it, which keeps a peak's height (Savitzky and Golay). */
function denoised(values: Float64Array, reach: number): Float64Array {
  return values.map((value, i) => {
    const m = Math.min(reach, i, values.length - 1 - i);
    if (m < 2) return value;
    let sum = 0;
    for (let k = -m; k <= m; k++) sum += (3 * m * (m + 1) - 1 - 5 * k * k) * values[i + k];
    return (3 * sum) / ((2 * m + 3) * (4 * m * m - 1));
  });
}

function finer(values: Float64Array): Float64Array {
  const stretch = { startS: 0, hz: 1 / FINER, values };
  const curve = new Float64Array(FINER * values.length);
  for (let i = 0; i < curve.length; i++) curve[i] = curveAt(stretch, i);
  return curve;
}

/** The level of a square wave's top or bottom, which harmonics would overshoot. NaN for any other wave. */
function flatLevel(values: Float64Array, angle: number, sign: 1 | -1): number {
  const height = swingOf(values);
  let steepest = 0;
  for (let i = 1; i < values.length; i++) steepest = Math.max(steepest, Math.abs(values[i] - values[i - 1]));
  if (steepest <= SQUARE.steeper * height * Math.sin(angle / 2)) return NaN;
  const [inner, middle, outer] = [0.34, 0.42, 0.49].map((share) => quantile(values, 0.5 + sign * share));
  return Math.abs(outer - inner) < SQUARE.flat * height ? middle : NaN;
}

/** The middle one of the three parts' highest (`sign` 1) or lowest (-1) values. */
function edgeOf(values: Float64Array, sign: 1 | -1): number {
  const last = values.length - 1;
  return median(
    PARTS.map(
      ([from, to]) => values[extremeIndex(values, Math.round(from * last), Math.round(to * last), sign)],
    ),
  );
}

/** The samples should span whole cycles: the harmonics then leave one another, and the mean, alone. */
export function cycleOf({ hz, values }: Stretch, tone: Tone): Cycle {
  const { length } = values;
  const weights = hannWeights(length);
  const level = dot(values, weights);
  const weighted = new Float64Array(length);
  for (let i = 0; i < length; i++) weighted[i] = 2 * (values[i] - level) * weights[i];
  const angle = (2 * Math.PI * tone.hz) / hz;

  const shape = new Float64Array(PHASES);
  let lastKept = 0;
  for (const k of distinctHarmonics(tone.hz, hz, (1.8 * hz) / length)) {
    if (k > lastKept + 2) break;
    const [ofCos, ofSin] = project(weighted, k * angle);
    if (k > 1 && ofCos ** 2 + ofSin ** 2 < HARMONIC_IN_NOISES * tone.noisePower) continue;
    lastKept = k;
    for (let i = 0; i < PHASES; i++)
      shape[i] += ofCos * COSINES[(k * i) % PHASES] + ofSin * COSINES[(k * i + 0.75 * PHASES) % PHASES];
  }

  const rest = new Float64Array(length);
  for (let i = 0; i < length; i++) {
    const place = (i * angle * PHASES) / (2 * Math.PI);
    const whole = Math.floor(place);
    const below = shape[whole % PHASES];
    rest[i] = values[i] - level - below - (shape[(whole + 1) % PHASES] - below) * (place - whole);
  }
  // Where the cycles are alike, the rest is noise. Where they wax and wane, the samples themselves count.
  const noise = Math.max((tone.noisePower * hz) / 6, UNLIKE_SHARE * powerOf(shape));
  const unlike = Math.max(0, Math.min(1, powerOf(rest) / noise - UNLIKE_IN_NOISES));
  // Noise carries the samples' extremes outwards, and smoothing does so at a flat top. So the inner of the two counts.
  const curves =
    unlike > 0 ? [values, denoised(values, Math.round((PEAK_CYCLES * hz) / tone.hz))].map(finer) : [];
  const [max, min] = ([1, -1] as const).map((sign) => {
    const flat = flatLevel(values, angle, sign);
    if (!Number.isNaN(flat)) return flat;
    const fitted = level + shape[extremeIndex(shape, 0, PHASES - 1, sign)];
    const edge = sign * Math.min(...curves.map((curve) => sign * edgeOf(curve, sign)));
    const found = unlike === 0 ? fitted : fitted + unlike * (edge - fitted);
    // No peak lies further beyond the samples than a sine's would.
    const furthest =
      (sign * (values[extremeIndex(values, 0, length - 1, sign)] - level)) / Math.cos(angle / 2);
    return level + sign * Math.min(sign * (found - level), furthest);
  });
  const halves = [weighted.subarray(0, length >> 1), weighted.subarray(length >> 1)].map((half) =>
    Math.hypot(...project(half, angle)),
  );
  return { mean: level + meanOf(rest), max, min, steadiness: Math.min(...halves) / Math.max(...halves) };
}
