import type { Warn } from "./options";

const LISTED = 10;

/** Without the control characters that would steer a terminal, or end a field early. */
export const printable = (text: string): string => text.replace(/\p{Cc}/gu, " ");

/** A cell's text for a message. */
export function quote(text: string): string {
  const shown = text.length > 60 ? `${text.slice(0, 60)}...` : text;
  return `"${printable(shown)}"`;
}

/** The lines of a file that could not be used. A run with one cause is reported once. */
export class LineProblems {
  count = 0;
  private readonly runs: { from: number; to: number; problem: string }[] = [];
  private unlisted = 0;
  private lastLine = 0;

  constructor(
    private readonly path: string,
    private readonly place = "line",
  ) {}

  /** Such as "FILE, lines 7-9". */
  at(from: number, to = from): string {
    return `${this.path}, ${from === to ? `${this.place} ${from}` : `${this.place}s ${from}-${to}`}`;
  }

  add(line: number, problem: string): void {
    this.count++;
    this.lastLine = line;
    const run = this.runs.at(-1);
    if (run?.problem === problem && run.to === line - 1) run.to = line;
    else if (this.runs.length < LISTED) this.runs.push({ from: line, to: line, problem });
    else this.unlisted++;
  }

  /** Each run, as "FILE, line 7: the problem". */
  describe(): string[] {
    return this.runs.map(({ from, to, problem }) => `${this.at(from, to)}: ${problem}`);
  }

  report(warn: Warn): void {
    for (const run of this.describe()) warn(`${run}. Left out.`);
    if (this.unlisted > 0) {
      warn(
        `${this.path}: ${this.unlisted} more ${this.place}s were left out, the last being ${this.place} ${this.lastLine}.`,
      );
    }
  }
}
