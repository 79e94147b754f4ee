// Espruino finds a global by walking the list of them, and there are hundreds. So busy ones that would lie far down
// it become members of a few objects at its front: two short walks in place of one long one.
import type { AnyNode, Program } from "acorn";
import { full } from "acorn-walk";
import { edited, type Edit } from "./edits";
import type { Heat } from "./heat";
import { isConstant, mentions } from "./scope";
import { isJit, namesIn, parseScript, topLevelNames } from "./syntax";

// In instructions, as measured on emulated ARM: passing one name, and what a member costs more than the first global.
const STEP = 14;
const MEMBER = 700;
/** Each object holds two of the board's variables. */
const MEMBERS_AN_OBJECT = 50;
const ROUNDS = 6;

/** The names' last stage turns this into the shortest name that the object has free. */
export const SLOT = /slot\$(\d+)/g;

/** The hottest first. Compiled code looks a global up once, but a member at each use, so its names stay. */
function chooseMembers(program: Program, heat: Heat, byteWorth: number): string[] {
  const heatOf = (name: string): number => heat.get(name) ?? 0;
  const compiled = new Set<string>();
  full(
    program,
    (node) => isJit(node) && namesIn((node as { body: AnyNode }).body).forEach((name) => compiled.add(name)),
  );
  const mentioned = mentions(program).map(({ name }) => name);
  const hot = topLevelNames(program)
    .filter(heatOf)
    .sort((a, b) => heatOf(b) - heatOf(a));
  const members = new Set<string>();
  // Each choice changes what the others save.
  for (let round = 0; round < ROUNDS; round++) {
    let place = 0;
    hot.forEach((name, at) => {
      const passing = hot
        .slice(at + 1)
        .reduce((sum, later) => sum + (members.has(later) ? 0 : heatOf(later)), 0);
      const saved = heatOf(name) * (STEP * place - MEMBER) + STEP * passing;
      const bytes = mentioned.filter((each) => each === name).length;
      if (!compiled.has(name) && saved > bytes * byteWorth) return void members.add(name);
      members.delete(name);
      place++;
    });
  }
  return hot.filter((name) => members.has(name));
}

/**
 * Takes ES5 whose local names hide no global. A byte of Storage is worth `byteWorth` instructions a second.
 * `paths` has what stands for each name that is gone, and `heat` is the result's.
 */
export function groupGlobals(
  code: string,
  heat: Heat,
  byteWorth: number,
): { code: string; heat: Heat; paths: Map<string, string> } {
  const program = parseScript(code);
  const globals = topLevelNames(program);
  const members = chooseMembers(program, heat, byteWorth);
  const count = Math.ceil(members.length / MEMBERS_AN_OBJECT);
  // They are dealt round, so that the hottest come first in each.
  const objectOf = (at: number): string => `group$${at % count}`;
  const slotOf = (at: number): string => `slot$${Math.floor(at / count)}`;
  const paths = new Map(members.map((name, at) => [name, `${objectOf(at)}.${slotOf(at)}`]));
  const edits: Edit[] = mentions(program).flatMap((node) =>
    paths.has(node.name) ? { ...node, text: paths.get(node.name) as string } : [],
  );

  const firstValues = new Map<string, string>();
  const statements = program.body.map((statement) => {
    if (statement.type === "FunctionDeclaration" && paths.has(statement.id.name)) {
      const rest = edited(code, { ...statement, start: statement.id.end }, edits);
      firstValues.set(statement.id.name, `function${rest}`);
      return "";
    }
    if (statement.type !== "VariableDeclaration") return edited(code, statement, edits);
    const parts = statement.declarations.map((each) => {
      const name = edited(code, each.id);
      if (!paths.has(name)) return `var ${edited(code, each, edits)};`;
      if (each.init && !isConstant(each.init, globals)) return `${edited(code, each, edits)};`;
      if (each.init) firstValues.set(name, edited(code, each.init, edits));
      return "";
    });
    return parts.join("");
  });

  const grouped = new Map(heat);
  const objects = Array.from({ length: count }, (_, place) => {
    const own = members.flatMap((name, at) => (at % count === place ? { name, slot: slotOf(at) } : []));
    grouped.set(
      objectOf(place),
      own.reduce((sum, { name }) => sum + (heat.get(name) as number), 0),
    );
    const fields = own.flatMap(({ name, slot }) =>
      firstValues.has(name) ? `${slot}:${firstValues.get(name)}` : [],
    );
    return `var ${objectOf(place)}={${fields.join()}};`;
  });
  return { code: [...objects, ...statements].join("\n"), heat: grouped, paths };
}
