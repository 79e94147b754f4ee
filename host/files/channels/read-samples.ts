// A source's CO2 as samples in rising time, with any O2, flow and airway pressure beside them.
import { STANDARD_PRESSURE_MMHG } from "../../device/units";
import { Failure } from "../../errors";
import type { MarkEvent } from "../../protocol/events";
import { isTooSlow, longestStepS, typicalStepS } from "../../signal/sampling";
import type { FileOptions, Warn } from "../options";
import type { Clock, FlowOrigin, Origin } from "../origin";
import { Unclear } from "../questions";
import { co2Quantity, isScaled } from "./choose";
import { Collector } from "./collector";
import {
  askForUnit,
  doubtOfValues,
  doubtOfWave,
  isLoggedInMmHg,
  scaleAdvice,
  type Reading,
} from "./plausibility";
import { settle, settleFlow, type Extras } from "./settle";
import { labelOf, nameOf, type Source, type Timing } from "./source";

interface FlowSamples {
  timeS: Float64Array;
  /** These three are NaN where they are not known. */
  o2Percent: Float64Array | null;
  flowLPerMin: Float64Array | null;
  airwayPressureCmH2O: Float64Array | null;
  marks: MarkEvent[];
  /** A time inside each gap that the file marks as one. */
  markedGapsS: number[];
  origin: FlowOrigin;
  clock: Clock | null;
}

export interface Samples extends FlowSamples {
  co2MmHg: Float64Array;
  origin: Origin;
}

const MANY_ROWS = 1000;

/** Another channel's values at the CO2's times, by a straight line where it has times of its own. */
function beside(timeS: Float64Array, collector: Collector | undefined): Float64Array | null {
  if (!collector || collector.timeS.length === 0) return null;
  const [ownS, values] = [collector.timeS.view(), collector.values.view()];
  const isSame = ownS.buffer === timeS.buffer || ownS.every((t, i) => t === timeS[i]);
  if (ownS.length === timeS.length && isSame) return values;
  const limitS = longestStepS(ownS);
  let next = 0;
  return timeS.map((t) => {
    while (next < ownS.length && ownS[next] < t) next++;
    if (ownS[next] === t) return values[next];
    const stepS = ownS[next] - ownS[next - 1];
    return stepS <= limitS
      ? values[next] - ((ownS[next] - t) / stepS) * (values[next] - values[next - 1])
      : NaN;
  });
}

/** The mean rate between the gaps. Rounded times make the median step a poor measure of it. */
function rateOf(timeS: Float64Array): number {
  const limitS = 1.75 * typicalStepS(timeS);
  let [steps, spanS] = [0, 0];
  for (let i = 1; i < timeS.length; i++) {
    if (timeS[i] - timeS[i - 1] > limitS) continue;
    steps++;
    spanS += timeS[i] - timeS[i - 1];
  }
  return Number((steps / spanS).toPrecision(4));
}

/** Refuses a file of which too little is left, and says what else was left out. */
function account(path: string, main: Collector, onScale: string, warn: Warn): void {
  const { bad, empty, outside } = main;
  const kept = main.timeS.length;
  const advice =
    outside.count > bad.count / 2
      ? `The values reach ${Number(outside.largest.toPrecision(4))}. ${onScale}`
      : `Check --${main.quantity.name === "CO2" ? "" : `${main.quantity.name.replace(" ", "-")}-`}column, --decimal and --delimiter.`;
  // Counts read as mmHg lose their plateaus and keep their baseline, which may be most of the file.
  const raised = (): number => main.values.view().reduce((count, mmHg) => count + Number(mmHg > 10), 0);
  const isMostlyBad =
    bad.count > 10 && (bad.count > kept / 4 || (main.isOffScale && outside.count > raised() / 4));
  if (isMostlyBad || (bad.count > 0 && kept === 0)) {
    throw new Failure(
      `${bad.describe()[0]}. In all, ${bad.count} of ${bad.count + kept} samples cannot be used. ${advice}`,
    );
  }
  if (kept < 2) throw new Failure(`${path}: ${nameOf(main.quantity.channel)} has fewer than two values.`);
  bad.report(warn);
  empty.report(warn);
  if (bad.count + empty.count < MANY_ROWS) return;
  const cause =
    empty.count > bad.count
      ? "Most have no value: the sensor was off, or the rows belong to another."
      : outside.count > bad.count / 2 && !main.isOffScale
        ? `Most hold a code such as ${outside.largest}, which a logger writes when it has no value.`
        : advice;
  warn(
    `${path}: ${bad.count + empty.count} of ${bad.count + empty.count + kept} samples were left out. ${cause}`,
  );
}

