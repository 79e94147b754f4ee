/** In ADC counts. It is the same object each time. */
export interface Levels {
  co2Dark: number;
  /** The reference channel's mean, and that less its dark level. */
  ref: number;
  light: number;
  isBlink: boolean;
  /** The share by which the ratio may have moved for no fault of the sensor's. It has no bound on a cold head. */
  slack: number;
  /** What the CO2 channel's gain is taken to be, and the share by which that is held under the right one. */
  gain: number;
  held: number;
}

/** 200 ms of the waveform, and whether there are grounds to show it. */
export interface Block {
  /** Counted in samples. It turns into a float rather than wrap, so never use bit operators on it. */
  endMs: number;
  /** In tenths of a mmHg. It is the same array each time. */
  tenths: Int16Array;
  /** The extremes are NaN if a sample lay off the curve, where no gas can put it. The mean is then the lowest, or the limit. */
  meanMmHg: number;
  highMmHg: number;
  lowMmHg: number;
  /** The rms noise of one sample. */
  noiseMmHg: number;
  /** How many blocks in a row may be shown. At 0 the samples mean nothing. */
  trustedBlocks: number;
  /** The source was switched off on purpose, so the ventilation goes on unseen. */
  isBlink: boolean;
}

export interface Range {
  /** The top calibration gas. Readings above it are marked... */
  topMmHg: number;
  /** ...and above this they are not shown. */
  limitMmHg: number;
  /** The curve's slope at room air: mmHg for the whole of the CO2 channel's light. */
  perLightMmHg: number;
  /** The sensor has met no gas, so the wave has its shape, but not its size. */
  isAssumed: boolean;
}

export interface Inspected extends Block {
  range: Range;
  /** The named faults that blind the sensor... */
  fault: number;
  /** ...and the channels' own, named yet or not. A spoilt block has them all. */
  sensorFault: number;
  /** Something is wrong that has not been named yet. */
  isInDoubt: boolean;
  isWarmingUp: boolean;
}
