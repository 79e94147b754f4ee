// The one reader of CO2 traces: Capno recordings, and every format in formats/.
import { statSync } from "node:fs";
import { Failure } from "../errors";
import { durationOf, gapsOf, type Span } from "../signal/gaps";
import { isTooSlow, cut, segmentStarts, SLOWEST_STEP_S, typicalStepS } from "../signal/sampling";
import { firstIndex } from "../signal/statistics";
import type { Trace } from "../signal/trace";
import { wallClock, type WallClock } from "../signal/wall-clock";
import { findWave, type Reopen } from "./channels/find-wave";
import { readFlowSamples, type Samples } from "./channels/read-samples";
import type { Source } from "./channels/source";
import { openFormat } from "./formats";
import { watchFlags } from "./idle-flags";
import { withInput, type Input } from "./input/input";
import { quote } from "./line-problems";
import type { FileOptions, Warn } from "./options";
import type { Clock, FlowOrigin, Origin } from "./origin";
import { explained, inOwnFlags } from "./questions";
import { besideTrace } from "./recording/input-runs";
import {
  readRecording,
  type Occurrence,
  type RawVolts,
  type RecordedInputs,
} from "./recording/read-recording";
import type { RecordingHeader } from "./recording/recording-schema";
import { causesOf, withheldIn } from "./recording/withheld";
import { tableSource } from "./table/table-source";

export type { FileOptions } from "./options";

export interface TraceFile {
  /** Never empty. */
  trace: Trace;
  /** Beside each segment's samples, with NaN where a row has none. Null without an O2 column. */
  o2Percent: Float64Array[] | null;
  /** Likewise, with the file's own sign and delay. Null without a flow column. */
  flowLPerMin: Float64Array[] | null;
  /** Likewise. Null or absent without a column of airway pressure. */
  airwayPressureCmH2O?: Float64Array[] | null;
  /** A recording's flow and pressure as they were sampled. The two columns above are drawn from them. */
  inputs?: RecordedInputs;
  /** Null for a recording. */
  origin: Origin | null;
  /** Null for a recording, and for a file without the time of day. */
  clock: Clock | null;
  /** Set where a file that is no recording says that it comes from the simulator. */
  simulated?: boolean;
  /** Null unless it is a recording. */
  header: RecordingHeader | null;
  /** A recording's events, or the marks in a table's column of notes. */
  events: Occurrence[];
  /** A recording's: a time inside each gap in which the device measured its dark level. */
  blinksS?: number[];
  raw: RawVolts | null;
}

/** A table too slow to be a wave, such as a monitor's log of EtCO2. */
export interface SlowTable {
  values: Samples;
  origin: Origin;
}

/** Another instrument's flow. Each column is in unbroken stretches, with a gap between any two. */
export interface FlowFile {
  timeS: Float64Array[];
  /** With the file's own sign. Null if it holds a pressure alone. */
  flowLPerMin: Float64Array[] | null;
  /** NaN where a row has none. Null without such a column. */
  airwayPressureCmH2O: Float64Array[] | null;
  origin: FlowOrigin;
  /** Null for a file without the time of day. */
  clock: WallClock | null;
}

const LISTED_GAPS = 3;

/** A gap that holds one of the marked times was meant, and is no news. */
function reportGaps(path: string, all: Span[], markedS: number[], warn: Warn): void {
  const gaps = all.filter(
    ({ startS, endS }) => !(markedS[firstIndex(markedS.length, (i) => markedS[i] > startS)] < endS),
  );
  if (gaps.length === 0) return;
  const listed = gaps
    .slice(0, LISTED_GAPS)
    .map(({ startS, endS }) => `${startS.toFixed(2)} to ${endS.toFixed(2)} s`);
  const count = gaps.length === 1 ? "a gap" : `${gaps.length} gaps`;
  warn(`${path} has ${count}: ${listed.join(", ")}${gaps.length > LISTED_GAPS ? ", ..." : "."}`);
}

function reportWithheld(path: string, events: Occurrence[], warn: Warn): void {
  const spans = withheldIn(events);
  if (spans.length === 0) return;
  const seconds = spans.reduce((sum, span) => sum + durationOf(span), 0);
  warn(
    `${path}: the device withheld its levels for ${seconds.toFixed(1)} s, first at ${spans[0].startS.toFixed(1)} s ` +
      `(${quote(causesOf(spans).join(", "))}). The CO2 there has its shape but not its size.`,
  );
}

type TraceOptions = FileOptions & { withRaw?: boolean };

