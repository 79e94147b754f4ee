import type { Command } from "commander";
import { createInterface } from "node:readline/promises";
import { Failure } from "../errors";
import { numberBetween } from "./arguments";
import { CIRCUIT_FLAGS, addConfigOptions, type ConfigFlags } from "./shared-options";
import { isTcp } from "../links/open";

interface Options extends ConfigFlags {
  seconds: number;
  yes?: boolean;
}

const WARNING =
  "This test stops the board's measuring and alarms, flashes it three times, and changes its settings.\n" +
  "It then puts back Capno's settings, calibration and build options, with this version of the firmware.\n" +
  "Any other saved program is overwritten for good. Other files in Storage stay.";

/** An emulator on a busy computer falls behind real time. */
const TCP_PATIENCE = 5;

async function confirm(): Promise<void> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await terminal.question("Go on? [y/N] ").catch(() => "");
  terminal.close();
  if (!/^y(es)?$/i.test(answer.trim())) throw new Failure("nothing was changed.");
}

async function run(options: Options): Promise<void> {
  const { loadChoices } = await import("../build/config");
  const { openPort } = await import("../flash/port");
  const { port: name, told } = loadChoices(options);
  const port = await openPort(name, told, isTcp(name ?? "") ? TCP_PATIENCE : 1);
  const stop = new AbortController();
  const interrupt = (): void => {
    if (!stop.signal.aborted) console.error("Stopping. Wait until what was stored is back on the board.");
    stop.abort(new Failure("it was interrupted."));
  };
  try {
    console.error(WARNING);
    if (!options.yes && process.stdin.isTTY) await confirm();
    const { buildRelease } = await import("../build/release");
    const { acceptanceTest, describeResult } = await import("../acceptance/acceptance");
    process.on("SIGINT", interrupt).on("SIGTERM", interrupt);
    const plan = { told, seconds: options.seconds, build: buildRelease, signal: stop.signal };
    const result = await acceptanceTest(port, plan, console.error);
    console.log(describeResult(result));
    if (!result.hasPassed) throw new Failure("the board has not passed. Please send in the lines above.");
  } finally {
    process.off("SIGINT", interrupt).off("SIGTERM", interrupt);
    await port.close();
  }
}

export function register(program: Command): void {
  const command = program
    .command("test-board")
    .description(
      "the acceptance test: flash a board, stream, save, restart, and put back what it had stored",
    );
  addConfigOptions(command, "board", "port", "sampleHz", "baud", ...CIRCUIT_FLAGS, "config")
    .option("--seconds <n>", "how long to stream, by the board's clock", numberBetween(5, 86400), 180)
    .option("--yes", "do not ask before overwriting")
    .addHelpText("after", `\n${WARNING}`)
    .action(run);
}
