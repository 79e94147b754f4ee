// A flag that has no effect says why.
import type { Command } from "commander";
import { PARTS, type BuildOptions } from "../build/options";
import { isSerial } from "../links/open";
import type { PresentOptions } from "./present";
import { servesPage } from "./shared-options";

/** Of the options that pass the test, names those that the user typed. */
export function sayIdle(command: Command, isIdle: (name: string) => boolean, reason: string): void {
  for (const option of command.options) {
    const name = option.attributeName();
    // --heater and --no-heater share a name.
    const isTyped =
      command.getOptionValueSource(name) === "cli" &&
      option.negate === (command.getOptionValue(name) === false);
    if (isIdle(name) && isTyped) console.error(`capno: ${option.long} has no effect, since ${reason}.`);
  }
}

export function sayIdleOf(command: Command, names: string[], reason: string): void {
  sayIdle(command, (name) => names.includes(name), reason);
}

export function sayIdleRaw(command: Command, options: PresentOptions): void {
  if (!options.json && !options.record && !servesPage(options))
    sayIdleOf(command, ["raw"], "only --json and a recording hold the volts");
}

export function sayIdleBaud(typed: number | undefined, port: string): void {
  if (typed && !isSerial(port))
    console.error(`capno: --baud has no effect, since ${port} is no serial port.`);
}

export function sayIdleBuild(command: Command, built: BuildOptions): void {
  if (built.protocol === "capnostat")
    sayIdleOf(command, ["baud"], "the Capnostat protocol has a speed of its own");
  if (built.circuit === 1) sayIdleOf(command, [...PARTS], "circuit 1 has no such part");
  else if (command.getOptionValue("heater") && !built.heater)
    sayIdleOf(command, ["heater"], "it needs the thermistor");
}
