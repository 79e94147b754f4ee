// Tells a breath from a ripple, a hump or a chest compression, by the rules in docs/breaths.md.
import { abs, max, min } from "../../hal/maths";
import {
  ALIKE,
  LONGEST_COMPRESSION_MS,
  LONGEST_HEARTBEAT_MS,
  NEAR_ALVEOLAR,
  RIPPLE_MMHG,
  RUN_MS,
  SHORTEST_BREATH_MS,
  SLOWEST_RHYTHM_MS,
} from "./physiology";
import type { Swing } from "./swings";

/** Worth reporting, but no proof of ventilation. */
const BREATH = 1;
export const VENTILATION = 2;

/** A washout leaves behind no more than this share of the swing's height. */
export const WASHED = 0.1;
/** A sine's two phases each have a flatness of 1.6. A phase is flat from this on, and square from twice this. */
const FLAT = 2.3;
/** A trough that is less flat than this is only a notch, as a dropout makes in an upstroke. */
const NOTCH = 0.3;
/** A hump stays under this share of the alveolar level. A slow swing may leave behind as much as it passes it by. */
const HUMP = 0.47;
/** A compression draws gas past the sensor for less than this. */
const LONGEST_RECOIL_MS = 280;
/** Nothing smaller is a breath, unless it follows one... */
const SMALLEST_MMHG = 6;
/** ...and then the least size grows with the cycle, since a slow breath has time to fill. */
const FADED_MS_PER_MMHG = 2000;
/** A swing that reaches this is exhaled gas, whatever the breaths before it reached. */
export const FULL_MMHG = 30;
/** With more noise than this, shapes cannot be told. */
const QUIET_MMHG = 2.5;

const NOTHING = { endMs: -Infinity } as Swing;

// What is known of the patient. A run of plain breaths needs none of it.
let inspiredMmHg = 0;
let alveolarMmHg = FULL_MMHG;
let breathMs = 0;
let breathSizeMmHg = 0;
/** How many breaths in a row have kept half of the last one's size. */
let kept = 0;
let compressionMs = -Infinity;

// The last swing, breath or not: when its cycle began, and how many in a row have been like the one before.
let before = NOTHING;
let wasBreath = false;
let cycleFromMs = 0;
let cycleMs = 0;
let repeats = 0;
/** Its cycle, or 0 if that holds no pause for an inspiration, as when a compression was too shallow to split it. */
let paceMs = 0;

export function forgetRhythm(): void {
  before = NOTHING;
}

/** The end of the last swing between breaths that was too large for the heart, and had no full washout. */
export function lastCompressionMs(): number {
  return compressionMs;
}

/** What a full breath reaches. */
export function fullLevelMmHg(): number {
  return min(FULL_MMHG, NEAR_ALVEOLAR * alveolarMmHg);
}

/** The share of the swing's height that the inspiration before it did not wash out. */
export function leftBehind(swing: Swing, noiseMmHg: number): number {
  const troughMmHg = swing.troughMmHg;
  return (troughMmHg - inspiredMmHg - 1 - noiseMmHg) / (swing.topMmHg - min(inspiredMmHg, troughMmHg));
}

function followRhythm(swing: Swing, blinkMs: number): void {
  // A shoulder on the upstroke, or a ripple in the trough, does not use up the inspiration before it.
  if (
    !wasBreath &&
    before.topMmHg < (swing.troughFlatness < NOTCH ? 1 - ALIKE / 2 : NEAR_ALVEOLAR) * swing.topMmHg
  ) {
    swing.troughMmHg = min(swing.troughMmHg, before.troughMmHg);
    swing.sizeMmHg = swing.topMmHg - swing.troughMmHg;
    swing.troughFlatness += before.troughFlatness;
  } else {
    cycleFromMs = before.endMs;
  }
  cycleMs = swing.endMs - cycleFromMs;
  repeats =
    blinkMs <= cycleFromMs &&
    abs(swing.troughMmHg - before.troughMmHg) + abs(swing.topMmHg - before.topMmHg) <
      ALIKE * swing.sizeMmHg &&
    abs(before.widthMs / swing.widthMs - 1) < ALIKE
      ? repeats + 1
      : 0;
  // Noise blurs a small swing's shape, so a run's is averaged.
  if (repeats > 1) {
    const memory = 1 - max(1 / repeats, ALIKE / 2);
    swing.topFlatness += (before.topFlatness - swing.topFlatness) * memory;
    swing.troughFlatness += (before.troughFlatness - swing.troughFlatness) * memory;
  }
  paceMs = repeats || cycleMs - swing.widthMs > LONGEST_RECOIL_MS ? cycleMs : 0;
}

/** Three like swings in a row, or two with plateaus. The slower they are, the squarer they must be, as humps and dips are not. */
function isInRun(swing: Swing): boolean {
  return cycleMs > SLOWEST_RHYTHM_MS / 2
    ? repeats > 0 &&
        swing.sizeMmHg > RIPPLE_MMHG &&
        swing.troughFlatness > 1.5 * FLAT &&
        swing.topFlatness > cycleMs * ((4 * FLAT) / SLOWEST_RHYTHM_MS)
    : (repeats + 1) * cycleMs > RUN_MS && repeats > (swing.topFlatness > 2 * FLAT ? 0 : 1);
}

