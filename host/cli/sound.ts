import { Option, type Command } from "commander";
import { Failure } from "../errors";
import type { Listener } from "../sound/dataset";
import { METHOD_NAMES } from "../sound/method-names";
import type { StudyOptions } from "../sound/simulate";
import type { TrainingOptions } from "../sound/train";
import { integerBetween } from "./arguments";
import { wroteText } from "../files/written";
import { writeOutput, checkOutputs } from "../files/output-file";

interface TrainFlags extends Omit<TrainingOptions, "windowS"> {
  out: string;
  window: number;
  report?: string;
  json?: boolean;
  force?: boolean;
}

interface PredictFlags {
  model: string;
  baseline?: string;
  json?: boolean;
}

const print = (line: string): boolean => process.stdout.write(`${line}\n`);

/** Runs work under a progress bar, and keeps what it warned of. */
async function watched<T>(work: (listener: Listener) => T | Promise<T>): Promise<[T, string[]]> {
  const { Progress } = await import("../analysis/progress");
  const bar = new Progress();
  const warnings: string[] = [];
  const warn = (message: string): void => {
    warnings.push(message);
    bar.say(`capno: ${message}`);
  };
  try {
    return [await work({ warn, progress: (stage, fraction) => bar.show(stage, fraction) }), warnings];
  } finally {
    bar.stop();
  }
}

async function runTrain(listPath: string, flags: TrainFlags): Promise<void> {
  const { out, report, force = false } = flags;
  const { readList } = await import("../sound/list");
  const rows = readList(listPath);
  const inputs = rows.flatMap(({ path, label }) => ("recording" in label ? [path, label.recording] : [path]));
  checkOutputs(report === undefined ? [out] : [out, report], [listPath, ...inputs], force);

  const { readDataset } = await import("../sound/dataset");
  const { train } = await import("../sound/train");
  const options = { ...flags, windowS: flags.window };
  const [training, warnings] = await watched(async (listener) =>
    train(await readDataset(rows, options, listener), options, listener),
  );
  const { refusal, resultJson, resultText } = await import("../sound/summary");
  if (training.model) {
    writeOutput(out, force, [JSON.stringify(training.model), "\n"]);
    console.error(wroteText(out, "json", "a model in JSON"));
  }
  if (report !== undefined) {
    const { reportHtml } = await import("../sound/report");
    writeOutput(report, force, [reportHtml(listPath, training, warnings)]);
    console.error(wroteText(report, "html"));
  }
  print(flags.json ? resultJson(training) : resultText(training));
  if (!training.model) throw new Failure(`No model was written: ${refusal(training.evaluation)}`);
}

async function runPredict(path: string, flags: PredictFlags): Promise<void> {
  const { readModel } = await import("../sound/model");
  const { predict } = await import("../sound/predict");
  const model = readModel(flags.model);
  const [predictions] = await watched((listener) => predict(path, model, flags.baseline, listener));
  const gas = model.label === "inspired" ? "inspired CO2" : "EtCO2";
  for (const prediction of predictions) {
    const { t, co2Percent, reason } = prediction;
    const words = co2Percent === null ? `-- (${reason})` : `${co2Percent.toFixed(1)} % ${gas}`;
    print(flags.json ? JSON.stringify(prediction) : `${String(t).padStart(6)} s  ${words}`);
  }
}

async function runSimulate(folder: string, flags: StudyOptions): Promise<void> {
  const { simulateStudy } = await import("../sound/simulate");
  const [lists] = await watched(({ progress }) =>
    simulateStudy(folder, flags, (fraction) => progress("Simulating", fraction)),
  );
  console.error(`Wrote ${lists.join(" and ")}, and the simulated files that they name.`);
}

export function register(program: Command): void {
  const sound = program
    .command("sound")
    .description("estimate raised CO2 from the sound of breathing or speech; for research only");
  sound
    .command("train")
    .description("learn from WAV files, and write a model if it beats chance on held-out data")
    .argument("<list>", "a CSV of person,file,co2_percent, or of person,file,recording[,offset_s]")
    .requiredOption("--out <file>", "where to write the model")
    .addOption(
      new Option("--method <name>", "the one that suits the data unless given").choices(METHOD_NAMES),
    )
    .addOption(
      new Option("--label <name>", "what to take from a Capno recording")
        .choices(["inspired", "etco2"])
        .default("inspired"),
    )
    .addOption(
      new Option("--hold-out <what>", "people, unless there is only one").choices(["people", "recordings"]),
    )
    .option("--window <s>", "the length of a window", integerBetween(1, 60), 10)
    .option("--no-relative", "leave out breath rate and loudness against the baseline")
    .option("--report <file>", "write a self-contained HTML report")
    .option("--json", "print the result as one JSON object")
    .option("--force", "overwrite files that exist")
    .action(runTrain);
  sound
    .command("predict")
    .description("estimate the CO2 for each window of a WAV file")
    .argument("<file>", "a WAV file")
    .requiredOption("--model <file>", "a model from capno sound train")
    .option("--baseline <file>", "a WAV file of the same person, mask and gain, at the lowest level")
    .option("--json", "print one JSON object a window")
    .action(runPredict);
  sound
    .command("simulate")
    .description("write simulated breath sound at four levels, with Capno recordings and lists to train from")
    .argument("<folder>", "where to write them")
    .option("--people <n>", "how many people", integerBetween(1, 100), 8)
    .option("--seconds <n>", "how long each level lasts", integerBetween(10, 3600), 60)
    .option("--seed <n>", "picks the people", integerBetween(0, 1e6), 1)
    .option("--force", "overwrite files that exist")
    .action(runSimulate);
}
