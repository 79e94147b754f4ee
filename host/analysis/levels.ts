// EtCO2, inspired CO2 and rate from the file's own samples. A breath's instant only says which rise and
// fall are meant, so equal breaths get equal figures wherever the firmware put their instants.
import type { Span } from "../signal/gaps";
import { firstIndex, rounded, withRoom } from "../signal/statistics";
import { REACH_S, type BreathWindow, type BreathWindows } from "./breath-windows";
import { extremeIndex, indexAt, noiseOf, quiet, stretchAt, timeAt } from "./signal";

export type Levels = Record<"etco2" | "fico2" | "rr", number | null>;

/** A spike or a dropout of up to this long is no part of the gas. */
const GLITCH_S = 0.05;
/** A level is averaged until its noise is this small, over a quarter of its phase at most. */
const QUIET_MMHG = 0.1;

const samplesPastGlitch = (hz: number): number => Math.floor(GLITCH_S * hz + 1e-6) + 2;

/** The highest (`sign` 1) or lowest (-1) level that `length` samples on end reach, and where they start. */
function lastingExtreme(
  values: Float64Array,
  [first, last]: [number, number],
  length: number,
  sign: 1 | -1,
): { start: number; level: number } {
  const count = Math.min(length, last - first + 1);
  let start = first;
  let level = -sign * Infinity;
  for (let i = first; i + count - 1 <= last; i++) {
    // The least extreme of these samples is the level that they all reach.
    let reached = Infinity;
    let k = i + count - 1;
    for (; k >= i && sign * values[k] > sign * level; k--) reached = Math.min(reached, sign * values[k]);
    if (k >= i) {
      i = k;
    } else {
      start = i;
      level = sign * reached;
    }
  }
  return { start, level };
}

/** Lowers whatever stands briefly above the highest level that lasts. A true peak slopes on both sides. */
function lowerSpikes(values: Float64Array, hz: number): void {
  const length = samplesPastGlitch(hz);
  const last = values.length - 1;
  if (last < 2 * length) return;
  const { start, level: lasting } = lastingExtreme(values, [0, last], length, 1);
  const slope = Math.min(
    Math.abs(lasting - values[Math.max(0, start - length)]),
    Math.abs(lasting - values[Math.min(last, start + 2 * length - 1)]),
  );
  const quietCeiling = lasting + 2 * slope + QUIET_MMHG;
  if (values[extremeIndex(values, 0, last, 1)] <= quietCeiling) return;
  const ceiling = quietCeiling + 5 * noiseOf(values);
  for (let i = 0; i <= last; i++) if (values[i] > ceiling) values[i] = lasting;
}

/** The highest level, since the highest sample would be off by the noise. It spoils the values. */
function topOf(kept: Float64Array, hz: number): number {
  lowerSpikes(kept, hz);
  const { values, noise } = quiet(kept, 1, QUIET_MMHG, kept.length / 4, noiseOf(kept), kept);
  const least = values[extremeIndex(values, 0, values.length - 1, 1)] - 1.5 * noise;
  let sum = 0;
  let count = 0;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < least) continue;
    sum += values[i];
    count++;
  }
  return sum / count;
}

/** A phase's highest (`sign` 1) or lowest (-1) level. */
function levelOf(phase: Float64Array, hz: number, sign: 1 | -1): number {
  return withRoom(phase.length, (copy) => {
    for (let i = 0; i < phase.length; i++) copy[i] = sign * phase[i];
    return sign * topOf(copy.subarray(0, phase.length), hz);
  });
}

/** Walks from an index to where the values fall below a level and stay there. NaN if they never do. */
function descent(values: Float64Array, from: number, to: number, level: number, length: number): number {
  const step = to > from ? 1 : -1;
  let below = 0;
  for (let i = from + step; step * (to - i) >= 0; i += step) {
    below = values[i] < level ? below + 1 : 0;
    if (below < length) continue;
    const above = i - step * below;
    return above + (step * (values[above] - level)) / (values[above] - values[above + step]);
  }
  return NaN;
}

interface Hump {
  topMmHg: number;
  baseMmHg: number;
  /** Where it passes half its height. NaN for an edge that a gap cuts off. */
  riseS: number;
  fallS: number;
}

function humpOf(window: BreathWindow): Hump | null {
  const { around, endTidalS, isFirst } = window;
  const { hz } = around;
  const last = around.values.length - 1;
  const { values, noise } = quiet(around.values, window.swing, 0.03, last / 40, window.noise);
  const instant = indexAt(around, endTidalS);
  // A rate of a few samples a breath has none to spare for this.
  const length = hz < 20 ? 1 : samplesPastGlitch(hz);
  const seed = lastingExtreme(values, [Math.max(0, instant - Math.round(0.15 * hz)), instant], length, 1);
  const troughs = [
    lastingExtreme(values, [0, seed.start], length, -1),
    lastingExtreme(values, [seed.start, last], length, -1),
  ];
  const depths = troughs.map(({ level }) => seed.level - level);
  const least = Math.max(1, 4 * noise, Math.max(...depths) / 4);
  const edges = (peak: number, top: number): number[] =>
    troughs.map(({ level }, side) =>
      depths[side] > least ? descent(values, peak, side * last, (top + level) / 2, length) : NaN,
    );

  const [rise, fall] = edges(seed.start, seed.level);
  // Without its downstroke, the plateau's end was not seen.
  if (Number.isNaN(fall)) return null;
  const [first, end] = [Math.ceil(rise) || 0, Math.floor(fall)];
  const topMmHg = levelOf(around.values.subarray(first, end + 1), hz, 1);
  const [exactRise, exactFall] = edges(extremeIndex(values, first, end, 1), topMmHg);

  // The inspiration reaches back to the last downstroke. If a gap hides that, it must have levelled off.
  const half = (topMmHg + troughs[0].level) / 2;
  let from = troughs[0].start + 1;
  while (from > 0 && values[from - 1] <= half) from--;
  const start = values[Math.floor(first / 4)];
  const isSeen = from > 0 || !isFirst || (first > 0.2 * hz && start - values[0] < 0.5 + 3 * noise);
  return {
    topMmHg,
    baseMmHg: isSeen ? levelOf(around.values.subarray(from, first), hz, -1) : NaN,
    riseS: timeAt(around, exactRise),
    fallS: timeAt(around, exactFall),
  };
}

/** A breath under oscillation is a sigh, which has neither a rate nor an inspired level. */
export function measureLevels(
  { stretches, instantsS, map }: BreathWindows,
  oscillation: Span[] = [],
): Levels[] {
  const humps = map(humpOf);
  return humps.map((hump, i) => {
    const [t, lastS = -Infinity] = [instantsS[i], instantsS[i - 1]];
    const { riseS = NaN, fallS = NaN } = humps[i - 1] ?? {};
    const period = oscillation[firstIndex(oscillation.length, (k) => oscillation[k].startS >= t) - 1];
    const isSigh = period?.endS > t - 3 && period.endS > lastS;
    const follows =
      !(period?.endS > lastS) &&
      t - lastS < REACH_S &&
      stretchAt(stretches, t) === stretchAt(stretches, lastS);
    // The upstroke is preferred, since the last downstroke before an apnoea may drag on.
    const intervalS = hump && follows ? hump.riseS - riseS || hump.fallS - fallS : NaN;
    return {
      etco2: rounded(hump?.topMmHg, 2),
      fico2: isSigh ? null : rounded(hump?.baseMmHg, 2),
      rr: intervalS > 0 ? rounded(60 / intervalS, 2) : null,
    };
  });
}
