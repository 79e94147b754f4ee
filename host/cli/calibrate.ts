import { InvalidArgumentError, Option, type Command } from "commander";
import { STANDARD_PRESSURE_MMHG } from "../device/units";
import { CALIBRATION } from "../../firmware/vocabulary";
import { correctionTable, correctionsOf } from "../calibration/corrections";
import { CURVE_GASES, CURVE_PARAMETERS } from "../calibration/gases";
import { SENSOR_ID, describeRecord, fromNote } from "../device/calibration-record";
import { readConfiguration } from "../device/configuration";
import { describeScale, inputsOf } from "../device/input-scales";
import { wordTable } from "../device/text-table";
import { FACTORY_LAG_DECI_MS } from "../protocol/factory";
import { numberBetween } from "./arguments";
import { addInputs } from "./calibrate-inputs";
import { tableOptions } from "./file-options";
import { addTargetOptions, refuseStrayWords, withTarget, type TargetFlags } from "./target";
import { addExport, importFrom } from "./transfer";
import { sayIdle } from "./idle-flags";

const USUAL_GAS_PERCENT = 5;
const STATES = {
  factory: "The device has the factory calibration, which fits the published prototype alone.",
  stored: "The device has a stored calibration.",
  damaged:
    "The device's stored calibration is damaged, so it shows no readings. These values are the factory's.",
};
const UNTIMED = ", which is the factory's figure. `capno calibrate lag` measures this sensor's";
/** A table of gases has no time, and its headings name its columns. */
const TABLE_FLAGS = ["unit", "encoding", "delimiter", "decimal"];

const gasPercent = numberBetween(0.7, 25);
const guided = (): Promise<typeof import("./calibrate-guided")> => import("./calibrate-guided");

function parseGases(text: string): number[] {
  const percents = text.split(",").map(gasPercent);
  if (new Set(percents).size < percents.length) throw new InvalidArgumentError("Name each gas once.");
  if (percents.length < CURVE_PARAMETERS) {
    throw new InvalidArgumentError(
      `A curve needs ${CURVE_PARAMETERS} gases or more. With one, use \`calibrate line\`.`,
    );
  }
  return percents;
}

function parseSensorId(text: string): string {
  if (SENSOR_ID.test(text)) return text;
  throw new InvalidArgumentError("Give up to 24 letters, digits, points, hyphens and underscores.");
}

function gasesOption(): Option {
  return new Option("--gases <percents>", "each gas's vol% of CO2, without room air")
    .argParser(parseGases)
    .default(CURVE_GASES, CURVE_GASES.join());
}

function gasOption(): Option {
  return new Option("--gas <percent>", "the gas's vol% of CO2")
    .argParser(gasPercent)
    .default(USUAL_GAS_PERCENT);
}

function addGasConditions(command: Command): Command {
  return command
    .option(
      "--pressure <mmHg>",
      "barometric pressure; the device's setting unless given",
      numberBetween(200, 1100),
    )
    .option(
      "--gas-temp <celsius>",
      "the gases' temperature; without it, that correction is off",
      numberBetween(0, 50),
    )
    .option(
      "--sensor-id <name>",
      "the sensor's serial number or name, to record with the date and gases",
      parseSensorId,
    )
    .option("--yes", "do not ask before replacing a better calibration");
}

/** The step is made with the gas that is nearest to exhaled air. */
function stepGas(percents: number[]): number {
  return percents.toSorted((a, b) => Math.abs(a - USUAL_GAS_PERCENT) - Math.abs(b - USUAL_GAS_PERCENT))[0];
}

async function show(flags: TargetFlags & { json?: boolean }): Promise<void> {
  const configuration = await withTarget(flags, ({ device }) => readConfiguration(device));
  const { calibrationState: state, calibration, info, inputs } = configuration;
  const record = fromNote(calibration.note);
  const history = record ? describeRecord(record) : "Its date, gases and sensor are not recorded.";
  if (flags.json)
    return console.log(
      JSON.stringify({ state, record, calibration, corrections: correctionsOf(configuration), inputs }),
    );
  const isTimed = calibration.lagDeciMs !== FACTORY_LAG_DECI_MS;
  const fields = CALIBRATION.map(([name]) => [name, String(calibration[name])]);
  console.log(
    [
      `${STATES[state]}${state === "stored" ? `\n${history}` : ""}\nIt reaches ${calibration.rangeDeciMmHg / 10} mmHg, with a time constant of ${calibration.lagDeciMs / 10} ms${isTimed ? "" : UNTIMED}.`,
      wordTable(["field", "value"], [...fields, ["curveCentiMmHg", calibration.curveCentiMmHg.join()]]),
      correctionTable(configuration),
      ...(inputs
        ? [
            inputsOf(info)
              .map((input) => describeScale(input, inputs))
              .join("\n"),
          ]
        : []),
    ].join("\n\n"),
  );
}