async function readOwn(input: Input, options: TraceOptions, warn: Warn): Promise<TraceFile> {
  const { path } = input;
  if (options.gain !== undefined || options.offset !== undefined)
    throw new Failure(
      `${path} is a recording, which is in mmHg already. To apply --gain or --offset, export it as CSV first.`,
    );
  const recording = await readRecording(await input.text(), warn, options.withRaw);
  if (recording.trace.length === 0) throw new Failure(`${path} holds no CO2 values.`);
  reportGaps(path, gapsOf(recording.trace, recording.events), recording.blinksS, warn);
  reportWithheld(path, recording.events, warn);
  const { trace, inputs } = recording;
  return {
    ...recording,
    o2Percent: null,
    flowLPerMin: besideTrace(inputs.flow, trace),
    airwayPressureCmH2O: besideTrace(inputs.pressure, trace),
    origin: null,
    clock: null,
  };
}

async function readOther(
  source: Source,
  options: FileOptions,
  warn: Warn,
  reopen: Reopen,
): Promise<TraceFile | SlowTable> {
  const samples = await findWave(source, reopen, options, warn);
  const { origin, clock, o2Percent, flowLPerMin, airwayPressureCmH2O } = samples;
  if (isTooSlow(samples.timeS)) return { values: samples, origin };
  const starts = segmentStarts(samples.timeS);
  const values = cut(samples.co2MmHg, starts);
  const trace = cut(samples.timeS, starts).map((timeS, i) => ({ timeS, co2MmHg: values[i] }));
  reportGaps(source.path, gapsOf(trace, []), samples.markedGapsS, warn);
  return {
    trace,
    o2Percent: o2Percent && cut(o2Percent, starts),
    flowLPerMin: flowLPerMin && cut(flowLPerMin, starts),
    airwayPressureCmH2O: airwayPressureCmH2O && cut(airwayPressureCmH2O, starts),
    origin,
    clock,
    simulated: source.simulated,
    header: null,
    events: samples.marks,
    raw: null,
  };
}

type Reader<From, T> = (from: From, options: TraceOptions, warn: Warn, reopen: Reopen) => Promise<T>;

async function readFile<T>(
  path: string,
  given: TraceOptions,
  onWarning: Warn,
  readers: { own: Reader<Input, T>; other: Reader<Source, T> },
): Promise<T> {
  // A file may be opened more than once.
  const said = new Set<string>();
  const warn: Warn = (message) => {
    if (!said.has(message)) onWarning(inOwnFlags(message, given));
    said.add(message);
  };
  const { options, report } = watchFlags(given);
  const sourceIn = async (input: Input): Promise<Source | undefined> => {
    const opened = await openFormat(input, options, warn);
    return opened && "columns" in opened ? tableSource(opened, options, warn) : opened;
  };
  const reopen: Reopen = async (use) =>
    statSync(path).isFile()
      ? withInput(path, options, warn, async (input) => use((await sourceIn(input)) as Source))
      : undefined;
  try {
    return await withInput(path, options, warn, async (input) => {
      const opened = await sourceIn(input);
      const file = await (opened
        ? readers.other(opened, options, warn, reopen)
        : readers.own(input, options, warn, reopen));
      report(
        path,
        warn,
        opened
          ? undefined
          : "it is a Capno recording, which has no columns and states its own units and times",
      );
      return file;
    });
  } catch (error) {
    throw explained(error, given);
  }
}

export function readTraceOrValues(
  path: string,
  options: TraceOptions,
  warn: Warn,
): Promise<TraceFile | SlowTable> {
  return readFile(path, options, warn, { own: readOwn, other: readOther });
}

const tooSlow = (path: string, timeS: Float64Array, wave: string): Failure =>
  new Failure(
    `${path}: its samples are ${Number(typicalStepS(timeS).toPrecision(3))} s apart, and ${wave} needs ` +
      `${1 / SLOWEST_STEP_S} or more a second. If the times are misread, give --time-unit or --rate.`,
  );

export async function readTrace(path: string, options: TraceOptions, warn: Warn): Promise<TraceFile> {
  const file = await readTraceOrValues(path, options, warn);
  if ("values" in file) throw tooSlow(path, file.values.timeS, "a capnogram");
  return file;
}

/** Reads a file for its flow and any airway pressure. It need hold no CO2. */
export function readFlow(path: string, given: FileOptions, onWarning: Warn): Promise<FlowFile> {
  return readFile(path, { ...given, isFlowFile: true }, onWarning, {
    own: () =>
      Promise.reject(new Failure(`${path} is a Capno recording. To take its flow, export it as CSV first.`)),
    async other(source, options, warn) {
      const { timeS, flowLPerMin, airwayPressureCmH2O, origin, clock } = await readFlowSamples(
        source,
        options,
        warn,
      );
      if (isTooSlow(timeS)) throw tooSlow(path, timeS, "a flow or pressure wave");
      const starts = segmentStarts(timeS);
      return {
        timeS: cut(timeS, starts),
        flowLPerMin: flowLPerMin && cut(flowLPerMin, starts),
        airwayPressureCmH2O: airwayPressureCmH2O && cut(airwayPressureCmH2O, starts),
        origin,
        clock: clock && wallClock(clock.zeroMs, timeS[0], clock.hasDate),
      };
    },
  });
}
