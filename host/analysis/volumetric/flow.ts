// What the cycles of a flow have in common. Here and in the files beside it, flow is in mL/s and expiration is positive.
import { durationOf, type Span } from "../../signal/gaps";
import { isSpreadOver, known, mean, median } from "../../signal/statistics";
import {
  crossing,
  extremeIndex,
  noiseOf,
  sampledTime,
  slice,
  stretchAt,
  valueAt,
  within,
  type Stretch,
} from "../signal";

/** 1 if a file counts expiration as positive, or else -1. */
export type Sign = 1 | -1;

/** An oscillator's stroke, or a breath: an inspiration and the expiration after it. */
export interface FlowCycle extends Span {
  /** When the flow turns outwards. */
  turnS: number;
}

/** It lasts until the next breath begins. Ripples are a heart's or a chest compression's. */
export interface BreathCycle extends FlowCycle {
  /** When the lung is emptiest. */
  emptyS: number;
  /** Expired, from the middle of any ripples at the top to the middle of those at the bottom. */
  tidalMl: number;
  /** What a curve through the samples misses of a sudden expiration's start. */
  missedMl?: number;
}

/** With the moments by which the CO2's delay is found. */
export interface TimedBreath extends BreathCycle {
  /** When the inspiration has moved as much as the ripples before it did. Null without any. */
  pastRipplesS: number | null;
  /** By when its fresh gas has reached a sensor at the airway, through whatever lies before that. */
  clearedS: number;
  /** How long that takes from the inspiration's start, if no gas has seeped in before. */
  wayS: number;
  /** Moments at which the gas that passes is surely fresh, and surely from the lung. */
  freshS: number[];
  exhaledS: number[];
}

export const isBreath = (cycle: FlowCycle): cycle is BreathCycle => "emptyS" in cycle;
export const isTimed = (cycle: FlowCycle): cycle is TimedBreath => "freshS" in cycle;

/** The mean inward flow over that in a pause. An offset's is the same, and a leak grows with the pressure. */
const OVER_PAUSE = { offset: 1.1, leak: 1.3 };
/** Where three equal parts of a breath's end begin. */
const LATE_SHARES = [0.59, 0.72, 0.85];
/** A plateau keeps this share of its CO2 through a pause in which nothing flows. */
const UNWASHED = 0.97;
/** Against the minute volume. An offset this large is believed only where the flow comes to rest at it. */
export const LARGE_OFFSET = 0.25;
const EXCERPTS = { count: 30, lengthS: 120 };
/** The sum of white noise wanders over about 1.6 of its own deviations, and that of filtered noise over more. */
const FEWEST_WALKS = 6;

/** Where the inward flow that is plain at `index` began: the line through 10 and 30 % of its peak, at zero. */
export function onsetOf(values: Float64Array, from: number, index: number, end: number): number {
  const peak = extremeIndex(values, index, end, -1);
  const steep = crossing(values, from, peak, 0.3 * values[peak]);
  const gentle = crossing(values, Math.ceil(steep), from, 0.1 * values[peak]);
  const before = Math.floor(gentle);
  // A valve that opens between two samples may have done so at any time between them.
  if (values[before + 1] < 0.9 * values[peak]) return before + 0.5;
  return gentle - (steep - gentle) / 2 || index;
}

/** None unless most have ripples. */
export function rippledOf(breaths: TimedBreath[]): TimedBreath[] {
  const rippled = breaths.filter(({ pastRipplesS }) => pastRipplesS !== null);
  return rippled.length >= breaths.length / 2 ? rippled : [];
}

/** Whether the CO2 sinks between the breaths. Without ripples, only gas that really flows in can do that. */
function seeps(co2: Stretch[], breaths: TimedBreath[]): boolean {
  const kept = breaths.map(
    ({ emptyS, endS, wayS }) => valueAt(co2, Math.max(emptyS, endS - wayS / 2)) / valueAt(co2, emptyS),
  );
  return rippledOf(breaths).length === 0 && median(known(kept)) < UNWASHED;
}

