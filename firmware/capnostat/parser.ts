// Reads the host's frames, one a tick, so that a flood cannot crowd out the stream.
import { max } from "../../hal/maths";
import type { State } from "../state";
import { BAD_CHECKSUM, INTERRUPTED, TIMED_OUT, TOO_FEW_BYTES, refuse, runFrame } from "./commands";

const MAX_WAITING = 256;
const BYTES_A_CALL = 12;
const KEPT_AFTER_DAMAGE = 20;
const TIMEOUT_MS = 500;

const NOTHING = 0;
const WHOLE = 1;

let waiting = "";
/** The frame so far. Empty between frames. */
let bytes: number[] = [];
let whole: number[];
let total = 0;
let startedMs = 0;

export function receiveFrames(data: string): void {
  // The newest bytes are kept, since a host repeats what went unanswered.
  if (waiting.length + data.length > MAX_WAITING) {
    waiting = "";
    bytes = [];
  }
  waiting += data.substr(max(0, data.length - MAX_WAITING));
}

/** Gives NOTHING, WHOLE, or the cause of a NACK. */
function take(byte: number, state: State): number {
  const inFrame = bytes.length > 0;
  if (byte & 0x80) {
    bytes = [(total = byte)];
    startedMs = state.block.endMs;
    return inFrame ? INTERRUPTED : NOTHING;
  }
  total += byte;
  if (!inFrame || bytes.push(byte) < bytes[1] + 2) return NOTHING;
  whole = bytes;
  bytes = [];
  if (!whole[1]) return TOO_FEW_BYTES;
  return total & 0x7f ? BAD_CHECKSUM : WHOLE;
}

/** True if a frame is whole. */
function takeWaiting(state: State): boolean {
  let at = 0;
  let outcome = NOTHING;
  while (!outcome && at < BYTES_A_CALL && at < waiting.length)
    outcome = take(waiting.charCodeAt(at++), state);
  waiting = waiting.substr(at);
  if (outcome > WHOLE) {
    refuse(outcome);
    // Noise would otherwise draw one NACK a call for most of a minute.
    if (waiting.length > KEPT_AFTER_DAMAGE) {
      waiting = waiting.substr(waiting.length - KEPT_AFTER_DAMAGE);
      bytes = [];
    }
  }
  return outcome === WHOLE;
}

export function serveCapnostat(state: State): void {
  if (waiting) {
    if (takeWaiting(state)) runFrame(whole[0], whole.slice(2, -1), state);
  } else if (bytes[0] && state.block.endMs - startedMs > TIMEOUT_MS) {
    bytes = [];
    refuse(TIMED_OUT);
  }
}
