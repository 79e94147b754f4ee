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
/** Older dark levels show no trend. */
const LONGEST_GAP_S = 300;
/** A move that may be offset or light puts the ratio in doubt by this share of it. */
const UNEXPLAINED = 0.6;
/** A change of light may hide a bend in the trend. Its pace and last change count for these shares. */
const PACE = 0.1;
const BEND = 0.25;
/** Smaller moves than this share of the light teach little, for the noise. */
const TELLING = 0.015;
/** A pin cannot go lower without passing for unplugged. */
const LARGEST_OFFSET = (REF_DARK - OPEN) / 2;

const levels = { co2Dark: CO2_DARK, isBlink: false, slack: 0, gain: 1, held: 0 } as Levels;
let co2Dark = CO2_DARK;
let refDark = REF_DARK;
let blinkBlocks = 0;
let sinceBlinkS = LONGEST_GAP_S;
let fault = 0;
let refBefore: number, darkestCo2: number, darkestRef: number, stepCo2: number, stepRef: number;

// Between blinks, the reference's move is taken for the offset's as far as the trend can reach.
let refAtBlink = 0;
let co2PerRef = 1;
let movedPower = 0;
let countsASecond = 0;
let bending = 0;
let reach = 0;
/** The move less the trend's, and the most that this has been. */
let surprise = 0;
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

function setLevels(): void {
  let offset = levels.ref - refAtBlink;
  if (offset * (reach - offset) < 0) offset = offset * reach > 0 ? reach : 0;
  levels.co2Dark = co2Dark + co2PerRef * offset;
  levels.light = levels.ref - refDark - offset;
}

function learn(co2: number): void {
  const moved = darkestRef - refDark;
  const light = levels.ref - darkestRef;
  movedPower = movedPower / 2 + moved * moved;
  co2PerRef +=
    ((darkestCo2 - co2Dark - co2PerRef * moved) * moved) / (movedPower + TELLING * TELLING * light * light);
  const change = (moved - countsASecond * sinceBlinkS) / ++sinceBlinkS;
  countsASecond += change;
  bending = (PACE * abs(countsASecond) + BEND * abs(change)) / sinceBlinkS;
  // The gain takes up the step that the new levels would make in the wave.
  levels.gain *= max(0.5, min(2, (((co2 - darkestCo2) / light) * levels.light) / (co2 - levels.co2Dark)));
}

/** Takes what the reference would have read meanwhile. */
function finishBlink(lit: number, co2: Int16Array): void {
  // A missed sample gives NaN. A broken channel has its own alarm, and an offset out of reach stays in doubt.
  if (!(min(darkestCo2, darkestRef) > REF_DARK - LARGEST_OFFSET) || max(darkestCo2, lit) > SATURATED) return;
  const depth = min(refBefore, levels.ref) - darkestRef;
  fault = depth < LARGEST_OFFSET / 25 && darkestRef > REF_DARK + 2 * LARGEST_OFFSET ? SWITCH_STUCK : 0;
  // Nor does it count unless the source was steadily lit on both sides of it. A source that is out is no offset.
  if (depth < LARGEST_OFFSET / 25 + 4 * abs(refBefore - levels.ref)) {
    countsASecond = 0;
    return;
  }
  if (sinceBlinkS < LONGEST_GAP_S) learn(sum(co2) / BLOCK_SAMPLES);
  co2Dark = darkestCo2;
  refDark = darkestRef;
  refAtBlink = lit;
  reach = countsASecond;
  sinceBlinkS = risen = 0;
  setLevels();
}

function followBlink(readings: Readings): void {
  levels.isBlink = --blinkBlocks > 0;
  if (!readings.isWhole) darkestRef = NaN;
  if (blinkBlocks) searchForDark(readings);
  else finishBlink((refBefore + levels.ref) / 2, readings.co2);
}

export function measureLevels(readings: Readings): Levels {
  levels.ref = sum(readings.ref) / BLOCK_SAMPLES;
  if (HAS_SWITCH) setLevels();
  else levels.light = levels.ref - REF_DARK;
  if (HAS_SWITCH && blinkBlocks) followBlink(readings);
  return levels;
}

/** For a new zero, which takes in the offset that no blink has measured. */
export function forgetOffset(isBlinking: number): void {
  if (!isBlinking || sinceBlinkS >= LONGEST_GAP_S) refAtBlink = countsASecond = bending = reach = risen = 0;
}

/** The share by which the dark levels may have the ratio wrong. */
export function darkDoubt(): number {
  refAtBlink = refAtBlink || levels.ref;
  surprise = levels.ref - refAtBlink - countsASecond * (sinceBlinkS + 0.6);
  return (bending * sinceBlinkS * sinceBlinkS + UNEXPLAINED * abs(surprise)) / abs(levels.light);
}

/** The light, if each rise of the reference against the trend was an offset, and no fall was. */
export function leastLight(): number {
  risen = max(risen, surprise);
  return max(1, refAtBlink - refDark + surprise - risen);
}

/** Once a second while blinks are on. True if one is overdue. */
export function ageDark(): boolean {
  reach = 1.5 * countsASecond * (++sinceBlinkS + 1);
  return sinceBlinkS >= LONGEST_GAP_S;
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
