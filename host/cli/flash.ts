import type { Command } from "commander";
import { VERSION } from "../package-root";
import { sayIdleBuild } from "./idle-flags";
import { CIRCUIT_FLAGS, addConfigOptions, type ConfigFlags } from "./shared-options";

async function run(options: ConfigFlags, command: Command): Promise<void> {
  const { loadChoices } = await import("../build/config");
  const { openPort } = await import("../flash/port");
  const { port: name, told } = loadChoices(options);
  const port = await openPort(name, told);
  try {
    const { buildRelease } = await import("../build/release");
    const { flash } = await import("../flash/flash");
    const firmware = await flash({ told, build: (chosen) => buildRelease(chosen) }, port, console.error);
    sayIdleBuild(command, firmware.options);
    console.log(`Capno ${VERSION} is running on ${port.name}, and starts at power-up.`);
  } finally {
    await port.close();
  }
}

export function register(program: Command): void {
  const command = program
    .command("flash")
    .description("build the firmware, store it on a board, and check that it runs");
  addConfigOptions(command, "board", "port", "sampleHz", "baud", "protocol", ...CIRCUIT_FLAGS, "config")
    .addHelpText(
      "after",
      "\nIt replaces the board's program, and keeps Capno's stored settings and calibration.\n" +
        "Whatever you do not choose stays as the board has it. A fresh board gets circuit 1.\n" +
        'Over Bluetooth, a fresh board goes by its own name: --port "ble://MDBT42Q 1a2b".',
    )
    .action(run);
}
