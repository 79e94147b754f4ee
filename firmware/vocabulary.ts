// The names and limits that both ends of the wire agree on. Of firmware/, the host imports this file
// and allowances.ts alone.

export const PROTOCOL_VERSION = 1;

export const SEQUENCE_LIMIT = 1000;

/** Every wave and raw line spans this long, so its number of values gives the sample rate. */
export const BLOCK_MS = 200;

export const MAX_COMMAND_CHARS = 440;

/** A client sends this byte for every ACK_BYTES that it receives, if the device's info asks. Only old firmware does. */
export const ACK = "\x06";
export const ACK_BYTES = 16;

/** The published prototype's line, volts = ZERO - SLOPE x CO2 % (Ortiz Santiago, 2022). */
export const FACTORY_ZERO_VOLTS = 0.7841;
export const FACTORY_VOLTS_PER_PERCENT = 0.1368;

export const ROOM_AIR_PERCENT = 0.04;
export const ROOM_AIR_MMHG = 0.3;

/** A sensor whose signal all but vanishes, as the prototype's does, is too noisy to have all of its lag undone. */
export const NOISY_SPAN_PPM = 800000;

/** A calibration curve has this many equal segments, and one more point. */
export const CURVE_SEGMENTS = 20;

/** Each row of these tables is a name, and then its lowest value, its highest and its default. All are integers. */
export const SETTINGS = [
  ["noBreathS", 10, 60, 20],
  ["etco2HighMmHg", 20, 95, 60],
  ["etco2LowMmHg", 10, 90, 20],
  ["rateHigh", 10, 150, 100],
  ["rateLow", 2, 100, 20],
  ["fico2HighMmHg", 2, 20, 5],
  ["riseMmHg", 5, 50, 20],
  ["mode", 0, 2, 0],
  ["etco2PeriodS", 1, 20, 1],
  ["unit", 0, 2, 0],
  ["pressureMmHg", 200, 1100, 760],
  ["gasTempDeciC", 0, 500, 350],
  ["humidityPercent", 0, 100, 0],
  ["o2Percent", 0, 100, 16],
  ["balance", 0, 2, 0],
  ["agentDeciPercent", 0, 200, 0],
  ["blink", 0, 1, 1],
] as const;

export type SettingName = (typeof SETTINGS)[number][0];

/** The settings whose values have names, in the order of their numbers. */
export const CHOICES = "mode=auto|breaths|hfv unit=mmHg|kPa|percent balance=air|n2o|helium blink=off|on ";

export const MODE_BREATHS = 1;
export const MODE_HFV = 2;
export const BALANCE_N2O = 1;

/** Alarm limits by patient, in the order of the first entries of SETTINGS. */
export const PRESETS = [
  ["neonatal", [20, 60, 20, 100, 20, 5, 20]],
  ["paediatric", [20, 55, 25, 60, 10, 5, 20]],
  ["adult", [20, 55, 25, 35, 5, 5, 20]],
] as const;

/**
 * A calibration is these fields, then the curve's points in hundredths of a mmHg. "Ppm" is a scale of
 * a millionth. The defaults are the factory line's. A range of 0 marks a sensor that has met no gas.
 * docs/calibration.md gives the equations.
 */
export const CALIBRATION = [
  ["zeroRatioPpm", 10000, 20000000, 87981],
  ["refMilliVolts", 100, 12000, 8850],
  ["spanPpm", 10000, 1000000, 1000000],
  ["rangeDeciMmHg", 0, 2000, 380],
  ["lagDeciMs", 0, 600, 200],
  ["pressureMmHg", 200, 1100, 760],
  ["gasTempDeciK", 0, 3300, 0],
  ["co2Ppm", -300000, 300000, 0],
  ["co2SquaredPpm", -10000, 10000, 0],
  ["o2Ppm", -3000, 3000, 0],
  ["n2oPpm", -3000, 3000, 0],
  ["n2oOffsetPpm", -10000, 10000, 0],
  ["broadeningPpm", -1500, 1500, 0],
] as const;

/** Where a calibration was taken, and what the head's temperature does to it. 0 is a temperature not known. */
export const CALIBRATION_EXTRAS = [
  ["circuit", 1, 2, 1],
  ["headDeciC", 0, 700, 0],
  ["mismatchPpm", -10000, 10000, 0],
] as const;

/** An input's value is gain x (volts - zero). A gain of 0 is not set. The delay is that of the monitor's output. */
export const INPUTS = [
  ["flowMlPerMinPerV", -500000, 500000, 0],
  ["flowZeroDeciMv", -100000, 100000, 0],
  ["flowDelayDeciMs", -2000, 2000, 0],
  ["pawMilliCmH2OPerV", -500000, 500000, 0],
  ["pawZeroDeciMv", -100000, 100000, 0],
  ["pawDelayDeciMs", -2000, 2000, 0],
] as const;

export type InputField = (typeof INPUTS)[number][0];

/** A line's steps in 1 L/min of flow, and in 1 cmH2O of airway pressure. */
export const FLOW_STEPS = 100;
export const PAW_STEPS = 10;

export const MAX_NOTE_CHARS = 80;

export type CalibrationExtra = (typeof CALIBRATION_EXTRAS)[number][0];
export type CalibrationField = (typeof CALIBRATION)[number][0];

/** Each of these blinds the sensor, which would hide an apnoea, so it is urgent. Its place is its bit in a mask. */
export const FAULTS = [
  "co2-open",
  "co2-shorted",
  "co2-saturated",
  "co2-frozen",
  "ref-open",
  "ref-shorted",
  "ref-saturated",
  "ref-frozen",
  "source-dead",
  "adapter-missing",
  "adapter-blocked",
  "adapter-fogged",
  "calibration-missing",
  "calibration-damaged",
  "zero-drift",
  "out-of-range",
  "signal-lost",
] as const;

/** The other alarms, which have a mask of their own. The patient's come first. */
export const ALARMS = [
  "no-breath",
  "etco2-high",
  "etco2-low",
  "rate-high",
  "rate-low",
  "rebreathing",
  "etco2-rise",
  "missed-samples",
  "low-memory",
  "restarted",
  "light-changed",
  "uncalibrated",
  "thermistor-open",
  "thermistor-shorted",
  "heater-stuck",
  "heater-failed",
  "switch-stuck",
  "head-hot",
] as const;

export type AlarmId = (typeof FAULTS | typeof ALARMS)[number];

/** Of ALARMS: no-breath... */
export const HIGH_PRIORITY = 1;
/** ...and missed-samples to uncalibrated. All others are medium. */
export const LOW_PRIORITY = 0b11111 << 7;
