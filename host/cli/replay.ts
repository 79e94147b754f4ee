import type { Command } from "commander";
import { Failure } from "../errors";
import { describeOrigin } from "../files/origin";
import type { Source } from "../monitor/source";
import type { PresentOptions } from "./present";
import { numberBetween } from "./arguments";
import { addFileOptions, FILE_HELP, type FileOptions } from "./file-options";
import { sayIdleOf } from "./idle-flags";
import {
  addConfigOptions,
  addSimulatorOptions,
  sensorOf,
  type ConfigFlags,
  type SimulatorFlags,
} from "./shared-options";
import { checkOutputs } from "../files/output-file";
import { parseSettings } from "../device/setting-text";
import { idleChanges } from "../device/setting-units";

interface Options extends FileOptions, SimulatorFlags, ConfigFlags, PresentOptions {
  speed: number;
}

async function run(path: string, options: Options, command: Command): Promise<void> {
  const { isLive, present } = await import("./present");
  if (options.record) checkOutputs([options.record], [path], options.force ?? false);
  if (!isLive(options)) sayIdleOf(command, ["speed"], "only a terminal's live view is paced");
  if (!options.flow) sayIdleOf(command, ["flowColumn", "flowUnit"], "only --flow plays the flow");
  if (!options.airwayPressure)
    sayIdleOf(
      command,
      ["airwayPressureColumn", "airwayPressureUnit"],
      "only --airway-pressure plays the pressure",
    );
  sayIdleOf(command, ["o2Column", "o2Unit"], "the device measures no O2");
  const settings = parseSettings(options.set ?? []);
  const { readTrace } = await import("../files/read-trace");
  const say = (message: string): void => console.error(`capno: ${message}`);
  const { trace, origin, flowLPerMin, airwayPressureCmH2O } = await readTrace(path, options, say);
  if (options.flow && !flowLPerMin)
    throw new Failure(`${path} has no flow for --flow. If it has, name it with --flow-column.`);
  if (options.airwayPressure && !airwayPressureCmH2O)
    throw new Failure(
      `${path} has no pressure for --airway-pressure. If it has, name it with --airway-pressure-column.`,
    );
  const inputs = {
    flow: (options.flow && flowLPerMin) || undefined,
    paw: (options.airwayPressure && airwayPressureCmH2O) || undefined,
  };
  if (origin) say(describeOrigin(origin));

  const { LEAST_OSCILLATION_HZ, typicalStepS } = await import("../signal/sampling");
  const { Pacer } = await import("../simulation/pacer");
  const { replayTrace } = await import("../simulation/replay");
  const { board, sampleHz, preset, engine, pressure } = options;
  const replay = {
    ...sensorOf(options),
    board,
    sampleHz,
    preset,
    engine,
    settings,
    inputs,
    pressureMmHg: pressure,
  };
  const source: Source = {
    name: `replay of ${path}`,
    async run(station, signal) {
      station.listen((event) => {
        if (event.type === "config") idleChanges(settings, event).forEach(station.notify);
      });
      const fileHz = 1 / typicalStepS(trace[0].timeS);
      const stopWatching = station.listen(({ type }) => {
        if (type !== "hfv" || fileHz >= LEAST_OSCILLATION_HZ) return;
        station.notify(
          `capno: at ${fileHz.toFixed(0)} samples a second, this file may alias an oscillation and shrinks its swing.`,
        );
        stopWatching();
      });
      const pacer = isLive(options) ? new Pacer(station.publish, signal, options.speed) : undefined;
      await replayTrace(trace, { ...replay, signal, pace: pacer?.drain }, pacer?.push ?? station.publish);
      await pacer?.drain();
    },
  };
  await present(source, options);
}

export function register(program: Command): void {
  const command = program
    .command("replay")
    .description("play a recorded CO2 trace through the simulated optics and the firmware")
    .argument("<file>", FILE_HELP)
    .option("--json", "print one JSON object an event")
    .option("--record <file>", "write a recording")
    .option("--force", "overwrite a file that exists")
    .option("--speed <factor>", "how fast the live view plays", numberBetween(0.1, 100), 1);
  addFileOptions(
    addConfigOptions(addSimulatorOptions(command), "board", "sampleHz", "flow", "airwayPressure"),
  ).action(run);
}
