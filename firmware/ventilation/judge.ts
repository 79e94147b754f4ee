// Tells a breath from a ripple, a hump or a chest compression, by the rules in docs/breaths.md.
import { max, min } from "../../hal/maths";
import {
  ALIKE,
  FLAT,
  LONGEST_BREATH_MS,
  LONGEST_COMPRESSION_MS,
  LONGEST_HEARTBEAT_MS,
  NEAR_ALVEOLAR,
  RIPPLE_MMHG,
  ROUND,
  RUN_MS,
  SHORTEST_BREATH_MS,
  SLOWEST_RHYTHM_MS,
} from "./physiology";
import { followRhythm, type Cycle } from "./rhythm";
import type { Swing } from "./swings";

/** Worth reporting, but no proof of ventilation. */
const BREATH = 1;
export const VENTILATION = 2;

/** A washout leaves behind no more than this share of the swing's height. */
export const WASHED = 0.1;
/** A lopsided heartbeat's two phases together come near this. */
const SHARP = 2.6;
/** A hump stays under this share of the alveolar level. A slow swing may leave behind as much as it passes it by. */
const HUMP = 0.47;
/** A cleft in a plateau, or a compression, draws gas past the sensor for less than this. */
const LONGEST_CLEFT_MS = 280;
/** Nothing smaller is a breath, unless it follows one... */
const SMALLEST_MMHG = 6;
/** ...and then the least size grows with the cycle, since a slow breath has time to fill. */
const FADED_MS_PER_MMHG = 2000;
/** With more noise than this, shapes cannot be told. */
const QUIET_MMHG = 2.5;
/** A swing that reaches this is exhaled gas, whatever the breaths before it reached. */
export const FULL_MMHG = 30;

// What is known of the patient. A run of plain breaths needs none of it.
let inspiredMmHg = 0;
let alveolarMmHg = FULL_MMHG;
let compressionMs = -Infinity;
let wasBreath = false;

// The last breath, when its gas last stood at the sensor, and how many in a row have kept the rhythm.
let breathMs = 0;
let breathTopMmHg = 0;
let breathSizeMmHg = 0;
let filledToMs = 0;
let kept = 0;

/** The end of the last swing that was no breath, and as large and fast as a chest compression. */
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

/** A run, or a square breath at the usual EtCO2, needs no inspired level, and sets it. */
function isPlain(cycle: Cycle, cycleMs: number): boolean {
  const isSquare = min(cycle.topFlatness, cycle.troughFlatness) > 2 * FLAT;
  return (
    (isSquare && cycle.topMmHg > (1 - WASHED) * alveolarMmHg) ||
    // Three like swings, or two with plateaus. Slow ones must be square, as dips in a held level are not.
    (cycle.repeats > (cycle.topFlatness > 2 * FLAT ? 0 : 1) &&
      (cycle.repeats + 1) * cycleMs > RUN_MS &&
      (isSquare || cycleMs < SLOWEST_RHYTHM_MS / 2))
  );
}

/** An inspiration went before it. Amid compressions, which may wash out too, the fresh gas must also have stayed. */
function isWashedOut(cycle: Cycle, noiseMmHg: number, mayBePartial: boolean): boolean {
  return (
    leftBehind(cycle, noiseMmHg) < max(WASHED, mayBePartial ? cycle.topMmHg / alveolarMmHg - HUMP : 0) &&
    (cycle.troughFlatness > ROUND || cycle.endMs - compressionMs > RUN_MS)
  );
}

/** The inspired level falls at once, and rises by this share. */
function learnFrom(breath: Cycle, share: number): void {
  const troughMmHg = breath.troughMmHg;
  inspiredMmHg = min(troughMmHg, inspiredMmHg + (troughMmHg - inspiredMmHg) * share);
  breathMs = breath.startMs;
  filledToMs = breath.endMs;
  breathTopMmHg = breath.topMmHg;
  breathSizeMmHg = breath.sizeMmHg;
}

