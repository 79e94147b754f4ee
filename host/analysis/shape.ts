// The shape of each breath that the device found, measured on the file's own samples.
// docs/analysis.md defines every figure.
import type { Span } from "../signal/gaps";
import { REACH_S, type BreathWindow, type BreathWindows } from "./breath-windows";
import { crossing, extremeIndex, indexAt, quiet, stretchAt, timeAt } from "./signal";
import { firstIndex, fitLine, meanIn, quantileIn, rounded, withRoom } from "../signal/statistics";

/** Angles depend on the axes. They are those of a plot on which one second is as long as this many mmHg. */
export const ANGLE_MMHG_PER_S = 12.5;

/** Levels, times and slopes. Any may be NaN. */
interface Outline {
  plateauTopMmHg: number;
  upstrokeS: number;
  plateauS: number;
  downstrokeS: number;
  baselineS: number;
  upstrokeSlope: number;
  plateauSlope: number;
  downstrokeSlope: number;
}

/** The index at which an edge passes a share of its height. */
type Edge = (share: number) => number;

/** Walks outwards from the edge's middle, where noise matters least. */
function edge(values: Float64Array, trough: number, peak: number, base: number, top: number): Edge {
  const middle = crossing(values, trough, peak, (base + top) / 2);
  const [low, high] =
    trough < peak ? [Math.floor(middle), Math.ceil(middle)] : [Math.ceil(middle), Math.floor(middle)];
  return (share) => {
    if (share === 0.5 || Number.isNaN(middle)) return middle;
    const level = base + share * (top - base);
    return share < 0.5 ? crossing(values, high, trough, level) : crossing(values, low, peak, level);
  };
}

/** The level between two breaths. The lowest sample would follow the noise down. */
function baseLevel(values: Float64Array, from: number, to: number, halfway: number): number {
  return withRoom(to + 1 - from, (lower) => {
    let count = 0;
    for (let i = from; i <= to; i++) if (values[i] < halfway) lower[count++] = values[i];
    return quantileIn(lower, count, 0.25);
  });
}

function outlineOf(window: BreathWindow): Outline | null {
  const { around, endTidalS, isFirst } = window;
  const last = around.values.length - 1;
  const { values, noise } = quiet(around.values, window.swing, 0.01, last / 40, window.noise);
  const instant = indexAt(around, endTidalS);
  const before = extremeIndex(values, 0, instant, -1);
  // The instant may lie a little past the plateau, by the device's lag or a reference's offset.
  const peak = extremeIndex(values, Math.max(before, instant - Math.round(around.hz / 10)), instant, 1);
  const after = extremeIndex(values, instant, last, -1);
  const levelAt = (index: number): number => meanIn(values, Math.max(before, index - 2), index + 1);
  const top = levelAt(peak);
  if (!(top - Math.max(values[before], values[after]) > Math.max(1, 8 * noise))) return null;

  const baseBefore = baseLevel(values, 0, peak, (top + values[before]) / 2);
  const baseAfter = baseLevel(values, peak, last, (top + values[after]) / 2);
  // The window may hold a breath that the device did not count, so each edge is sought from the peak.
  const foot = (end: number, base: number): number => {
    const low = crossing(values, peak, end, base + 0.05 * (top - base));
    return Number.isNaN(low) ? end : end < peak ? Math.floor(low) : Math.ceil(low);
  };
  const rise = edge(values, foot(before, baseBefore), peak, baseBefore, top);
  const fallFrom = (index: number): Edge =>
    edge(values, foot(after, baseAfter), index, baseAfter, levelAt(index));
  // A plateau may sag or climb after the end-tidal instant, so the fall is measured from its own shoulder.
  const rough = fallFrom(peak);
  const nearFall = Math.max(peak, Math.floor(rough(0.5) - 4 * (rough(0.25) - rough(0.5)))) || peak;
  const shoulder = extremeIndex(values, nearFall, Math.floor(rough(0.5)), 1);
  const fall = fallFrom(shoulder);
  // A trace that begins or ends on an edge does not show that edge's foot.
  const isRiseWhole = !isFirst || before > 0 || rise(0.1) > 2 * (rise(0.5) - rise(0.1));

  const upstroke = isRiseWhole ? rise(0.1) - (rise(0.5) - rise(0.1)) / 4 : NaN;
  const downstroke = fall(0.9) - (fall(0.5) - fall(0.9)) / 4;
  const upstrokeSlope = isRiseWhole ? (top - baseBefore) / 2 / (rise(0.75) - rise(0.25)) : NaN;
  const downstrokeSlope = (baseAfter - levelAt(shoulder)) / 2 / (fall(0.25) - fall(0.75));

  const span = downstroke - (isRiseWhole ? rise(0.75) : NaN);
  const plateau = fitLine(
    around.values,
    Math.ceil(downstroke - 0.55 * span),
    Math.floor(downstroke - 0.05 * span),
  );
  const quarter = baseBefore + (top - baseBefore) / 4;
  const knee = rise(0.25) + (plateau.at(rise(0.25)) - quarter) / (upstrokeSlope - plateau.slope);
  // Without a corner at each end, there is no plateau to speak of.
  const hasCorners = plateau.slope < upstrokeSlope / 2 && !(plateau.slope < downstrokeSlope / 2);
  const hasPlateau = hasCorners && knee > upstroke && knee < downstroke;
  // The line averages the noise away, but overshoots a plateau that levels off.
  const plateauEnd = Math.min(plateau.at(downstroke), levelAt(shoulder) + 3 * noise);
  const isSagging = plateau.slope < -3 * plateau.slopeError;
  return {
    plateauTopMmHg: hasPlateau && !isSagging ? plateauEnd : values[peak],
    upstrokeS: timeAt(around, upstroke),
    plateauS: hasPlateau ? timeAt(around, knee) : NaN,
    downstrokeS: timeAt(around, downstroke),
    baselineS: after < last ? timeAt(around, fall(0.1)) : NaN,
    upstrokeSlope: upstrokeSlope * around.hz,
    plateauSlope: hasPlateau ? plateau.slope * around.hz : NaN,
    downstrokeSlope: after < last ? downstrokeSlope * around.hz : NaN,
  };
}

