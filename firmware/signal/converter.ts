// Readings to mmHg: the ratio, the lag correction, and the curve. This is the hot loop.
import { CO2_PER_VOLT, POLES_DELAY_MS, POLE_MS, REF_PER_VOLT } from "../../hal/levels";
import type { Calibration } from "../config/calibration";
import { BLOCK_SAMPLES, WAVE_HZ } from "../options";
import { NOISY_SPAN_PPM } from "../vocabulary";
import { AIR_PLACE, readCurve, stepsInSpan } from "./curve";
import type { Inspected, Levels } from "./block";

// (1 + 1/z) / (1 + LIFT/z^2) has a null at half the sample rate, which cancels 50 Hz hum and much of the noise,
// and is nearly flat below a sixth of it. (1 - a/z) then undoes the lags of the thermopile and the amplifier.
const LIFT = 0.15;
/** The lags are undone exactly at this share of the sample rate, near the fastest ventilation. */
const MATCHED_AT = 0.135;
const NOISY_MATCHED_AT = 0.02;

const places = new Int16Array(BLOCK_SAMPLES);
let lowest: number, highest: number;
let placesPerRatio: number, placeOfDark: number, boost: number, lift: number, smootherGain: number;
let carry = 0;
let smoothBefore = 0;

export function designFilter(calibration: Calibration): void {
  const fields = calibration.fields;
  const isNoisy = fields.spanPpm > NOISY_SPAN_PPM;
  const angle = 2 * Math.PI * (isNoisy ? NOISY_MATCHED_AT : MATCHED_AT);
  lift = isNoisy ? 0 : LIFT;
  smootherGain = 2 / (1 + lift);
  const lag = (angle * WAVE_HZ * fields.lagDeciMs) / 10000;
  const pole = (angle * WAVE_HZ * POLE_MS) / 1000;
  const smootherPower = (2 + 2 * Math.cos(angle)) / (1 + lift * lift + 2 * lift * Math.cos(2 * angle));
  const wantedPower = ((1 + lag * lag) * (1 + pole * pole) * smootherGain * smootherGain) / smootherPower;
  // The power of boost - (boost - 1)/z is 1 + 2 boost (boost - 1)(1 - cos angle).
  boost = 0.5 + Math.sqrt(0.25 + (wantedPower - 1) / (2 - 2 * Math.cos(angle)));

  const roomAirRatio = ((fields.zeroRatioPpm / 1e6) * CO2_PER_VOLT) / REF_PER_VOLT;
  const perAbsorbance = (stepsInSpan(calibration) * 1e6) / fields.spanPpm;
  placeOfDark = AIR_PLACE + perAbsorbance + 0.5;
  placesPerRatio = -perAbsorbance / roomAirRatio / smootherGain;
}

/** How far a slow change in the waveform is behind the gas. */
export function waveDelayMs(lagDeciMs: number): number {
  return lagDeciMs / 10 + POLES_DELAY_MS + (1000 / WAVE_HZ) * (1.5 - lift * smootherGain - boost);
}

function filter(counts: Int16Array, tap: number, tapBefore: number, origin: number): void {
  "jit";
  let at = 0;
  let reading, smooth, place;
  do {
    reading = counts[at];
    smooth = reading + carry;
    place = tap * smooth + tapBefore * smoothBefore + origin;
    if (place < lowest) lowest = place;
    if (place > highest) highest = place;
    places[at] = place;
    carry = reading - lift * smoothBefore;
    smoothBefore = smooth;
  } while (++at < BLOCK_SAMPLES);
}

/** The reference's mean serves the whole block, which also averages its noise away. */
export function convert(co2: Int16Array, levels: Levels): Inspected {
  const perSmooth = placesPerRatio / levels.light / levels.gain;
  const tap = perSmooth * boost;
  lowest = Infinity;
  highest = -1;
  filter(co2, tap, perSmooth - tap, placeOfDark - perSmooth * smootherGain * levels.co2Dark);
  return readCurve(places, lowest, highest);
}
