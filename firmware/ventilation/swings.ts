// Splits the signal into swings, a step at a time. Whether a swing was a breath is for judge.ts to say.
// Between swings the signal is turned upside down, so one loop serves both phases.
import { max, min, sum } from "../../hal/maths";
import { WAVE_HZ } from "../options";
import { BLOCK_MS } from "../vocabulary";
import { glitchBase } from "./glitches";
import { LONGEST_HEARTBEAT_MS, RIPPLE_MMHG, SHORTEST_BREATH_MS } from "./physiology";

/** A rise, and then a fall by half of it. */
export interface Swing {
  troughMmHg: number;
  topMmHg: number;
  sizeMmHg: number;
  startMs: number;
  /** The end of the plateau. */
  endTidalMs: number;
  endMs: number;
  widthMs: number;
  /** How long the trough and the top last, in times that the edge into each would take at its steepest. */
  troughFlatness: number;
  topFlatness: number;
}

export const STEP_MS = 40;
/** A step is followed once the three after it are known. */
export const STEP_DELAY_MS = 3 * STEP_MS;
const STEP_SAMPLES = (WAVE_HZ * STEP_MS) / 1000;
const MMHG_PER_SUM = 1 / (10 * STEP_SAMPLES);
/** A swing starts with a rise by this much, or by more than the noise can make. */
const SMALLEST_RISE_MMHG = 1.5;
/** Noise is averaged over this many steps at most, or a fast breath's trough would never be reached. */
const MOST_AVERAGED = 4.5;
/** A plateau sags by no more than 5 mmHg a second. */
const SAG_MMHG = (5 * STEP_MS) / 1000;

let parts: Int16Array[];
// Five steps in a row, in mmHg. The one in hand is the second.
let before = 0;
let inHand = 0;
let middle = 0;
let late = 0;
let newest = 0;
/** A middle step that stands out from both ends by this much may be a glitch. */
let pulseMmHg = 0;

/** 1 during a swing, and -1 between swings. */
let sign = -1;
/** The end of the step in hand. */
let stepMs = 0;

// The level follows a change at once until it is within the noise of it, and then averages.
let levelMmHg = 0;
let bandMmHg = 0;
let memory = 0;
let changeMmHg = 0;
let steepestMmHg = 0;

// A phase ends when the level turns this far from its peak.
let peakMmHg = 0;
let peakMs = 0;
let turnMmHg = 0;
let riseMmHg = 0;
/** The plateau follows the level up at once, and down only as fast as a plateau sags. */
let plateauMmHg = 0;
let plateauMs = 0;

/** The swing that is under way, or else the last. */
let swing = {} as Swing;
/** The inspired level may have risen past half way. So from then on, any sudden drop ends a swing. */
let dropFromMs = Infinity;

function turnOver(): void {
  sign = -sign;
  steepestMmHg = changeMmHg = -changeMmHg;
  plateauMmHg = peakMmHg = levelMmHg = -levelMmHg;
  plateauMs = peakMs = stepMs;
}

/** For the first block after a gap. Unless that was a blink, what came before is no guide. */
export function resumeSwings(tenths: Int16Array, nowMs: number, isLost: boolean): void {
  if (!parts)
    parts = [0, 1, 2, 3, 4].map((at) => tenths.subarray(at * STEP_SAMPLES, (at + 1) * STEP_SAMPLES));
  // The jump across a gap is no edge: a blink may have moved the level.
  levelMmHg = inHand = middle = late = newest = sum(parts[0]) * MMHG_PER_SUM;
  if (isLost) {
    sign = 1;
    changeMmHg = 0;
    dropFromMs = Infinity;
    swing = { topMmHg: NaN, endMs: nowMs } as Swing;
    turnOver();
  } else {
    levelMmHg *= sign;
  }
}

/** Once a second. */
export function adaptSwings(noiseMmHg: number): void {
  pulseMmHg = 1 + 2 * noiseMmHg;
  // A step's mean has 0.4 of a sample's noise, so this is three of its standard deviations.
  bandMmHg = 1.2 * noiseMmHg + 0.1;
  memory = 1 - 1 / min(MOST_AVERAGED, 2.5 + 1.5 * noiseMmHg);
  riseMmHg = max(SMALLEST_RISE_MMHG, min(2 * bandMmHg, RIPPLE_MMHG + noiseMmHg / 2));
  if (sign < 0) turnMmHg = riseMmHg;
}

