// Settings and calibration in flash, as the record "format;settings;calibration", and then ";inputs" if any is set.
import { readFile } from "../../hal/hardware";
import { crc32 } from "../../hal/maths";
import { unseal } from "../checksum";
import { CAPNOSTAT } from "../options";
import {
  DAMAGED,
  FACTORY,
  STORED,
  changeCalibration,
  currentCalibration,
  describeCalibration,
  loadFactoryCalibration,
} from "./calibration";
import { describeChangedScales, loadScales } from "./inputs";
import { appendToJournal, clearNextPage, readJournal } from "./journal";
import { changeSettings, describeChangedSettings, loadDefaultSettings } from "./settings";

/** Format 2 lists every setting, and this one only those that differ from their defaults. */
const FORMAT = 3;
/** Format 1 lacks the calibration's extras. There was only this circuit, with no thermistor. */
const FORMAT_1_CIRCUIT = 1;
/** Formats 1 and 2 were kept in these files. The first wins whenever it is whole. */
const MAIN = "capno.a";
const SPARE = "capno.b";

let savedCrc = 0;

function describeRecord(): string {
  // Saving a setting must not turn a damaged calibration into the factory's.
  const state = currentCalibration().state;
  const stored = state === STORED ? describeCalibration() : state === DAMAGED ? "damaged" : "";
  const scales = describeChangedScales();
  return FORMAT + ";" + describeChangedSettings() + ";" + stored + (scales && ";" + scales);
}

export function loadStore(): void {
  const newest = readJournal();
  const record = newest.record || unseal(readFile(MAIN)) || unseal(readFile(SPARE));
  const parts = record.split(";");
  loadDefaultSettings();
  loadFactoryCalibration(FACTORY);
  loadScales(parts[3] || "");
  const isLost = record
    ? !(+parts[0] <= FORMAT && parts.length > 2) ||
      (parts[1] && changeSettings(parts[1])) ||
      (parts[2] && changeCalibration(parts[2], FORMAT_1_CIRCUIT, NaN))
    : readFile(MAIN);
  if (isLost || newest.isOutdated) loadFactoryCalibration(DAMAGED);
  // A spoilt record must stay, to be named at the next start too.
  else clearNextPage();
  // Hosts of that protocol expect its own default.
  if (CAPNOSTAT && !record) changeSettings(" etco2PeriodS=10");
  savedCrc = crc32(describeRecord());
}

/** If it cannot be saved, what is stored comes back into force, and this gives the cause. Otherwise "". */
export function saveStore(): string {
  const record = describeRecord();
  if (crc32(record) === savedCrc) return "";
  if (appendToJournal(record)) {
    savedCrc = crc32(record);
    return "";
  }
  loadStore();
  return "store-full";
}
