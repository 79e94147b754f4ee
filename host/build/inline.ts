// Puts a function's body in place of a call, where that pays. So the source can have many small functions.
import type { AnyNode, CallExpression, FunctionDeclaration } from "acorn";
import { ancestor } from "acorn-walk";
import { edited, type Edit } from "./edits";
import { canRunFirst, expandToBlock, expandToValue, type IsStable } from "./expand";
import type { Heat } from "./heat";
import { assignedIn, localsOf, mentions, nestedFunctions, own } from "./scope";
import { isFunction, isJit, parseScript } from "./syntax";

// In instructions, as measured on emulated ARM. Espruino reads through code that it skips.
const CALL = 5000;
const ARGUMENT = 2300;
const SKIPPED_TOKEN = 110;
const MAKE_FUNCTION = 8000;
/** A function this short is written out at every call. */
const TINY_TOKENS = 7;
/** With Storage to spare, so is one this short and this busy, at each call from a function that is as busy. */
const SHORT = { tokens: 130, calls: 3 };

interface Context {
  code: string;
  heat: Heat;
  /** A function holds about six of the board's variables, which are worth this many instructions a second. */
  memoryWorth: number;
  mayCopy: boolean;
  /** The globals that change after the start. */
  variables: Set<string>;
}

function tokens(code: string, node: AnyNode): number {
  return edited(code, node).match(/[\w$.]+|"[^"]*"|[^\s\w]/g)?.length ?? 0;
}

function stabilityIn(caller: AnyNode | undefined, call: AnyNode, { variables }: Context): IsStable {
  const locals = caller && isFunction(caller) ? localsOf(caller) : [];
  const shared = new Set(
    caller && isFunction(caller) ? nestedFunctions(caller.body).flatMap((each) => [...assignedIn(each)]) : [],
  );
  for (const name of assignedIn(call)) shared.add(name);
  return (node) =>
    node.type === "Literal" ||
    (node.type === "Identifier" &&
      (locals.includes(node.name) ? !shared.has(node.name) : !variables.has(node.name)));
}

type Stability = ReturnType<typeof stabilityIn>;

/** Takes the path from the program to the callee's name. */
function replace(context: Context, callee: FunctionDeclaration, path: AnyNode[], uses: number): Edit | null {
  const { code, heat, memoryWorth, mayCopy } = context;
  const [call, name] = path.slice(-2) as [CallExpression, AnyNode];
  const caller = path.findLast(isFunction);
  if (call.type !== "CallExpression" || call.callee !== name || path.includes(callee) || path.some(isJit))
    return null;

  const allCalls = heat.get(`${callee.id.name}()`) ?? 0;
  const calls = allCalls / uses;
  const outermost = path[1];
  const passes = outermost.type === "FunctionDeclaration" ? (heat.get(`${outermost.id?.name}()`) ?? 0) : 0;
  const size = tokens(code, callee.body);
  // Most calls are turned down before anything asks.
  let stability: Stability | undefined;
  const isStable: Stability = (node) => (stability ??= stabilityIn(caller, call, context))(node);
  const asValue = (): string | null => expandToValue(code, callee, call, isStable);
  const tiny = size <= TINY_TOKENS && asValue();
  if (tiny) return { ...call, text: tiny };
  const isShort = mayCopy && size <= SHORT.tokens && Math.min(allCalls, passes) >= SHORT.calls;
  if (uses > 1 && !isShort) return null;

  const value = asValue();
  const hasEarlyReturn = own(callee.body, "ReturnStatement").some((each) => each !== callee.body.body.at(-1));
  const skips = Math.max(0, passes - calls) + (hasEarlyReturn ? calls / 2 : 0);
  const pays = skips * size * SKIPPED_TOKEN < calls * (CALL + ARGUMENT * call.arguments.length) + memoryWorth;
  // A skipped expression is dearer than a skipped block.
  if (value && pays && skips * size * SKIPPED_TOKEN < memoryWorth) return { ...call, text: value };

  const place = path.findLastIndex((node) => /Statement$|^VariableDeclaration$/.test(node.type));
  const [statement, holder] = [path[place], path[place - 1]];
  const isLoopHead = /^For/.test(holder.type) && "body" in holder && holder.body !== statement;
  if (caller && pays && !isLoopHead && canRunFirst(path.slice(place, -1), isStable)) {
    const text = expandToBlock(code, callee, call, statement, isStable);
    if (text) return { ...statement, text };
  }
  // Made anew for each call, it holds no memory in between. A closure in it would hold the caller's variables.
  const cost = Math.max(passes, calls) * size * SKIPPED_TOKEN + calls * MAKE_FUNCTION;
  if (uses > 1 || cost > memoryWorth) return null;
  return { ...name, text: `(function${code.slice(callee.id.end, callee.end)})` };
}

function overlap(a: Edit, b: Edit): boolean {
  return a.start < b.end && b.start < a.end;
}

function findEdits(code: string, heat: Heat, memoryWorth: number, mayCopy: boolean): Edit[] {
  const program = parseScript(code);
  const context = { code, heat, memoryWorth, mayCopy, variables: assignedIn(program) };
  const uses = new Map<string, AnyNode[][]>();
  ancestor(program, {
    Identifier: (node, _, path) => void uses.set(node.name, [...(uses.get(node.name) ?? []), [...path]]),
  });

  const changes = new Map<FunctionDeclaration, Edit[]>();
  for (const callee of program.body) {
    if (callee.type !== "FunctionDeclaration" || isJit(callee)) continue;
    const paths = uses.get(callee.id.name) ?? [];
    const edits = paths.map((path) => replace(context, callee, path, paths.length));
    const possible = edits.filter((edit) => edit !== null);
    const apart = possible.filter((edit, at) => !possible.slice(0, at).some((other) => overlap(edit, other)));
    if (apart.length && apart.length === edits.length)
      changes.set(callee, [...apart, { ...callee, text: "" }]);
    else if (apart.length && mayCopy) changes.set(callee, apart);
  }
  // From the leaves up, so that each decision knows its function's final size. What overlaps waits for a round.
  const names = new Set([...changes.keys()].map(({ id }) => id.name));
  const chosen: Edit[] = [];
  for (const [callee, edits] of changes) {
    const isLeaf = !mentions(callee.body).some(({ name }) => names.has(name));
    if (isLeaf && !edits.some((a) => chosen.some((b) => overlap(a, b)))) chosen.push(...edits);
  }
  return chosen;
}

/** Takes ES5 whose local names hide no global, as esbuild leaves them. */
export function inlineCalls(code: string, heat: Heat, memoryWorth: number, mayCopy = false): string {
  const edits = findEdits(code, heat, memoryWorth, mayCopy);
  return edits.length
    ? inlineCalls(edited(code, parseScript(code), edits), heat, memoryWorth, mayCopy)
    : code;
}
