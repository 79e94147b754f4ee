// Espruino runs straight from the text, so shorter is also faster. The choices here are the measured ones.
import { minify_sync } from "terser";
import ts from "typescript";
import type { Bundle } from "../../sim/bundle";
import { Failure } from "../errors";
import { edited } from "./edits";
import { gatherRare, isRare } from "./gather";
import { groupGlobals } from "./group";
import { measureHeat, type Heat } from "./heat";
import { hoistAll, wordyMembers } from "./hoist";
import { inlineCalls } from "./inline";
import { shortenNames } from "./names";
import { putHotNamesFirst } from "./order";
import { pretokenise } from "./pretokenise";
import {
  declareBeforeUse,
  dropRedeclarations,
  finishReturns,
  foldJoins,
  foldNumbers,
  restoreIfs,
} from "./rewrites";
import { shareLocals } from "./share-locals";
import { countJit, parseScript } from "./syntax";
import { trim } from "./trim";

/** A block's `let` costs a scope each time, and in a "jit" loop `const` fails on the second pass. */
function lowerToVar(code: string): string {
  return ts.transpileModule(code, {
    compilerOptions: { target: ts.ScriptTarget.ES5, module: ts.ModuleKind.None },
  }).outputText;
}

function terse(code: string, options: Parameters<typeof minify_sync>[1]): string {
  return (
    minify_sync(code, { ecma: 5, toplevel: true, format: { ascii_only: true, braces: true }, ...options })
      .code ?? ""
  );
}

/** More than any build needs, however it is minified. */
export const [AMPLE_VARIABLES, AMPLE_BYTES] = [4000, 40000];

/** What a build is short of. With variables and bytes to spare, it spends them on speed. */
export interface Shortage {
  variables: boolean;
  /** It has more than the usual features, on a board with little Storage. */
  bytes: boolean;
  roomBytes: number;
}

interface Minified {
  code: string;
  stored: string;
  names: Record<string, string>;
}

/** In instructions a second: what a function's variables are worth, and a byte of Storage. */
const SPENDING = { memoryWorth: 2000, leastByteWorth: 100 };
const SPARING = { memoryWorth: 30000, leastByteWorth: 400 };
const MOST_BYTE_WORTH = 102400;
/** What a member's name must save to get a global, where variables are scarce and where they are not. */
const MEMBER_BYTES = { scarce: 60, plentiful: 5 };

// Espruino skips a block far faster than an expression, and remakes an inlined function on every call.
const NEVER = { sequences: false, if_return: false, inline: false, reduce_funcs: false, booleans: false };

/** Folds constants and drops what this build does not use. Statements stay apart, for the inliner. */
function prune(code: string): string {
  const compress = {
    ...NEVER,
    passes: 3,
    directives: false,
    pure_getters: true,
    collapse_vars: false,
    join_vars: false,
  };
  return restoreIfs(terse(code, { mangle: false, compress }));
}

function tidy(code: string): string {
  const compress = {
    ...NEVER,
    directives: false,
    pure_getters: true,
    conditionals: false,
    hoist_props: false,
  };
  return terse(code, { mangle: false, compress });
}

/** Where time does not count, expressions are shorter than statements. */
function squeezeRare(code: string, calls: Heat): string {
  const program = parseScript(code);
  const compress = { ...NEVER, sequences: true, if_return: true, booleans: true, hoist_props: false };
  const edits = program.body
    .filter((each) => each.type === "FunctionDeclaration" && isRare(each, calls))
    .map((each) => ({
      ...each,
      text: terse(edited(code, each), { toplevel: false, mangle: false, compress }),
    }));
  return edited(code, program, edits);
}

export function minify(
  linked: string,
  members: string[],
  target: Omit<Bundle, "code">,
  short: Shortage,
): Minified {
  const { memoryWorth, leastByteWorth } = short.bytes ? SPARING : SPENDING;
  const pruned = foldNumbers(prune(foldJoins(lowerToVar(linked))));
  const calls = measureHeat(pruned, target);
  const squeezed = squeezeRare(inlineCalls(pruned, calls, memoryWorth, short.roomBytes > AMPLE_BYTES), calls);
  const shared = shareLocals(tidy(short.variables ? gatherRare(squeezed, calls) : squeezed));
  const wordy = short.bytes
    ? wordyMembers(shared, MEMBER_BYTES[short.variables ? "scarce" : "plentiful"])
    : [];
  const hoisted = hoistAll(
    shared,
    wordy.filter((name) => !members.includes(name)),
  );
  const heat = measureHeat(hoisted.code, target);
  const worthy = hoisted.keepWorthy(heat);
  const finish = (byteWorth: number): Minified => {
    const grouped = groupGlobals(worthy, heat, byteWorth);
    const { code, names } = shortenNames(grouped.code, members, grouped.paths);
    const shortHeat = new Map([...grouped.heat].map(([name, lookUps]) => [names[name], lookUps]));
    const declared = dropRedeclarations(declareBeforeUse(putHotNamesFirst(code, shortHeat, byteWorth)));
    if (countJit(parseScript(declared)) !== countJit(parseScript(pruned)))
      throw new Failure('minifying has dropped a "jit" directive.');
    const program = `${finishReturns(trim(declared))}\n`;
    return { code: program, stored: pretokenise(program), names };
  };
  // What Storage is left goes on speed.
  for (let byteWorth = leastByteWorth; ; byteWorth *= 2) {
    const result = finish(byteWorth);
    if (result.stored.length <= short.roomBytes || byteWorth >= MOST_BYTE_WORTH) return result;
  }
}
