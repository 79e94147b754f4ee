// One way to run the firmware for a set time, on either engine.
import type { VirtualBoard } from "../../sim/board/virtual-board";
import { runOnLinux, type InterpreterRun } from "../../sim/interpreter/linux";
import { TapeRecorder } from "../../sim/interpreter/tape";
import type { Firmware } from "../build/firmware";
import { Failure, messageOf } from "../errors";

export type Engine = "virtual" | "espruino";

export interface Run {
  firmware: Firmware;
  /** Not yet started. The real interpreter gets the same flash and the same readings. */
  board: VirtualBoard;
  seconds: number;
  /** What the UART receives at the start of each whole second. */
  input?: Record<number, string>;
  /** Runs the virtual board to this time, where more than the board needs running. */
  advance?: (toS: number) => void;
  /** Awaited after each second, so that a view can keep up. */
  pace?: () => Promise<void>;
  signal?: AbortSignal;
}

type OnData = (data: string, timeS?: number) => void;

/** The event loop gets a turn this often, so that output drains and Ctrl-C is heard. */
const YIELD_EVERY_S = 60;

async function runVirtual(run: Run, onData: OnData, tape?: TapeRecorder): Promise<void> {
  const { board, seconds, input, advance = (toS) => board.runUntil(toS) } = run;
  board.options.tape = tape;
  board.onData = (port, data, timeS) => port === "uart" && onData(data, timeS);
  advance(0);
  tape?.endStartUp();
  for (let second = 0; second < seconds && !run.signal?.aborted; second++) {
    if (input?.[second]) board.send("uart", input[second]);
    advance(Math.min(seconds, second + 1));
    tape?.endSecond(input?.[second]);
    if (run.pace) await run.pace();
    if (second % YIELD_EVERY_S === 0) await new Promise(setImmediate);
  }
}

/** Runs the virtual board, and gives what a real interpreter needs to go through the same. */
async function recordRun(run: Run): Promise<InterpreterRun> {
  const radioConnected = run.board.auxConnected;
  const tape = new TapeRecorder();
  await runVirtual({ ...run, pace: undefined }, () => {}, tape);
  return { ...tape.recording, bundle: run.firmware, radioConnected };
}

async function runReal(run: Run, onData: OnData): Promise<void> {
  const executable = process.env.ESPRUINO_BIN;
  if (!executable)
    throw new Failure("--engine espruino needs ESPRUINO_BIN to name Espruino's Linux executable.");
  const recorded = await recordRun(run);
  try {
    await runOnLinux(executable, recorded, onData, run.signal);
  } catch (error) {
    if (run.signal?.aborted) return;
    throw new Failure(`cannot run ESPRUINO_BIN (${executable}): ${messageOf(error)}`);
  }
}

/** Hands over the UART's bytes, and on the virtual board the time at which the last of them left. */
export function runEngine(engine: Engine, run: Run, onData: OnData): Promise<void> {
  return engine === "espruino" ? runReal(run, onData) : runVirtual(run, onData);
}
