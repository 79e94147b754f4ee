import { Argument, type Command } from "commander";
import { PRESETS, SETTINGS } from "../../firmware/vocabulary";
import { correctionTable, correctionsOf } from "../calibration/corrections";
import { readConfiguration, readSettings, setCommand } from "../device/configuration";
import {
  SETTING_TEXT,
  allowedValues,
  findPlainName,
  findSetting,
  parseSettings,
  settingInWords,
  showSetting,
} from "../device/setting-text";
import { doubtsAbout, idleChanges } from "../device/setting-units";
import { wordTable } from "../device/text-table";
import type { SettingName, Settings } from "../protocol/events";
import { addTargetOptions, refuseStrayWords, withTarget, type TargetFlags } from "./target";
import { addExport, importFrom } from "./transfer";

type Flags = TargetFlags & { json?: boolean };

/** As `set` takes them: a number, or the name of a choice. */
function asJson(settings: Settings, names: SettingName[]): object {
  return Object.fromEntries(
    names.map((name) => [
      name,
      SETTING_TEXT[name].choices?.[Number(settings[name])] ?? settings[name] ?? null,
    ]),
  );
}

function valueInList(name: SettingName, value: number): string {
  const [shown, meant] = [showSetting(name, value), settingInWords(name, value)];
  return shown === meant ? shown : `${shown} (${meant})`;
}

async function list(flags: Flags): Promise<void> {
  const configuration = await withTarget(flags, ({ device }) => readConfiguration(device));
  const { settings } = configuration;
  const fields = SETTINGS.filter(([name]) => name in settings);
  for (const doubt of doubtsAbout(settings)) console.error(doubt);
  if (flags.json) {
    const names = fields.map(([name]) => name);
    console.log(
      JSON.stringify({ settings: asJson(settings, names), corrections: correctionsOf(configuration) }),
    );
    return;
  }
  const rows = fields.map((field) => {
    const [name] = field;
    return [name, valueInList(name, Number(settings[name])), allowedValues(field), SETTING_TEXT[name].about];
  });
  console.log(
    `${wordTable(["setting", "value", "range", "meaning"], rows)}\n\n${correctionTable(configuration)}`,
  );
}

async function get(words: string[], flags: Flags): Promise<void> {
  const wanted = words.map((word) => findPlainName(word) ?? findSetting(word)[0]);
  const settings = await withTarget(flags, ({ device }) => readSettings(device));
  const entries = wanted.flatMap((each): [string, unknown][] =>
    typeof each === "string"
      ? Object.entries(asJson(settings, [each]))
      : [[each.name, Number((settings[each.setting] / each.steps).toFixed(1))]],
  );
  if (flags.json) console.log(JSON.stringify(Object.fromEntries(entries)));
  else for (const [, value] of entries) console.log(String(value));
}

/** Prints the named settings as the device has them afterwards. */
async function change(command: string, names: SettingName[], flags: Flags): Promise<void> {
  const configuration = await withTarget(flags, async ({ device }) => {
    await device.command(command);
    return readConfiguration(device);
  });
  const changes = Object.fromEntries(names.map((name) => [name, Number(configuration.settings[name])]));
  for (const name of names) console.log(`${name}=${showSetting(name, changes[name])}`);
  for (const notice of idleChanges(changes, configuration)) console.error(notice);
}

export function register(program: Command): void {
  const parent = addTargetOptions(
    program.command("settings").description("list and change a device's settings"),
  );
  parent.addHelpText(
    "after",
    "\nExample: capno settings set noBreathS=30 unit=kPa gasTempC=37 --port /dev/ttyUSB0",
  );

  refuseStrayWords(parent.command("list", { isDefault: true }))
    .description("show each setting, and which corrections are on (the default)")
    .option("--json", "print one JSON object")
    .action((_, command: Command) => list(command.optsWithGlobals()));
  parent
    .command("get")
    .description("print the values of settings, one a line")
    .argument("<name...>")
    .option("--json", "print one JSON object")
    .action((names: string[], _, command: Command) => get(names, command.optsWithGlobals()));
  parent
    .command("set")
    .description("change settings: all of them, or none")
    .argument("<name=value...>")
    .action((pairs: string[]) => {
      const changes = parseSettings(pairs);
      return change(setCommand(changes), Object.keys(changes) as SettingName[], parent.opts());
    });
  parent
    .command("preset")
    .description("set the alarm limits for a kind of patient")
    .addArgument(new Argument("<name>", "the kind of patient").choices(PRESETS.map(([name]) => name)))
    .action((preset: string) => {
      const limits = SETTINGS.slice(0, PRESETS[0][1].length).map(([name]) => name);
      return change(`preset ${preset}`, limits, parent.opts());
    });
  addExport(parent);
  parent
    .command("import")
    .description("replace the settings and the calibration with an exported file's")
    .argument("<file>")
    .option("--keep-calibration", "take the settings alone, as for a device with another sensor")
    .action((path: string, { keepCalibration }: { keepCalibration?: boolean }) =>
      importFrom(path, parent.opts(), keepCalibration ? ["settings"] : ["settings", "calibration"]),
    );
}
