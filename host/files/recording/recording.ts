// Writes a recording: JSON Lines, a header and then one event a line. docs/files.md defines the format.
import { VERSION } from "../../package-root";
import type { CapnoEvent } from "../../protocol/events";
import { createOutput } from "../output-file";

export const RECORDING_FORMAT = "capno-recording";
export const RECORDING_VERSION = 1;

export interface Recorder {
  write(event: CapnoEvent): void;
  close(): void;
  /** The file's name and what it holds so far, in a sentence. */
  describe(): string;
}

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** Nothing is held back in the process, so killing it loses at most the line being written. */
export function createRecorder(
  path: string,
  options: { overwrite: boolean; source: string; isSimulated?: boolean },
): Recorder {
  const file = createOutput(path, options.overwrite);
  const writeLine = (value: object): void => file.write(JSON.stringify(value) + "\n");
  writeLine({
    format: RECORDING_FORMAT,
    version: RECORDING_VERSION,
    startedAt: new Date().toISOString(),
    source: options.source,
    software: VERSION,
    ...(options.isSimulated && { simulated: true }),
  });

  let heardAtMs = Date.now();
  const held = { seconds: 0, breath: 0, mark: 0 };
  return {
    write(event) {
      if (event.type === "wave") held.seconds += event.co2.length / event.hz;
      else if (event.type === "breath" || event.type === "mark") held[event.type]++;
      if (event.type !== "wave" && event.type !== "status" && event.type !== "boot") return writeLine(event);
      // A restarted device cannot say how long it was off, so the host's clock has to.
      const silenceS = (Date.now() - heardAtMs) / 1000;
      heardAtMs = Date.now();
      writeLine(silenceS >= 2 ? { ...event, silenceS } : event);
    },
    close: file.close,
    describe: () =>
      `${path}: a Capno recording of ${held.seconds.toFixed(0)} s, with ${counted(held.breath, "breath")} and ${counted(held.mark, "mark")}.`,
  };
}
