// Looks for one steady oscillation in the window.
import { fft, max, min, sum, sumOfSquares } from "../../hal/maths";
import { WAVE_HZ } from "../options";
import { SHORTEST_BREATH_MS } from "./physiology";
import { SLOPES, turnIntoSlopes } from "./slopes";
import { WINDOW_MS, WINDOW_SAMPLES, copyWindow } from "./window";

export interface Peak {
  hz: number;
  /** NaN if it is riding. */
  amplitudeMmHg: number;
  /** On something slower, such as the patient's own breaths. */
  isRiding: boolean;
}

export const BIN_HZ = 1000 / WINDOW_MS;
/** 16.4 Hz; at 50 Hz, 7.8 Hz, since 60 Hz hum aliases to 10 Hz there. */
const LAST_BIN = WAVE_HZ > 50 ? 21 : 10;
/** The bins under it lie below any oscillation. */
const FIRST_BIN = (WINDOW_MS / SHORTEST_BREATH_MS) | 0;
/** A jet's harmonics can be as strong as its fundamental, so whatever has this share of the power counts. */
const FUNDAMENTAL_SHARE = 0.1;
/** An oscillation that rides on breaths is sought in an average over about this many windows. */
export const AVERAGED_WINDOWS = 7;
/** Slopes that are clipped throughout a third of the window have this much. Noise has far less. */
const LEAST_SLOPE_POWER = 0.04;
const SMALLEST_AMPLITUDE_MMHG = 0.9;
const AMPLITUDE_IN_NOISES = 0.7;
/** A sine of 1 mmHg makes a bin of 5: it is in tenths, and half of it lies at the negative frequency. */
const BIN_PER_MMHG = 5;
const BINS = LAST_BIN + 3;

const real = new Float32Array(WINDOW_SAMPLES);
// Espruino's own magnitudes would take longer than a sample period, so only those needed are worked out.
const imaginary = new Float32Array(BINS);
const averaged = new Float32Array(BINS);
/** 0 if the last window held no oscillation that dominated it. */
let dominantBin = 0;

function powerAt(bin: number): number {
  return real[bin] * real[bin] + imaginary[bin] * imaginary[bin];
}

function powerIn(from: number, to: number): number {
  return sumOfSquares(real.subarray(from, to), 0) + sumOfSquares(imaginary.subarray(from, to), 0);
}

// Jacobsen's estimator: where a sine lies between bins, from the three nearest.
function hzAt(bin: number): number {
  const curve = 2 * real[bin] - real[bin - 1] - real[bin + 1];
  const otherCurve = 2 * imaginary[bin] - imaginary[bin - 1] - imaginary[bin + 1];
  const along =
    (real[bin - 1] - real[bin + 1]) * curve + (imaginary[bin - 1] - imaginary[bin + 1]) * otherCurve;
  // Sidebands can throw it far out.
  return BIN_HZ * (bin + max(-0.5, min(0.5, along / (curve * curve + otherCurve * otherCurve))));
}

function findDominant(bandPower: number, leastPower: number): Peak | undefined {
  const threshold = FUNDAMENTAL_SHARE * bandPower;
  // Last second's peak is tried first. If something slower has come since, it fails on dominance.
  let bin = dominantBin && powerAt(dominantBin) > threshold ? dominantBin : FIRST_BIN - 1;
  dominantBin = 0;
  while (bin <= LAST_BIN && powerAt(bin) < threshold) bin++;
  if (bin < LAST_BIN && powerAt(bin + 1) > powerAt(bin)) bin++;
  if (bin < FIRST_BIN || bin > LAST_BIN) return undefined;
  const power = powerIn(bin - 1, bin + 2);
  const hz = hzAt(bin);
  // Whatever is slower must be slight but for the noise, which it must outweigh twice over.
  if (
    power < leastPower ||
    min(power / 2, FUNDAMENTAL_SHARE * power + 2 * leastPower) < powerIn(1, bin - 1) ||
    hz < 1000 / SHORTEST_BREATH_MS
  )
    return undefined;
  dominantBin = bin;
  averaged.fill(0);
  return { hz: hz, amplitudeMmHg: Math.sqrt(power) / BIN_PER_MMHG, isRiding: false };
}

/** Gives the strongest bin of the average. */
function addToAverage(): number {
  let best = 0;
  for (let bin = FIRST_BIN + 1; bin <= LAST_BIN; bin++) {
    averaged[bin] += powerAt(bin) - averaged[bin] / AVERAGED_WINDOWS;
    if (averaged[bin] > averaged[best]) best = bin;
  }
  return best;
}

/** Breaths swamp a small oscillation in the wave's spectrum, but not in that of its clipped slopes. */
function findRiding(noiseMmHg: number): Peak | undefined {
  copyWindow(real);
  if (!turnIntoSlopes(real, noiseMmHg)) return undefined;
  fft(real.subarray(0, SLOPES), imaginary.fill(0));
  const bin = addToAverage();
  // It holds two fifths of the average, and this window must bear that out, or the memory would outlast the oscillation.
  return 2.5 * sum(averaged.subarray(bin - 1, bin + 2)) > sum(averaged) &&
    powerIn(bin - 1, bin + 2) > LEAST_SLOPE_POWER
    ? { hz: hzAt(bin), amplitudeMmHg: NaN, isRiding: true }
    : undefined;
}

/** In the window, once it is whole. */
export function findPeak(noiseMmHg: number, mayRide: boolean): Peak | undefined {
  copyWindow(real);
  fft(real, imaginary.fill(0));
  const least = BIN_PER_MMHG * max(SMALLEST_AMPLITUDE_MMHG, AMPLITUDE_IN_NOISES * noiseMmHg);
  const bandPower = powerIn(1, LAST_BIN + 1);
  if (bandPower < least * least) return undefined;
  return findDominant(bandPower, least * least) || (mayRide ? findRiding(noiseMmHg) : undefined);
}
