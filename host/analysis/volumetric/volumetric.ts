// Volumetric capnography: CO2 against the volume that carried it, and the pressure that drove that.
// Nothing in this folder needs Node, so that a page can run it too.
import type { Span } from "../../signal/gaps";
import { firstIndex, isSpreadOver, rounded } from "../../signal/statistics";
import { periodsOf } from "../oscillation/oscillation";
import {
  endOf,
  meanLevel,
  outside as samplesOutside,
  stretchAt,
  timedWithin,
  within,
  type Stretch,
} from "../signal";
import { largeCycles, ofBreaths, REPORTED_S } from "./breath-cycles";
import type { Reading, Timing } from "./delay";
import { remarksOn, spoiltBy, type Delicate } from "./doubts";
import { expirogramOf, type Expirogram, type Signals } from "./expirogram";
import { RISE_IN_LAGS } from "./falls";
import {
  areNoise,
  delayed,
  excerpts,
  flowOffset,
  isBreath,
  isTimed,
  scaled,
  type FlowCycle,
  type Sign,
} from "./flow";
import { withOpening } from "./opening";
import { driveOf, isDead, ofBreath, ofInstants, pressuresOf, type Pressures } from "./pressure";
import { clippedAt } from "./rails";
import { ofFlow, type Note } from "./remarks";
import { oscillatingSeconds, strokesOf, type Ventilation } from "./strokes";
import { OWN_LATENESS, sharpened, timingOf, type FlowOptions } from "./timing";
import { cyclesWithin, measureCycle, volumesOf, type MeasuredCycle, type Volumes } from "./volumes";

interface Airway extends Ventilation {
  co2: Stretch[];
  /** In L/min, with either sign. Empty without one. */
  flow: Stretch[];
  /** In cmH2O, on the flow's time base. Empty without one. */
  pressure: Stretch[];
  /** The gas's total pressure. */
  pressureMmHg: number;
  /** When the CO2 has its shape but not its size. */
  withheld?: Span[];
}

export interface Volumetric extends Volumes {
  delayS: number;
  delayFrom: Timing["from"];
  /** How far off the delay may be. Null if nothing shows it. */
  delayErrorS: number | null;
  /** The breaths' figures that are null since the signals leave the delay too wide open. */
  needDelay: Delicate[];
  /** Null unless it was given. */
  riseTimeS: number | null;
  /** A slow sensor's lag that the breaths showed, and that is allowed for. Otherwise 0. */
  lagS: number;
  expiration: "positive" | "negative";
  flowOffsetMlPerS: number;
  breaths: (Volumes & { count: number }) | null;
  oscillation: (Volumes & { count: number }) | null;
  /** A selection, with the one of median volume first. */
  expirograms: Expirogram[];
}

/** Each has the fields of the signals that there are. */
export type AirwayFigures = Partial<Volumes & Pressures>;

export interface AirwayResult {
  /** Null without a flow that fits the CO2. */
  volumetric: Volumetric | null;
  /** Null without a pressure. The mean is that of the oscillation, if there is any. */
  airwayPressure: Pressures | null;
  /** When the pressure's tube was off, or its monitor stuck. */
  deadPressure: Span[];
  ofSpan(span: Span): AirwayFigures;
  ofBreath(endTidalS: number): AirwayFigures;
  /** On the CO2's time base. The flow is in L/min, with inspiration positive if its sign is known. */
  waves: Record<"flow" | "pressure", Stretch[]>;
}

const ALWAYS: Span = { startS: -Infinity, endS: Infinity };
const ML_PER_S = 1000 / 60;
const MOST_EXPIROGRAMS = 24;
/** A patient's own efforts do not take the mean pressure this far below 0. */
const SUCTION_CMH2O = 1;
/** The first and the last breath are seldom whole. */
const FEW_UNMOVED = 2;

function selectedExpirograms(signals: Signals, cycles: FlowCycle[]): Expirogram[] {
  const breaths = cycles.filter(isBreath);
  const all = breaths.length > 0 ? breaths : cycles;
  const selection = all
    .filter((_, i) => isSpreadOver(i, MOST_EXPIROGRAMS / all.length))
    .flatMap((cycle) => expirogramOf(signals, cycle) ?? [])
    .sort((a, b) => a.tidalMl - b.tidalMl);
  return [...selection.splice(selection.length >> 1, 1), ...selection];
}

const meets = ({ startS, endS }: Span, periods: Span[]): boolean =>
  periods[firstIndex(periods.length, (i) => periods[i].endS > startS)]?.startS < endS;
const outside = <T extends Span>(cycles: T[], periods: Span[]): T[] =>
  cycles.filter((cycle) => !meets(cycle, periods));
const later = ({ startS, endS }: Span, byS: number): Span => ({ startS: startS + byS, endS: endS + byS });

