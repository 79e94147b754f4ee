// Wires the firmware to the hardware. All work is done on a tick, and listeners only take note.
import {
  feedWatchdog,
  restart,
  setPollingTick,
  setTimedTick,
  startSampling,
  takeBlock,
  type Listeners,
} from "../hal/hardware";
import { isSounding, pauseAudio } from "./alarms/annunciator";
import { receiveFrames, serveCapnostat } from "./capnostat/parser";
import { finishCapnostatBlock } from "./capnostat/stream";
import { applyCalibration } from "./control/apply";
import { erasureCount } from "./config/journal";
import { loadStore } from "./config/store";
import { startZero } from "./control/zero";
import { AUX_IS_PACED, CAPNOSTAT, IS_NRF52 } from "./options";
import { processBlock } from "./pipeline";
import { grantRadio } from "./protocol/access";
import { UART, flush, flushAux, flushUart, needsFlush, unsent } from "./protocol/outbox";
import { sendBoot, sendError, sendZero } from "./protocol/reports";
import { mayHaveCommand, receiveFromAux, receiveFromUart, resetAux, serve } from "./protocol/server";
import { sendStatus } from "./protocol/status";
import type { State } from "./state";

const LONG_PRESS_S = 2;
/** It fails the checksum, and so does the start of a command before it. */
const GARBLED = CAPNOSTAT ? "\x80\x01\x01" : "*\n";

/** Undefined until the first block. */
let state: State | undefined;
/** How many erasures there had been as the last tick began, or -1 once what they spoilt has been refused. */
let erasures = 0;

function tick(): void {
  erasures = erasureCount();
  if (!IS_NRF52) setPollingTick(tick);
  if (CAPNOSTAT) finishCapnostatBlock();
  const readings = takeBlock();
  if (readings) state = processBlock(readings);
  else flush();
  if (AUX_IS_PACED) flushAux();
  // Before any command, since "unlock" must be able to cancel it.
  if (IS_NRF52) setTimedTick(tick, !!readings && (CAPNOSTAT || needsFlush() || mayHaveCommand()));
  if (readings && mayHaveCommand()) serve(state as State);
  if (CAPNOSTAT && state) {
    serveCapnostat(state);
    flushUart();
  }
}

// What came during an erase has gaps. It is refused once, so that its sender knows, and none of it is obeyed.
function onUart(data: string): void {
  const isWhole = erasures === erasureCount();
  if (isWhole || erasures >= 0) (CAPNOSTAT ? receiveFrames : receiveFromUart)(isWhole ? data : GARBLED);
  if (!isWhole) erasures = -1;
}

// One press does one thing, so that silencing an alarm never lets a stranger in.
function onButton(heldS: number): void {
  if (!state) return;
  if (heldS >= LONG_PRESS_S) sendZero(state.block.endMs, startZero(state) || "started");
  else if (isSounding()) pauseAudio(true, state.block.endMs);
  else grantRadio(state.block.endMs);
}

function onAuxChange(connected: boolean): void {
  resetAux(connected);
  // The next status, and its time on the air, could take over a second.
  if (connected && state && state.alarms | state.block.fault) sendStatus(state);
}

function onException(error: unknown): void {
  sendError(state ? state.block.endMs : 0, "" + error);
  restart(unsent(UART));
}

export function listeners(): Listeners {
  return {
    onUart: onUart,
    onAux: receiveFromAux,
    onAuxChange: onAuxChange,
    onButton: onButton,
    onException: onException,
  };
}

export function start(): void {
  loadStore();
  applyCalibration();
  sendBoot();
  feedWatchdog();
  startSampling();
  setTimedTick(tick, false);
}
