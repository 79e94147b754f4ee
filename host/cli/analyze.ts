import { once } from "node:events";
import { setFlagsFromString } from "node:v8";
import { InvalidArgumentError, Option, type Command } from "commander";
import { PRESETS } from "../../firmware/vocabulary";
import type { Analysis, AnalysisOptions, Preset, Waves } from "../analysis/analyze-file";
import { UsageError } from "../errors";
import type { OutputUnit, Run } from "../report/columns";
import { numberBetween } from "./arguments";
import {
  addFileOptions,
  addFlowFileOptions,
  addReferenceOptions,
  FILE_HELP,
  referenceOptions,
  splitFlowFile,
  type FileOptions,
} from "./file-options";
import { addRangeOptions, markChangesOf, type RangeFlags } from "./range-options";
import { wroteText } from "../files/written";
import { checkOutputs, writeOutput } from "../files/output-file";

interface Options extends FileOptions, RangeFlags {
  json?: boolean;
  csv?: string;
  stepsCsv?: string;
  oscillationCsv?: string;
  report?: string;
  outputUnit?: OutputUnit;
  settle?: number;
  suit?: boolean;
  flowFile?: string;
  flowFileOffset?: number;
  flowDelay?: number;
  flowDelayError?: number;
  expiration?: AnalysisOptions["expiration"];
  riseTime?: number;
  force?: boolean;
  preset?: Preset;
  step?: string;
  crossTalk?: string;
  o2Gain?: number;
  o2Offset?: number;
  humidity?: number;
  temperature?: number;
  reference?: string;
  referenceOffset?: number;
}

function both(first: number | undefined, second: number | undefined, flags: string): number[] | undefined {
  if (first !== undefined && second !== undefined) return [first, second];
  if (first === second) return undefined;
  throw new UsageError(`Give ${flags} together.`);
}

function analysisOptions(options: Options, command: Command): AnalysisOptions {
  const { reference, referenceOffset } = options;
  const moisture = both(options.humidity, options.temperature, "--humidity and --temperature");
  const o2Factor = both(options.o2Gain, options.o2Offset, "--o2-gain and --o2-offset");
  const referenceFile = referenceOptions(command);
  const isPressureGiven = command.getOptionValueSource("pressure") !== "default";
  const { file, flowFile } = splitFlowFile(command);
  if (!flowFile && options.flowFileOffset !== undefined)
    throw new UsageError("--flow-file-offset needs a file: give --flow-file.");
  return {
    flowFile: flowFile && { ...flowFile, offsetS: options.flowFileOffset },
    file: { ...file, pressure: isPressureGiven ? options.pressure : undefined },
    fromS: options.from,
    toS: options.to,
    settleS: options.settle,
    suit: options.suit,
    flowDelayS: options.flowDelay,
    flowDelayErrorS: options.flowDelayError && options.flowDelayError / 1000,
    expiration: options.expiration,
    riseTimeS: options.riseTime && options.riseTime / 1000,
    preset: options.preset,
    stepPath: options.step,
    crossTalkPath: options.crossTalk,
    o2Factor: o2Factor && { gain: o2Factor[0], offset: o2Factor[1] },
    moisture: moisture && { humidityPercent: moisture[0], temperatureC: moisture[1] },
    reference:
      reference === undefined
        ? undefined
        : { path: reference, options: referenceFile, offsetS: referenceOffset },
  };
}

function outputUnit(text: string): OutputUnit {
  const unit = new Map<string, OutputUnit>([
    ["mmhg", "mmHg"],
    ["kpa", "kPa"],
    ...["percent", "vol%", "%"].map((name) => [name, "percent"] as const),
  ]).get(text.toLowerCase());
  if (!unit) throw new InvalidArgumentError("Give mmHg, kPa or vol%.");
  return unit;
}

const named = (...paths: (string | undefined)[]): string[] => paths.filter((each) => each !== undefined);
const outputsOf = (options: Options): string[] =>
  named(options.csv, options.stepsCsv, options.oscillationCsv, options.report);

