// How late the CO2 is behind the flow, and which sign of the flow is expiration. Fresh gas reaches a sensor
// at the airway's opening as soon as an inspiration starts, so that is when the CO2 should begin to fall.
// The rise cannot be used, nor a correlation of the two signals: the dead space delays both.
import { durationOf } from "../../signal/gaps";
import { isSpreadOver, known, mean, median, quantile } from "../../signal/statistics";
import { slice, stretchAt, valueAt, type Stretch } from "../signal";
import { delayOf, type Delay } from "./delay-range";
import { fallNear, QUICKEST_S, reachOf, roughFalls, type Fall } from "./falls";
import { isTimed, rippledOf, type TimedBreath, type FlowCycle, type Sign } from "./flow";
import type { Search } from "./washout";

const MOST_CYCLES = 120;
/** A ventilator's cycles are alike, so delays that fit this nearly as well as the best cannot be told from it. */
const NEARLY = 0.85;
/** A delay under which the expired gas holds less CO2 than this, against the best delay's, is wrong. */
const LEAST_CONTRAST = 0.6;
/** A smaller fall, against that contrast, is no breath's. */
const LEAST_FALL = 0.25;
/** A plateau that keeps this share of its height has seen no fresh gas. */
const WHOLE_PLATEAU = 0.75;
/** A sine takes 0.295 of its cycle to fall from 10 to 90 %. */
const SINE_FALL_SHARE = 0.27;
/** A lung is full for less than this share of a breath, unless its ratio is inverse. */
const USUALLY_FULL = 0.5;
/** Fresh gas takes about this much longer to reach a sensor, past ripples or at a gentle start. */
const ARRIVAL_S = 0.02;

export interface Timing extends Delay {
  sign: Sign;
  /** How far off the delay may be. */
  errorS: number;
  from: "breaths" | "oscillation" | "none" | "given" | "device";
  /** When the CO2 has fallen by half. It follows a change of the delay more closely than `delayS` does. */
  halfS?: number;
}

/** The flow's cycles, if this sign is expiration. */
export interface Reading {
  sign: Sign;
  flow: Stretch[];
  cycles: FlowCycle[];
}

export const unknownDelay = (sign: Sign): Timing => ({
  sign,
  delayS: 0,
  errorS: Infinity,
  from: "none",
  rangeS: null,
});

/** Breaths if there are any to speak of, since they show the delay best. Of a sweep, the slowest strokes do. */
function chosen(cycles: FlowCycle[]): FlowCycle[] {
  const [breaths, strokes] = [cycles.filter(isTimed), cycles.filter((cycle) => !isTimed(cycle))];
  const longS = quantile(strokes.map(durationOf), 0.85);
  const all =
    breaths.length >= Math.min(3, cycles.length)
      ? breaths
      : strokes.filter((stroke) => Math.abs(durationOf(stroke) / longS - 1) < 0.2);
  return all.filter((_, i) => isSpreadOver(i, MOST_CYCLES / all.length));
}

const levelOf = (
  co2: Stretch[],
  breaths: TimedBreath[],
  gas: "exhaledS" | "freshS",
  delayS: number,
): number => mean(known(breaths.flatMap((breath) => breath[gas].map((t) => valueAt(co2, t + delayS)))));

/** How much more CO2 the gas from the lung holds than the fresh gas, under a delay. 0 without breaths. */
const contrastOf = (co2: Stretch[], breaths: TimedBreath[], delayS: number): number =>
  levelOf(co2, breaths, "exhaledS", delayS) - levelOf(co2, breaths, "freshS", delayS) || 0;

/** Whether most plateaus last, without a dent, until the CO2 falls. */
function arePlateausWhole(co2: Stretch[], breaths: TimedBreath[], roughS: number): boolean {
  const [fresh, height] = [levelOf(co2, breaths, "freshS", roughS), contrastOf(co2, breaths, roughS)];
  const lows = breaths.map((breath) => {
    const untilS = breath.endS + roughS - reachOf(breath);
    const stretch = stretchAt(co2, untilS);
    return (
      stretch && quantile(slice(stretch, Math.min(untilS, breath.exhaledS[1] + roughS), untilS).values, 0.02)
    );
  });
  return !(median(known(lows)) - fresh < WHOLE_PLATEAU * height);
}

function ofStrokes(
  co2: Stretch[],
  { sign, cycles }: Reading,
  roughS: number,
  { blurS }: Search,
): Timing | null {
  const { startS, earlyS, lateS, riseS } = fallNear(co2, cycles, roughS, blurS);
  if (Number.isNaN(startS)) return null;
  // A sine wave has no corner to go by: any delay would only move it.
  if (lateS - earlyS > SINE_FALL_SHARE * median(cycles.map(durationOf))) return unknownDelay(sign);
  if (risesTooSoon(cycles, riseS - startS)) return null;
  // Fresh gas may take much of a stroke to reach the sensor, and nothing tells that from a delay.
  return { ...unknownDelay(sign), delayS: startS, from: "oscillation" };
}

/** With the wrong sign, the CO2 may seem to come back before the expiration has begun. */
const risesTooSoon = (cycles: FlowCycle[], afterS: number): boolean =>
  afterS < 0.95 * median(cycles.map(({ startS, turnS }) => turnS - startS));

/**
 * Ripples that leave the plateau whole never brought fresh gas as far as the sensor. So the CO2 falls only once
 * an inspiration has moved more than they did, and no later than `clearedS`. These are the least and the most delay.
 */
