// Reads a file and its companions, gets the firmware's view of it, and measures it.
import { simpleCrossTalk, type CrossTalk } from "../calibration/cross-talk";
import { STANDARD_PRESSURE_MMHG } from "../device/units";
import { Failure, UsageError } from "../errors";
import { isPressure } from "../files/channels/units";
import { askedSpan, clockOf, excerpt, isSimulatedFile, type Range } from "../files/export/excerpt";
import type { FileOptions, Warn } from "../files/options";
import type { Origin } from "../files/origin";
import { readTrace, type TraceFile } from "../files/read-trace";
import type { Occurrence } from "../files/recording/read-recording";
import type { RecordingHeader } from "../files/recording/recording-schema";
import { withheldIn } from "../files/recording/withheld";
import type { ConfigEvent } from "../protocol/events";
import { known, rounded } from "../signal/statistics";
import type { WallClock } from "../signal/wall-clock";
import { airwaySignals } from "./airway-signals";
import { readCompanions, type CompanionPaths } from "./companions";
import { compare, type Comparison } from "./comparison";
import { detect } from "./detection";
import type { FlowJoin } from "./flow-file";
import { correctSamples, dryingFactor, GasTraces } from "./gases";
import { correctMarks, type MarkChange } from "./marks";
import { measure, ofType, type Measurements, type MeasureOptions } from "./measure";
import { stretchesOf, within, type Stretch } from "./signal";
import { checkSteps } from "./steps";
import { vetAlarms } from "./trust";

export type Preset = "neonatal" | "paediatric" | "adult";
type Stage = "reading" | "finding breaths" | "measuring";

export interface AnalysisOptions extends CompanionPaths, MeasureOptions, Range {
  /** Without a pressure, a recording's own setting is used, or else 760 mmHg. */
  file: FileOptions;
  preset?: Preset;
  markChanges?: MarkChange[];
  /** The simple correction for oxygen, in place of a fitted one. */
  o2Factor?: { gain: number; offset: number };
  moisture?: { humidityPercent: number; temperatureC: number };
  onProgress?: (stage: Stage, fraction: number) => void;
}

export interface Analysis extends Measurements {
  path: string;
  simulated: boolean;
  /** Which column, unit and rate were read. Null for a recording. */
  origin: Origin | null;
  /** Null for a file that does not say when it was made. */
  clock: WallClock | null;
  /** Who found the breaths, and whose their EtCO2, inspired CO2 and rate are. */
  breathsFrom: { times: "device" | "firmware"; figures: "device" | "samples" };
  /** A recording's header, and the first configuration in it. Null for a table. */
  recording: (RecordingHeader & { config: Omit<ConfigEvent, "type"> | null }) | null;
  /** The alarm limits that the detector was given. Null if the alarms are a device's. */
  preset: Preset | null;
  pressureMmHg: number;
  /** Null where no correction was made. */
  corrections: { dryingFactor: number | null; crossTalk: CrossTalk | null };
  /** Means over the file. Null without an O2 column. */
  gases: { o2Percent: number | null; n2Percent: number | null } | null;
  comparison: Comparison | null;
  /** How another instrument's flow was joined. Null without one. */
  flowFile: FlowJoin | null;
  /** Each correction of a mark, in words. */
  markChanges: string[];
  warnings: string[];
}

/** The samples behind an analysis, for a report to draw. All are on the CO2's time base, and the others may be empty. */
export type Waves = Record<"co2" | "reference" | "flow" | "pressure", Stretch[]>;

/** Finding breaths takes time in proportion to the trace's length, whatever the file's size. */
const MAX_DETECTED_DAYS = 14;

/** A breath or an alarm at the edge of a range depends on this much of what lies outside it. */
const MARGIN_S = { before: 70, after: 15 };

const secondsIn = ({ trace }: TraceFile): number =>
  trace.reduce((sum, { timeS }) => sum + timeS[timeS.length - 1] - timeS[0], 0);

