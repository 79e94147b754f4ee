// Wakes the firmware as seldom as will do, since each waking costs the interpreter time. The ticks are set one at
// a time, since an interval's would come in a burst after a hold-up.
import { BLOCKS_A_SECOND, IS_NRF52 } from "../build";
import { max } from "../maths";
import { SCAN_WORDS, WORD_MS } from "./ring";
import { isBehind, sinceBlockS } from "./sampling";

/**
 * An nRF52 samples by the clock of getTime, so a tick can follow each block closely, and one more feeds the links
 * if they need it. The Pico's blocks have to be looked for.
 */
export const TICK_S = 1 / BLOCKS_A_SECOND / (IS_NRF52 ? 2 : 3);
/** By then the next block's last frame is converted. */
const NEXT_BLOCK_MS = 200 + SCAN_WORDS * WORD_MS + 2.4;
const HALF_BLOCK_MS = 100;
/** The least time between two ticks' bursts, in which the radio's queue empties. */
const CATCH_UP_MS = 50;

/** On the Pico, as a tick starts. */
export function setPollingTick(tick: () => void): void {
  setTimeout(tick, isBehind() ? CATCH_UP_MS : 1000 * TICK_S);
}

/** For the first tick, and on an nRF52 once a tick's block is done with. */
export function setTimedTick(tick: () => void, wantsHalfway: boolean): void {
  const dueMs = NEXT_BLOCK_MS - 1000 * sinceBlockS();
  setTimeout(tick, dueMs < CATCH_UP_MS ? CATCH_UP_MS : wantsHalfway ? max(0, dueMs - HALF_BLOCK_MS) : dueMs);
}
