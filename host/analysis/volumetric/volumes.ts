// The volumes of each cycle, and of a run of them.
import { durationOf, type Span } from "../../signal/gaps";
import { firstIndex, known, mean, median, rounded } from "../../signal/statistics";
import { indexAt, stretchAt, timeAt, valueAt, type Stretch } from "../signal";
import { co2Of, expirogramOf, overPassage, volumeOf, type Passage, type Signals } from "./expirogram";
import { isBreath, type FlowCycle } from "./flow";
import { LONGEST_STROKE_S } from "./strokes";

/** Of the breaths, or of the oscillation where that took more of the time. */
export type Volumes = Record<(typeof VOLUME_FIELDS)[number], number | null>;

const VOLUME_FIELDS = [
  // Expired, by a breath or a stroke.
  "tidalMl",
  // The CO2 eliminated in one cycle, and in a minute. Under oscillation, null if it may be over 25 % off.
  ...(["co2Ml", "co2MlPerMin"] as const),
  // Of breaths alone. The dead space is Fowler's.
  ...(["deadSpaceMl", "minuteVolumeLPerMin", "leakPercent"] as const),
  // Of oscillation alone. DCO2 is the frequency times the stroke volume squared.
  ...(["strokeMl", "dco2Ml2PerS", "co2UncertaintyMlPerMin"] as const),
] as const;

/** A cycle of the flow, on the CO2's time base. */
export interface MeasuredCycle extends FlowCycle {
  /** Of a breath. */
  emptyS?: number;
  tidalMl: number;
  /** What went in and did not come out. */
  lostMl: number;
  /** NaN if the CO2's level is not known. */
  co2Ml: number;
  deadSpaceMl?: number | null;
  isClipped?: boolean;
  /** Of a stroke: how far each doubt may have moved its CO2. They keep their signs, as they add up over many. */
  doubtsMl?: number[];
  /** Of a stroke: CO2's mean share of the gas. */
  co2Share?: number;
}

/** Warming and moistening the gas make the volumes in and out differ by up to this. */
export const USUAL_IMBALANCE = 0.12;
/** A reading that may be off by a fifth of itself may be off by a quarter of the truth. */
const MOST_UNCERTAINTY = 0.2;
/** Of the two gains. It comes on top of the other doubts. */
const LEAST_UNCERTAINTY = 0.05;
/** Fewer clipped cycles hardly move the figures of a run. To leave them out would leave out its largest. */
const MOST_CLIPPED = 0.05;
/** Samples of a stroke's CO2 misplace it by up to this many steps, over the cube of their number. From a model lung. */
const ALIASING = 20;
/** Their sum is what of a signal is too quick for its samples. A jump of 1 leaves a half in all. */
const SIXTH_DIFFERENCE = [1, -6, 15, -20, 15, -6, 1].map((weight) => weight / 64);

/** A jump of the flow may lie anywhere between two samples. This is how far that moves its sum with the CO2. */
function edgeDoubt({ flow, co2 }: Signals, span: Span, meanMmHg: number): number {
  const stretch = stretchAt(flow, span.startS) as Stretch;
  const { hz, values } = stretch;
  let sum = 0;
  for (let i = indexAt(stretch, span.startS); i < indexAt(stretch, span.endS); i++) {
    const quick = SIXTH_DIFFERENCE.reduce((total, weight, k) => total + weight * values[i + k - 3], 0);
    sum += Math.abs(quick * (valueAt(co2, timeAt(stretch, i)) - meanMmHg)) / hz || 0;
  }
  return sum;
}

/** Under oscillation, the CO2 eliminated is a small difference of large flows, so that small errors count. */
function doubtsOf(signals: Signals, cycle: Span, passage: Passage, errorS: number): number[] {
  const cycleS = durationOf(cycle);
  const { volumesMl, co2MmHg } = passage;
  const { length } = co2MmHg;
  const perStep = volumesMl.reduce(
    (sum, ml, i) => sum + (ml * (co2MmHg[(i + 1) % length] - co2MmHg[(i + length - 1) % length])) / 2,
    0,
  );
  const perS = (perStep * length) / cycleS;
  const { startS, hz } = stretchAt(signals.co2, cycle.startS) as Stretch;
  const [aliasS, phase] = [ALIASING / hz / (cycleS * hz) ** 3, 2 * Math.PI * (cycle.startS - startS) * hz];
  const angle = (2 * Math.PI * errorS) / cycleS;
  return [
    perS * errorS,
    (co2Of(passage) * angle ** 2) / 2,
    edgeDoubt(signals, cycle, mean(co2MmHg)),
    // These two cancel over many strokes, unless the samples keep falling on the same places in each.
    perS * aliasS * Math.cos(phase),
    perS * aliasS * Math.sin(phase),
  ];
}