function checkRequest(path: string, file: TraceFile, options: AnalysisOptions): void {
  const correctsO2 = options.crossTalkPath !== undefined || options.o2Factor;
  if (file.header && (options.preset || options.moisture || correctsO2)) {
    throw new UsageError(
      `${path} is a recording, so its alarm limits and corrections are the device's own. To apply others, export it as CSV first.`,
    );
  }
  if (correctsO2 && !file.o2Percent) {
    throw new Failure(
      `A cross-talk correction needs an O2 column, and ${path} has none. If it has, name it with --o2-column.`,
    );
  }
  if (options.flowDelayErrorS !== undefined && options.flowDelayS === undefined && !file.inputs?.flow)
    throw new UsageError("--flow-delay-error says how far off a delay may be: give --flow-delay too.");
  const days = secondsIn(file) / 86400;
  if (!file.header && days > MAX_DETECTED_DAYS) {
    throw new Failure(
      `${path} holds ${days.toFixed(1)} days, and the limit is ${MAX_DETECTED_DAYS}. Split it, or check --time-unit.`,
    );
  }
}

function recordedPressure(path: string, configs: ConfigEvent[], warn: Warn): number {
  const [first = STANDARD_PRESSURE_MMHG, ...later] = known(
    configs.map(({ settings }) => settings.pressureMmHg),
  );
  if (later.some((mmHg) => mmHg !== first)) {
    warn(`${path}: the pressure setting changes during the recording. PICO2 uses the first, ${first} mmHg.`);
  }
  return first;
}

/** The CO2 that a given pressure leaves as it is, unless the user plainly gave it for something else. */
function beyondPressure(file: TraceFile, options: AnalysisOptions): string | undefined {
  if (file.header) return "a recording's CO2, for which the device used its own setting";
  const { suit, stepPath, moisture, reference, flowFile } = options;
  const isUsed = suit || stepPath || moisture || reference || flowFile || file.o2Percent || file.flowLPerMin;
  return file.origin && isPressure(file.origin.unit) && !isUsed ? `CO2 in ${file.origin.unit}` : undefined;
}

/** Which of the events that a device sends the file lacks. An oscillation that fills it leaves no room for breaths. */
function lackingTypes(file: TraceFile): Occurrence["type"][] {
  const count = (type: string): number => file.events.filter((event) => event.type === type).length;
  if (count("breath") > 0 || count("hfv") > 0.9 * secondsIn(file)) return [];
  return [
    "breath",
    ...(count("hfv") === 0 ? (["hfv"] as const) : []),
    ...(count("status") + count("alarm") === 0 ? (["alarm"] as const) : []),
  ];
}

