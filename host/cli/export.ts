import type { Command } from "commander";
import { Failure, UsageError } from "../errors";
import { isPressure } from "../files/channels/units";
import type { Exported } from "../files/export/excerpt";
import { addFileOptions, FILE_HELP, type FileOptions } from "./file-options";
import { addRangeOptions, markChangesOf, type RangeFlags } from "./range-options";
import { wroteText, type Format } from "../files/written";
import { writeOutput, checkOutputs } from "../files/output-file";
import { describeOrigin } from "../files/origin";

interface Options extends FileOptions, RangeFlags {
  csv?: string;
  edf?: string;
  events?: string;
  raw?: string;
  oscillation?: string;
  clock?: boolean;
  marks?: boolean;
  force?: boolean;
}

/** Why a flag that was given changes nothing in what is written. */
function idleFlags(file: Exported, options: Options, isPressureGiven: boolean): string[] {
  const usesPressure =
    (file.origin && !isPressure(file.origin.unit)) ||
    file.o2Percent ||
    (file.flowLPerMin && options.oscillation);
  const writesMarks = options.marks || [options.events, options.edf, options.oscillation].some(Boolean);
  const reasons: [isIdle: unknown, text: string][] = [
    [
      isPressureGiven && !usesPressure,
      "--pressure has no effect, since the CO2 is a partial pressure already.",
    ],
    [
      options.marks && !file.log.some(({ type }) => type === "mark"),
      "the column that --marks adds is empty, since there are no marks.",
    ],
    [
      (options.mark || options.unmark) && !writesMarks,
      "--mark and --unmark have no effect, since no marks are written. Give --marks or --events.",
    ],
    [
      options.events && file.log.length === 0,
      "--events has no rows, since there are no alarms, gaps or marks.",
    ],
  ];
  return reasons.filter(([isIdle]) => isIdle).map(([, text]) => text);
}

async function run(path: string, options: Options, command: Command): Promise<void> {
  const outputs = [options.csv, options.edf, options.events, options.raw, options.oscillation].filter(
    (output) => output !== undefined,
  );
  if (outputs.length === 0)
    throw new UsageError("Say what to write, with --csv, --edf, --events, --raw or --oscillation.");
  if ((options.clock || options.marks) && options.csv === undefined)
    throw new UsageError("--clock and --marks add columns to the wave: give --csv.");
  const overwrite = options.force ?? false;
  checkOutputs(outputs, [path], overwrite);

  const { readTrace } = await import("../files/read-trace");
  const { eventsCsv, rawCsv, waveCsv } = await import("../files/export/export-csv");
  const { edfBytes } = await import("../files/export/export-edf");
  const { exportOf } = await import("../files/export/excerpt");
  const { correctMarks } = await import("../analysis/marks");
  const [markChanges] = markChangesOf([path], options);
  const isPressureGiven = command.getOptionValueSource("pressure") !== "default";
  const { Progress } = await import("../analysis/progress");
  const progress = new Progress();
  const write = (
    output: string | undefined,
    parts: Iterable<string | Uint8Array>,
    format: Format = "csv",
  ): void => {
    if (output === undefined) return;
    writeOutput(output, overwrite, parts);
    progress.say(wroteText(output, format));
  };
  try {
    const read = await readTrace(
      path,
      {
        ...options,
        withRaw: options.raw !== undefined || options.edf !== undefined,
        onProgress: (fraction) => progress.show("reading", fraction),
      },
      (message) => progress.say(`capno: ${message}`),
    );
    const { file: whole, done } = correctMarks(path, read, markChanges);
    if (done.length > 0) progress.say(`Marks corrected: ${done.join("; ")}`);
    if (whole.origin) progress.say(describeOrigin(whole.origin));
    const range = { fromS: options.from, toS: options.to };
    const file = exportOf(path, whole, range);
    if (options.clock && !file.clock)
      throw new Failure(`${path} does not say when it was made, so it has no clock times.`);
    if (options.raw !== undefined && !file.raw) throw new Failure(`${path} holds no raw channel volts.`);
    for (const text of idleFlags(file, options, isPressureGiven)) progress.say(`capno: ${path}: ${text}`);
    if (file.shapeOnly && (options.csv ?? options.edf))
      progress.say(`capno: ${path}: the withheld samples are written apart from the CO2, as "shape only".`);
    write(options.csv, waveCsv(file, options));
    write(options.events, eventsCsv(file));
    if (file.raw) write(options.raw, rawCsv(file.raw));
    write(options.edf, edfBytes(file), "edf");
    if (options.oscillation !== undefined) {
      const { analyzeContents } = await import("../analysis/analyze-file");
      const { secondsCsv } = await import("../report/csv-tables");
      const { analysis } = await analyzeContents(
        path,
        async () => whole,
        {
          ...range,
          file: {
            pressure: isPressureGiven && whole.origin && whole.flowLPerMin ? options.pressure : undefined,
          },
          onProgress: (stage, fraction) => progress.show(stage, fraction),
        },
        (message) => progress.say(`capno: ${message}`),
      );
      if (!analysis.hfv) throw new Failure(`${path} holds no high-frequency ventilation.`);
      write(options.oscillation, secondsCsv([{ ...analysis, unit: "mmHg" }]));
    }
  } finally {
    progress.stop();
  }
}

export function register(program: Command): void {
  const command = program
    .command("export")
    .description("convert a recording, or any file that analyze reads, to CSV or EDF+")
    .argument("<file>", FILE_HELP)
    .option("--csv <file>", "write the CO2 wave as CSV")
    .option("--clock", "add a column of clock times to that CSV")
    .option("--marks", "add a column of marks to it, so that it keeps its steps")
    .option("--edf <file>", "write the wave, any raw volts and the events as EDF+")
    .option("--events <file>", "write the alarms, gaps and marks as CSV")
    .option("--raw <file>", "write the raw channel volts as CSV")
    .option("--oscillation <file>", "write the oscillation's figures for each second as CSV")
    .option("--force", "overwrite files that exist");
  addFileOptions(addRangeOptions(command)).action(run);
}
