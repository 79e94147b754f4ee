// Marks divide a run into steps. Each gives one row of figures, taken after it has settled.
import { UsageError } from "../errors";
import type { Warn } from "../files/options";
import type { Withheld } from "../files/recording/withheld";
import type { HfvEvent, MarkEvent, Trust } from "../protocol/events";
import type { Span } from "../signal/gaps";
import { known, median, rounded, standardDeviation } from "../signal/statistics";
import type { Levels } from "./levels";
import { figuresOf } from "./oscillation/oscillation";
import { SECOND_FIELDS, type ShownSecond } from "./oscillation/seconds";
import { endOf, meanLevel, sampledTime, slice, timedWithin, within, type Stretch } from "./signal";
import { usualUncertainty, withheldDuring } from "./trust";
import type { AirwayFigures } from "./volumetric/volumetric";

const BREATH_FIELDS = ["etco2", "fico2", "rr"] as const;

export type StepField = (typeof SECOND_FIELDS)[number] | (typeof BREATH_FIELDS)[number];
type Figures = Record<StepField, number | null>;

/** The figures are from `settledS` on. The mean is that of the samples, and the others are medians. */
export interface Step extends Span, Figures, AirwayFigures, Trust {
  label: string;
  settledS: number;
  /** How many of each the figures rest on. */
  seconds: number;
  breaths: number;
  /** The standard deviation of each figure, from one second or breath to the next. */
  sd: Figures;
  /** What a recording's device showed, which may make up for a wave that loses some of a fast swing. */
  deviceSwing: number | null;
}

interface StepMaterial {
  stretches: Stretch[];
  /** What is left of them outside the times withheld. */
  sure: Stretch[];
  withheld: Withheld[];
  seconds: ShownSecond[];
  /** A recording's own. */
  shown: HfvEvent[];
  breaths: (Levels & Trust & { t: number })[];
  airwayOf(span: Span): AirwayFigures;
}

/** Unless the settling time is given, it is this share of a step, and this long at most. */
const SETTLING_SHARE = 1 / 3;
const LONGEST_SETTLING_S = 30;
/** Sighs can hide much of an oscillation. Less than this is what is left of the step before or after. */
const OSCILLATING_SHARE = 1 / 3;

/** Less than this may hold no breath, even of an adult who breathes slowly. */
const BRIEF_S = 10;

/** A label, or one second's frequency, may differ from a step's by this much. */
const slackHz = (hz: number): number => 0.3 + 0.05 * hz;

/** What a withheld time leaves of a breath may be all plateau or all baseline, so only whole breaths make a mean. */
function wholeBreaths(parts: Stretch[], breaths: { t: number }[]): Stretch[] {
  return parts.flatMap((part) => {
    const [first, ...later] = timedWithin(breaths, part.startS, endOf(part));
    return later.length > 0 ? slice(part, first.t + 1 / part.hz, later[later.length - 1].t) : [];
  });
}

function measureStep(label: string, span: Span, settledS: number, material: StepMaterial): Step {
  const settled = { startS: settledS, endS: span.endS };
  const parts = settledS < span.endS ? within(material.stretches, settled) : [];
  // A second is timed by its end. One that a mark cuts by more than a tenth belongs to neither step.
  const found = timedWithin(material.seconds, settledS + 0.9, span.endS + 0.1);
  const seconds = found.length >= OSCILLATING_SHARE * (sampledTime(parts) - 1) ? found : [];
  const breaths = timedWithin(material.breaths, settledS, span.endS);
  const doubt = withheldDuring(material.withheld, settled);
  const sure = parts.length > 0 ? within(material.sure, settled) : [];
  const isCut = doubt.withheld && seconds.length === 0 && breaths.length > 0;
  const ofBreaths = BREATH_FIELDS.map((field) => [field, known(breaths.map((each) => each[field]))] as const);
  const ofSeconds = SECOND_FIELDS.map((field) => [field, known(seconds.map((each) => each[field]))] as const);
  const summed = (columns: (readonly [StepField, number[]])[], sumUp: typeof median): Figures =>
    Object.fromEntries(columns.map(([field, values]) => [field, rounded(sumUp(values), 2)])) as Figures;
  return {
    label,
    startS: rounded(span.startS, 3) as number,
    endS: rounded(span.endS, 3) as number,
    settledS: rounded(settledS, 3) as number,
    ...summed(ofBreaths, median),
    ...figuresOf(seconds),
    mean: rounded(meanLevel(isCut ? wholeBreaths(sure, breaths) : sure), 2),
    ...usualUncertainty(seconds.length > 0 ? seconds : breaths),
    ...doubt,
    seconds: seconds.length,
    breaths: breaths.length,
    sd: summed([...ofSeconds, ...ofBreaths], standardDeviation),
    deviceSwing: figuresOf(timedWithin(material.shown, settledS + 1, span.endS)).swing,
    ...material.airwayOf(settled),
  };
}