/** Null if a gap hides any of it. */
export function measureCycle(
  signals: Signals,
  cycle: FlowCycle,
  pressureMmHg: number,
  delayErrorS: number,
): MeasuredCycle | null {
  const { startS, turnS, endS } = cycle;
  return overPassage(signals, cycle, cycle, (passage) => {
    const [lostMl, co2Ml] = [-volumeOf(passage), co2Of(passage) / pressureMmHg];
    if (isBreath(cycle)) {
      const deadSpaceMl = expirogramOf(signals, cycle, false)?.deadSpaceMl;
      return { ...cycle, lostMl: lostMl - (cycle.missedMl ?? 0), co2Ml, deadSpaceMl };
    }
    const slowMl = mean(passage.volumesMl);
    const tidalMl = passage.volumesMl.reduce((sum, ml) => sum + Math.abs(ml - slowMl) / 2, 0);
    const doubtsMl = doubtsOf(signals, cycle, passage, delayErrorS).map((each) => each / pressureMmHg);
    const co2Share = mean(passage.co2MmHg) / pressureMmHg;
    return { startS, turnS, endS, tidalMl, lostMl, co2Ml, doubtsMl, co2Share };
  });
}

const totalOf = <T>(items: T[], part: (item: T, i: number) => number): number =>
  items.reduce((sum, item, i) => sum + part(item, i), 0);

/** The share of the inspired volume that did not come back. It is negative if more did. */
export function lostShare(breaths: MeasuredCycle[]): number {
  const lostMl = totalOf(breaths, (cycle) => cycle.lostMl);
  return lostMl / (lostMl + totalOf(breaths, (cycle) => cycle.tidalMl));
}

const hasLevel = ({ co2Ml }: MeasuredCycle): boolean => !Number.isNaN(co2Ml);

function ofBreaths(breaths: MeasuredCycle[]): Partial<Volumes> {
  const typical = (field: "tidalMl" | "co2Ml" | "deadSpaceMl"): number =>
    median(known(breaths.map((cycle) => cycle[field])));
  const minutes = totalOf(breaths, durationOf) / 60;
  const lost = lostShare(breaths);
  const sized = breaths.filter(hasLevel);
  return {
    tidalMl: typical("tidalMl"),
    co2Ml: typical("co2Ml"),
    co2MlPerMin: (60 * totalOf(sized, ({ co2Ml }) => co2Ml)) / totalOf(sized, durationOf),
    deadSpaceMl: typical("deadSpaceMl"),
    minuteVolumeLPerMin: totalOf(breaths, ({ tidalMl }) => tidalMl) / 1000 / minutes,
    // If far more comes out than went in, the flow is too wrong to show a leak.
    leakPercent: lost < -USUAL_IMBALANCE ? null : 100 * Math.max(0, lost),
  };
}

function ofStrokes(all: MeasuredCycle[]): Partial<Volumes> {
  const cycles = all.filter(hasLevel);
  // A longer cycle is a sigh. Its CO2 counts, but it is no stroke.
  const strokes = all.filter((cycle) => durationOf(cycle) < LONGEST_STROKE_S);
  const strokeMl = median(strokes.map(({ tidalMl }) => tidalMl));
  const co2Ml = totalOf(cycles, (cycle) => cycle.co2Ml);
  const scatter = totalOf(strokes, (cycle, i) => (cycle.co2Ml - strokes[i - 1]?.co2Ml) ** 2 / 2 || 0);
  const uncertaintyMl =
    Math.hypot(
      ...(all[0].doubtsMl ?? []).map((_, k) => totalOf(cycles, ({ doubtsMl = [] }) => doubtsMl[k])),
      // A net flow may be the flow sensor's offset, or a leak that takes its CO2 past no sensor.
      totalOf(cycles, ({ lostMl }) => lostMl) * mean(cycles.map(({ co2Share = 0 }) => co2Share)),
      2 * Math.sqrt(scatter),
    ) +
    LEAST_UNCERTAINTY * co2Ml;
  const minutes = totalOf(cycles, durationOf) / 60;
  const sure = uncertaintyMl <= MOST_UNCERTAINTY * co2Ml ? 1 : NaN;
  return {
    tidalMl: strokeMl,
    co2Ml: (sure * co2Ml) / cycles.length,
    co2MlPerMin: (sure * co2Ml) / minutes,
    strokeMl,
    dco2Ml2PerS: strokeMl ** 2 / median(strokes.map(durationOf)),
    co2UncertaintyMlPerMin: (sure * uncertaintyMl) / minutes,
  };
}

export function volumesOf(cycles: MeasuredCycle[]): Volumes {
  const [breaths, strokes] = [cycles.filter(isBreath), cycles.filter((cycle) => !isBreath(cycle))];
  const figures =
    totalOf(strokes, durationOf) > totalOf(breaths, durationOf) ? ofStrokes(strokes) : ofBreaths(breaths);
  const sure =
    totalOf(cycles, ({ isClipped }) => (isClipped ? 1 : 0)) > MOST_CLIPPED * cycles.length ? {} : figures;
  const volumes = {} as Volumes;
  for (const field of VOLUME_FIELDS) volumes[field] = rounded(sure[field], field === "co2Ml" ? 5 : 3);
  return volumes;
}

/** The cycles that lie wholly in a span. */
export function cyclesWithin<T extends Span>(cycles: T[], { startS, endS }: Span): T[] {
  return cycles.slice(
    firstIndex(cycles.length, (i) => cycles[i].startS >= startS),
    firstIndex(cycles.length, (i) => cycles[i].endS > endS),
  );
}
