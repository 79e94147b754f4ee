import Papa from "papaparse";
import { clockText, type WallClock } from "../../signal/wall-clock";

export type Cell = string | number | boolean | null | undefined;

/** Larger batches outlive the collector's quick passes, and pile up as garbage. */
const BATCH_ROWS = 100;

/** CSV text in batches. Text that a spreadsheet would run as a formula gets an apostrophe before it. */
export function* csvText(headings: readonly string[], rows: Iterable<Cell[]>): Generator<string> {
  const format = (batch: Cell[][]): string =>
    Papa.unparse(batch, { newline: "\n", escapeFormulae: /^\s*[-+=@\t\r]/ }) + "\n";
  let batch: Cell[][] = [[...headings]];
  for (const row of rows) {
    if (batch.length === BATCH_ROWS) {
      yield format(batch);
      batch = [];
    }
    batch.push(row);
  }
  yield format(batch);
}

/** Adds the clock time of the first column's seconds, if there is a clock. It comes last, so the others keep their places. */
export function withClock(
  clock: WallClock | null,
  headings: string[],
  rows: Iterable<Cell[]>,
): [string[], Iterable<Cell[]>] {
  function* timed(known: WallClock): Generator<Cell[]> {
    for (const row of rows) yield [...row, clockText(known, row[0] as number)];
  }
  return clock ? [[...headings, "clock"], timed(clock)] : [headings, rows];
}
