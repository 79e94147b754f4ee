// The device's settings and calibration, to and from their wire form.
import {
  CALIBRATION,
  CALIBRATION_EXTRAS,
  INPUTS,
  SETTINGS,
  type CalibrationExtra,
} from "../../firmware/vocabulary";
import type { Calibration, CalibrationState, ConfigEvent, InputScales, Settings } from "../protocol/events";
import type { Device } from "./device";
import { inputsOf } from "./input-scales";

/** The note and the extras are absent if the firmware cannot store them. The note is empty if it has none. */
export type NotedCalibration = Calibration & {
  note?: string;
  extras?: Partial<Record<CalibrationExtra, number>>;
};

function numbersOf(
  fields: Record<string, string>,
  table: readonly (readonly [string, ...number[]])[],
): object {
  return Object.fromEntries(
    table.flatMap(([name]) => (name in fields ? [[name, Number(fields[name])]] : [])),
  );
}

/** Takes the fields of `info`. */
export function describesSimulator(info: Record<string, string> | undefined): boolean {
  return info?.interpreter === "virtual";
}

export async function readSettings(device: Pick<Device, "command">): Promise<Settings> {
  const fields = await device.command("settings");
  return numbersOf(fields, SETTINGS) as Settings;
}

const withPairs = (start: string, fields: object): string =>
  [start, ...Object.entries(fields).map((pair) => pair.join("="))].join(" ");

export const setCommand = (changes: Partial<Settings>): string => withPairs("set", changes);
export const inputsCommand = (changes: Partial<InputScales>): string => withPairs("inputs", changes);

export async function readCalibration(
  device: Pick<Device, "command">,
): Promise<{ state: CalibrationState; calibration: NotedCalibration }> {
  const { state, values, note, ...rest } = await device.command("calibration");
  const numbers = values.split(",").map(Number);
  const fields = Object.fromEntries(CALIBRATION.map(([name], at) => [name, numbers[at]]));
  const calibration = { ...fields, curveCentiMmHg: numbers.slice(CALIBRATION.length) } as Calibration;
  return {
    state: state as CalibrationState,
    calibration:
      note === undefined
        ? calibration
        : { ...calibration, note, extras: numbersOf(rest, CALIBRATION_EXTRAS) },
  };
}

export async function readScales(device: Pick<Device, "command">): Promise<InputScales> {
  return numbersOf(await device.command("inputs"), INPUTS) as InputScales;
}

export type Configuration = Omit<ConfigEvent, "t"> & { calibration: NotedCalibration };

export async function readConfiguration(device: Pick<Device, "command">): Promise<Configuration> {
  const info = await device.command("info");
  const settings = await readSettings(device);
  const { state, calibration } = await readCalibration(device);
  const inputs = inputsOf(info).length > 0 && { inputs: await readScales(device) };
  return { type: "config", info, settings, calibrationState: state, calibration, ...inputs };
}

/** One command, so the device takes all of it or none. */
export async function writeCalibration(device: Device, calibration: NotedCalibration): Promise<void> {
  const values = [...CALIBRATION.map(([name]) => calibration[name]), ...calibration.curveCentiMmHg];
  const { extras, note } = calibration;
  await device.command(withPairs(`calibrate ${values.join()}`, { ...extras, ...(note && { note }) }));
}
