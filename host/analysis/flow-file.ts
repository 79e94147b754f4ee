// Puts another instrument's flow and pressure on the time base of a CO2 file.
import { Failure } from "../errors";
import type { Warn } from "../files/options";
import type { FlowOrigin } from "../files/origin";
import type { FlowFile } from "../files/read-trace";
import { overlap, type Span } from "../signal/gaps";
import { median, rounded } from "../signal/statistics";
import type { WallClock } from "../signal/wall-clock";
import { align, type Alignment } from "./alignment";
import { measureSeconds } from "./oscillation/seconds";
import { endOf, knownStretches, timedWithin, typicalHz, within, type Stretch } from "./signal";
import { largeCycles, sizesNear, volumeIn } from "./volumetric/breath-cycles";
import { findTiming, type Reading, type Timing } from "./volumetric/delay";
import { delayed, scaled, type Sign } from "./volumetric/flow";
import { signsOf, type FlowOptions } from "./volumetric/timing";

export interface OtherFlow {
  path: string;
  file: FlowFile;
  offsetS?: number;
}

export interface FlowJoin {
  path: string;
  origin: FlowOrigin;
  /** Added to its times, at the CO2's start. The CO2's own delay is found afterwards. */
  offsetS: number;
  by: "clocks" | "breaths" | "frequencies" | "ambiguous" | "own times" | "given";
  /** How much faster the CO2's clock runs. It is 0 unless the breaths show that clearly. */
  driftPpm: number;
}

export interface Co2 {
  stretches: Stretch[];
  clock: WallClock | null;
  breathsS: number[];
}

const DAY_S = 86400;
const LEAST_CORRELATION = 0.5;
/** A sidestream monitor's delay is under this, so a larger difference is the clocks' own. */
const CLOCKS_AGREE_S = 6;
/** A dead space is about this share of a breath. */
const DEAD_SHARE = 0.3;
/** A lung's time constant, between a neonate's and an adult's. */
const LUNG_S = 0.15;
const IRREGULAR = 0.3;
const MOST_EVENTS = 100;
const SAME_HZ = 0.4;
const RETUNING_S = 1.5;
const DRIFT = { partS: 60, mostParts: 24, leastS: 0.008 };

const spanOf = (stretches: Stretch[]): Span => ({
  startS: stretches[0].startS,
  endS: endOf(stretches[stretches.length - 1]),
});

/** How far the gas from the lung has come through the dead space, which is much like a capnogram. */
function expectedCo2(flow: Stretch): Stretch {
  const volume = volumeIn(flow);
  const sizeNear = sizesNear(volume, flow.hz);
  let share = 0;
  const values = volume.map((ml, i) => {
    share = Math.max(0, Math.min(1, share + ((volume[i - 1] - ml) / (DEAD_SHARE * sizeNear(i)) || 0)));
    return share ** 2;
  });
  return { ...flow, values };
}

/** The flow out of a lung that this pressure drives, to no scale. */
function drivenFlow(pressure: Stretch): Stretch {
  let lung = pressure.values[0];
  const share = 1 - Math.exp(-1 / (LUNG_S * pressure.hz));
  return { ...pressure, values: pressure.values.map((cmH2O) => (lung += share * (cmH2O - lung)) - cmH2O) };
}

/** Null unless both have a clock, and share some time by it. */
function clockOffset(co2: Co2, flow: Stretch[], clock: WallClock | null): number | null {
  if (!co2.clock || !clock) return null;
  const [own, other] = [spanOf(co2.stretches), spanOf(flow)];
  let offsetS = (clock.zeroMs - co2.clock.zeroMs) / 1000;
  if (!clock.hasDate || !co2.clock.hasDate) {
    offsetS += 60 * (clock.utcOffsetMin - co2.clock.utcOffsetMin);
    offsetS -= DAY_S * Math.round((other.startS + offsetS - own.startS) / DAY_S);
  }
  return overlap(own, { startS: other.startS + offsetS, endS: other.endS + offsetS }) ? offsetS : null;
}

/** The breaths that come much sooner or later than the one before would suggest, with the time since it. */
function irregular(timesS: number[]): { t: number; sinceS: number }[] {
  return timesS
    .map((t, i) => ({ t, sinceS: t - timesS[i - 1], beforeS: timesS[i - 1] - timesS[i - 2] }))
    .filter(({ sinceS, beforeS }) => Math.abs(Math.log(sinceS / beforeS)) > IRREGULAR);
}

