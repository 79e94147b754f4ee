// Once a second: is this high-frequency ventilation, and what are its figures?
import { abs, min } from "../../hal/maths";
import { BLOCK_MS, MODE_BREATHS, MODE_HFV } from "../vocabulary";
import type { Block } from "../signal/block";
import { fullLevelMmHg } from "./judge";
import { FASTEST_HEART_HZ, RIPPLE_MMHG } from "./physiology";
import type { Oscillation } from "./results";
import { AVERAGED_WINDOWS, BIN_HZ, findPeak, type Peak } from "./spectrum";
import { WINDOW_MS, correctSwing, isTurning, measureLevels } from "./window";

export interface Verdict {
  isOscillating: boolean;
  showsVentilation: boolean;
  figures: Oscillation;
}

/** The window's whole blocks. Its first few samples end the block before them, by when a gap is over. */
const WINDOW_BLOCKS = (WINDOW_MS / BLOCK_MS) | 0;
/** A sigh spoils up to three windows in a row, so it takes four to end the mode. */
const MISSES_TO_LEAVE = 4;

const UNKNOWN: Oscillation = { hz: NaN, meanMmHg: NaN, topMmHg: NaN, bottomMmHg: NaN };

let isSearched = false;
let sought: Peak | undefined;
let levels = UNKNOWN;
let lastHz = NaN;
let agreed = 0;
let misses = MISSES_TO_LEAVE;

/** After each second's last block, with the period of the breaths that are being found, or 0 if none are. */
export function openWindow(block: Block, mode: number, periodMs: number): void {
  // Breaths that fill no more than three blocks turn in each by themselves, and have no room for an oscillation.
  isSearched =
    (periodMs === 0 || (isTurning() && !(periodMs < 3 * BLOCK_MS))) &&
    block.trustedBlocks >= WINDOW_BLOCKS &&
    mode !== MODE_BREATHS;
  sought = undefined;
  if (isSearched) {
    if (lastHz) levels = measureLevels(lastHz);
    sought = findPeak(block.noiseMmHg, misses < MISSES_TO_LEAVE || isTurning());
  }
}

/** For a peak that agrees with those before it. */
function confirm(peak: Peak, verdict: Verdict, noiseMmHg: number): void {
  agreed++;
  levels.hz = lastHz += (peak.hz - lastHz) / (peak.isRiding ? min(agreed, AVERAGED_WINDOWS) : 2);
  correctSwing(levels, peak.amplitudeMmHg, noiseMmHg);
  // At a heart's rate, only a swing that the heart cannot keep up is an oscillation: a large and steady one, in
  // gas that is nearly alveolar. It shows ventilation if it washes half of that gas out, or is twice the heart's.
  const topMmHg = levels.meanMmHg + peak.amplitudeMmHg;
  const isFast = lastHz > FASTEST_HEART_HZ;
  // It takes two windows that agree, or three amid breaths, whose edges can mimic a peak.
  const isCertain = misses < MISSES_TO_LEAVE || agreed > 2 || !peak.isRiding;
  if (isCertain && (isFast || (peak.amplitudeMmHg > RIPPLE_MMHG / 2 && topMmHg > fullLevelMmHg()))) {
    misses = 0;
    verdict.showsVentilation = isFast || peak.amplitudeMmHg > min(RIPPLE_MMHG, topMmHg / 4);
  }
}

function weighPeak(peak: Peak, verdict: Verdict, block: Block, mode: number): void {
  if (abs(peak.hz - lastHz) < BIN_HZ / 2) {
    confirm(peak, verdict, block.noiseMmHg);
    // What may be the heart is shown only if the mode is forced.
    if (!misses || mode === MODE_HFV) verdict.figures = levels;
  } else if (!peak.isRiding || misses > 1) {
    lastHz = peak.hz;
    agreed = 1;
    // The ventilator is being retuned.
    if (misses < MISSES_TO_LEAVE && !peak.isRiding && peak.hz > FASTEST_HEART_HZ) misses--;
  }
}

/** A block later, by when a fault that began in the window has shown itself. */
export function judgeWindow(block: Block, mode: number): Verdict {
  const verdict = { isOscillating: false, showsVentilation: false, figures: UNKNOWN };
  // A window that a blink spoiled says nothing either way.
  if (isSearched || (block.trustedBlocks ? block.trustedBlocks > WINDOW_BLOCKS : !block.isBlink)) {
    if (misses < MISSES_TO_LEAVE) misses++;
    if (sought && (block.trustedBlocks || block.isBlink)) weighPeak(sought, verdict, block, mode);
    else if (misses === MISSES_TO_LEAVE) lastHz = NaN;
  }
  verdict.isOscillating = mode === MODE_HFV || (misses < MISSES_TO_LEAVE && mode !== MODE_BREATHS);
  return verdict;
}
