// A device's settings and calibration as a JSON file. docs/calibration.md describes it.
import { z } from "zod";
import { CALIBRATION, CALIBRATION_EXTRAS, CURVE_SEGMENTS, INPUTS, SETTINGS } from "../../firmware/vocabulary";
import { Failure } from "../errors";
import { readJsonFile } from "../json-file";
import type { InputScales, Settings } from "../protocol/events";
import { NO_ROOM_FOR_RECORD, SENSOR_ID, fromNote, toNote } from "./calibration-record";
import {
  inputsCommand,
  readSettings,
  setCommand,
  writeCalibration,
  type Configuration,
  type NotedCalibration,
} from "./configuration";
import type { Device } from "./device";
import { inputsOf } from "./input-scales";

export interface Saved {
  settings: Settings;
  /** Null for the factory's. */
  calibration: NotedCalibration | null;
  /** Only from firmware that samples flow or airway pressure. */
  inputs?: InputScales;
}

const FORMAT = "capno-configuration";
const FORMAT_VERSION = 1;
/** The device's own limit. */
const HIGHEST_CENTI_MMHG = 30000;

function integer(lowest: number, highest: number): z.ZodInt {
  const error = `must be a whole number from ${lowest} to ${highest}`;
  return z.int({ error }).min(lowest, { error }).max(highest, { error });
}

function shapeOf(fields: readonly (readonly [string, number, number, number])[]): Record<string, z.ZodInt> {
  return Object.fromEntries(fields.map(([name, lowest, highest]) => [name, integer(lowest, highest)]));
}

// Read first and alone, so that another kind of file gets one complaint, and not one for each field.
const formatSchema = z.looseObject({
  format: z.literal(FORMAT, { error: "this is not a file from `capno settings export`" }),
});

const versionSchema = z.looseObject({
  version: z.literal(FORMAT_VERSION, {
    error: `this program reads version ${FORMAT_VERSION} only. Update it`,
  }),
});

const contentSchema = z.looseObject({
  settings: z
    .strictObject(shapeOf(SETTINGS.filter(([name]) => name !== "blink")))
    .refine((each) => each.etco2LowMmHg < each.etco2HighMmHg && each.rateLow < each.rateHigh, {
      error: "a low limit must stay below its high limit",
    }),
  calibration: z
    .strictObject({
      ...shapeOf(CALIBRATION),
      curveCentiMmHg: z
        .array(integer(0, HIGHEST_CENTI_MMHG))
        .length(CURVE_SEGMENTS + 1, { error: `must have ${CURVE_SEGMENTS + 1} points` })
        .refine((points) => points.every((point, at) => !at || point > points[at - 1]), {
          error: "must rise all the way",
        }),
    })
    .nullable(),
  // These stand beside the first release's two, which that release reads strictly.
  blink: integer(0, 1).optional(),
  calibrationExtras: z.strictObject(shapeOf(CALIBRATION_EXTRAS)).optional(),
  inputs: z.strictObject(shapeOf(INPUTS)).optional(),
  calibrationRecord: z
    .object({
      date: z.iso.date(),
      gasesPercent: z.array(z.number().min(0).max(100)).min(1).max(100),
      sensor: z.string().regex(SENSOR_ID).nullable(),
    })
    .nullish(),
});

/** Checks all that the device would, so that it takes the whole file or is sent none of it. */
export function readSaved(path: string): Saved {
  readJsonFile(path, formatSchema);
  readJsonFile(path, versionSchema);
  const { settings, blink, calibration, calibrationExtras, calibrationRecord, inputs } = readJsonFile(
    path,
    contentSchema,
  );
  const note = calibrationRecord ? { note: toNote(calibrationRecord) } : {};
  return {
    settings: blink === undefined ? settings : { ...settings, blink },
    calibration: calibration && {
      ...calibration,
      ...note,
      ...(calibrationExtras && { extras: calibrationExtras }),
    },
    ...(inputs && { inputs }),
  } as Saved;
}

export function formatSaved({
  info,
  settings,
  calibrationState,
  calibration,
  inputs,
}: Configuration): string {
  if (calibrationState === "damaged") {
    throw new Failure("the device's calibration is damaged, so there is none to export. Calibrate it first.");
  }
  const { note, extras, ...values } = calibration;
  const { blink, ...firstSettings } = settings;
  const file = {
    format: FORMAT,
    version: FORMAT_VERSION,
    source: { board: info.board, firmware: info.firmware },
    settings: firstSettings,
    blink,
    calibration: calibrationState === "stored" ? values : null,
    calibrationExtras: calibrationState === "stored" ? extras : undefined,
    calibrationRecord: fromNote(note) ?? undefined,
    inputs,
  };
  return `${JSON.stringify(file, null, 2)}\n`;
}

/** A file with no extras is from the first release, which had circuit 1 alone and no thermistor. */
const FIRST_EXTRAS = { circuit: 1, headDeciC: 0, mismatchPpm: 0 };

export function circuitOf(calibration: NotedCalibration): number | undefined {
  return (calibration.extras ?? FIRST_EXTRAS).circuit;
}

async function restoreCalibration(
  device: Device,
  calibration: NotedCalibration,
  warn: (message: string) => void,
): Promise<void> {
  const { circuit } = await device.command("info");
  const extras = calibration.extras ?? FIRST_EXTRAS;
  if (extras.circuit !== Number(circuit ?? FIRST_EXTRAS.circuit)) {
    throw new Failure(
      `this calibration was made on circuit ${extras.circuit}, and the device's firmware is for circuit ${circuit ?? FIRST_EXTRAS.circuit}. ` +
        "`capno settings import --keep-calibration` takes the settings alone.",
    );
  }
  if (circuit) return writeCalibration(device, { ...calibration, extras });
  if (calibration.note) warn(NO_ROOM_FOR_RECORD);
  await writeCalibration(device, { ...calibration, note: undefined, extras: undefined });
}

export async function restore(
  device: Device,
  { settings, calibration, inputs }: Partial<Saved>,
  warn: (message: string) => void,
): Promise<void> {
  if (calibration) await restoreCalibration(device, calibration, warn);
  else if (calibration === null) await device.command("calibrate factory");
  if (inputs && inputsOf(await device.command("info")).length) await device.command(inputsCommand(inputs));
  else if (inputs)
    warn("The file's flow and pressure scales are left out, since this firmware samples neither input.");
  if (!settings) return;
  const known = await readSettings(device);
  await device.command(
    setCommand(Object.fromEntries(Object.entries(settings).filter(([name]) => name in known))),
  );
}
