// Named whole numbers and their limits. A table of them is flattened to ",name,lowest,highest,default,name,...".
// The build folds that into one text, which stays in flash.
import { CHOICES } from "../vocabulary";

type Values = Record<string, number>;

/** Longer than any field's three numbers. */
const NUMBERS_CHARS = 30;

/** NaN unless the text is a plain decimal integer: Espruino would read "010" as octal. */
export function parseInteger(text: string): number {
  const value = +text | 0;
  return "" + value === text ? value : NaN;
}

/** The lowest, the highest and the default. */
function numbersOf(table: string, name: string): string[] {
  return table.substr(table.indexOf("," + name + ",") + name.length + 2, NUMBERS_CHARS).split(",");
}

export function loadDefaults(values: Values, table: string): void {
  const cells = table.split(",");
  for (let at = 1; at < cells.length; at += 4) values[cells[at]] = +cells[at + 3];
}

export function fits(table: string, name: string, value: number): boolean {
  const numbers = numbersOf(table, name);
  return value >= +numbers[0] && value <= +numbers[1];
}

/** With their table, it leaves out those at their defaults. */
export function describePairs(values: Values, table?: string): string {
  let text = "";
  for (const name in values)
    if (!table || values[name] !== +numbersOf(table, name)[2]) text += " " + name + "=" + values[name];
  return text;
}

/** The names of a field's values, or else their range. */
function allowed(table: string, name: string): string {
  const start = CHOICES.indexOf(name + "=");
  return start < 0
    ? numbersOf(table, name).slice(0, 2).join("..")
    : CHOICES.substring(start + name.length + 1, CHOICES.indexOf(" ", start));
}

export function describeLimits(values: Values, table: string): string {
  let text = "";
  for (const name in values) text += " " + name + "=" + allowed(table, name);
  return text;
}

/** Reads " name=value" pairs into `changes`, for the names that `values` has. Gives the cause of a refusal, or "". */
export function readPairs(pairs: string, values: Values, table: string, changes: Values): string {
  let usedChars = 0;
  for (const name in values) {
    const start = pairs.indexOf(" " + name + "=");
    if (start >= 0) {
      const pair = pairs.substring(start, (pairs + " ").indexOf(" ", start + 1));
      usedChars += pair.length;
      const text = pair.substr(name.length + 2).toLowerCase();
      let value = parseInteger(text);
      if (!fits(table, name, value)) {
        const choices = allowed(table, name);
        value = choices.indexOf("|") < 0 ? -1 : choices.toLowerCase().split("|").indexOf(text);
        if (value < 0) return "out-of-range name=" + name + " allowed=" + choices;
      }
      changes[name] = value;
    }
  }
  return usedChars === pairs.length ? "" : "unknown-setting form=NAME=VALUE";
}
