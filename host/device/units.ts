import type { Settings } from "../protocol/events";

export const UNIT_NAMES = ["mmHg", "kPa", "%"];
export const STANDARD_PRESSURE_MMHG = 760;
export const KPA_PER_MMHG = 101.325 / STANDARD_PRESSURE_MMHG;

export type Display = Pick<Settings, "unit" | "pressureMmHg">;

export const DEFAULT_DISPLAY: Display = { unit: 0, pressureMmHg: STANDARD_PRESSURE_MMHG };

/** What one mmHg is in the display's unit. */
export function perMmHg({ unit, pressureMmHg }: Display): number {
  return [1, KPA_PER_MMHG, 100 / pressureMmHg][unit];
}

/** Without the unit's name. A value that is not known is dashes. */
export function formatCo2(mmHg: number | null, display: Display): string {
  return mmHg === null ? "--" : (mmHg * perMmHg(display)).toFixed(display.unit ? 2 : 1);
}