/** Noise makes the steepest step steeper, and would make a ripple look sharp. */
function flatness(ms: number, sizeMmHg: number): number {
  return (ms * (steepestMmHg - pulseMmHg / 7)) / STEP_MS / sizeMmHg;
}

function beginSwing(): void {
  // Timed by the area under its first steps, since a step is a tenth of a breath at 150 a minute.
  const startMs = stepMs - STEP_MS * max(0, min(2, (inHand + middle + 2 * peakMmHg) / (late + peakMmHg)));
  swing = {
    troughMmHg: -peakMmHg,
    startMs: startMs,
    troughFlatness: flatness(startMs - swing.endMs, swing.topMmHg + peakMmHg),
  } as Swing;
  dropFromMs = startMs + LONGEST_HEARTBEAT_MS + SHORTEST_BREATH_MS;
  turnOver();
  turnMmHg = (peakMmHg - swing.troughMmHg) / 2;
}

function endSwing(): Swing {
  swing.endMs = stepMs - STEP_MS * max(0, min(1, (levelMmHg - peakMmHg + turnMmHg) / changeMmHg));
  swing.topMmHg = peakMmHg;
  swing.topFlatness = flatness(
    (swing.widthMs = swing.endMs - swing.startMs),
    (swing.sizeMmHg = peakMmHg - swing.troughMmHg),
  );
  // A swing that ebbs away has no plateau but its top.
  swing.endTidalMs =
    (plateauMmHg - levelMmHg > min(turnMmHg / 4, riseMmHg) ? plateauMs : peakMs) - STEP_MS / 2;
  dropFromMs = Infinity;
  turnOver();
  turnMmHg = riseMmHg;
  return swing;
}

function mendGlitch(): void {
  const base = glitchBase(before, inHand, middle, late, newest, sign * changeMmHg, stepMs);
  if (base === base) {
    const cut = middle > base ? min : max;
    inHand = cut(inHand, base);
    middle = base;
    late = cut(late, base);
  }
}

/** Follows a block's five steps, and hands over each swing as it ends. */
export function followSwings(blockEndMs: number, onSwing: (swing: Swing) => void): void {
  "jit";
  let held;
  let at = 0;
  stepMs = blockEndMs - (BLOCK_MS + STEP_DELAY_MS);
  do {
    stepMs += STEP_MS;
    before = inHand;
    inHand = middle;
    middle = late;
    late = newest;
    newest = sum(parts[at]) * MMHG_PER_SUM;
    if (
      middle - before > pulseMmHg
        ? middle - newest > pulseMmHg
        : before - middle > pulseMmHg && newest - middle > pulseMmHg
    )
      mendGlitch();
    held = (changeMmHg = inHand * sign - levelMmHg) * memory;
    levelMmHg += changeMmHg -= held > bandMmHg ? bandMmHg : held < -bandMmHg ? -bandMmHg : held;
    if (changeMmHg > steepestMmHg) steepestMmHg = changeMmHg;
    if (levelMmHg > (plateauMmHg -= SAG_MMHG)) {
      plateauMmHg = levelMmHg;
      plateauMs = stepMs;
    }
    if (levelMmHg > peakMmHg) {
      peakMmHg = levelMmHg;
      peakMs = stepMs;
      if (sign > 0) turnMmHg = (peakMmHg - swing.troughMmHg) / 2;
    } else if (
      peakMmHg - levelMmHg > turnMmHg ||
      (stepMs > dropFromMs && plateauMmHg - levelMmHg > riseMmHg)
    ) {
      if (sign > 0) onSwing(endSwing());
      else beginSwing();
    }
  } while (++at < BLOCK_MS / STEP_MS);
}

/** The lowest that the signal has been since the last swing ended. */
export function lowestMmHg(): number {
  return sign < 0 ? -peakMmHg : swing.troughMmHg;
}

/** Whether a swing has begun since the signal was last lost. */
export function hasSwung(): boolean {
  return swing.troughMmHg < Infinity;
}

/** The swing that is under way, as far as it has come. */
export function openSwing(): Swing | undefined {
  if (sign < 0) return undefined;
  swing.topMmHg = peakMmHg;
  return swing;
}