function analyseFlow(
  airway: Airway,
  options: FlowOptions,
  note: Note,
): { volumetric: Volumetric; cycles: MeasuredCycle[]; wave: Stretch[] } | null {
  const { breathsS, pressureMmHg, withheld = [] } = airway;
  const { riseTimeS = null, isInStep } = options;
  const seconds = oscillatingSeconds(airway.flow, airway);
  const oscillating = periodsOf(seconds);
  const parts = excerpts(airway.flow, breathsS, seconds);
  const rails = ([-1, 1] as const).map((sign) => clippedAt(airway.flow, sign)).filter(({ length }) => length);
  if (rails.length > 0)
    note(ofFlow("the flow is clipped, and gives no volumes there. Widen its monitor's range."));
  const readingUnder = (sign: Sign): Reading => {
    const flow = scaled(parts, sign * ML_PER_S);
    const breaths = largeCycles(flow, breathsS, { isTimed: true });
    return { sign, flow, cycles: [...outside(breaths, oscillating), ...strokesOf(flow, oscillating)] };
  };
  // A device's input has had its zero taken, and a steady pressure drives a steady leak.
  const drive = driveOf(airway.pressure);
  const isInwardReal = isInStep || drive === "steady";
  const timing = timingOf(airway.co2, readingUnder, { ...options, isInwardReal }, note);
  if (!timing) return null;

  const { sign, delayS, errorS } = timing;
  const lagS = (timing.from === "breaths" && timing.lagS) || 0;
  const undoneS = riseTimeS ?? RISE_IN_LAGS * lagS;
  const co2 = undoneS ? sharpened(airway.co2, undoneS) : airway.co2;
  const periods = oscillating.map((period) => later(period, delayS));
  const read = delayed(scaled(parts, sign * ML_PER_S), delayS);
  const rough = outside(largeCycles(read, breathsS, { isTimed: true }), periods).filter(isTimed);
  if (periods.length === 0 && areNoise(read, rough)) {
    note(
      ofFlow("the flow holds only noise, so there are no volumes.", "Check its sensor, or --flow-column."),
    );
    return null;
  }
  const offset = flowOffset(read, rough, co2, isInwardReal);
  const signals = {
    co2,
    flow: delayed(scaled(airway.flow, sign * ML_PER_S, { offset: -offset }), delayS),
    lateSPerHz: isInStep ? OWN_LATENESS.sPerHz : 0,
  };
  const large = outside(largeCycles(signals.flow, breathsS), periods);
  const endS = co2.length > 0 ? endOf(co2[co2.length - 1]) : Infinity;
  const breaths = ofBreaths(large, breathsS, endS);
  const spoilt = spoiltBy(timing, signals, breaths);
  const clipped = rails.map((spans) => spans.map((span) => later(span, delayS)));
  const vetted = (cycle: MeasuredCycle): MeasuredCycle => {
    if (meets(cycle, withheld) || (isBreath(cycle) && spoilt.includes("co2MlPerMin"))) cycle.co2Ml = NaN;
    if (spoilt.includes("deadSpaceMl")) cycle.deadSpaceMl = null;
    cycle.isClipped = clipped.some((spans) => meets(cycle, spans));
    return cycle;
  };
  const opened = isInStep ? breaths.map((each) => withOpening(signals.flow, each)) : breaths;
  const cycles = [...opened, ...strokesOf(signals.flow, periods)]
    .sort((a, b) => a.startS - b.startS)
    .flatMap((cycle) => measureCycle(signals, cycle, pressureMmHg, errorS) ?? [])
    .map(vetted);
  const isDue = (cycle: Span): boolean => cycle.endS < endS - REPORTED_S && within(co2, cycle).length > 0;
  const unmatched = large.filter(isDue).length - breaths.filter(isDue).length;
  const whole = volumesOf(cycles);
  const remarks = remarksOn(cycles, signals, timing, {
    unmatched,
    offset,
    spoilt,
    mayLeak: offset < 0 && !drive,
  });
  if (whole.tidalMl !== null || rails.length === 0) for (const each of remarks) if (each) note(each);
  const drawn = cycles.filter(({ co2Ml, isClipped }) => !Number.isNaN(co2Ml) && !isClipped);

  const ofKind = (kind: MeasuredCycle[]): Volumetric["breaths"] =>
    kind.length > 0 ? { count: kind.length, ...volumesOf(kind) } : null;
  const oscillation = ofKind(cycles.filter((cycle) => !isBreath(cycle)));
  if (oscillation?.co2MlPerMin && riseTimeS === null)
    note(
      ofFlow(
        "the CO2 eliminated under oscillation holds only without any lag.",
        "Give --rise-time, or 0 for none.",
      ),
    );
  const volumetric: Volumetric = {
    ...whole,
    delayS: rounded(delayS, 4) as number,
    delayFrom: timing.from,
    delayErrorS: rounded(errorS, 5),
    needDelay: spoilt,
    riseTimeS,
    lagS: rounded(lagS, 4) as number,
    expiration: sign > 0 ? "positive" : "negative",
    flowOffsetMlPerS: rounded(sign * offset, 3) as number,
    breaths: ofKind(cycles.filter(isBreath)),
    oscillation,
    expirograms: spoilt.length > 0 ? [] : selectedExpirograms(signals, drawn),
  };
  return { volumetric, cycles, wave: scaled(signals.flow, -1 / ML_PER_S, { spent: true }) };
}

