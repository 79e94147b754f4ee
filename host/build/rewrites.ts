// Small rewrites that Espruino needs and terser does not offer.
import type { AnyNode } from "acorn";
import { ancestor, fullAncestor, simple } from "acorn-walk";
import { runInNewContext } from "node:vm";
import { edited, type Edit } from "./edits";
import { assignedIn, localsOf, mentions } from "./scope";
import { isFunction, isJit, namesIn, parseScript } from "./syntax";

/** `TABLE...join()` becomes its text, which stays in flash. The table itself would fill memory. */
export function foldJoins(code: string): string {
  const program = parseScript(code);
  const tables = new Map<string, string>();
  for (const statement of program.body) {
    for (const { id, init } of statement.type === "VariableDeclaration" ? statement.declarations : []) {
      // By convention, a name in capitals is never changed.
      const isConstant =
        init?.type === "ArrayExpression" && !namesIn(init).size && /^[A-Z_]+$/.test(edited(code, id));
      if (isConstant) tables.set(edited(code, id), edited(code, init));
    }
  }
  const edits: Edit[] = [];
  simple(program, {
    CallExpression(call) {
      const [, table = "", rest] = /^([A-Z_]+)(\..*join\((""|)\))$/s.exec(edited(code, call)) ?? [];
      if (tables.has(table))
        edits.push({ ...call, text: JSON.stringify(runInNewContext(tables.get(table) + rest)) });
    },
  });
  return edited(code, program, edits);
}

/** Terser leaves some constant numbers their names, each of which would hold a variable. No local may hide a global. */
export function foldNumbers(code: string): string {
  const program = parseScript(code);
  const values: Record<string, unknown> = {};
  const variables = assignedIn(program);
  const declared = new Set<AnyNode>();
  for (const statement of program.body) {
    for (const { id, init } of statement.type === "VariableDeclaration" ? statement.declarations : []) {
      const isSum = init && /^(Literal|(Unary|Binary)Expression)$/.test(init.type);
      if (!isSum || variables.has(edited(code, id))) continue;
      if (![...namesIn(init)].every((name) => Object.hasOwn(values, name))) continue;
      const value: unknown = runInNewContext(edited(code, init), { ...values });
      if (typeof value === "number") values[edited(code, id)] = value;
      declared.add(id);
    }
  }
  const uses = mentions(program).filter((each) => Object.hasOwn(values, each.name) && !declared.has(each));
  return edited(
    code,
    program,
    uses.map((each) => ({ ...each, text: `(${values[each.name]})` })),
  );
}

/** Terser drops dead branches only along with turning `if` into `&&`, which Espruino is slower to skip. */
export function restoreIfs(code: string): string {
  const program = parseScript(code);
  const edits: Edit[] = [];
  simple(program, {
    ExpressionStatement({ expression: it, start, end }) {
      if (edits.some((inner) => inner.start >= start)) return;
      if (it.type === "LogicalExpression") {
        const test = `${it.operator === "&&" ? "" : "!"}(${edited(code, it.left)})`;
        edits.push({ start, end, text: `{if(${test})(${edited(code, it.right)});}` });
      } else if (it.type === "ConditionalExpression") {
        const [test, yes, no] = [it.test, it.consequent, it.alternate].map(
          (part) => `(${edited(code, part)})`,
        );
        edits.push({ start, end, text: `{if${test}${yes};else${no};}` });
      }
    },
  });
  return edits.length ? restoreIfs(edited(code, program, edits)) : code;
}

/** Espruino keeps a function without its last brace, and then finds a bare `return` unfinished. */
export function finishReturns(code: string): string {
  const program = parseScript(code);
  const edits: Edit[] = [];
  ancestor(program, {
    ReturnStatement(node, _, path) {
      const isAtEnd = path.findLast(isFunction)?.end === node.end + 1;
      if (isAtEnd && !node.argument) edits.push({ ...node, text: "return;" });
    },
  });
  return edited(code, program, edits);
}

/** Whether every way to the end of the path passes a declaration of the variable that starts by `at`. */
function isDeclaredOn(path: AnyNode[], name: string, at: number): boolean {
  const declares = (node: AnyNode | null | undefined): boolean => {
    if (node?.type === "ForStatement") return declares(node.init);
    if (node?.type === "ForInStatement") return declares(node.left);
    if (node?.type !== "VariableDeclaration") return false;
    return node.declarations.some(({ id }) => id.type === "Identifier" && id.name === name && id.start <= at);
  };
  return path.some((node) => (node.type === "BlockStatement" ? node.body.some(declares) : declares(node)));
}

/** Espruino makes a variable only when its `var` runs. Until then the name means a global. */
export function declareBeforeUse(code: string): string {
  const program = parseScript(code);
  const late = new Map<AnyNode, Set<string>>();
  const locals = new Map<AnyNode, string[]>();
  fullAncestor(program, (node, _, path) => {
    if (node.type !== "Identifier") return;
    const owner = path.filter(isFunction).findLast((each) => {
      if (!locals.has(each)) locals.set(each, localsOf(each));
      return locals.get(each)?.includes(node.name);
    });
    if (!owner || owner.params.some((param) => edited(code, param) === node.name) || node === owner.id)
      return;
    if (!isDeclaredOn(path.slice(path.indexOf(owner)), node.name, node.start))
      late.set(owner.body, (late.get(owner.body) ?? new Set()).add(node.name));
  });
  const edits = [...late].map(([body, names]) => {
    const first = body.type === "BlockStatement" && body.body.find((each) => !("directive" in each));
    const start = first ? first.start : body.start + 1;
    return { start, end: start, text: `var ${[...names].join()};` };
  });
  return edited(code, program, edits);
}

/** Variables that share a name each bring a `var`, and only the first is needed. */
export function dropRedeclarations(code: string): string {
  const program = parseScript(code);
  const edits: Edit[] = [];
  ancestor(program, {
    VariableDeclaration({ start, declarations }, _, path) {
      const owner = path.findLast(isFunction);
      if (!owner || isJit(owner)) return;
      const isKnown = (name: string): boolean =>
        owner.params.some((param) => edited(code, param) === name) ||
        isDeclaredOn(path.slice(path.indexOf(owner)), name, start);
      if (declarations.every(({ id, init }) => init && isKnown(edited(code, id))))
        edits.push({ start, end: declarations[0].start, text: "" });
    },
  });
  return edited(code, program, edits);
}
