// Each alarm's bit, by its place in the vocabulary's ALARMS or FAULTS.
export const NO_BREATH = 1 << 0;
export const ETCO2_HIGH = 1 << 1;
export const ETCO2_LOW = 1 << 2;
export const RATE_HIGH = 1 << 3;
export const RATE_LOW = 1 << 4;
export const REBREATHING = 1 << 5;
export const ETCO2_RISE = 1 << 6;
export const MISSED_SAMPLES = 1 << 7;
export const LOW_MEMORY = 1 << 8;
export const RESTARTED = 1 << 9;
export const LIGHT_CHANGED = 1 << 10;
export const UNCALIBRATED = 1 << 11;
export const THERMISTOR_OPEN = 1 << 12;
export const THERMISTOR_SHORTED = 1 << 13;
export const HEATER_STUCK = 1 << 14;
export const HEATER_FAILED = 1 << 15;
export const SWITCH_STUCK = 1 << 16;
export const HEAD_HOT = 1 << 17;

/** A channel's four faults follow one another: open, shorted, saturated, frozen. */
export const CO2_OPEN = 1 << 0;
export const REF_OPEN = 1 << 4;
export const SOURCE_DEAD = 1 << 8;
/** Both channels' faults and the source's. */
export const WIRING_FAULTS = (SOURCE_DEAD << 1) - CO2_OPEN;
export const ADAPTER_MISSING = 1 << 9;
export const ADAPTER_BLOCKED = 1 << 10;
export const ADAPTER_FOGGED = 1 << 11;
export const CALIBRATION_MISSING = 1 << 12;
export const CALIBRATION_DAMAGED = 1 << 13;
export const ZERO_DRIFT = 1 << 14;
export const OUT_OF_RANGE = 1 << 15;
export const SIGNAL_LOST = 1 << 16;