async function writeFiles(runs: Run[], waves: Waves | null, options: Options): Promise<void> {
  const { breathsCsv, secondsCsv, stepsCsv } = await import("../report/csv-tables");
  const total = (count: (run: Run) => number): number => runs.reduce((sum, run) => sum + count(run), 0);
  const tables = [
    {
      row: "breath",
      count: total((run) => run.breaths.length),
      text: breathsCsv,
      lack: "no breaths were found",
    },
    {
      row: "step",
      count: total((run) => run.steps.length),
      text: stepsCsv,
      lack: "there are no marks. --mark adds one",
    },
    {
      row: "second of oscillation",
      count: total((run) => run.hfv?.seconds.length ?? 0),
      text: secondsCsv,
      lack: "no oscillation was found",
    },
  ];
  const write = (path: string | undefined, { row, count, text, lack } = tables[0]): void => {
    if (path === undefined) return;
    writeOutput(path, options.force ?? false, text(runs));
    const rows = `${count} ${count === 1 ? "row" : "rows"}`;
    console.error(
      wroteText(path, "csv", count > 0 ? `${rows}, one for each ${row}` : `${rows}, since ${lack}`),
    );
  };
  write(
    options.csv,
    tables.find(({ count }) => count > 0),
  );
  write(options.stepsCsv, tables[1]);
  write(options.oscillationCsv, tables[2]);
  if (options.report === undefined) return;
  const html = waves
    ? (await import("../report/page")).reportHtml(runs[0], waves)
    : (await import("../report/runs-page")).runsHtml(runs);
  writeOutput(options.report, options.force ?? false, [html]);
  console.error(wroteText(options.report, "html"));
}

function checkFlags(paths: string[], options: Options): void {
  if (paths.length > 1 && named(options.reference, options.flowFile).length > 0)
    throw new UsageError("--reference and --flow-file belong to one run. Analyse each file with its own.");
  const writes = outputsOf(options).length > 0;
  if (options.force && !writes) console.error("capno: --force has no effect, since no file is written.");
  if (options.json && options.outputUnit && options.outputUnit !== "mmHg")
    console.error(
      `capno: the JSON is always in mmHg, so --output-unit ${writes ? "applies to the files alone" : "has no effect"}.`,
    );
}

/** Of several runs, each one's own result, and the one table of their steps. */
function resultOf(analyses: Analysis[]): unknown {
  if (analyses.length === 1) return analyses[0];
  return {
    steps: analyses.flatMap(({ path, steps }) => steps.map((step) => ({ path, ...step }))),
    runs: analyses,
  };
}

async function run(paths: string[], options: Options, command: Command): Promise<void> {
  const request = analysisOptions(options, command);
  const markChanges = markChangesOf(paths, options);
  checkFlags(paths, options);
  checkOutputs(
    outputsOf(options),
    named(...paths, options.step, options.crossTalk, options.reference, options.flowFile),
    options.force ?? false,
  );

  // Left alone, V8 lets garbage grow to three times the live data, and a day's breaths would pass 1 GB.
  setFlagsFromString("--heap-growing-percent=30");
  const { analyzeFile } = await import("../analysis/analyze-file");
  const { Progress } = await import("../analysis/progress");
  const progress = new Progress();
  const isCompared = paths.length > 1;
  const analyses: Analysis[] = [];
  let waves: Waves | null = null;
  for (const [i, path] of paths.entries()) {
    const found = await analyzeFile(
      path,
      {
        ...request,
        isCompared,
        markChanges: markChanges[i],
        onProgress: (stage, fraction) => progress.show(isCompared ? `${path}, ${stage}` : stage, fraction),
      },
      (message) => progress.say(`capno: ${message}`),
    ).finally(() => progress.stop());
    analyses.push(found.analysis);
    if (!isCompared) waves = found.waves;
  }
  if (options.unit && !options.outputUnit && analyses.every(({ recording }) => recording))
    console.error("capno: to show the results in kPa or vol%, give --output-unit.");

  const runs = analyses.map((analysis) => ({ ...analysis, unit: options.outputUnit ?? "mmHg" }));
  await writeFiles(runs, waves, options);
  const { summaryText } = await import("../report/terminal");
  const { jsonText } = await import("../report/json");
  for (const part of options.json ? jsonText(resultOf(analyses)) : [summaryText(runs)]) {
    if (!process.stdout.write(part)) await once(process.stdout, "drain");
  }
  process.stdout.write("\n");
}