function addGuided(parent: Command): void {
  addGasConditions(refuseStrayWords(parent.command("all", { isDefault: true })).addOption(gasesOption()))
    .description("the ordinary calibration: curve, then lag (the default)")
    .action(async ({ gases }: { gases: number[] }, command: Command) =>
      (await guided()).ordinary(gases, stepGas(gases), command.optsWithGlobals()),
    );
  parent
    .command("zero")
    .description("take a new zero in room air")
    .action(async () => (await guided()).zero(parent.opts()));
  addGasConditions(parent.command("line").addOption(gasOption()))
    .description("a straight line through room air and one gas")
    .action(async ({ gas }: { gas: number }, command: Command) =>
      (await guided()).gases([gas], command.optsWithGlobals()),
    );
  addGasConditions(parent.command("curve").addOption(gasesOption()))
    .description("a curve through room air and several gases")
    .action(async ({ gases }: { gases: number[] }, command: Command) =>
      (await guided()).gases(gases, command.optsWithGlobals()),
    );
  parent
    .command("lag")
    .description("the thermopile's time constant, from a step of gas to air")
    .addOption(gasOption())
    .action(async ({ gas }: { gas: number }) => (await guided()).lag(gas, parent.opts()));
  parent
    .command("temperature")
    .description("how the channels part as the head warms, from room air just after a cold start")
    .action(async () => (await guided()).temperature(parent.opts()));
}

function addCrossTalk(parent: Command): void {
  const command = parent
    .command("cross-talk")
    .description("fit the O2, N2O and pressure corrections, and store them")
    .argument("[file]", "a CSV with co2_percent, o2_percent, measured_co2_percent and uncertainty_percent")
    .option("--dry-run", "print the fit, and leave the device alone")
    .addOption(new Option("--off", "remove the device's coefficients; takes no file").conflicts("dryRun"))
    .option(
      "--pressure <mmHg>",
      "the pressure of gases that the file gives none for",
      numberBetween(200, 1100),
      STANDARD_PRESSURE_MMHG,
    )
    .addHelpText(
      "after",
      "\nA Capno must measure the gases with these corrections off: see docs/calibration.md.",
    )
    .action(async (path?: string) => {
      if (path === undefined && command.opts().off)
        sayIdle(command, (name) => name !== "off", "--off reads no gases");
      await (await import("./calibrate-cross-talk")).crossTalk(path, command.optsWithGlobals());
    });
  for (const option of tableOptions()) if (TABLE_FLAGS.includes(option.name())) command.addOption(option);
}

export function register(program: Command): void {
  const parent = addTargetOptions(
    program.command("calibrate").description("calibrate a device, step by step"),
  );
  parent.addHelpText(
    "after",
    "\nTry it without a board: capno calibrate --sim\n" +
      "With your own gases:    capno calibrate --gases 2.5,5,10 --pressure 745 --gas-temp 22 --port /dev/ttyUSB0",
  );
  addGuided(parent);
  addCrossTalk(parent);
  addInputs(parent);
  parent
    .command("show")
    .description("print the calibration, and which corrections are on")
    .option("--json", "print one JSON object")
    .action((_, command: Command) => show(command.optsWithGlobals()));
  parent
    .command("factory")
    .description("go back to the factory calibration")
    .option("--yes", "do not ask first")
    .action(async (_, command: Command) => (await guided()).factory(command.optsWithGlobals()));
  addExport(parent);
  parent
    .command("import")
    .description("replace the calibration with an exported file's, and keep the settings")
    .argument("<file>")
    .action((path: string) => importFrom(path, parent.opts(), ["calibration"]));
}
