import type { Command } from "commander";
import { misnamed } from "../files/written";
import { sayIdleBuild } from "./idle-flags";
import { CIRCUIT_FLAGS, addConfigOptions, type ConfigFlags } from "./shared-options";
import { writeOutput } from "../files/output-file";

async function run(
  options: ConfigFlags & { out: string; pretokenise?: boolean },
  command: Command,
): Promise<void> {
  const { loadConfig } = await import("../build/config");
  const config = loadConfig(options);
  const { describeFirmware } = await import("../build/firmware");
  const { buildRelease } = await import("../build/release");
  const firmware = buildRelease(config);
  sayIdleBuild(command, firmware.options);
  const bytes = Buffer.from(options.pretokenise ? firmware.stored : firmware.code, "latin1");
  if (options.out === "-") process.stdout.write(bytes);
  else writeOutput(options.out, true, [bytes]);
  console.error(`Built ${options.out === "-" ? "" : `${options.out} `}for ${describeFirmware(firmware)}.`);
  const notice = misnamed(options.out, "js");
  if (notice && options.out !== "-") console.error(`capno: ${notice}`);
}

export function register(program: Command): void {
  const command = program
    .command("build")
    .description("compile the firmware to one Espruino file")
    .option("--out <file>", "where to write it; - is standard output", "capno.js")
    .option("--pretokenise", "write the shorter form that flash stores, in place of plain JavaScript");
  addConfigOptions(command, "board", "sampleHz", "baud", "protocol", ...CIRCUIT_FLAGS, "config").action(run);
}