/**
 * What the flow sensor reads when nothing flows. A leak also moves the mean flow, and an unfinished expiration
 * the flow before the next breath, so only as much is believed as both show. A leak at a steady pressure is just like
 * an inward offset, so none is taken if `isInwardReal`, or if it washes out the CO2, which is on the flow's time base.
 */
export function flowOffset(
  flow: Stretch[],
  breaths: TimedBreath[],
  co2: Stretch[],
  isInwardReal = false,
): number {
  let [sum, count] = [0, 0];
  const ends = breaths.map((cycle) => {
    const stretch = stretchAt(flow, cycle.turnS) as Stretch;
    const { values } = slice(stretch, cycle.startS, cycle.endS - 1 / stretch.hz);
    sum += mean(values) * values.length;
    count += values.length;
    return LATE_SHARES.map((from) =>
      mean(values.subarray(from * values.length, (from + 0.13) * values.length)),
    );
  });
  const [first, second, last] = LATE_SHARES.map((_, k) => median(known(ends.map((each) => each[k]))));
  // A lung that is still emptying does so by the same share in each equal time, which shows where its flow will end.
  const kept = (second - last) / (first - second);
  const pause = last - (last < 0 && kept > 0 && kept < 0.6 ? ((second - last) * kept) / (1 - kept) : 0) || 0;
  const net = sum / count || 0;
  const share = (OVER_PAUSE.leak - net / pause) / (OVER_PAUSE.leak - OVER_PAUSE.offset);
  const offset = median([0, pause, net]) * (net < 0 ? median([0, share, 1]) : 1) || 0;
  if (offset < 0 && (isInwardReal || seeps(co2, breaths))) return 0;
  const largeMlPerS = LARGE_OFFSET * median(breaths.map((cycle) => cycle.tidalMl / durationOf(cycle)));
  return Math.min(Math.abs(offset), Math.abs(pause - net)) > largeMlPerS ? 0 : offset;
}

/** Whether the breaths are only the wandering sum of the noise, as from a flow sensor that is out of the circuit. */
export function areNoise(flow: Stretch[], breaths: BreathCycle[]): boolean {
  const inWalks = breaths.map(({ startS, turnS, endS, tidalMl }) => {
    const { hz, values } = slice(stretchAt(flow, turnS) as Stretch, startS, endS);
    return (tidalMl * hz) / noiseOf(values) / Math.sqrt(values.length);
  });
  return median(inWalks) < FEWEST_WALKS;
}

function scaleInto(result: Float64Array, values: Float64Array, gain: number, offset: number): Float64Array {
  for (let i = 0; i < values.length; i++) result[i] = gain * values[i] + offset;
  return result;
}

/** A copy. A day's flow is large, so one that is `spent`, and will not be read again, gives up its memory for it. */
export const scaled = (flow: Stretch[], gain: number, { offset = 0, spent = false } = {}): Stretch[] =>
  flow.map(({ startS, hz, values }) => ({
    startS,
    hz,
    values: scaleInto(spent ? values : new Float64Array(values.length), values, gain, offset),
  }));

/** The parts of a long flow with a spread of its breaths and oscillation. They show its sign, delay and offset as well as all of it. */
export function excerpts(flow: Stretch[], breathsS: number[], seconds: { t: number }[]): Stretch[] {
  if (sampledTime(flow) < EXCERPTS.count * EXCERPTS.lengthS) return flow;
  const chosen = [breathsS, seconds.map(({ t }) => t)].flatMap((timesS) => {
    const places = [...new Set(timesS.map((t) => Math.floor(t / EXCERPTS.lengthS)))];
    return places.filter((_, i) => isSpreadOver(i, EXCERPTS.count / places.length));
  });
  const startsS = [...new Set(chosen)].sort((a, b) => a - b).map((place) => place * EXCERPTS.lengthS);
  return startsS.flatMap((startS) => within(flow, { startS, endS: startS + EXCERPTS.lengthS - 1 }));
}

export const delayed = (signal: Stretch[], delayS: number): Stretch[] =>
  signal.map((stretch) => ({ ...stretch, startS: stretch.startS + delayS }));