/** A pause in a long run hardly moves a correlation. This is the one offset at which the most pauses meet, if any is. */
function byPauses(breathsS: number[], inspirationsS: number[], rivalsS: number[]): number | undefined {
  const own = irregular(breathsS);
  const other = irregular(inspirationsS).slice(0, MOST_EVENTS);
  const nearS = 0.35 * median(inspirationsS.slice(1).map((t, i) => t - inspirationsS[i]));
  const [best, next] = rivalsS
    .map((offsetS) => ({
      offsetS,
      met: other.filter(({ t, sinceS }) =>
        timedWithin(own, t + offsetS - nearS, t + offsetS + nearS).some(
          (each) => Math.abs(each.sinceS - sinceS) < nearS,
        ),
      ).length,
    }))
    .sort((a, b) => b.met - a.met);
  return best.met > next.met && best.met >= other.length / 4 ? best.offsetS : undefined;
}

/** When an oscillator went from one frequency to another, to about a second. */
function retunings(signal: Stretch[]): { t: number; fromHz: number; toHz: number }[] {
  return measureSeconds(signal, [])
    .map(({ t, hz }, i, all) => ({ t: (t + all[i - 1]?.t) / 2, fromHz: all[i - 1]?.hz, toHz: hz }))
    .filter(({ fromHz, toHz }) => Math.abs(toHz - fromHz) > SAME_HZ)
    .slice(0, MOST_EVENTS);
}

/** Strokes are all alike, but a sweep's changes are not. NaN unless most of those that the two share give one offset. */
function byRetunings(co2: Stretch[], flow: Stretch[]): number {
  const others = retunings(flow);
  const offsetsS = (others.length > 0 ? retunings(co2) : []).flatMap(({ t, fromHz, toHz }) =>
    others
      .filter((other) => Math.max(Math.abs(other.fromHz - fromHz), Math.abs(other.toHz - toHz)) < SAME_HZ)
      .map((other) => t - other.t),
  );
  const offsetS = median(offsetsS);
  return offsetsS.filter((each) => Math.abs(each - offsetS) <= RETUNING_S).length > offsetsS.length / 2
    ? offsetS
    : NaN;
}

function readingUnder(read: Stretch[], sign: Sign, breathsS: number[]): Reading {
  const flow = scaled(read, sign);
  return { sign, flow, cycles: largeCycles(flow, breathsS, { isTimed: true }) };
}

function bestFit({ stretches, breathsS }: Co2, flow: Stretch[], signs: Sign[]): Alignment {
  const { sign, ...fit } = signs
    .map((each) => ({
      sign: each,
      ...align(stretches, scaled(flow, each).map(expectedCo2), 0.01),
    }))
    .reduce((best, each) => (each.correlation > best.correlation ? each : best));
  if (!fit.isAmbiguous) return fit;
  const ownS = breathsS.map((t) => t - fit.offsetS);
  const inspirationsS = readingUnder(flow, sign, ownS).cycles.map(({ endS }) => endS);
  const offsetS = byPauses(breathsS, inspirationsS, fit.rivalsS);
  return offsetS === undefined ? fit : { ...fit, offsetS, isAmbiguous: false };
}

type Place = Pick<FlowJoin, "offsetS" | "by">;

function place(co2: Co2, flow: Stretch[], other: OtherFlow, options: FlowOptions, warn: Warn): Place {
  const { path, file } = other;
  if (other.offsetS !== undefined) return { offsetS: other.offsetS, by: "given" };
  const clocksS = clockOffset(co2, flow, file.clock);
  // The breaths would take the delay into the offset, and it would be removed twice.
  if (options.flowDelayS !== undefined)
    return clocksS === null ? { offsetS: 0, by: "own times" } : { offsetS: clocksS, by: "clocks" };
  const { offsetS, correlation, isAmbiguous } = bestFit(co2, delayed(flow, clocksS ?? 0), signsOf(options));
  const fits = correlation >= LEAST_CORRELATION;
  const sweepS = fits && !isAmbiguous ? NaN : byRetunings(co2.stretches, flow);
  if (!Number.isNaN(sweepS) && (clocksS === null || Math.abs(sweepS - clocksS) > RETUNING_S))
    return { offsetS: sweepS, by: "frequencies" };
  if (clocksS !== null) {
    if (!fits) return { offsetS: clocksS, by: "clocks" };
    if (!isAmbiguous && Math.abs(offsetS) > CLOCKS_AGREE_S)
      warn(
        `${path}: its clock is ${Math.abs(offsetS).toFixed(1)} s ${offsetS > 0 ? "behind" : "ahead of"} the CO2's, so it was joined by its breaths.`,
      );
    return isAmbiguous ? { offsetS: clocksS, by: "clocks" } : { offsetS: clocksS + offsetS, by: "breaths" };
  }
  if (!fits) {
    throw new Failure(
      `${path} shares no clock time with the CO2, and its breaths resemble the CO2's at no offset. If it is the right file, give --flow-file-offset.`,
    );
  }
  if (isAmbiguous) {
    warn(
      `${path} shares no clock time with the CO2, and its breaths fit at several offsets, so the smallest was taken. If it is wrong, give --flow-file-offset.`,
    );
  }
  return { offsetS, by: isAmbiguous ? "ambiguous" : "breaths" };
}

