// Espruino works out a fraction from its digits each time, at 800 instructions a digit, and looks for a built-in
// only after every global. So those that are used often, or mentioned often, get a global of their own.
import type { AnyNode, Identifier } from "acorn";
import { fullAncestor } from "acorn-walk";
import { edited, type Edit } from "./edits";
import type { Heat } from "./heat";
import { isJit, parseScript } from "./syntax";

const PREFIX = "HOISTED_";
/** Each exists on every board. */
const BUILT_INS =
  `getTime analogRead setTimeout NaN poke32 peek32 Math Float32Array Int16Array process Serial1`.split(" ");
/** Enough for a period that is added up for months. */
const SIGNIFICANT_DIGITS = 12;
/** Uses a second that are worth the two variables which a global holds. */
const HOT = 2;
/** The bytes of Storage that are worth as much. */
const WORTHY_BYTES = 24;
/** Of a global's name, and of its declaration without the value. */
const [NAME_BYTES, DECLARATION_BYTES] = [2, 4];

function valueOf(node: AnyNode): string | undefined {
  if (node.type === "Identifier" && BUILT_INS.includes(node.name)) return node.name;
  if (node.type !== "Literal" || typeof node.value !== "number" || Number.isInteger(node.value))
    return undefined;
  return String(Number(node.value.toPrecision(SIGNIFICANT_DIGITS)));
}

function memberOf(node: AnyNode): Identifier | undefined {
  const member = node.type === "MemberExpression" && !node.computed ? node.property : undefined;
  return member?.type === "Identifier" ? member : undefined;
}

/** The members for which `text[a]` saves this many bytes on `text.indexOf`, though it is slower. */
export function wordyMembers(code: string, leastBytes: number): string[] {
  const saved = new Map<string, number>();
  fullAncestor(parseScript(code), (node, _, path) => {
    const name = memberOf(node)?.name;
    if (!name || path.some(isJit)) return;
    const before = saved.get(name) ?? -(`"${name}"`.length + DECLARATION_BYTES);
    saved.set(name, before + `.${name}`.length - "[]".length - NAME_BYTES);
  });
  return [...saved].flatMap(([name, bytes]) => (bytes >= leastBytes ? name : []));
}

/** Gives every candidate a global, so that its uses can be counted. `keepWorthy` then puts the others back. */
export function hoistAll(
  code: string,
  members: string[],
): { code: string; keepWorthy: (heat: Heat) => string } {
  const program = parseScript(code);
  const names = new Map<string, string>();
  const edits: Edit[] = [];
  fullAncestor(program, (node, _, path) => {
    const named = memberOf(node);
    const member = named && members.includes(named.name) ? named : undefined;
    const value = member ? JSON.stringify(member.name) : valueOf(node);
    if (value === undefined || path.some(isJit)) return;
    if (!names.has(value)) names.set(value, `${PREFIX}${names.size}_`);
    const name = names.get(value);
    edits.push(
      member
        ? { start: member.start - 1, end: member.end, text: `[${name}]` }
        : { ...node, text: ` ${name}` },
    );
  });
  const declaration = (value: string, name: string): string => `var ${name}=${value};`;
  const hoisted = [...names].map((pair) => declaration(...pair)).join("") + edited(code, program, edits);
  const savedBytes = (value: string, name: string): number =>
    edits.filter(({ text }) => text.includes(name)).length * (value.length - NAME_BYTES) -
    value.length -
    DECLARATION_BYTES;
  // A member has been weighed already, by wordyMembers.
  const memberTexts = members.map((member) => JSON.stringify(member));
  return {
    code: hoisted,
    keepWorthy: (heat) =>
      [...names].reduce(
        (rest, [value, name]) =>
          (heat.get(name) ?? 0) >= HOT ||
          memberTexts.includes(value) ||
          savedBytes(value, name) >= WORTHY_BYTES
            ? rest
            : rest.replace(declaration(value, name), "").replaceAll(name, `(${value})`),
        hoisted,
      ),
  };
}
