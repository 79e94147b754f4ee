// The summary that `analyze` prints.
import { airwayFacts } from "./airway-facts";
import type { Run } from "./columns";
import * as facts from "./facts";
import { shownSteps, type ShownColumn, type ShownTable } from "./step-table";
import type { Facts } from "./words";
import { printable } from "../files/line-problems";

const LONGEST_LABEL = 24;
const TABLE_WIDTH = 78;

type Section = [title: string, lines: string[]];

const listed = (list: Facts): string[] => list.map(([label, value]) => `${label.padEnd(22)} ${value}`);

/** A long name keeps its end too, as that is where the names of runs differ. */
function padded({ label, unit, cells }: ShownColumn, isName: boolean): string[] {
  const texts = [label, unit, ...cells].map((text) =>
    text.length > LONGEST_LABEL ? `${text.slice(0, 9)}...${text.slice(12 - LONGEST_LABEL)}` : text,
  );
  const width = texts.reduce((widest, { length }) => Math.max(widest, length), 0);
  return texts.map((text) => (isName ? text.padEnd(width) : text.padStart(width)));
}

const beside = (left: string[], right: string[]): string[] =>
  left.map((line, row) => `${line}  ${right[row]}`);

/** A table that is too wide goes on below, with its names again, and without the rows that are empty there. */
function tableLines(table: ShownTable): string[] {
  const names = table.names.map((column) => padded(column, true)).reduce(beside);
  const blocks = [names];
  for (const texts of table.figures.map((column) => padded(column, false))) {
    if (blocks[blocks.length - 1][0].length + 2 + texts[0].length > TABLE_WIDTH) blocks.push(names);
    blocks.push(beside(blocks.pop() as string[], texts));
  }
  const hasFigures = (line: string, row: number): boolean =>
    row < 2 || /\d/.test(line.slice(names[row].length));
  return blocks.flatMap((lines) => ["", ...lines.filter(hasFigures)]);
}

const stepSection = (runs: Run[]): Section => [
  "Steps (once settled; ± a standard deviation)",
  shownSteps(runs, true).flatMap(tableLines).slice(1),
];

const sectionsOf = (run: Run): Section[] => [
  ["Levels withheld (rates and times still count)", listed(facts.withheldFacts(run))],
  ["Breaths (medians)", listed(facts.breathFacts(run))],
  stepSection([run]),
  ["High-frequency ventilation", listed(facts.oscillationFacts(run))],
  ["Flow and pressure", listed(airwayFacts(run))],
  ["Agreement (this file less the reference)", listed(facts.comparisonFacts(run))],
  ["Gases", listed(facts.gasFacts(run))],
  ["Alarms", listed(facts.alarmFacts(run, (id) => id))],
  ["File", listed([...facts.fileFacts(run), ...facts.spectrumFacts(run)])],
  ["Space-suit washout procedure (means of accepted breaths)", listed(facts.suitFacts(run))],
];

const comparedSections = (runs: Run[]): Section[] => [
  stepSection(runs),
  ...runs.map((run): Section => [run.path, listed(facts.runFacts(run, (id) => id))]),
];

export function summaryText(runs: Run[]): string {
  const simulated = facts.simulatedNotice(runs);
  const plain = (line: string): string => printable(line).trimEnd();
  return [
    [runs.map(({ path }) => path).join(", "), ...(simulated ? [simulated] : [])],
    ...(runs.length > 1 ? comparedSections(runs) : sectionsOf(runs[0]))
      .filter(([, lines]) => lines.length > 0)
      .map(([title, lines]) => [title, ...lines.map((line) => `  ${line}`)]),
  ]
    .map((lines) => lines.map(plain).join("\n"))
    .join("\n\n");
}
