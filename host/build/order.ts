// Espruino finds a global by walking the list of them, oldest first, and it does not hoist. So the names
// that are used most are created first, and then every function.
import type { Program } from "acorn";
import { edited } from "./edits";
import type { Heat } from "./heat";
import { isConstant } from "./scope";
import { parseScript, topLevelNames } from "./syntax";

/** Every built-in member is first looked for under these classes, which are globals too. */
const CLASSES = '"".length;[].length;new Int16Array(1).length;(0).toString;';
/** Espruino looks these up less often. Each statement creates a global, and is for code that has its word. */
const LESSER_CLASSES = {
  setRSSIHandler: "NRF.setRSSIHandler();",
  Int32Array: "Int32Array;",
  Uint24Array: "Uint24Array;",
};

/** An nRF52's watchdog runs on through a restart, and reading the program takes over a second. */
const FEED = "E.kickWatchdog();";

/** The instructions that a place at the front saves each look-up, and its bytes for a name whose value must wait. */
const [SAVED, BYTES] = [3000, 3];

/** The statement that creates each global which needs no other. */
function freeStanding(code: string, program: Program): Map<string, string> {
  const globals = topLevelNames(program);
  return new Map(
    program.body.flatMap((each): [string, string][] => {
      if (each.type === "FunctionDeclaration") return [[each.id.name, edited(code, each)]];
      if (each.type !== "VariableDeclaration") return [];
      return each.declarations
        .filter(({ init }) => !init || isConstant(init, globals))
        .map((declarator) => [edited(code, declarator.id), `var ${edited(code, declarator)};`]);
    }),
  );
}

function joinDeclarations(statements: string[]): string {
  const isVar = (text = ""): boolean => text.startsWith("var ");
  return statements
    .map((text, at) => (isVar(text) && isVar(statements[at - 1]) ? text.slice("var ".length) : text))
    .map((text, at) => (isVar(statements[at]) && isVar(statements[at + 1]) ? text.replace(/;$/, ",") : text))
    .join("");
}

/** A byte of Storage is worth `byteWorth` instructions a second. */
export function putHotNamesFirst(code: string, heat: Heat, byteWorth: number): string {
  const heatOf = (name: string): number => heat.get(name) ?? 0;
  const program = parseScript(code);
  const free = freeStanding(code, program);
  const hot = topLevelNames(program)
    .filter((name) => heatOf(name) * SAVED > (free.has(name) ? 0 : BYTES * byteWorth))
    .sort((a, b) => heatOf(b) - heatOf(a));
  const cold = [...free].flatMap(([name, text]) => (hot.includes(name) ? [] : text));
  const rest = program.body.flatMap((each) => {
    if (each.type === "FunctionDeclaration") return [];
    if (each.type !== "VariableDeclaration") return edited(code, each);
    const waiting = each.declarations.filter(({ id }) => !free.has(edited(code, id)));
    return waiting.map((declarator) => `var ${edited(code, declarator)};`);
  });
  return joinDeclarations([
    FEED,
    CLASSES,
    ...hot.map((name) => free.get(name) ?? `var ${name};`),
    ...Object.entries(LESSER_CLASSES).flatMap(([word, text]) => (code.includes(word) ? text : [])),
    // The functions come together, so that the variables share one "var".
    ...cold.toSorted((a, b) => a[0].localeCompare(b[0])),
    ...rest,
  ]);
}
