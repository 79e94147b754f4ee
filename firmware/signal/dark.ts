// What each channel reads with no light. A thermopile adds its own package's changes of temperature to that,
// which no ratio cancels, so the source is blinked to measure it.
import { blink, type Readings } from "../../hal/hardware";
import { CO2_DARK, OPEN, REF_DARK, SATURATED } from "../../hal/levels";
import { abs, max, min, sum } from "../../hal/maths";
import { SWITCH_STUCK } from "../bits";
import { BLOCK_SAMPLES, HAS_SWITCH } from "../options";
import type { Levels } from "./block";

/** The source goes dark early in the first block, and the thermopiles have recovered by the end of the third. */
const BLINK_BLOCKS = 3;
const DARK_MS = 270;
const STEP_SAMPLES = BLOCK_SAMPLES / 5;
/** Older dark levels teach nothing about how they move. */
const LONGEST_GAP_S = 300;
/** A move that may be offset or light puts the ratio in doubt by this share of it, since the channels differ. */
const UNEXPLAINED = 0.6;
/** An offset that goes on moving may hide a change of light, which the ratio feels by about this share. */
const MASKED = 0.17;
/** Smaller moves than this share of the light teach little, for the noise. */
const TELLING = 0.015;
/** A pin cannot go lower without passing for unplugged. */
const LARGEST_OFFSET = (REF_DARK - OPEN) / 2;

const levels = { co2Dark: CO2_DARK, isBlink: false, slack: 0 } as Levels;
let co2Dark = CO2_DARK;
let refDark = REF_DARK;
let blinkBlocks = 0;
let sinceBlinkS = LONGEST_GAP_S;
let fault = 0;
let refBefore: number, darkestCo2: number, darkestRef: number, stepCo2: number, stepRef: number;

// Between blinks, each dark level follows the reference as the blinks have shown it to, but only about as fast as
// it last moved itself. A faster move is taken for the light's.
let refAtBlink = 0;
let co2PerMove = 0;
let refPerMove = 0;
let countsASecond = 0;
let allowance = 0;
let followed = 0;
let risen = 0;

/** The darkest 80 ms are the last before the source came back. Both channels count, being read in turn. */
function searchForDark(readings: Readings): void {
  for (let at = 0; at < BLOCK_SAMPLES; at += STEP_SAMPLES) {
    const co2 = sum(readings.co2.subarray(at, at + STEP_SAMPLES)) / (2 * STEP_SAMPLES);
    const ref = sum(readings.ref.subarray(at, at + STEP_SAMPLES)) / (2 * STEP_SAMPLES);
    if (ref + stepRef + co2 + stepCo2 < darkestRef + darkestCo2) {
      darkestRef = ref + stepRef;
      darkestCo2 = co2 + stepCo2;
    }
    stepCo2 = co2;
    stepRef = ref;
  }
}

function learn(lit: number): void {
  const moved = lit - refAtBlink;
  const telling = TELLING * (lit - darkestRef);
  const refMoved = darkestRef - refDark;
  const weight = moved / (moved * moved + telling * telling);
  // An offset cannot move against the reference, but light can hide it by doing so.
  co2PerMove = max(0, co2PerMove + (darkestCo2 - co2Dark - co2PerMove * moved) * weight);
  refPerMove = max(0, refPerMove + (refMoved - refPerMove * moved) * weight);
  // Nor may they outrun it, or a fall of the light would pass for a rise.
  co2PerMove /= max(1, refPerMove);
  refPerMove = min(1, refPerMove);
  // One that has just moved fast may only be turning.
  countsASecond = max(countsASecond / 2, (1.8 * abs(refMoved)) / sinceBlinkS);
}

/** Takes what the reference would have read meanwhile. */
function finishBlink(lit: number): void {
  // A missed sample gives NaN. A broken channel has an alarm of its own, and an offset out of reach stays in doubt.
  if (!(min(darkestCo2, darkestRef) > REF_DARK - LARGEST_OFFSET) || max(darkestCo2, lit) > SATURATED) return;
  const depth = min(refBefore, levels.ref) - darkestRef;
  fault = depth < LARGEST_OFFSET / 25 && darkestRef > REF_DARK + 2 * LARGEST_OFFSET ? SWITCH_STUCK : 0;
  // Nor does it count unless the source was steadily lit on both sides of it. A source that is out is no offset.
  if (depth < LARGEST_OFFSET / 25 + 4 * abs(refBefore - levels.ref)) {
    allowance = 0;
    return;
  }
  if (sinceBlinkS < LONGEST_GAP_S) learn(lit);
  co2Dark = darkestCo2;
  refDark = darkestRef;
  refAtBlink = lit;
  allowance = countsASecond;
  sinceBlinkS = risen = 0;
}

function followBlink(readings: Readings): void {
  levels.isBlink = --blinkBlocks > 0;
  if (!readings.isWhole) darkestRef = NaN;
  if (blinkBlocks) searchForDark(readings);
  else finishBlink((refBefore + levels.ref) / 2);
}

/** It returns the same object each time. */
export function measureLevels(readings: Readings): Levels {
  const ref = (levels.ref = sum(readings.ref) / BLOCK_SAMPLES);
  if (HAS_SWITCH) {
    if (blinkBlocks) followBlink(readings);
    followed = ref - refAtBlink;
    if (abs(followed) > allowance) followed = followed > 0 ? allowance : -allowance;
    levels.co2Dark = co2Dark + co2PerMove * followed;
  }
  levels.light = ref - (HAS_SWITCH ? refDark + refPerMove * followed : REF_DARK);
  return levels;
}

/** For a new zero, which takes in the offset that no blink has measured. */
export function forgetOffset(isBlinking: number): void {
  if (!isBlinking || sinceBlinkS >= LONGEST_GAP_S) refAtBlink = risen = 0;
}

/** The share by which the dark levels may have the ratio wrong. Not for a blink's own blocks. */
export function darkDoubt(): number {
  refAtBlink = refAtBlink || levels.ref;
  return (MASKED * allowance + UNEXPLAINED * abs(levels.ref - refAtBlink - followed)) / abs(levels.light);
}

/** The light, if each rise of the reference since the last blink was an offset, and no fall was. */
export function leastLight(): number {
  risen = max(risen, levels.ref - refAtBlink);
  return max(1, levels.ref - refDark - risen);
}

/** Once a second while blinks are on. A share of the light, or Infinity if the dark levels are too old. */
export function movedSinceBlink(): number {
  allowance += countsASecond;
  if (++sinceBlinkS >= LONGEST_GAP_S) return Infinity;
  return max(allowance, abs(levels.ref - refAtBlink)) / levels.light;
}

export function beginBlink(): boolean {
  if (!blink(DARK_MS)) return false;
  blinkBlocks = BLINK_BLOCKS + 1;
  darkestCo2 = darkestRef = stepCo2 = stepRef = Infinity;
  refBefore = levels.ref;
  return true;
}

export function switchFault(): number {
  return fault;
}
