// Looks for one steady oscillation in the window.
import { fft, max, sum, sumOfSquares } from "../../hal/maths";
import { WAVE_HZ } from "../options";
import { SHORTEST_BREATH_MS } from "./physiology";
import { WINDOW_MS, WINDOW_SAMPLES, copyWindow, isTurning } from "./window";

export interface Peak {
  hz: number;
  amplitudeMmHg: number;
  /** On something slower, such as the patient's own breaths. */
  isRiding: boolean;
}

export const BIN_HZ = 1000 / WINDOW_MS;
/** 16.4 Hz; at 50 Hz, 7.8 Hz, since 60 Hz hum aliases to 10 Hz there. */
const LAST_BIN = WAVE_HZ > 50 ? 21 : 10;
/** The bins under it lie below any oscillation. */
const FIRST_BIN = (WINDOW_MS / SHORTEST_BREATH_MS) | 0;
/** A jet's harmonics can be as strong as its fundamental, so the lowest bin with this share of the power counts. */
const FUNDAMENTAL_SHARE = 0.1;
/** An oscillation that rides on breaths is sought from this bin on, in an average over about this many windows. */
const FIRST_RIDING_BIN = 6;
export const AVERAGED_WINDOWS = 7;
const SMALLEST_AMPLITUDE_MMHG = 0.9;
const AMPLITUDE_IN_NOISES = 0.7;
/** A sine of 1 mmHg makes a bin of 5: it is in tenths, and half of it lies at the negative frequency. */
const BIN_PER_MMHG = 5;
const BINS = LAST_BIN + 3;

const real = new Float32Array(WINDOW_SAMPLES);
// Espruino's own magnitudes would take longer than a sample period, so only those needed are worked out.
const imaginary = new Float32Array(BINS);
/** Power times frequency, since the harmonics of breaths fall with frequency. */
const tilted = new Float32Array(BINS);
/** 0 if the last window held no oscillation that dominated it. */
let dominantBin = 0;

function powerAt(bin: number): number {
  return real[bin] * real[bin] + imaginary[bin] * imaginary[bin];
}

function powerIn(from: number, to: number): number {
  return sumOfSquares(real.subarray(from, to), 0) + sumOfSquares(imaginary.subarray(from, to), 0);
}

export function transformWindow(): void {
  copyWindow(real);
  fft(real, imaginary.fill(0));
}

function peakAt(place: number, power: number, isRiding: boolean): Peak {
  return { hz: place * BIN_HZ, amplitudeMmHg: Math.sqrt(power) / BIN_PER_MMHG, isRiding: isRiding };
}

// Jacobsen's estimator: where a sine lies between bins, from the three nearest.
function offsetFrom(bin: number): number {
  const curve = 2 * real[bin] - real[bin - 1] - real[bin + 1];
  const otherCurve = 2 * imaginary[bin] - imaginary[bin - 1] - imaginary[bin + 1];
  return (
    ((real[bin - 1] - real[bin + 1]) * curve + (imaginary[bin - 1] - imaginary[bin + 1]) * otherCurve) /
    (curve * curve + otherCurve * otherCurve)
  );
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
  const slower = powerIn(1, bin - 1);
  // It must outweigh all that is slower. Among the harmonics of breaths, it must do so by far.
  if (power < max(leastPower, bin < FIRST_RIDING_BIN ? 4 * slower : slower)) return undefined;
  const peak = peakAt(bin + offsetFrom(bin), power, slower > power / 4);
  if (peak.hz < 1000 / SHORTEST_BREATH_MS) return undefined;
  dominantBin = bin;
  tilted.fill(0);
  return peak;
}

/** Gives the strongest bin of the average. */
function addToAverage(): number {
  let power;
  let highest = 0;
  let best = 0;
  // From lower down, so that the skirt of a large heartbeat is no peak.
  let bin = FIRST_RIDING_BIN - 2;
  do {
    power = tilted[bin] = tilted[bin] * (1 - 1 / AVERAGED_WINDOWS) + powerAt(bin) * bin;
    if (power > highest) {
      highest = power;
      best = bin;
    }
  } while (++bin <= LAST_BIN);
  return best;
}

function findRiding(leastPower: number): Peak | undefined {
  const bin = addToAverage();
  const power = powerIn(bin - 1, bin + 2);
  // Large ripples have harmonics, but weaker than themselves.
  const heart = powerIn(FIRST_BIN, FIRST_RIDING_BIN - 1);
  if (bin < FIRST_RIDING_BIN || power < leastPower || (heart > power && heart > powerIn(1, FIRST_BIN)))
    return undefined;
  // The breaths split it into sidebands, whose centre of gravity is the oscillator's frequency.
  const offset =
    (tilted[bin + 1] - tilted[bin - 1] + 2 * (tilted[bin + 2] - tilted[bin - 2])) /
    sum(tilted.subarray(bin - 2, bin + 3));
  return peakAt(bin + offset, power, true);
}

/** In the window that was last transformed. */
export function findPeak(noiseMmHg: number): Peak | undefined {
  const least = BIN_PER_MMHG * max(SMALLEST_AMPLITUDE_MMHG, AMPLITUDE_IN_NOISES * noiseMmHg);
  const bandPower = powerIn(1, LAST_BIN + 1);
  if (bandPower < least * least) return undefined;
  return findDominant(bandPower, least * least) || (isTurning() ? findRiding(2 * least * least) : undefined);
}
