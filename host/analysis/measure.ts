// Puts the events and the measurements of the samples together as one result.
import type { Warn } from "../files/options";
import { alarmEpisodes, type AlarmEpisode } from "../files/recording/alarm-episodes";
import { logOf, logWithin, type LogEntry } from "../files/recording/log";
import type { Occurrence } from "../files/recording/read-recording";
import { withheldIn, type Withheld } from "../files/recording/withheld";
import { gapsOf, overlap, spanOf, type Span } from "../signal/gaps";
import { known, median, quantile, rounded } from "../signal/statistics";
import type { Trace } from "../signal/trace";
import { measureBreaths, type Breath } from "./breaths";
import type { GasTraces } from "./gases";
import { analyseInspired, type Inspired } from "./inspired/inspired";
import type { Washout } from "./inspired/washout";
import {
  findOscillation,
  periodsOf,
  summariseOscillation,
  type Oscillation,
} from "./oscillation/oscillation";
import type { ShownSecond } from "./oscillation/seconds";
import { ANGLE_MMHG_PER_S, SHAPE_FIELDS } from "./shape";
import { outside, typicalHz, within, type Stretch } from "./signal";
import { spectrumOf, type Spectrum } from "./spectrum";
import { measureSteps, type Step } from "./steps";
import { trendsOf, type Series, type Trends } from "./trends";
import { vetSecond } from "./trust";
import { ripplesAmong } from "./volumetric/breath-cycles";
import { asWarnings } from "./volumetric/remarks";
import type { FlowOptions } from "./volumetric/timing";
import {
  analyseAirway,
  remarkOnUnmoved,
  type AirwayFigures,
  type AirwayResult,
} from "./volumetric/volumetric";

const SUMMED_FIELDS = [
  "etco2",
  "fico2",
  "rr",
  ...SHAPE_FIELDS.filter((field) => field !== "expirationStartS" && field !== "inspirationStartS"),
] as const;

type SummedField = (typeof SUMMED_FIELDS)[number];
type Spread = Record<"median" | "p5" | "p95", number | null> & { count: number };

export interface Measurements extends Span, Pick<AirwayResult, "volumetric" | "airwayPressure"> {
  sampleRateHz: number | null;
  angleScaleMmHgPerS: number;
  gaps: Span[];
  /** When a recording's device had no grounds for a level. None is worked out from those samples. */
  withheld: Withheld[];
  summary: Record<SummedField, Spread>;
  steps: Step[];
  breaths: (Breath & AirwayFigures)[];
  inspired: Inspired;
  hfv: Oscillation<ShownSecond & AirwayFigures> | null;
  /** Of the oscillation if there is any, and else of the whole. Null for under eight samples. */
  spectrum: Spectrum | null;
  alarms: AlarmEpisode[];
  log: LogEntry[];
  trends: Trends;
}

export interface MeasureOptions extends FlowOptions {
  /** How long after each mark is left out of its step. */
  settleS?: number;
  /** A file without marks is one step, so that it has a row beside other files'. */
  isCompared?: boolean;
  /** Shows the space-suit procedure's result, and adds its advice to the notes. */
  suit?: boolean;
}

interface Material {
  /** The whole file's. */
  trace: Trace;
  events: Occurrence[];
  blinksS?: number[];
  /** What is asked for, and the samples in and around it. */
  asked: Span;
  around: Stretch[];
  /** The `hfv` events are a device's, and not the detector's. */
  isHfvRecorded: boolean;
  /** The figures of the `breath` events stand. */
  keepsBreaths: boolean;
  /** In L/min and cmH2O. Each may be empty. */
  flow: Stretch[];
  pressure: Stretch[];
  pressureMmHg: number;
  washout: Washout | null;
  gases: GasTraces | null;
}

function spreadOf(values: number[]): Spread {
  const at = (fraction: number): number | null => rounded(quantile(values, fraction), 3);
  return { count: values.length, median: at(0.5), p5: at(0.05), p95: at(0.95) };
}

const seriesOf = <Field extends string>(
  items: ({ t: number } & Partial<Record<Field, number | null>>)[],
  field: Field,
): Series => items.map((item) => ({ t: item.t, value: item[field] ?? null }));

function trendSeries(breaths: Breath[], hfv: Oscillation | null, material: Material): Record<string, Series> {
  return {
    etco2: seriesOf(breaths, "etco2"),
    fico2: seriesOf(breaths, "fico2"),
    rr: seriesOf(breaths, "rr"),
    ...(hfv && {
      hfvHz: seriesOf(hfv.seconds, "hz"),
      hfvMean: seriesOf(hfv.seconds, "mean"),
      hfvMax: seriesOf(hfv.seconds, "max"),
      hfvMin: seriesOf(hfv.seconds, "min"),
    }),
    ...(material.gases && {
      endTidalO2Percent: seriesOf(breaths, "endTidalO2Percent"),
      endTidalN2Percent: seriesOf(breaths, "endTidalN2Percent"),
    }),
  };
}