function timingByBreaths(co2: Co2, flow: Stretch[], signs: Sign[], givenS?: number): Timing | null {
  const readings = signs.map((sign) => readingUnder(flow, sign, co2.breathsS));
  const blurS = 1 / typicalHz(co2.stretches);
  const timing = findTiming(co2.stretches, readings, { blurS, givenS, isJoined: true });
  return timing?.from === "breaths" ? timing : null;
}

/** How fast the CO2's delay grows, in seconds a second. A neonate's dead space moves by 2 % for each millisecond. */
function driftOf(co2: Co2, flow: Stretch[]): number {
  const { startS, endS } = overlap(spanOf(co2.stretches), spanOf(flow)) as Span;
  const count = Math.min(DRIFT.mostParts, Math.floor((endS - startS) / DRIFT.partS));
  const points: { t: number; delayS: number }[] = [];
  let signs: Sign[] = [-1, 1];
  for (let i = 0; i < count && count >= 4; i++) {
    const t = startS + ((i + 0.5) * (endS - startS)) / count;
    const part = within(flow, { startS: t - DRIFT.partS / 2, endS: t + DRIFT.partS / 2 });
    const timing = timingByBreaths(co2, part, signs, points.at(-1)?.delayS);
    if (!timing) continue;
    signs = [timing.sign];
    points.push({ t, delayS: timing.halfS as number });
  }
  if (points.length < 4) return 0;
  // A change of the ventilator's settings moves the delay that is found too, but in one jump, which a median passes over.
  const drift = median(points.slice(1).map((to, i) => (to.delayS - points[i].delayS) / (to.t - points[i].t)));
  return Math.abs(drift) * (endS - startS) > DRIFT.leastS ? drift : 0;
}

/** Has the signals that the file has. A pressure without a flow gets a delay of its own. */
interface Joined {
  flow?: Stretch[];
  pressure?: Stretch[];
  pressureDelayS?: number;
  join?: FlowJoin;
}

export function joinFlow(co2: Co2, other: OtherFlow, options: FlowOptions, warn: Warn): Joined {
  const { path, file } = other;
  const [flow, pressure] = [file.flowLPerMin, file.airwayPressureCmH2O].map((column) =>
    column ? knownStretches(file.timeS, column) : undefined,
  );
  const guide = flow ?? pressure?.map(drivenFlow) ?? [];
  const expiration = flow ? options.expiration : "positive";
  const { offsetS, by } = place(co2, guide, other, { ...options, expiration }, warn);
  const [own, placed] = [spanOf(co2.stretches), spanOf(delayed(guide, offsetS))];
  const shared = overlap(own, placed);
  if (!shared) throw new Failure(`${path} does not overlap the CO2 in time. Check --flow-file-offset.`);
  if (shared.endS - shared.startS < 0.8 * (own.endS - own.startS) - CLOCKS_AGREE_S)
    warn(`${path} covers the CO2 only from ${shared.startS.toFixed(1)} to ${shared.endS.toFixed(1)} s.`);

  const drift = options.flowDelayS === undefined ? driftOf(co2, delayed(guide, offsetS)) : 0;
  // The breaths fit best in the middle of what the two share.
  const driftAt = (t: number): number => drift * (t - (shared.startS + shared.endS) / 2);
  const moved = (signal: Stretch[]): Stretch[] =>
    delayed(signal, offsetS).map(({ startS, hz, values }) => ({
      startS: startS + driftAt(startS),
      hz: hz / (1 + drift),
      values,
    }));
  const startS = rounded(offsetS + driftAt(own.startS), 3) as number;
  return {
    flow: flow && moved(flow),
    pressure: pressure && moved(pressure),
    ...(!flow && {
      pressureDelayS: options.flowDelayS ?? timingByBreaths(co2, moved(guide), [1])?.delayS ?? 0,
    }),
    join: { path, origin: file.origin, offsetS: startS, by, driftPpm: Math.round(1e6 * drift) + 0 },
  };
}