function pastRipples(co2: Stretch[], breaths: TimedBreath[], roughS: number, blurS: number): number[] | null {
  const rippled = rippledOf(breaths);
  if (rippled.length === 0) return null;
  const boundsS = (["clearedS", "pastRipplesS"] as const).map((moment) => {
    const late = rippled.map((breath) => ({ ...breath, startS: breath[moment] ?? NaN }));
    const laterS = median(late.map(({ startS }, i) => startS - rippled[i].startS));
    return fallNear(co2, late, roughS - laterS, blurS).startS;
  });
  return boundsS.some(Number.isNaN) ? null : boundsS;
}

function ofRipples([leastS, mostS]: number[], { startS, halfS }: Fall, search: Search): Delay {
  const { blurS, isJoined, knownLagS } = search;
  // Past ripples, the fresh gas comes at speed, and what its fall takes is the sensor's own lag.
  const ownS = knownLagS === undefined ? halfS - startS : 0;
  if (isJoined || mostS > QUICKEST_S + ARRIVAL_S || leastS > blurS / 2 || startS < -blurS / 2)
    // The less dead space before the sensor, the likelier.
    return { delayS: (leastS + 3 * mostS) / 4, rangeS: [leastS, mostS + ownS] };
  const lagS = ownS && Math.min(mostS / 2, ownS);
  return { delayS: 0, lagS, rangeS: [0, 0], possibleS: [0, mostS + ownS - lagS] };
}

function ofBreaths(co2: Stretch[], reading: Reading, roughS: number, search: Search): Timing | null {
  const { blurS } = search;
  const breaths = reading.cycles.filter(isTimed);
  const fall = fallNear(co2, breaths, roughS, blurS);
  const { startS, earlyS, halfS, lateS, riseS } = fall;
  // A leak's slow fall, or a ripple's, could otherwise pass for a whole plateau's, at a delay below zero.
  const isEarly =
    startS < 0 && (lateS - earlyS > median(breaths.map(reachOf)) || rippledOf(breaths).length > 0);
  const isWashed = isEarly || !arePlateausWhole(co2, breaths, roughS);
  if (Number.isNaN(startS)) return null;
  const bounds = isWashed ? null : pastRipples(co2, breaths, roughS, blurS);
  const found = bounds
    ? ofRipples(bounds, fall, search)
    : !isWashed && delayOf(co2, reading.flow, breaths, fall, search);
  if (!found && startS < 0) return null;
  const delay = found || { delayS: startS, rangeS: null };
  if (risesTooSoon(breaths, riseS - delay.delayS - (delay.lagS ?? 0))) return null;
  const [leastS, mostS] = delay.possibleS ?? delay.rangeS ?? [0, 0];
  const errorS = 2 * (halfS - startS) + (blurS + mostS - leastS) / 2 + Math.min(Math.abs(startS), QUICKEST_S);
  return { sign: reading.sign, errorS, from: "breaths", halfS, ...delay };
}

function bestOf(co2: Stretch[], readings: Reading[], search: Search): Timing | null {
  const { givenS } = search;
  const contrast = ({ cycles }: Reading, delayS: number): number =>
    contrastOf(co2, cycles.filter(isTimed), delayS);
  const found = readings.flatMap((reading) =>
    roughFalls(co2, reading.cycles).map((fall) => ({
      ...fall,
      reading,
      contrast: contrast(reading, fall.roughS),
    })),
  );
  const [undelayed] = readings
    .map((reading) => ({ sign: reading.sign, contrast: contrast(reading, givenS ?? 0) }))
    .sort((a, b) => b.contrast - a.contrast);
  const clearest = found.reduce(
    (most, each) => Math.max(most, each.contrast),
    Math.max(0, undelayed.contrast),
  );
  const fitting = found.filter(
    (each) => each.contrast >= LEAST_CONTRAST * clearest && each.fallMmHg >= LEAST_FALL * clearest,
  );
  const furthest = fitting.reduce((most, { fallMmHg }) => Math.max(most, fallMmHg), 0);
  // CO2 that comes before its flow is the less likely.
  const distance = (delayS: number): number =>
    givenS === undefined ? Math.max(delayS, -3 * delayS) : Math.abs(delayS - givenS);
  const candidates = fitting
    .filter(({ fallMmHg }) => fallMmHg >= NEARLY * furthest)
    .sort((a, b) => distance(a.roughS) - distance(b.roughS));
  const fitsUndelayed = undelayed.contrast > Math.max(1, NEARLY * clearest);
  for (const { reading, roughS } of candidates) {
    const timing = (reading.cycles.some(isTimed) ? ofBreaths : ofStrokes)(co2, reading, roughS, search);
    // Among washed plateaus, a fall most of a breath away is no grounds to leave a delay that fits.
    const isFar = distance(roughS) > median(reading.cycles.map(durationOf)) / 2;
    if (timing && !(!timing.rangeS && isFar && fitsUndelayed)) return timing;
    // The others are a whole breath further off.
    if (fitsUndelayed) break;
  }
  return fitsUndelayed ? unknownDelay(undelayed.sign) : null;
}

/** Of the timings that fit, the one with the shortest delay. Null if the CO2 does not follow the flow. */
export function findTiming(co2: Stretch[], all: Reading[], search: Search): Timing | null {
  const readings = all.map((reading) => ({ ...reading, cycles: chosen(reading.cycles) }));
  // A ventilator's flow looks alike both ways, so the wrong sign can fit too, at a delay of one inspiration.
  const usual = readings.filter(
    ({ cycles }) =>
      median(cycles.filter(isTimed).map((each) => (each.exhaledS[0] - each.freshS[0]) / durationOf(each))) <
      USUALLY_FULL,
  );
  if (usual.length !== 1 || readings.length === 1) return bestOf(co2, readings, search);
  const timing = bestOf(co2, usual, search);
  if (timing) return timing;
  const others = readings.filter((reading) => reading !== usual[0]);
  const inverse = bestOf(co2, others, search);
  return inverse?.from === "breaths" && !inverse.rangeS ? null : inverse;
}
