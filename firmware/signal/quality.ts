// Decides, block by block, whether there are grounds to show a number. Nothing is sent before this has run.
import { max, min } from "../../hal/maths";
import { ADAPTER_FOGGED, OUT_OF_RANGE, SIGNAL_LOST } from "../bits";
import { BLOCK_MS } from "../vocabulary";
import type { Inspected, Levels } from "./block";
import { CREEPING, SPOILT } from "./channels";
import { watchBaseline } from "./drift";
import { measureNoise, restartNoise } from "./noise";

/** The noise estimate needs this many blocks. */
const WARM_UP_BLOCKS = 10;
/** After the warm-up, the noise is measured on one block in four. */
const NOISE_EVERY_MS = 4 * BLOCK_MS;
/** Great noise varies with the CO2, and one block in four could keep step with the breaths. So then each counts. */
const GREAT_NOISE_MMHG = 2;
/** A sample may pass the limit by this many times the noise. */
const SPIKE_IN_NOISES = 10;
/** A fault is named after this many bad blocks. Each takes four good ones to work off. */
const NAMED_AT = 3;
/** Spoilt blocks are named once they hide breaths: four gaps that come less than 8 s apart, or one of 2.6 s. */
const LOST_AT = 4;
const FOUND_AT = 3.6;
const LOSS_A_BLOCK = 0.25;
const RECOVERY_A_BLOCK = 1 / 40;

let warmUpBlocks = 0;
let wasClean = false;
let sensorFault = 0;
let suspicion = 0;
let lastSuspect = 0;
let loss = 0;

export function restartWarmUp(): void {
  warmUpBlocks = WARM_UP_BLOCKS;
  wasClean = false;
  restartNoise();
}

// Debounced both ways, so that a glitch raises no alarm and a fault in part of each breath does not flicker.
function weigh(suspect: number): void {
  if (suspect) {
    suspicion = min(suspicion + 1, NAMED_AT + 1);
    if (suspicion >= NAMED_AT && (!sensorFault || suspect === lastSuspect)) sensorFault = suspect;
  } else {
    suspicion -= 0.25;
    if (!suspicion) sensorFault = 0;
  }
  lastSuspect = suspect;
}

/** For a block that is not plainly in order, as the first never is. */
function inspectClosely(block: Inspected, levels: Levels, verdict: number): void {
  let suspect = verdict === SPOILT ? 0 : verdict;
  // The filter carries a bad sample into the next block, so that one is not used either.
  const isRead = !verdict && wasClean && !levels.isBlink;
  let isUsable = isRead;
  const topMmHg = max(block.meanMmHg, block.highMmHg - SPIKE_IN_NOISES * block.noiseMmHg);
  loss = max(0, min(LOST_AT, loss + (verdict !== SPOILT ? -RECOVERY_A_BLOCK : wasClean ? 1 : LOSS_A_BLOCK)));
  const lossFault = loss >= (block.fault & SIGNAL_LOST ? FOUND_AT : LOST_AT) ? SIGNAL_LOST : 0;
  wasClean = !verdict;
  if (warmUpBlocks) {
    warmUpBlocks--;
    if (isUsable) block.noiseMmHg = measureNoise(block.tenths);
  } else if (isUsable && !(topMmHg < block.range.limitMmHg)) {
    // Fog, or the offset of a warming head, can carry a sound reading off the curve.
    if (levels.slack > CREEPING || block.fault & ADAPTER_FOGGED) isUsable = false;
    else suspect = OUT_OF_RANGE;
  }
  if (suspect || (suspicion && !levels.isBlink)) weigh(suspect);
  const baselineFault = watchBaseline(block, levels, isRead && !suspect && !warmUpBlocks);
  block.fault = sensorFault | baselineFault | lossFault;
  block.sensorFault = verdict | sensorFault;
  block.isInDoubt = suspicion > 0 && !sensorFault;
  block.isWarmingUp = warmUpBlocks > 0;
  block.isBlink = levels.isBlink && !(verdict | block.fault);
  block.trustedBlocks = isUsable && !(suspect | block.fault | warmUpBlocks) ? block.trustedBlocks + 1 : 0;
}

/** Takes the channels' verdict on the block, and fills in the rest of it. */
export function inspect(block: Inspected, levels: Levels, verdict: number): void {
  block.endMs += BLOCK_MS;
  const isPlain = block.trustedBlocks && wasClean && !(verdict || suspicion || loss || levels.isBlink);
  if (isPlain && block.highMmHg < block.range.limitMmHg && !watchBaseline(block, levels, true))
    block.trustedBlocks++;
  else inspectClosely(block, levels, verdict);
  if ((!(block.endMs % NOISE_EVERY_MS) || block.noiseMmHg > GREAT_NOISE_MMHG) && block.trustedBlocks)
    block.noiseMmHg = measureNoise(block.tenths);
}
