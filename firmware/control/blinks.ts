// When to blink. Each blink hides 0.6 s, so they are spent where the dark levels may have moved.
import { min } from "../../hal/maths";
import { WIRING_FAULTS } from "../bits";
import { HAS_HEATER } from "../options";
import type { Inspected } from "../signal/block";
import { ageDark, beginBlink, switchFault } from "../signal/dark";

/** So blinks take under 2 % of the time. */
const GAP_S = 31;
/** This doubt is worth a blink... */
const NOTICEABLE = 0.0025;
/** ...and this, which would soon cost the figures, is worth an early one. So many are kept in hand. */
const URGENT_DOUBT = 0.01;
const EARLY_BLINKS = 6;
/** A cold head shows no figures, and blinks would only hide its breaths. */
const COLD_DOUBT = 0.065;
/** They are earned back at this rate a second, and faster while the head is cold. */
const EARNED = 1 / 20;
const EARNED_COLD = 1 / 5;

let triedS = GAP_S;
let early = EARLY_BLINKS;

/** Once a second, with the doubt that a blink could settle. Gives the switch's fault, or 0. */
export function scheduleBlink(block: Inspected, doubt: number, isCold: boolean): number {
  const fault = switchFault();
  const isOld = ageDark();
  early = min(EARLY_BLINKS, early + (isCold ? EARNED_COLD : EARNED));
  // A build that withholds no figure would only lose breaths to early blinks.
  const isDue =
    ++triedS < GAP_S
      ? HAS_HEATER && early >= 1 && triedS > 2 && !fault && doubt > (isCold ? COLD_DOUBT : URGENT_DOUBT)
      : fault || isOld || !(doubt < NOTICEABLE);
  // A blink must not put off the naming of a fault, and a broken channel cannot show it.
  if (isDue && !(block.isInDoubt || block.fault & WIRING_FAULTS) && beginBlink()) {
    if (triedS < GAP_S) early--;
    triedS = 0;
  }
  return fault;
}
