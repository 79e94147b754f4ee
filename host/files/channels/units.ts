import { FACTORY_VOLTS_PER_PERCENT, FACTORY_ZERO_VOLTS } from "../../../firmware/vocabulary";
import type { Co2Unit, FlowUnit, GasUnit, PressureUnit, TimeUnit } from "../options";
import { KPA_PER_MMHG } from "../../device/units";

export function isVoltage(unit: Co2Unit): unit is Exclude<Co2Unit, GasUnit> {
  return unit === "volts" || unit === "mV";
}

export function isPressure(unit: Co2Unit): boolean {
  return unit === "mmHg" || unit === "kPa" || unit === "hPa";
}

export function toMmHg(value: number, unit: Co2Unit, pressureMmHg: number): number {
  switch (unit) {
    case "mmHg":
      return value;
    case "kPa":
      return value / KPA_PER_MMHG;
    case "hPa":
      return value / KPA_PER_MMHG / 10;
    default:
      return (toPercent(value, unit, pressureMmHg) * pressureMmHg) / 100;
  }
}

export function toPercent(value: number, unit: Co2Unit, pressureMmHg: number): number {
  switch (unit) {
    case "percent":
      return value;
    case "ppm":
      return value / 1e4;
    case "fraction":
      return value * 100;
    case "volts":
      // The published line is of magnitudes: the prototype's signal was negative.
      return (FACTORY_ZERO_VOLTS - Math.abs(value)) / FACTORY_VOLTS_PER_PERCENT;
    case "mV":
      return toPercent(value / 1000, "volts", pressureMmHg);
    default:
      return (toMmHg(value, unit, pressureMmHg) * 100) / pressureMmHg;
  }
}

const L_PER_MIN: Record<FlowUnit, number> = {
  "L/min": 1,
  "L/s": 60,
  "L/h": 1 / 60,
  "mL/s": 0.06,
  "mL/min": 0.001,
  "m3/s": 60000,
  "m3/min": 1000,
  "m3/h": 1000 / 60,
};

export const toLPerMin = (value: number, unit: FlowUnit): number => value * L_PER_MIN[unit];

const PASCALS: Record<PressureUnit, number> = {
  cmH2O: 98.0665,
  mmH2O: 9.80665,
  mbar: 100,
  hPa: 100,
  kPa: 1000,
  Pa: 1,
  mmHg: 1000 * KPA_PER_MMHG,
};

export const toCmH2O = (value: number, unit: PressureUnit): number => value * (PASCALS[unit] / PASCALS.cmH2O);

const PER_SECOND: Record<TimeUnit, number> = {
  ns: 1e9,
  us: 1e6,
  ms: 1000,
  s: 1,
  min: 1 / 60,
  h: 1 / 3600,
  days: 1 / 86400,
};

export function toSeconds(value: number, unit: TimeUnit): number {
  return value / PER_SECOND[unit];
}