/** The gas settled, at whatever level, and then came back to a plateau at the usual EtCO2. */
function isSettled(swing: Swing): boolean {
  return (
    min(swing.topFlatness, swing.troughFlatness) > 2 * FLAT && swing.topMmHg > (1 - WASHED) * alveolarMmHg
  );
}

/** Humps come seldom and stay low, and they drift up where exhaled gas arrives as a front. */
function isNoHump(swing: Swing, isSoon: boolean): boolean {
  return (
    isSoon ||
    swing.topMmHg > HUMP * alveolarMmHg ||
    (swing.sizeMmHg > RIPPLE_MMHG && swing.topFlatness * SHORTEST_BREATH_MS > swing.widthMs)
  );
}

/** It follows an inspiration, and is larger than a ripple, or else is a breath that fades and no brief bump. */
function isWashedOut(swing: Swing, noiseMmHg: number, isInTime: boolean): boolean {
  const allowed = isInTime && paceMs > LONGEST_HEARTBEAT_MS ? swing.topMmHg / alveolarMmHg - HUMP : 0;
  return (
    leftBehind(swing, noiseMmHg) < max(WASHED, allowed) &&
    (swing.sizeMmHg > RIPPLE_MMHG ||
      (wasBreath &&
        isInTime &&
        swing.sizeMmHg > max(WASHED * breathSizeMmHg, cycleMs / FADED_MS_PER_MMHG) &&
        swing.widthMs > ALIKE * before.widthMs))
  );
}

/** The heart and chest compressions make fast, round swings, which soon dilute the gas or are interrupted. */
function isNoBeat(swing: Swing, sharpness: number, isFull: boolean): boolean {
  return (
    paceMs > LONGEST_HEARTBEAT_MS ||
    (isFull &&
      swing.sizeMmHg > swing.troughMmHg &&
      (paceMs > LONGEST_COMPRESSION_MS || repeats * cycleMs > SLOWEST_RHYTHM_MS)) ||
    (swing.topFlatness > FLAT &&
      swing.troughFlatness > NOTCH &&
      sharpness > (wasBreath || repeats > 1 ? 2 : 3) * FLAT)
  );
}

/** Takes every swing in turn, and the end of the last blink. Gives 0 for one that is no breath. */
export function judgeSwing(swing: Swing, noiseMmHg: number, blinkMs: number): number {
  followRhythm(swing, blinkMs);
  alveolarMmHg = max(alveolarMmHg, swing.topMmHg);
  const isFull = swing.topMmHg > fullLevelMmHg() && swing.sizeMmHg > RIPPLE_MMHG;
  const afterMs = swing.startMs - breathMs;
  const isRecent = afterMs < SLOWEST_RHYTHM_MS;
  const isSoon = afterMs < SLOWEST_RHYTHM_MS / 2;
  const keepsSize = isRecent && swing.sizeMmHg > breathSizeMmHg / 2;
  const isLarge = swing.sizeMmHg > SMALLEST_MMHG;
  const isRun = isLarge && isInRun(swing);
  const sharpness = swing.topFlatness + swing.troughFlatness;
  const isUnlikeBeat = isNoBeat(swing, sharpness, isFull);
  // These need no inspired level, and set it. An inspiration that was not seen is not held against a full swing.
  const isPlain = isRun || (isLarge && isSettled(swing)) || (isFull && cycleMs === Infinity);
  wasBreath =
    cycleMs > SHORTEST_BREATH_MS &&
    // After a gap its cycle is not known, but one stroke of an oscillation is still too brief.
    swing.widthMs > SHORTEST_BREATH_MS / 4 &&
    // After ripples, a partial washout must come soon, since a dip amid them looks like one.
    (isPlain || isWashedOut(swing, noiseMmHg, wasBreath ? isRecent : isSoon)) &&
    (isUnlikeBeat || noiseMmHg > QUIET_MMHG) &&
    // A blink makes a ripple look slow and its edges sharp.
    (blinkMs <= cycleFromMs || isFull || (wasBreath && keepsSize));
  before = swing;
  if (!wasBreath) {
    if (breathMs && swing.sizeMmHg > RIPPLE_MMHG && leftBehind(swing, noiseMmHg) > 0)
      compressionMs = swing.endMs;
    return 0;
  }

  kept = keepsSize && isNoHump(swing, isSoon) ? kept + 1 : 0;
  breathMs = swing.startMs;
  breathSizeMmHg = swing.sizeMmHg;
  inspiredMmHg = isPlain
    ? swing.troughMmHg
    : min(swing.troughMmHg, inspiredMmHg + (swing.troughMmHg - inspiredMmHg) * ALIKE);
  // A square plateau is alveolar gas, so it proves ventilation at half the level.
  const isProof = isFull || (swing.topFlatness > 3 * FLAT && swing.topMmHg > FULL_MMHG / 2);
  // One swing in twenty would hold off the alarm, so one of the heart's size and pace must be sharp beyond the noise.
  if (
    isProof ||
    ((isRun || kept > 1) &&
      (swing.sizeMmHg > RIPPLE_MMHG || cycleMs > LONGEST_HEARTBEAT_MS || sharpness > 2.25 * FLAT))
  ) {
    alveolarMmHg += (swing.topMmHg - alveolarMmHg) * ALIKE;
    return VENTILATION;
  }
  // A lone low hump is not reported, though it may prove to be the first of a rhythm.
  wasBreath = isRecent;
  return isRecent ? BREATH : 0;
}