/** Takes every swing in turn, and the end of the last blink. Gives 0 for one that is no breath. */
export function judgeSwing(swing: Swing, noiseMmHg: number, blinkMs: number): number {
  const cycle = followRhythm(swing, wasBreath, blinkMs);
  const topMmHg = cycle.topMmHg;
  const sizeMmHg = cycle.sizeMmHg;
  const cycleMs = cycle.endMs - cycle.fromMs;
  const afterMs = cycle.startMs - breathMs;
  if (topMmHg > alveolarMmHg) alveolarMmHg = topMmHg;

  const isLarge = sizeMmHg > RIPPLE_MMHG;
  // A long plateau is alveolar gas, so it is full at half the level.
  const isFull =
    isLarge &&
    topMmHg > (cycle.topFlatness > 3 * FLAT && cycle.widthMs > RUN_MS ? FULL_MMHG / 2 : fullLevelMmHg());
  const isDeep = isFull && sizeMmHg > 2 * cycle.troughMmHg;
  // The heart and chest compressions make fast, round swings, which soon dilute the gas or are interrupted.
  const isSlow = cycleMs > (isDeep ? LONGEST_COMPRESSION_MS : LONGEST_HEARTBEAT_MS);
  // A slow heart's ripples are small.
  const isSurelySlow = isSlow && (isLarge || cycleMs > RUN_MS);
  const isSharp = cycle.sharpness > FLAT;
  // A blink makes a ripple look slow.
  const isSeen = blinkMs <= cycle.fromMs;
  const keepsSize = afterMs < SLOWEST_RHYTHM_MS && sizeMmHg > breathSizeMmHg / 2;

  const isPlainBreath =
    // Noise alone makes square swings of up to four times itself.
    sizeMmHg > max(SMALLEST_MMHG, 5 * noiseMmHg) &&
    // An inspiration that was not seen is not held against a full swing.
    (cycleMs === Infinity
      ? isFull && isSeen
      : isPlain(cycle, cycleMs) &&
        (isSharp || isSurelySlow || (isDeep && cycle.repeats * cycleMs > SLOWEST_RHYTHM_MS)));
  wasBreath =
    cycleMs > SHORTEST_BREATH_MS &&
    // After a gap its cycle is not known, but one stroke of an oscillation is still too brief.
    cycle.widthMs > SHORTEST_BREATH_MS / 4 &&
    // Fog comes and goes over minutes.
    cycle.widthMs < 2 * LONGEST_BREATH_MS &&
    (isPlainBreath ||
      ((isSlow || (isSharp && cycle.topFlatness > FLAT) || noiseMmHg > QUIET_MMHG) &&
        // A small one must be a breath that fades.
        (isLarge || (wasBreath && sizeMmHg > max(ALIKE * breathSizeMmHg, cycleMs / FADED_MS_PER_MMHG))) &&
        (isSeen || isFull || (wasBreath && keepsSize)) &&
        isWashedOut(
          cycle,
          noiseMmHg,
          isSlow && isSeen && afterMs < SLOWEST_RHYTHM_MS / 2 && cycleMs - cycle.widthMs > LONGEST_CLEFT_MS,
        )));
  if (!wasBreath) {
    if (topMmHg > NEAR_ALVEOLAR * breathTopMmHg) filledToMs = cycle.endMs;
    if (isLarge && cycleMs < LONGEST_COMPRESSION_MS && noiseMmHg < QUIET_MMHG) compressionMs = cycle.endMs;
    return 0;
  }

  kept =
    keepsSize && (afterMs < RUN_MS || filledToMs - breathMs > cycle.leastFilled * afterMs) ? kept + 1 : 0;
  // One swing in twenty would hold off the alarm, so one that could be the heart's must be sharp beyond doubt.
  const isProof =
    isFull ||
    ((isPlainBreath || kept > 1) &&
      (cycle.sharpness > SHARP || isSurelySlow || (isSlow && sizeMmHg > cycle.troughMmHg)));
  learnFrom(cycle, isProof ? (isPlainBreath ? 1 : ALIKE) : 0);
  if (isProof) {
    alveolarMmHg += (topMmHg - alveolarMmHg) * ALIKE;
    return VENTILATION;
  }
  // A lone low hump is not reported, though it may prove to be the first of a rhythm.
  wasBreath = afterMs < SLOWEST_RHYTHM_MS;
  return wasBreath ? BREATH : 0;
}
