// Reads a recording's lines as events on one rising time base.
import { Failure } from "../../errors";
import type { CapnoEvent, ReplyEvent } from "../../protocol/events";
import { LineProblems, quote } from "../line-problems";
import type { Warn } from "../options";
import { plainWave } from "./plain-wave";
import { RECORDING_FORMAT, RECORDING_VERSION } from "./recording";
import { EVENTS, HEADER, type RecordingHeader } from "./recording-schema";
import type { TextFile } from "../text-file";

export type TimedEvent = Exclude<CapnoEvent, ReplyEvent>;

/** The gap that stands for a restart, when the host's clock saw no longer one. */
const RESTART_GAP_S = 1;

/** A clock that goes back further than this has restarted, though its boot line was lost. */
const BACKWARD_S = 1;

function parseObject(text: string): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return typeof value === "object" && value !== null ? (value as Record<string, unknown>) : undefined;
  } catch {
    return undefined;
  }
}

const headerIndex = (file: TextFile): number => file.head.findIndex((line) => line.trim() !== "");

export function isRecording(file: TextFile): boolean {
  return file.head[headerIndex(file)].trimStart().startsWith("{");
}

export function recordingHeader(file: TextFile): RecordingHeader {
  const first = parseObject(file.head[headerIndex(file)]);
  if (first?.format !== RECORDING_FORMAT) {
    throw new Failure(
      `${file.path} does not begin with a recording's header. Make one with --record, not --json.`,
    );
  }
  if (typeof first.version === "number" && first.version > RECORDING_VERSION) {
    throw new Failure(
      `${file.path} is a recording of format version ${first.version}, and this Capno reads up to version ` +
        `${RECORDING_VERSION}. Update Capno.`,
    );
  }
  const header = HEADER.safeParse(first);
  if (header.success) return header.data;
  throw new Failure(`${file.path}: the header's ${header.error.issues[0].path.join(".")} is damaged.`);
}

/** Device time begins again at each restart, so every later run is moved to follow the one before. */
class Timeline {
  private shiftS = 0;
  private latestS = -Infinity;
  private lastOfType = { wave: -Infinity, status: -Infinity };

  constructor(private readonly visit: (event: TimedEvent) => void) {}

  add(event: TimedEvent & { silenceS?: number }): void {
    const { type } = event;
    const keepsTime = type === "wave" || type === "status";
    const isRestart = type === "boot" || (keepsTime && event.t < this.lastOfType[type] - BACKWARD_S);
    if (isRestart && this.latestS > -Infinity) {
      const endS = this.latestS;
      const startS = endS + Math.max(RESTART_GAP_S, event.silenceS ?? 0);
      // Whole seconds keep the samples on the grid that they had.
      this.shiftS = Math.ceil(startS - event.t);
      this.lastOfType = { wave: -Infinity, status: -Infinity };
      this.visit({ type: "gap", t: endS, cause: "disconnected" });
    }
    if (keepsTime) this.lastOfType[type] = event.t;
    if (this.shiftS !== 0) event.t = Math.round((event.t + this.shiftS) * 1e6) / 1e6;
    if (keepsTime || type === "boot") {
      this.latestS = Math.max(this.latestS, event.t + (type === "wave" ? event.co2.length / event.hz : 0));
    }
    this.visit(event);
  }
}

/** Visits each event after the header. A line that is damaged or of an unknown type is reported. */
export async function forEachEvent(
  file: TextFile,
  warn: Warn,
  visit: (event: TimedEvent) => void,
): Promise<void> {
  const headerLine = headerIndex(file) + 1;
  const timeline = new Timeline(visit);
  const problems = new LineProblems(file.path);
  await file.forEachBatch((lines, firstLine) =>
    lines.forEach((text, i) => {
      const line = firstLine + i;
      if (line <= headerLine) return;
      const wave = plainWave(text);
      if (wave) return timeline.add(wave);
      if (text.trim() === "") return;
      const event = parseObject(text);
      if (event?.format === RECORDING_FORMAT) {
        throw new Failure(`${file.path}, line ${line}: a second recording begins here. Split the file.`);
      }
      if (typeof event?.type !== "string") return problems.add(line, "the line is cut off or damaged");
      // A reply has no time, and is kept in the file for people alone.
      if (event.type === "reply") return;
      const checked = EVENTS.get(event.type)?.safeParse(event);
      if (!checked) return problems.add(line, `this Capno knows no event of type ${quote(event.type)}`);
      if (checked.success) return timeline.add(event as unknown as TimedEvent);
      problems.add(line, `the ${event.type} event's ${String(checked.error.issues[0].path[0])} is damaged`);
    }),
  );
  problems.report(warn);
}
