// The device that a command works on: a board, or the simulator's.
import type { Command } from "commander";
import type { Bench } from "../../sim/bench";
import type { FaultName } from "../../sim/faults";
import { flowDriven, monitorsFor } from "../../sim/scenarios";
import { uartBaud } from "../build/options";
import type { Device } from "../device/device";
import { Failure, UsageError } from "../errors";
import { scenarioNamed } from "../simulation/ventilation";
import { sayIdleBaud } from "./idle-flags";
import {
  addConfigOptions,
  sensorOf,
  addSensorOptions,
  type ConfigFlags,
  type SimulatorFlags,
} from "./shared-options";
import { requirePort, openLink } from "../links/open";

export interface TargetFlags
  extends ConfigFlags, Pick<SimulatorFlags, "sensor" | "specimen" | "seed" | "lag"> {
  sim?: string | true;
  fault?: FaultName[];
  gasTemp?: number;
  /** Of the simulated head. It has no flag. */
  startsCold?: boolean;
}

export interface Target {
  device: Device;
  /** `isVentilated`: the adapter is in a breathing circuit, where no other gas reaches it. */
  simulation?: { bench: Bench; isVentilated: boolean };
}

const SIMULATOR_ONLY = ["sensor", "specimen", "seed", "lag", "fault"] as const;
const FAULTS_FROM_S = 1;
/** Long enough for the device to have noticed a fault, or the slowest breathing. */
const RUN_IN_S = 12;

export function addTargetOptions(command: Command): Command {
  addConfigOptions(command, "port", "baud", "config").option(
    "--sim [scenario]",
    "use a simulated device, in room air unless a scenario is given",
  );
  return addSensorOptions(command).configureHelp({ showGlobalOptions: true });
}

/** For the default one of several subcommands, which is handed any word that names none of them. */
export function refuseStrayWords(command: Command): Command {
  return command.allowExcessArguments().hook("preAction", ({ args, parent }) => {
    if (!args.length) return;
    const names = parent?.commands.map((each) => each.name()).join(", ");
    throw new UsageError(
      `"${args[0]}" is not expected here. After ${parent?.name()} comes one of ${names}. Put --sim last, or it takes that word for a scenario.`,
    );
  });
}

async function openSimulation(flags: TargetFlags): Promise<Target> {
  if (flags.port) throw new UsageError("give --port or --sim, not both.");
  const name = flags.sim === true ? "air" : String(flags.sim);
  const named = scenarioNamed(name, " Without one, put --sim last.");
  const { Bench } = await import("../../sim/bench");
  const { loadConfig } = await import("../build/config");
  const { Device } = await import("../device/device");
  const { commission, firmwareFor, settlingS } = await import("../simulation/commission");
  const { hasInputs, inputCommands } = await import("../simulation/inputs");
  const { virtualLink } = await import("../simulation/virtual-link");
  const sensor = sensorOf(flags);
  const firmware = await firmwareFor(sensor, { ...loadConfig(flags), protocol: "native" });
  const scenario = (hasInputs(firmware.options) && flowDriven(named)) || named;
  const commands = [...(scenario.commands ?? []), ...inputCommands(firmware.options, monitorsFor(scenario))];
  const { files } = await commission(firmware, sensor, commands);
  const warmth = flags.gasTemp === undefined ? {} : { gasTempC: flags.gasTemp };
  const cold = flags.startsCold ? { startsCold: true } : {};
  const bench = new Bench(
    firmware,
    {
      ...scenario,
      conditions: (timeS) => ({ ...scenario.conditions?.(timeS), ...cold, ...warmth }),
    },
    { ...sensor, files, faults: flags.fault?.map((name) => ({ name, fromS: FAULTS_FROM_S, toS: Infinity })) },
  );
  const isAtRest = name === "air" && !flags.startsCold && !flags.fault;
  bench.runUntil(RUN_IN_S + (isAtRest ? settlingS(sensor, firmware) : 0));
  console.error(
    `This is a simulated device (${scenario.about}). It forgets any change when the command ends.`,
  );
  const device = new Device(virtualLink(bench));
  await device.greet();
  return { device, simulation: { bench, isVentilated: scenario.stages[0].pattern.kind !== "still" } };
}

async function openBoard(flags: TargetFlags): Promise<Target> {
  const misplaced = SIMULATOR_ONLY.find((name) => flags[name] !== undefined);
  if (misplaced) throw new UsageError(`--${misplaced} goes with --sim.`);
  const { loadConfig } = await import("../build/config");
  const { AttendedDevice } = await import("../device/attended-device");
  const config = loadConfig(flags);
  const port = await requirePort(config.port).catch((error: Failure) => {
    throw new Failure(`${error.message} With --sim, no board is needed.`);
  });
  sayIdleBaud(flags.baud, port);
  const link = await openLink(port, uartBaud(config));
  const device = new AttendedDevice(link, console.error);
  try {
    await device.greet();
  } catch (error) {
    await link.close();
    if (!(error instanceof Failure) || config.protocol === "native") throw error;
    throw new Failure(
      `${error.message} A Capnostat build takes this command over Bluetooth or USB, not its UART.`,
    );
  }
  return { device };
}

export async function withTarget<T>(flags: TargetFlags, use: (target: Target) => Promise<T>): Promise<T> {
  const target = await (flags.sim === undefined ? openBoard(flags) : openSimulation(flags));
  try {
    return await use(target);
  } finally {
    await target.device.link.close();
  }
}