export async function analyzeContents(
  path: string,
  read: (warn: Warn) => Promise<TraceFile>,
  options: AnalysisOptions,
  onWarning: Warn,
): Promise<{ analysis: Analysis; waves: Waves }> {
  const warnings: string[] = [];
  const warn: Warn = (message) => {
    warnings.push(message);
    onWarning(message);
  };
  const warnOfFile: Warn = (message) => warn(`${path}: ${message}`);

  const { file, done: markChanges } = correctMarks(path, await read(warn), options.markChanges);
  const asked = askedSpan(path, file, options);
  const part = excerpt(file, { startS: asked.startS - MARGIN_S.before, endS: asked.endS + MARGIN_S.after });
  checkRequest(path, part, options);
  const configs = ofType(file.events, "config");
  const pressureMmHg = options.file.pressure ?? recordedPressure(path, configs, warn);
  const uncorrected = options.file.pressure !== undefined && beyondPressure(file, options);
  if (uncorrected)
    warnOfFile(
      `--pressure does not correct ${uncorrected}. It serves only PICO2, vol% and the volumes of CO2.`,
    );

  // The companions are read before the long work, so that a fault in one shows at once.
  const companions = await readCompanions(options, { ...options.file, pressure: pressureMmHg }, warn);
  const { washout, reference } = companions;
  const { moisture, o2Factor } = options;
  const crossTalk = o2Factor ? simpleCrossTalk(o2Factor.gain, o2Factor.offset) : companions.crossTalk;
  const drying = moisture
    ? dryingFactor(moisture.humidityPercent, moisture.temperatureC, pressureMmHg)
    : null;
  const withoutO2 = correctSamples(part.trace, part.o2Percent, {
    dryingFactor: drying ?? 1,
    crossTalk,
    pressureMmHg,
  });
  if (withoutO2 > 0)
    warnOfFile(`${withoutO2} samples have no O2, so they have no N2 and no cross-talk correction.`);

  const lacking = lackingTypes(file);
  const preset = options.preset ?? "neonatal";
  const onProgress = (fraction: number): void => options.onProgress?.("finding breaths", fraction);
  const detected = lacking.length > 0 ? await detect(part.trace, { preset, onProgress }, warnOfFile) : [];
  const events = [
    ...file.events,
    ...vetAlarms(detected, withheldIn(file.events)).filter(({ type }) => lacking.includes(type)),
  ];

  options.onProgress?.("measuring", 0);
  const around = stretchesOf(part.trace);
  const shown = excerpt(part, asked);
  const stretches = within(around, asked);
  const gases = shown.o2Percent && new GasTraces(shown.trace, shown.o2Percent, pressureMmHg);
  const isFoundByDevice = !lacking.includes("breath");
  // Only a Capno sends its configuration. Another sensor's figures are averages, and come once a second.
  const keepsBreaths = isFoundByDevice && configs.length > 0;
  const co2 = {
    path,
    configs,
    asked,
    stretches: around,
    clock: clockOf(file),
    breathsS: ofType(events, "breath").map(({ t }) => t),
  };
  const { join, timing, ...signals } = airwaySignals(part, co2, companions.otherFlow, options, warn);
  const { measured, waves } = measure(
    {
      trace: file.trace,
      events,
      blinksS: file.blinksS,
      asked,
      around,
      isHfvRecorded: !lacking.includes("hfv"),
      keepsBreaths,
      ...signals,
      pressureMmHg,
      washout,
      gases,
    },
    { ...options, ...timing, suit: options.suit || washout !== null },
    warnOfFile,
  );
  checkSteps(path, measured.steps, options.settleS, warn);
  // What is compared with a reference is what the instrument showed.
  const etco2 = (isFoundByDevice ? ofType(events, "breath") : measured.breaths).flatMap(
    ({ t, etco2: mmHg }) => (mmHg !== null && t >= asked.startS && t <= asked.endS ? [{ t, mmHg }] : []),
  );
  const compared = reference && compare({ stretches, etco2, withheld: measured.withheld }, reference, warn);
  options.onProgress?.("measuring", 1);

  const analysis: Analysis = {
    path,
    simulated: isSimulatedFile(file),
    origin: file.origin,
    clock: co2.clock,
    breathsFrom: {
      times: isFoundByDevice ? "device" : "firmware",
      figures: keepsBreaths ? "device" : "samples",
    },
    recording: file.header && { ...file.header, config: configs[0] ?? null },
    preset: lacking.includes("alarm") ? preset : null,
    pressureMmHg,
    corrections: { dryingFactor: rounded(drying, 5), crossTalk },
    gases: gases?.means() ?? null,
    ...measured,
    comparison: compared?.comparison ?? null,
    flowFile: join,
    markChanges,
    warnings,
  };
  return { analysis, waves: { co2: stretches, reference: compared?.aligned ?? [], ...waves } };
}

export function analyzeFile(
  path: string,
  options: AnalysisOptions,
  onWarning: Warn,
): Promise<{ analysis: Analysis; waves: Waves }> {
  const onProgress = (fraction: number): void => options.onProgress?.("reading", fraction);
  return analyzeContents(
    path,
    (warn) => readTrace(path, { ...options.file, onProgress }, warn),
    options,
    onWarning,
  );
}