/** The end-tidal instant lies in the breath's expiration, or just after it. Later swings of the CO2 do not share its volume. */
function breathAt(cycles: MeasuredCycle[], breathsS: number[], t: number): MeasuredCycle[] {
  const cycle = cycles[firstIndex(cycles.length, (i) => cycles[i].turnS > t) - 1];
  if (breathsS[firstIndex(breathsS.length, (i) => breathsS[i] >= t) - 1] >= cycle?.turnS) return [];
  return cycle && isBreath(cycle) && t < cycle.endS + (cycle.turnS - cycle.startS) ? [cycle] : [];
}

interface PressureResult {
  whole: Pressures;
  dead: Span[];
  /** Each breath, by its end. */
  endingAt: Map<number, Span>;
  ofSpan(span?: Span): Pressures;
}

/** `cycles` are the flow's, if there is one. */
function analysePressure(
  pressure: Stretch[],
  airway: Airway,
  note: Note,
  cycles?: FlowCycle[],
): PressureResult {
  const warn = (text: string): void => note({ kind: "pressure", text: `the airway pressure ${text}` });
  const seconds = oscillatingSeconds(pressure, airway);
  const periods = periodsOf(seconds);
  const all =
    cycles?.filter(isBreath).flatMap((cycle) => ofBreath(pressure, cycle)) ??
    outside(ofInstants(pressure, airway.breathsS), periods);
  const dead: Span[] = pressure.every(isDead) ? [ALWAYS] : all.filter(({ isOpen }) => isOpen);
  const how = dead[0] === ALWAYS ? "stands still throughout" : `stays at 0 in ${dead.length} breaths`;
  if (dead.length > 0) warn(`${how}, and gives no figures there. Check its monitor's tube.`);
  if (meanLevel(pressure) < -SUCTION_CMH2O)
    warn("lies below 0. If its sign or its zero is wrong, so are its figures.");
  const [floors, tops] = ([-1, 1] as const).map((sign) =>
    dead[0] === ALWAYS ? [] : clippedAt(pressure, sign, true),
  );
  if (floors.length + tops.length > 0)
    warn("is clipped, and gives no figure that this spoils. Widen its monitor's range.");
  const unclipped = (span: Span, figures: Pressures): Pressures => ({
    ...figures,
    ...(meets(span, floors) && { peepCmH2O: null, meanPressureCmH2O: null, amplitudeCmH2O: null }),
    ...(meets(span, tops) && { peakPressureCmH2O: null, meanPressureCmH2O: null, amplitudeCmH2O: null }),
  });
  const [breaths, live] = [outside(all, dead), samplesOutside(pressure, dead)];
  const usual = periods.length > 0 ? periods.flatMap((period) => within(live, period)) : live;
  const ofSpan = (span?: Span): Pressures => {
    if (!(span && span.endS > span.startS)) return pressuresOf([], [], []);
    const own = timedWithin(seconds, span.startS + 0.9, span.endS + 0.1);
    return unclipped(span, pressuresOf(within(live, span), cyclesWithin(breaths, span), own));
  };
  const endingAt = new Map(breaths.map((breath) => [breath.endS, breath]));
  return { whole: unclipped(ALWAYS, pressuresOf(usual, breaths, seconds)), dead, endingAt, ofSpan };
}

/** Names the breaths of the CO2 that the flow does not share, if they are many. */
export function remarkOnUnmoved(
  airway: AirwayResult,
  breaths: (AirwayFigures & { t: number })[],
  note: Note,
): void {
  const unmoved = breaths.filter(({ t, tidalMl }) => tidalMl === null && stretchAt(airway.waves.flow, t));
  if (airway.volumetric?.breaths?.tidalMl && unmoved.length > FEW_UNMOVED + breaths.length / 3)
    note(
      ofFlow(
        `${unmoved.length} of the ${breaths.length} breaths have no whole breath of the flow. If they are a heartbeat or chest compressions, the rate is too high.`,
      ),
    );
}

export function analyseAirway(airway: Airway, options: FlowOptions, note: Note): AirwayResult {
  const flows = airway.flow.length > 0 ? analyseFlow(airway, options, note) : null;
  const delayS = options.pressureDelayS ?? flows?.volumetric.delayS ?? options.flowDelayS ?? 0;
  const pressure = delayed(airway.pressure, delayS);
  const pressures = pressure.length > 0 ? analysePressure(pressure, airway, note, flows?.cycles) : null;
  return {
    volumetric: flows?.volumetric ?? null,
    airwayPressure: pressures?.whole ?? null,
    deadPressure: pressures?.dead ?? [],
    ofSpan: (span) => ({
      ...(flows && volumesOf(cyclesWithin(flows.cycles, span))),
      ...pressures?.ofSpan(span),
    }),
    ofBreath(t) {
      const own = flows && breathAt(flows.cycles, airway.breathsS, t);
      const span = own ? own[0] : pressures?.endingAt.get(t);
      return { ...(own && volumesOf(own)), ...pressures?.ofSpan(span) };
    },
    waves: { flow: flows?.wave ?? airway.flow, pressure },
  };
}