export function register(program: Command): void {
  const command = program
    .command("analyze")
    .alias("analyse")
    .description("analyse a recording or a CO2 trace: breaths, steps, oscillation, volumes, alarms")
    .argument("<files...>", `${FILE_HELP}; several are compared in one table`)
    .option("--json", "print the whole result as one JSON object")
    .option("--csv <file>", "write a table with one row a breath; without breaths, one of the next two")
    .option("--steps-csv <file>", "write a table with one row a step, from each mark to the next")
    .option("--oscillation-csv <file>", "write the oscillation's figures for each second")
    .option("--report <file>", "write a self-contained HTML report")
    .option(
      "--output-unit <unit>",
      "show CO2 in mmHg, kPa or vol%, in the summary, the tables and the report",
      outputUnit,
    )
    .option("--force", "overwrite files that exist");
  addRangeOptions(command)
    .option(
      "--settle <s>",
      "leave this long out after each mark; a third of the step, to 30 s, unless given",
      numberBetween(0, 86400),
    )
    .addOption(
      new Option("--preset <name>", "alarm limits for a table; neonatal unless given").choices(
        PRESETS.map(([name]) => name),
      ),
    )
    .addOption(
      new Option("--flow-delay <s>", "how late the CO2 is behind the flow; found unless given").argParser(
        numberBetween(-60, 60),
      ),
    )
    .option(
      "--flow-delay-error <ms>",
      "how far off that may be, for the CO2 eliminated under oscillation",
      numberBetween(0, 1000),
    )
    .addOption(
      new Option("--expiration <sign>", "the flow's sign in expiration; found unless given").choices([
        "positive",
        "negative",
      ]),
    )
    .option(
      "--rise-time <ms>",
      "the CO2 sensor's, from 10 to 90 %, to undo before volumes are measured",
      numberBetween(0, 2000),
    )
    .option("--suit", "show the space-suit washout procedure's result and advice")
    .option("--step <file>", "for that procedure: this instrument's step from 3 % to 0 % CO2")
    .addOption(
      new Option("--cross-talk <file>", "reference gases to fit the CO2 and O2 corrections to").conflicts([
        "o2Gain",
        "o2Offset",
      ]),
    )
    .option(
      "--o2-gain <per-percent>",
      "in place of a fit, multiply the CO2 by gain x O2 % + offset",
      numberBetween(-0.01, 0.01),
    )
    .option("--o2-offset <factor>", "that offset", numberBetween(0.5, 1.5))
    .option(
      "--humidity <percent>",
      "relative humidity at the sensor, to correct to dry gas",
      numberBetween(0, 100),
    )
    .option(
      "--temperature <celsius>",
      "the gas's temperature at the sensor, with --humidity",
      numberBetween(0, 50),
    )
    .option("--reference <file>", "a reference capnometer's wave, or its EtCO2 values")
    .option(
      "--reference-offset <s>",
      "add this to the reference's times, in place of aligning them",
      numberBetween(-1e10, 1e10),
    );
  addFlowFileOptions(command).option(
    "--flow-file-offset <s>",
    "add this to that file's times, in place of joining by clocks or breaths",
    numberBetween(-1e10, 1e10),
  );
  addReferenceOptions(addFileOptions(command)).action(run);
}
