// The last 1.28 s of the waveform, and the level, peaks and troughs of an oscillation in it.
import { abs, floor, max, min, sum } from "../../hal/maths";
import { BLOCK_SAMPLES, WAVE_HZ } from "../options";
import { BLOCK_MS } from "../vocabulary";
import type { Block } from "../signal/block";
import type { Oscillation } from "./results";

export const WINDOW_MS = 1280;
export const WINDOW_SAMPLES = (WAVE_HZ * WINDOW_MS) / 1000;
/** What one second's window shares with the next. */
const OVERLAP = WINDOW_SAMPLES - WAVE_HZ;
/** Noise carries a sine's extremes out by about this, times the noise, times the 4th root of its share. */
const OVERSHOOT = 1.7;
/** With an amplitude under this many times the noise, the extremes say too little. */
const CLEAR_IN_NOISES = 2;
/** Noise spans this share of a block's level, since it is greater there than on average, and this many times itself. */
const SPAN_SHARE = 0.02;
const SPAN_IN_NOISES = 3;

const wave = new Int16Array(WINDOW_SAMPLES);
const newest = wave.subarray(WAVE_HZ);
const highs = new Float32Array(5);
const lows = new Float32Array(5);

const WINDOW_BITS = (2 << (WINDOW_MS / BLOCK_MS)) - 1;
/** A bit for each of the window's blocks in which the wave went one way and came back. */
let turns = 0;
/** Each way, as last given. */
let swingMmHg = 0;

/** Whether two blocks in a row have turned. A breath's edges go one way, and it turns only once, in its trough. */
export function isTurning(): boolean {
  return (turns & (turns >> 1)) > 0;
}

/** Gives whether the block is flat. */
export function addBlock(block: Block): boolean {
  const at = (block.endMs / BLOCK_MS + 4) % 5;
  const from = OVERLAP + at * BLOCK_SAMPLES;
  if (!at) wave.set(newest, 0);
  wave.set(block.tenths, from);
  const spareMmHg =
    (highs[at] = block.highMmHg) * (1 - SPAN_SHARE) -
    (lows[at] = block.lowMmHg) -
    SPAN_IN_NOISES * block.noiseMmHg;
  turns = (turns << 1) & WINDOW_BITS;
  if (spareMmHg > 0) {
    // Over one span, some frequencies always run from peak to trough. So a longer one is tried as well.
    const last = wave[from + (BLOCK_SAMPLES - 1)];
    if (10 * spareMmHg > min(abs(wave[from] - last), abs(wave[from - BLOCK_SAMPLES / 5] - last))) turns++;
  }
  // A plateau may slope by as much again.
  return spareMmHg < SPAN_SHARE * block.highMmHg;
}

/** In tenths of a mmHg. The window is whole after each second's last block. */
export function copyWindow(to: Float32Array): void {
  to.set(wave, 0);
}

// Two blocks hold a cycle at 3 Hz. The median of three pairs is taken, since a sigh's edge may spoil one.
function typical(values: Float32Array, extreme: (a: number, b: number) => number): number {
  const first = extreme(values[0], values[1]);
  const last = extreme(values[3], values[4]);
  return max(min(first, last), min(max(first, last), extreme(values[2], values[3])));
}

/** The extremes are as sampled. */
export function measureLevels(hz: number): Oscillation {
  // Over whole cycles, since part of one would bias it.
  const count = floor((floor((hz * WINDOW_MS) / 1000) * WAVE_HZ) / hz + 0.5);
  return {
    hz: hz,
    meanMmHg: sum(wave.subarray(0, count)) / count / 10,
    topMmHg: typical(highs, max),
    bottomMmHg: typical(lows, min),
  };
}

/** Makes up for the noise, or gives NaN if it hides the extremes. */
export function correctSwing(figures: Oscillation, amplitudeMmHg: number, noiseMmHg: number): void {
  let halfMmHg = (figures.topMmHg - figures.bottomMmHg) / 2;
  let middleMmHg = figures.topMmHg - halfMmHg;
  const clearMmHg = CLEAR_IN_NOISES * noiseMmHg;
  // A riding oscillation's amplitude is not known, so its extremes must stand far clear of the noise by themselves.
  const overshootMmHg =
    (amplitudeMmHg || halfMmHg / 3) > clearMmHg
      ? OVERSHOOT * noiseMmHg * Math.sqrt(Math.sqrt(noiseMmHg / halfMmHg))
      : NaN;
  // Noise grows with the level, so it carries the peaks further out than the troughs.
  middleMmHg -= overshootMmHg / max(1, middleMmHg / halfMmHg);
  halfMmHg -= overshootMmHg;
  // A change that the noise can explain is averaged.
  swingMmHg = abs(halfMmHg - swingMmHg) < clearMmHg ? (halfMmHg + swingMmHg) / 2 : halfMmHg;
  figures.topMmHg = middleMmHg + swingMmHg;
  // No gas holds less than none.
  figures.bottomMmHg = max(0, middleMmHg - swingMmHg);
}
