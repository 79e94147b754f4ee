// The export and import subcommands, which `settings` and `calibrate` share.
import type { Command } from "commander";
import type { Saved } from "../device/configuration-file";
import { wroteText } from "../files/written";
import type { SettingName } from "../protocol/events";
import { withTarget, type TargetFlags } from "./target";
import { readSettings, readConfiguration } from "../device/configuration";
import { writeOutput, checkOutputs } from "../files/output-file";
import { idleChanges, doubtsAbout } from "../device/setting-units";

async function exportTo(path: string, flags: TargetFlags & { force?: boolean }): Promise<void> {
  const { formatSaved } = await import("../device/configuration-file");
  const overwrite = flags.force ?? false;
  if (path !== "-") checkOutputs([path], [], overwrite);
  const text = formatSaved(await withTarget(flags, ({ device }) => readConfiguration(device)));
  if (path === "-") return void process.stdout.write(text);
  writeOutput(path, overwrite, [text]);
  console.error(wroteText(path, "json", "the settings and the calibration"));
}

export function addExport(parent: Command): void {
  const command = parent
    .command("export")
    .description("write the settings and the calibration to a JSON file")
    .argument("<file>", "where to write them; - is standard output")
    .option("--force", "overwrite a file that exists");
  command.action((path: string) => exportTo(path, command.optsWithGlobals()));
}

export async function importFrom(path: string, flags: TargetFlags, parts: (keyof Saved)[]): Promise<void> {
  const { circuitOf, readSaved, restore } = await import("../device/configuration-file");
  const saved = readSaved(path);
  if (parts.includes("settings")) for (const doubt of doubtsAbout(saved.settings)) console.error(doubt);
  const chosen = { inputs: saved.inputs, ...Object.fromEntries(parts.map((part) => [part, saved[part]])) };
  const { loadChoices } = await import("../build/config");
  // The simulator has circuit 2 unless it is told otherwise, and a calibration fits only its own.
  const isFirstCircuit =
    parts.includes("calibration") && saved.calibration && circuitOf(saved.calibration) === 1;
  const target: TargetFlags = isFirstCircuit
    ? { ...flags, circuit: loadChoices(flags).told.circuit ?? 1 }
    : flags;
  await withTarget(target, async ({ device }) => {
    const before = await readSettings(device);
    await restore(device, chosen, console.error);
    const after = await readConfiguration(device);
    // A file holds every setting, and most were never chosen.
    const changes = Object.entries(after.settings).filter(
      ([name, value]) => before[name as SettingName] !== value,
    );
    for (const notice of idleChanges(Object.fromEntries(changes), after)) console.error(notice);
  });
  console.log(`The device has the ${parts.join(" and the ")} of ${path}.`);
}