export function ofType<Type extends Occurrence["type"]>(
  events: Occurrence[],
  type: Type,
): Extract<Occurrence, { type: Type }>[] {
  return events
    .filter((event): event is Extract<Occurrence, { type: Type }> => event.type === type)
    .sort((a, b) => a.t - b.t);
}

export function measure(
  material: Material,
  options: MeasureOptions,
  warn: Warn,
): { measured: Measurements; waves: AirwayResult["waves"] } {
  const { trace, events, asked, around, flow, pressure, pressureMmHg } = material;
  const whole = spanOf(trace, events);
  const span = overlap(whole, asked) as Span;
  const stretches = within(around, span);
  const withheld = withheldIn(events);
  const sure = outside(stretches, withheld);
  const isAsked = ({ t }: { t: number }): boolean => t >= asked.startS && t <= asked.endS;

  const reported = ofType(events, "hfv");
  const allSeconds = findOscillation(around, reported);
  const oscillation = periodsOf(allSeconds);
  // A sensor that knows nothing of oscillation may count its cycles as breaths.
  const oscillating = new Set(reported.length > 0 ? [] : allSeconds.map(({ t }) => t));
  const swings = ofType(events, "breath").filter(({ t }) => !oscillating.has(Math.ceil(t)));
  const breathsS = swings.map(({ t }) => t);
  const airway = analyseAirway(
    { co2: around, flow, pressure, breathsS, oscillation: allSeconds, pressureMmHg, withheld },
    options,
    asWarnings(warn),
  );
  const isChecked = airway.volumetric && !material.keepsBreaths;
  const ripples = new Set(isChecked ? ripplesAmong(airway.waves.flow, breathsS) : []);
  if (ripples.size > 0)
    warn(`${ripples.size} of its CO2's swings moved too little gas for a breath, and are not counted.`);
  const found = swings.filter(({ t }) => !ripples.has(t));

  const seconds = allSeconds
    .filter(({ t }) => isAsked({ t: t - 0.5 }))
    .map((second) => ({
      ...vetSecond(second, withheld, reported),
      ...airway.ofSpan({ startS: second.t - 1, endS: second.t }),
    }));
  const shown = material.isHfvRecorded ? reported.filter(isAsked) : [];
  const hfv = summariseOscillation({ stretches, sure }, seconds, shown, warn);
  const breaths = measureBreaths(found, {
    ...material,
    oscillation,
    withheld,
    airwayOf: airway.ofBreath,
  }).filter(isAsked);
  remarkOnUnmoved(airway, breaths, asWarnings(warn));
  const marks = ofType(events, "mark");
  if (options.isCompared && marks.length === 0)
    marks.push({ type: "mark", t: span.startS, text: "no marks" });
  // A level that drifts, or an apnoea, would otherwise outweigh the breaths in the spectrum.
  const slowestHz = median(known(breaths.map(({ rr }) => rr))) / 120 || 0;
  const endTidalS = breaths.map(({ t }) => t);

  const measured: Measurements = {
    ...span,
    sampleRateHz: rounded(typicalHz(stretches), 2),
    angleScaleMmHgPerS: ANGLE_MMHG_PER_S,
    gaps: gapsOf(trace, events).flatMap((gap) => overlap(gap, span) ?? []),
    withheld: withheld.flatMap((each) => {
      const part = overlap(each, span);
      return part ? { ...each, ...part } : [];
    }),
    summary: Object.fromEntries(
      SUMMED_FIELDS.map((field) => [field, spreadOf(known(breaths.map((breath) => breath[field])))]),
    ) as Measurements["summary"],
    steps: measureSteps(
      marks,
      { endS: whole.endS, asked, settleS: options.settleS },
      { stretches, sure, withheld, seconds, shown, breaths, airwayOf: airway.ofSpan },
    ),
    breaths,
    inspired: analyseInspired(sure, { endTidalS, oscillation }, pressureMmHg, material.washout, options.suit),
    hfv,
    spectrum: hfv?.spectrum ?? spectrumOf(sure, [span], slowestHz),
    volumetric: airway.volumetric,
    airwayPressure: airway.airwayPressure,
    alarms: alarmEpisodes(events).filter(({ startS, endS }) =>
      overlap({ startS, endS: endS ?? Infinity }, asked),
    ),
    log: logWithin(logOf(trace, events, material.blinksS), asked),
    trends: trendsOf(span, trendSeries(breaths, hfv, material)),
  };
  return { measured, waves: airway.waves };
}