export const SHAPE_FIELDS = [
  "plateauTopMmHg",
  "expirationStartS",
  "inspirationStartS",
  "phase2S",
  "phase3S",
  "phase0S",
  "phase1S",
  "expirationS",
  "inspirationS",
  "ieRatio",
  "upstrokeMmHgPerS",
  "plateauMmHgPerS",
  "downstrokeMmHgPerS",
  "alphaDeg",
  "betaDeg",
] as const;

export type Shape = Record<(typeof SHAPE_FIELDS)[number], number | null>;

const degrees = (mmHgPerS = NaN): number => (Math.atan(mmHgPerS / ANGLE_MMHG_PER_S) * 180) / Math.PI;

export function measureShapes(
  { stretches, instantsS: endTidalS, map }: BreathWindows,
  oscillation: Span[] = [],
): Shape[] {
  const all = map(outlineOf);
  return all.map((outline, i) => {
    const { upstrokeS = NaN, plateauS = NaN, downstrokeS = NaN, baselineS = NaN } = outline ?? {};
    // What lies between a jet's sighs is no inspiration.
    const period = oscillation[firstIndex(oscillation.length, (k) => oscillation[k].endS > endTidalS[i])];
    const isFollowed =
      !(period?.startS < endTidalS[i + 1]) &&
      endTidalS[i + 1] - endTidalS[i] < REACH_S &&
      stretchAt(stretches, endTidalS[i]) === stretchAt(stretches, endTidalS[i + 1]);
    const nextUpstrokeS = isFollowed ? (all[i + 1]?.upstrokeS ?? NaN) : NaN;
    const duration = (fromS: number, toS: number): number => (toS >= fromS ? toS - fromS : NaN);
    const expirationS = duration(upstrokeS, downstrokeS);
    const inspirationS = duration(downstrokeS, nextUpstrokeS);
    return {
      plateauTopMmHg: rounded(outline?.plateauTopMmHg, 2),
      expirationStartS: rounded(upstrokeS, 3),
      inspirationStartS: rounded(downstrokeS, 3),
      phase2S: rounded(duration(upstrokeS, plateauS), 3),
      phase3S: rounded(duration(plateauS, downstrokeS), 3),
      phase0S: rounded(duration(downstrokeS, baselineS), 3),
      phase1S: rounded(duration(baselineS, nextUpstrokeS), 3),
      expirationS: rounded(expirationS, 3),
      inspirationS: rounded(inspirationS, 3),
      ieRatio: rounded(inspirationS / expirationS, 3),
      upstrokeMmHgPerS: rounded(outline?.upstrokeSlope, 1),
      plateauMmHgPerS: rounded(outline?.plateauSlope, 2),
      downstrokeMmHgPerS: rounded(outline?.downstrokeSlope, 1),
      alphaDeg: rounded(180 - degrees(outline?.upstrokeSlope) + degrees(outline?.plateauSlope), 1),
      betaDeg: rounded(180 + degrees(outline?.downstrokeSlope) - degrees(outline?.plateauSlope), 1),
    };
  });
}
