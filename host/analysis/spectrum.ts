// Amplitude spectra: of one frame of samples, and of a whole trace by Welch's method.
import FFT from "fft.js";
import type { Span } from "../signal/gaps";
import { dot, rounded } from "../signal/statistics";
import { curveAt, extremeIndex, typicalHz, within, type Stretch } from "./signal";

export interface Spectrum {
  /** The strongest rhythm, and the amplitude of its sine wave. */
  peakHz: number | null;
  peakAmplitudeMmHg: number | null;
  /** Entry i is at i times stepHz. */
  stepHz: number;
  amplitudeMmHg: number[];
}

const HIGHEST_HZ = 50;
const FEWEST_SAMPLES = 8;

const MOST_WINDOWS = 64;
const windows = new Map<number, Float64Array>();

/** A Hann window whose weights add up to 1. Each second needs one, of a few lengths, so they are kept. */
export function hannWeights(length: number): Float64Array {
  if (windows.size > MOST_WINDOWS) windows.clear();
  const weights =
    windows.get(length) ??
    new Float64Array(length).map((_, i) => (2 * Math.sin(Math.PI * ((i + 0.5) / length)) ** 2) / length);
  windows.set(length, weights);
  return weights;
}

/** Transforms frames of up to `size` samples, a power of two. */
export class FrameSpectrum {
  private readonly fft: FFT;
  private readonly frame: Float64Array;
  private readonly bins: Float64Array;
  private squares = new Float64Array(0);

  constructor(readonly size: number) {
    this.fft = new FFT(size);
    this.frame = new Float64Array(size);
    this.bins = new Float64Array(2 * size);
  }

  /** The squared amplitude in each of the first `count` bins, with the mean removed and a Hann window. They last until the next call. */
  powers(values: Float64Array, count: number): Float64Array {
    const { length } = values;
    const weights = hannWeights(length);
    const { frame, bins } = this;
    const level = dot(values, weights);
    for (let i = 0; i < length; i++) frame[i] = 2 * (values[i] - level) * weights[i];
    this.fft.realTransform(bins, frame.fill(0, length));
    const kept = Math.min(count, this.size / 2);
    const powers = this.squares.length === kept ? this.squares : (this.squares = new Float64Array(kept));
    for (let i = 0; i < powers.length; i++) powers[i] = bins[2 * i] ** 2 + bins[2 * i + 1] ** 2;
    return powers;
  }
}

/** The longest frame that fits the parts which hold half the samples, so that gaps leave most of them in. */
function frameSize(parts: Stretch[], hz: number, longestS: number): number {
  const lengthsS = parts.map((part) => part.values.length / part.hz).sort((a, b) => b - a);
  let leftS = lengthsS.reduce((sum, lengthS) => sum + lengthS, 0) / 2;
  const usualS = lengthsS.find((lengthS) => (leftS -= lengthS) <= 0) ?? 0;
  return 2 ** Math.floor(Math.log2(Math.min(longestS, usualS) * hz + 1e-6));
}

/** The mean power of frames that overlap by half or more. Its peak is sought from `lowestHz` up. */
export function spectrumOf(stretches: Stretch[], periods: Span[], lowestHz = 0): Spectrum | null {
  const parts = periods.flatMap((period) => within(stretches, period));
  if (parts.length === 0) return null;
  const hz = typicalHz(stretches);
  // Slow breaths need long frames, and an oscillator's setting may not last that long.
  const size = frameSize(parts, hz, lowestHz >= 2 ? 16 : 64);
  if (size < FEWEST_SAMPLES) return null;

  const transform = new FrameSpectrum(size);
  const power = new Float64Array(Math.min(size / 2, Math.ceil((HIGHEST_HZ * size) / hz)));
  let frames = 0;
  for (const part of parts) {
    const spare = Math.floor((part.values.length * hz) / part.hz + 1e-6) - size;
    const hops = Math.ceil((2 * spare) / size);
    for (let hop = 0; hop <= hops && spare >= 0; hop++, frames++) {
      const first = Math.round((spare * hop) / (hops || 1));
      const frame =
        Math.abs(part.hz / hz - 1) < 1e-4
          ? part.values.subarray(first, first + size)
          : new Float64Array(size).map((_, i) => curveAt(part, part.startS + (first + i) / hz));
      const powers = transform.powers(frame, power.length);
      for (let i = 0; i < power.length; i++) power[i] += powers[i];
    }
  }
  if (frames === 0) return null;

  const stepHz = hz / size;
  const amplitude = power.map((sum) => Math.sqrt(sum / frames));
  const peak = extremeIndex(amplitude, Math.max(2, Math.ceil(lowestHz / stepHz)), amplitude.length - 1, 1);
  // The window spreads a tone over five bins, with 1.5 times its power, centred on its frequency.
  const lobe = [-2, -1, 0, 1, 2].map((offset) => ({
    bin: peak + offset,
    power: (amplitude[peak + offset] ?? 0) ** 2,
  }));
  const lobePower = lobe.reduce((sum, each) => sum + each.power, 0);
  const peakHz = (stepHz * lobe.reduce((sum, each) => sum + each.bin * each.power, 0)) / lobePower;
  const peakAmplitudeMmHg = rounded(Math.sqrt(lobePower / 1.5), 2);
  return {
    peakHz: peakAmplitudeMmHg ? rounded(peakHz, 2) : null,
    peakAmplitudeMmHg,
    stepHz,
    amplitudeMmHg: Array.from(amplitude, (value) => rounded(value, 4) as number),
  };
}
