// The gain in force. A correction that moved the wave at once could pass for a breath, so it may do so only amid real
// ones, on a warm head. Otherwise it is eased in, and what is left of it counts as doubt.
import { max, min } from "../hal/maths";
import { HAS_HEATER, HAS_SWITCH } from "./options";
import type { Inspected, Levels } from "./signal/block";
import { possibleFog } from "./signal/drift";
import type { State } from "./state";

/** This long after ventilation, an apnoea may have begun. */
const STILL_MS = 3000;
/** The share of a correction that is made in a second. */
const EASING = 0.02;

// A cold head's fog would magnify ripples, and carry breaths off the curve. So its wave is pressed down, by a share of
// the ratio a block that is no faster than a plateau sags...
const PRESSING = 0.002;
/** ...until its inspirations are this near zero, and its peaks are under the ceiling. */
const NEAR = 0.04;
const CEILING_MMHG = 45;
/** But never into the troughs, which are forgotten at this rate. */
const FORGETTING = 0.0015;

/** How far the wave could go down, and how far the last breath asked it to. */
let room = 0;
let owed = 0;
/** No fog could call for a lower gain. */
let least = 1;
/** What fog and the gain may have added to the wave, now and at the last breath. */
let added = 0;
let addedBefore = 0;
let raised = 1;

/** About the share of the ratio that so much CO2 takes, by the curve's usual bend. A glitch counts for little. */
function shareOf(mmHg: number, block: Inspected): number {
  return max(-2 * NEAR, mmHg / (block.range.perLightMmHg + 2 * max(0, mmHg)));
}

/** For each block of a cold head. */
export function keepOnCurve(block: Inspected, levels: Levels): void {
  room = min(room + FORGETTING, shareOf(block.lowMmHg || block.meanMmHg, block));
  const isHigh = room > (owed > 0 ? NEAR : 1) || (room > 0 && !(block.highMmHg < CEILING_MMHG));
  const step = min(room + NEAR, levels.gain < least ? -PRESSING : isHigh ? PRESSING : 0);
  levels.gain *= 1 - step;
  room -= step;
  owed -= PRESSING;
}

/** Once a second, with the right gain, and the doubt about the dark levels. */
export function steerGain(state: State, levels: Levels, right: number, dark: number): void {
  const block = state.block;
  const mayJump =
    HAS_HEATER && state.head.isCold
      ? block.isWarmingUp || block.fault
      : !block.trustedBlocks || block.endMs - state.ventilation.ventilatedMs < STILL_MS;
  levels.gain = mayJump ? right : levels.gain + (right - levels.gain) * EASING;
  if (HAS_HEATER) least = right * Math.exp(-possibleFog());
  // With no blinks these bounds move smoothly, and figures are shown as soon as the fog has gone.
  if (HAS_HEATER && !HAS_SWITCH && state.head.isCold) levels.gain = min(right, max(least, levels.gain));
  levels.held = 1 - levels.gain / right;
  if (HAS_HEATER) added = possibleFog() + dark - levels.held;
}

/**
 * For each breath of a cold head. No gas holds less than no CO2, so however thick the fog, the inspired level and what
 * has been added since bound the share by which the breath reads high. Gives that share.
 */
export function noteInspired(mmHg: number, block: Inspected): number {
  if (mmHg === mmHg) raised = owed = room = shareOf(mmHg, block);
  raised += max(0, added - addedBefore);
  addedBefore = added;
  return raised;
}
