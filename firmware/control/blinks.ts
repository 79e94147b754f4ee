// When to blink. Each blink hides 0.6 s, so they are spent where the dark levels may have moved.
import { max, min } from "../../hal/maths";
import { WIRING_FAULTS } from "../bits";
import type { Inspected } from "../signal/block";
import { beginBlink, movedSinceBlink, switchFault } from "../signal/dark";
import { driftDoubt } from "../signal/drift";

/** So blinks take under 2 % of the time. */
const GAP_S = 31;
/** A move of the reference by this share of the light is worth a blink... */
const NOTICEABLE = 0.004;
/** ...and this doubt, which would soon cost the figures, is worth an early one. So many are kept in hand. */
const URGENT_DOUBT = 0.01;
const EARLY_BLINKS = 6;
/** A cold head shows no figures, and blinks would only hide its breaths. */
const COLD_DOUBT = 0.06;
/** They are earned back at this rate a second, and faster while the head is cold. */
const EARNED = 1 / 20;
const EARNED_COLD = 1 / 5;

/** The inspired level wanders by this much, and half a sample's noise. */
const WANDER_MMHG = 0.35;

let triedS = GAP_S;
let leastMmHg = Infinity;
let unchecked = 0;
let early = EARLY_BLINKS;

/**
 * An offset that rises as the light falls leaves the reference still, and shows only in the inspired level. So until a
 * blink has looked, a rise of that may be no gas. Gives the share by which it would then have the ratio wrong.
 */
export function uncheckedRise(fico2MmHg: number, block: Inspected): number {
  if (fico2MmHg < leastMmHg) leastMmHg = fico2MmHg;
  unchecked =
    max(0, fico2MmHg - leastMmHg - WANDER_MMHG - block.noiseMmHg / 2 || 0) / block.range.perLightMmHg;
  return unchecked;
}

/** Once a second, with the whole doubt about the ratio, of which a blink cannot mend the drift's. Gives the switch's fault, or 0. */
export function scheduleBlink(block: Inspected, doubt: number, isCold: boolean): number {
  const fault = switchFault();
  const moved = movedSinceBlink();
  if (!triedS) {
    leastMmHg = Infinity;
    unchecked = 0;
  }
  const mendable = max(min(moved, doubt - driftDoubt()), unchecked);
  early = min(EARLY_BLINKS, early + (isCold ? EARNED_COLD : EARNED));
  const isDue =
    ++triedS < GAP_S
      ? early >= 1 && triedS > 2 && !fault && mendable > (isCold ? COLD_DOUBT : URGENT_DOUBT)
      : fault || !(moved + unchecked < NOTICEABLE);
  // A blink must not put off the naming of a fault, and a broken channel cannot show it.
  if (isDue && !(block.isInDoubt || block.fault & WIRING_FAULTS) && beginBlink()) {
    if (triedS < GAP_S) early--;
    triedS = 0;
  }
  return fault;
}