/** Reads the main channel and the extras in one pass. `check` sees the main one before anything is said of the rest. */
async function readTogether(
  source: Source,
  main: Collector,
  { timing, extras }: { timing: Timing; extras: Extras },
  { check, warn }: { check(): void; warn: Warn },
): Promise<FlowSamples> {
  const { path } = source;
  const chosen = [extras.o2, extras.flow, extras.pressure];
  const collectors = chosen.map(
    (extra) => extra && (extra === main.quantity ? main : new Collector(path, extra, source.place, main)),
  );
  const marks = await source.read([...new Set([main, ...collectors.filter((each) => each !== undefined)])]);
  check();
  const timeS = main.timeS.view();
  const [o2Percent, flowLPerMin, airwayPressureCmH2O] = collectors.map((collector, i) => {
    if (!collector || collector === main) return collector?.values.view() ?? null;
    const { channel, name } = collector.quantity;
    if (chosen[i]?.isMistaken(collector)) {
      warn(`${path}: ${nameOf(channel)} was left out, since its values are not those of ${name}.`);
      return null;
    }
    collector.bad.report(warn);
    return beside(timeS, collector);
  });
  const [o2, flow, pressure] = [
    o2Percent && extras.o2,
    flowLPerMin && extras.flow,
    airwayPressureCmH2O && extras.pressure,
  ] as const;
  const origin: FlowOrigin = {
    format: source.format,
    hz: rateOf(timeS),
    times: timing.from,
    o2Column: o2 ? labelOf(o2.channel) : null,
    flowColumn: flow ? labelOf(flow.channel) : null,
    flowUnit: flow?.unit ?? null,
    airwayPressureColumn: pressure ? labelOf(pressure.channel) : null,
    airwayPressureUnit: pressure?.unit ?? null,
  };
  const { markedGapsS } = main;
  return {
    timeS,
    o2Percent,
    flowLPerMin,
    airwayPressureCmH2O,
    marks,
    markedGapsS,
    origin,
    clock: timing.clock,
  };
}

/** `index` is the CO2's channel, where that has been chosen. */
export async function readSamples(
  source: Source,
  options: FileOptions,
  warn: Warn,
  index?: number,
): Promise<Samples> {
  const { path } = source;
  const choice = await settle(source, options, warn, index);
  const { channel, unit } = choice;
  const co2 = new Collector(path, co2Quantity(channel, unit, options), source.place);
  const reading: Reading = {
    unit,
    isScaled: isScaled(options),
    pressureMmHg: options.pressure ?? STANDARD_PRESSURE_MMHG,
  };
  const check = (): void => {
    if (choice.isAssumed) {
      if (!isLoggedInMmHg(co2.values.view()))
        throw new Unclear(path, [askForUnit(nameOf(channel), co2.values.view(), false)]);
      warn(`${path}: ${nameOf(channel)} has no unit, and its values fit mmHg alone. If not, give --unit.`);
    }
    account(path, co2, scaleAdvice(co2.outside.largest, reading), warn);
  };
  const samples = await readTogether(source, co2, choice, { check, warn });
  const co2MmHg = co2.values.view();
  const doubt = (isTooSlow(samples.timeS) ? doubtOfValues : doubtOfWave)(co2MmHg, reading);
  if (doubt) warn(`${path}: ${doubt}`);
  const origin: Origin = {
    ...samples.origin,
    column: labelOf(channel),
    unit,
    gain: reading.isScaled ? (options.gain ?? 1) : null,
    offset: reading.isScaled ? (options.offset ?? 0) : null,
  };
  return { ...samples, co2MmHg, origin };
}

/** A source's flow at its own times, with any airway pressure beside it, or that pressure alone. */
export function readFlowSamples(source: Source, options: FileOptions, warn: Warn): Promise<FlowSamples> {
  const { timing, main, ...extras } = settleFlow(source, options, warn);
  const collector = new Collector(source.path, main, source.place);
  const flag = extras.flow ? "--flow" : "--airway-pressure";
  const check = (): void => account(source.path, collector, `Check ${flag}-unit and ${flag}-column.`, warn);
  return readTogether(source, collector, { timing, extras }, { check, warn });
}
