// When a calibration was taken, with which gases and for which sensor. The device keeps it as one opaque note:
// "1_DATE_GAS-GAS_SENSOR", where the 1 is this format's version.
import { localTime } from "../signal/wall-clock";

export interface CalibrationRecord {
  /** Such as 2026-03-01, by the computer's clock. */
  date: string;
  gasesPercent: number[];
  /** The user's name for the sensor. */
  sensor: string | null;
}

/** The device's own limit. */
const MAX_NOTE_CHARS = 80;
export const SENSOR_ID = /^[\w.-]{1,24}$/;
const NOTE = /^1_(\d{4}-\d\d-\d\d)_(\d+(?:\.\d+)?(?:-\d+(?:\.\d+)?)*)_(.*)$/;

export const localDate = (): string => localTime().slice(0, 10);

/** Of more gases than there is room for, those in the middle are left out. */
export function toNote(record: CalibrationRecord): string {
  const { date, gasesPercent, sensor } = record;
  const gases = gasesPercent.map((percent) => Number(percent.toFixed(3)));
  const note = `1_${date}_${gases.join("-")}_${sensor ?? ""}`;
  if (note.length <= MAX_NOTE_CHARS) return note;
  return toNote({ ...record, gasesPercent: gases.toSpliced(gases.length >> 1, 1) });
}

/** Null for no note, or another program's. */
export function fromNote(note = ""): CalibrationRecord | null {
  const [, date, gases, sensor] = NOTE.exec(note) ?? [];
  return date ? { date, gasesPercent: gases.split("-").map(Number), sensor: sensor || null } : null;
}

export function describeRecord({ date, gasesPercent, sensor }: CalibrationRecord): string {
  return `Calibrated on ${date} with room air and ${gasesPercent.join(", ")} % CO2${sensor ? `, for sensor ${sensor}` : ""}.`;
}

export const NO_ROOM_FOR_RECORD =
  "This firmware cannot store a calibration's date, gases or sensor. Write them down, or flash a newer one.";
