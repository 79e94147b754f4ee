// Under high-frequency ventilation, only a sigh or a pause gives an EtCO2: a flat stretch above the peaks.
import { max } from "../../hal/maths";
import type { Block } from "../signal/block";
import type { Breath } from "./results";

/** A plateau stands at least this far above the oscillation's peaks. */
const ABOVE_MMHG = 2;

/** The plateau so far, or 0 if there is none. */
let sighMmHg = 0;
let sighMs = 0;
/** The last block's mean if it was above the peaks, or else 0. */
let beforeMmHg = 0;

export function forgetSigh(): void {
  sighMmHg = beforeMmHg = 0;
}

function followAbove(block: Block, isFlat: boolean): void {
  if (beforeMmHg && isFlat) {
    // Carried on to the block's end, if the block before lay on the same slope.
    sighMmHg = max(sighMmHg, block.meanMmHg + (sighMmHg && (block.meanMmHg - beforeMmHg) / 2));
    sighMs = block.endMs;
  }
  beforeMmHg = block.meanMmHg;
}

/** Once a block. The peaks are at Infinity once the oscillation has ended. */
export function followSigh(block: Block, peaksMmHg: number, isFlat: boolean): Breath | undefined {
  let sigh: Breath | undefined;
  if (block.meanMmHg > peaksMmHg + ABOVE_MMHG) {
    followAbove(block, isFlat);
  } else if (beforeMmHg) {
    // If the peaks have only caught up with it, it was the oscillation moving to a new level.
    if (sighMmHg && (peaksMmHg === Infinity || block.meanMmHg < sighMmHg - ABOVE_MMHG))
      sigh = { endTidalMs: sighMs, etco2MmHg: sighMmHg, fico2MmHg: NaN, periodMs: NaN };
    forgetSigh();
  }
  return sigh;
}
