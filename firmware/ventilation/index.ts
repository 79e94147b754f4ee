// From the waveform to breaths, or to an oscillation.
import { max } from "../../hal/maths";
import { BLOCK_MS } from "../vocabulary";
import type { Block } from "../signal/block";
import { breathPeriodMs, followBreaths, forgetBreaths, lastInspirationMs, skipBlink } from "./breaths";
import { FULL_MMHG } from "./judge";
import { judgeWindow, openWindow } from "./oscillation";
import { RUN_MS, SLOWEST_RHYTHM_MS } from "./physiology";
import type { Ventilation } from "./results";
import { followSigh, forgetSigh } from "./sighs";
import { hasSwung } from "./swings";
import { WINDOW_MS, addBlock } from "./window";

export type { Breath, Oscillation, Ventilation } from "./results";

const found = { isOscillating: false, ventilatedMs: -Infinity } as Ventilation;
/** How high the oscillation last reached. */
let peaksMmHg = 0;
let oscillatedMs = -Infinity;
let isInDoubt = false;

function followOscillation(block: Block, mode: number): void {
  const verdict = judgeWindow(block, mode);
  isInDoubt = !verdict.figures.hz;
  if (!isInDoubt) {
    peaksMmHg = verdict.figures.topMmHg || verdict.figures.meanMmHg;
    if (verdict.isOscillating) forgetBreaths();
  }
  if (verdict.isOscillating !== found.isOscillating) {
    // A plateau that outlasts the oscillation is reported, but it may be the start of an apnoea.
    const sigh = followSigh(block, Infinity, false);
    // If it is made of swings, they are reported as breaths.
    if (sigh && !hasSwung()) found.breath = sigh;
  }
  found.isOscillating = verdict.isOscillating;
  // An oscillation is still found in a window that it half fills.
  if (verdict.showsVentilation) oscillatedMs = block.endMs - BLOCK_MS - WINDOW_MS / 2;
  if (verdict.isOscillating) found.oscillation = verdict.figures;
}

/** Once for every block, trusted or not. It returns the same object each time. */
export function followVentilation(block: Block, mode: number): Ventilation {
  const phaseMs = block.endMs % 1000;
  found.breath = found.oscillation = undefined;
  const isFlat = addBlock(block);
  if (!block.trustedBlocks) {
    forgetSigh();
    if (block.isBlink) skipBlink(block);
    else forgetBreaths();
  } else if (found.isOscillating) {
    // Breaths are followed while the oscillation is in doubt, so that none is lost if it has ended.
    if (isInDoubt) followBreaths(block);
    const sigh = followSigh(block, peaksMmHg, isFlat);
    // With the mode forced, a hump in an apnoea would pass for one.
    if (sigh && (sigh.etco2MmHg > FULL_MMHG || block.endMs - oscillatedMs < SLOWEST_RHYTHM_MS)) {
      found.breath = sigh;
      oscillatedMs = max(oscillatedMs, sigh.endTidalMs - WINDOW_MS / 2);
    }
  } else {
    found.breath = followBreaths(block);
  }
  if (!phaseMs)
    openWindow(
      block,
      mode,
      !found.isOscillating && block.endMs - found.ventilatedMs < RUN_MS ? breathPeriodMs() : 0,
    );
  else if (phaseMs === BLOCK_MS) followOscillation(block, mode);
  // In time for the alarms, which come later in the second.
  if (found.breath || phaseMs === 3 * BLOCK_MS) found.ventilatedMs = max(oscillatedMs, lastInspirationMs());
  return found;
}
