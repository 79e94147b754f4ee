// The steps on a running board. Each gives what it found, or throws a Failure.
import { isDeepStrictEqual } from "node:util";
import { BLOCK_MS, SETTINGS } from "../../firmware/vocabulary";
import { readConfiguration, readSettings, setCommand, type Configuration } from "../device/configuration";
import type { Device } from "../device/device";
import { Failure } from "../errors";
import type { Tally, Watch } from "./watch";

const RAW_S = 10;
/** A record lists what differs from its default, so with these moved by one it has over 200 bytes. */
const NUDGED = SETTINGS.filter(([, lowest, highest]) => highest - lowest > 2);
/** The largest page, a Pico's, holds 80 of those. */
const SAVES = 90;
/** An alarm limit that no other depends on. */
const SETTING = "riseMmHg";
const [[, LOWEST, HIGHEST, USUAL]] = SETTINGS.filter(([name]) => name === SETTING);

async function judge({ device }: Watch, tally: Tally, found: string, erases = false): Promise<string> {
  const { sampler, fallback } = await device.command("info");
  const { seconds, lostLines, jumps, missedSamples } = tally;
  const text = `${found} in ${seconds} s: ${missedSamples} samples missed, ${lostLines} lines lost, ${jumps} jumps in time`;
  if (fallback) throw new Failure(`${text}. The hardware sampler was given up (${fallback}).`);
  // The portable sampler cannot run while flash is erased.
  const isExcused = erases && sampler === "portable";
  if (lostLines || (!isExcused && (missedSamples || jumps))) throw new Failure(text);
  return text;
}

export async function stream(watch: Watch, seconds: number): Promise<string> {
  const tally = await watch.during(() => watch.wait(seconds));
  const found = await judge(watch, tally, `${tally.breaths} breaths`);
  return `${found}; alarms: ${tally.alarms.join(", ") || "none"}`;
}

export async function switchRaw(watch: Watch): Promise<string> {
  const on = await watch.during(async () => {
    await watch.device.command("raw on");
    await watch.wait(RAW_S);
    await watch.device.command("raw off");
  });
  const found = await judge(watch, on, `${on.rawLines} raw lines`);
  if (on.rawLines < (RAW_S * 1000) / BLOCK_MS - 1)
    throw new Failure(`${found}. Some raw lines did not come.`);
  const off = await watch.during(async () => {});
  if (off.rawLines) throw new Failure("raw lines still come after `raw off`.");
  return found;
}

/** It ends on a value that neither the old record nor a lost one would give. */
export async function wrapStore(watch: Watch, signal: AbortSignal): Promise<string> {
  const { device } = watch;
  const settings = await readSettings(device);
  const nudges = NUDGED.filter(([name, , , usual]) => name !== SETTING && settings[name] === usual).map(
    ([name, , , usual]) => [name, usual + (name.includes("Low") ? -1 : 1)],
  );
  const original = settings[SETTING];
  let value = original;
  let saves = 0;
  const tally = await watch.during(async () => {
    for (; saves < SAVES || value === original || value === USUAL; saves++) {
      signal.throwIfAborted();
      value = value < HIGHEST ? value + 1 : LOWEST;
      await device.command(setCommand({ ...(!saves && Object.fromEntries(nudges)), [SETTING]: value }));
    }
  });
  if ((await readSettings(device))[SETTING] !== value) throw new Failure("the last change was not taken.");
  return judge(watch, tally, `${saves} saves`, true);
}

export async function checkKept(device: Device, before: Configuration): Promise<string> {
  const kept = ({
    info,
    settings,
    calibrationState,
    calibration,
  }: Configuration): Record<string, unknown> => ({
    build: [info.board, info.circuit, info.options, info.sampleHz, info.sampler],
    settings,
    calibration: [calibrationState, calibration],
  });
  const [old, now] = [before, await readConfiguration(device)].map(kept);
  const lost = Object.keys(old).filter((name) => !isDeepStrictEqual(old[name], now[name]));
  if (lost.length) throw new Failure(`it has not kept its ${lost.join(" or its ")}.`);
  return `it has kept its build, its settings and its calibration (${before.calibrationState})`;
}
