import { Option, type Command } from "commander";
import { FAULTS, faultNamed } from "../../sim/faults";
import { SCENARIOS } from "../../sim/scenarios";
import { UsageError } from "../errors";
import { idleFaults } from "../simulation/fault-text";
import type { PresentOptions } from "./present";
import { integerBetween, numberBetween } from "./arguments";
import { sayIdle, sayIdleBuild, sayIdleRaw } from "./idle-flags";
import { addScenarioOptions, chooseScenario, type ScenarioFlags } from "./scenario-options";
import {
  CIRCUIT_FLAGS,
  addConfigOptions,
  addSimulatorOptions,
  addViewOptions,
  sensorOf,
  servesPage,
  type ConfigFlags,
  type SimulatorFlags,
} from "./shared-options";
import { parseSettings } from "../device/setting-text";
import { idleChanges } from "../device/setting-units";

interface Options extends ScenarioFlags, SimulatorFlags, ConfigFlags, PresentOptions {
  list?: boolean;
  seconds?: number;
  listen?: number;
  listenBle?: number;
  link?: "uart" | "ble";
  raw?: boolean;
}

const DEFAULT_SECONDS = 60;
const MAX_SECONDS = 30 * 86400;

function list(json: boolean): void {
  for (const [name, { about }] of Object.entries(SCENARIOS)) {
    console.log(json ? JSON.stringify({ name, about }) : `${name.padEnd(18)} ${about}`);
  }
  console.error(`\nFaults, for --fault: ${Object.keys(FAULTS).join(", ")}`);
}

async function run(argument: string | undefined, options: Options, command: Command): Promise<void> {
  if (options.list) {
    sayIdle(command, (name) => name !== "list" && name !== "json", "--list runs nothing");
    return list(options.json ?? false);
  }
  const { ventilation, steps, faults, noise } = await chooseScenario(argument, options);
  const { listen, listenBle } = options;
  if (listenBle !== undefined && options.link === "ble")
    throw new UsageError("the radio takes one client, so give --listen-ble or --link ble, not both.");
  if (listenBle !== undefined && listen !== undefined && options.raw)
    throw new UsageError("--raw needs a link of its own, and --listen with --listen-ble leaves none.");
  const needsRealTime =
    (listen ?? listenBle) !== undefined ||
    options.stdinMarks ||
    servesPage(options) ||
    options.link === "ble";
  if (
    options.engine === "espruino" &&
    (needsRealTime || faults.some((fault) => faultNamed(fault.name).act))
  ) {
    throw new UsageError(
      "--engine espruino replays the virtual board's ADC readings: it takes no --listen, --listen-ble, --web, --share, --stdin-marks or --link ble, and only sensor faults.",
    );
  }
  const settings = options.set && parseSettings(options.set);
  const { loadConfig } = await import("../build/config");
  const build = loadConfig(options);
  if (options.raw && build.protocol === "capnostat")
    throw new UsageError("the Capnostat protocol has no raw volts.");
  const { setUp } = await import("../simulation/set-up");
  const sensor = sensorOf({ ...options, noise });
  const ready = await setUp({ ventilation, steps, faults, build, sensor, preset: options.preset, settings });
  for (const notice of idleChanges(settings ?? {}, ready.config)) console.error(notice);
  if (listenBle !== undefined && ready.firmware.board.aux !== "ble")
    throw new UsageError(`the ${build.board} has no radio for --listen-ble.`);
  if (options.link === "ble" && ready.firmware.board.aux !== "ble")
    console.error(`capno: the ${build.board} has no radio, so --link ble shows its USB link.`);
  sayIdleBuild(command, ready.firmware.options);
  sayIdleRaw(command, options);

  const { isLive, present } = await import("./present");
  const { WARM_UP_S, batchSource, liveSource } = await import("../simulation/sources");
  const isRealTime = needsRealTime || (isLive(options) && options.engine === "virtual");
  const sweepS = steps.reduce((total, step) => total + step.seconds, 0);
  const seconds = options.seconds ?? (sweepS || (isRealTime ? Infinity : DEFAULT_SECONDS));
  if (seconds < sweepS) console.error(`The sweep takes ${sweepS} s, so --seconds ${seconds} cuts it short.`);
  const endS = seconds + ((listen ?? listenBle) === undefined ? 0 : WARM_UP_S);
  for (const notice of idleFaults(faults, ready.firmware.options, endS)) console.error(`capno: ${notice}`);
  const simulation = { ...ready, seconds, wantsRaw: options.raw ?? false };
  const source = isRealTime
    ? liveSource(simulation, { listen, listenBle, overAux: options.link === "ble" })
    : batchSource(simulation, options.engine, isLive(options));
  await present(source, options);
}

export function register(program: Command): void {
  const command = program
    .command("sim")
    .description("run the firmware on a simulated bench")
    .argument("[scenario]", "a name from --list, or a JSON file; a ventilated neonate unless given")
    .option("--list", "name the scenarios and the faults")
    .option(
      "--seconds <n>",
      `how long to run; unless given, to a sweep's end, or ${DEFAULT_SECONDS} when piped`,
      numberBetween(0.1, MAX_SECONDS),
    )
    .option(
      "--listen <port>",
      "run in real time, with the UART on this loopback TCP port",
      integerBetween(0, 65535),
    )
    .option(
      "--listen-ble <port>",
      "the same for the BLE link, as a subscribed client sees it",
      integerBetween(0, 65535),
    )
    .addOption(
      new Option("--link <name>", "which link to show; ble runs in real time").choices(["uart", "ble"]),
    );
  addConfigOptions(
    addSimulatorOptions(addScenarioOptions(addViewOptions(command))),
    "board",
    "sampleHz",
    "baud",
    "protocol",
    ...CIRCUIT_FLAGS,
    "config",
  )
    .addHelpText(
      "after",
      "\nIn a terminal it shows a live capnogram. Piped or with --json, it runs as fast as it can.\n" +
        "A sweep, with a mark at each step: capno sim oscillation --hz 3,5,7 --step-seconds 20 --record sweep.capno",
    )
    .action(run);
}