/** `endS` is the file's. `asked` cuts the steps short, but they settle from their marks all the same. */
export function measureSteps(
  marks: MarkEvent[],
  { endS, asked, settleS }: { endS: number; asked: Span; settleS?: number },
  material: StepMaterial,
): Step[] {
  const starts = new Map<number, string>();
  for (const { t, text } of marks.toSorted((a, b) => a.t - b.t))
    starts.set(t, starts.has(t) ? `${starts.get(t)}; ${text}` : text);
  return [...starts].flatMap(([markS, label], i, all) => {
    const nextS = Math.min(endS, all[i + 1]?.[0] ?? endS);
    const span = { startS: Math.max(markS, asked.startS), endS: Math.min(nextS, asked.endS) };
    if (span.endS <= span.startS) return [];
    const waitS = settleS ?? Math.min(LONGEST_SETTLING_S, SETTLING_SHARE * (nextS - markS));
    return measureStep(label, span, Math.min(span.endS, Math.max(span.startS, markS + waitS)), material);
  });
}

const named = ([{ label, startS }, ...others]: Step[]): string =>
  `the step "${label}" at ${startS.toFixed(1)} s${others.length > 0 ? `, and ${others.length} more` : ""}`;

/** Says what would otherwise be an empty or a misleading row. */
export function checkSteps(path: string, steps: Step[], settleS: number | undefined, warn: Warn): void {
  if (settleS !== undefined && steps.length === 0)
    warn(`${path}: --settle has no effect, since there are no marks, and so no steps. --mark adds one.`);
  const unsettled = steps.filter(({ settledS, endS }) => settledS >= endS);
  if (settleS !== undefined && steps.length > 0 && unsettled.length === steps.length) {
    const longestS = steps.reduce((most, { startS, endS }) => Math.max(most, endS - startS), 0);
    throw new UsageError(
      `--settle ${settleS} leaves nothing of any step of ${path}: the longest lasts ${longestS.toFixed(1)} s.`,
    );
  }
  if (unsettled.length > 0)
    warn(`${path}: no figures for ${named(unsettled)}: the settling time (--settle) is longer.`);
  const leftS = ({ settledS, endS }: Step): number => endS - settledS;
  const brief = steps.filter(
    (step) =>
      step.seconds + step.breaths === 0 && leftS(step) > 0 && leftS(step) < Math.min(BRIEF_S, settleS ?? 0),
  );
  if (brief.length > 0) {
    warn(
      `${path}: only a mean for ${named(brief)}: --settle leaves ${leftS(brief[0]).toFixed(1)} s, with no breath or whole second of oscillation.`,
    );
  }
  for (const { label, startS, hz, sd } of steps) {
    const step = `${path}: the step "${label}" at ${startS.toFixed(1)} s`;
    const said = [...label.matchAll(/(\d+(?:[.,]\d+)?) ?Hz\b/gi)].map(([, text]) =>
      Number(text.replace(",", ".")),
    );
    if (hz === null) continue;
    if ((sd.hz ?? 0) > slackHz(hz))
      warn(`${step} holds more than one frequency. If a mark is missing, --mark adds it.`);
    else if (said.length > 0 && said.every((saidHz) => Math.abs(saidHz - hz) > slackHz(saidHz)))
      warn(`${step} oscillates at ${hz.toFixed(1)} Hz. If the mark is mistaken, --mark corrects it.`);
  }
}
