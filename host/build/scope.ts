// What a function declares, assigns and captures. It takes ES5 whose local names hide no global.
import type { AnyNode, Identifier, Node } from "acorn";
import { full, recursive } from "acorn-walk";

const contains = (outer: Node, inner: Node): boolean => inner.start >= outer.start && inner.end <= outer.end;

/** The outermost functions inside a node. */
export function nestedFunctions(node: AnyNode): AnyNode[] {
  const nested: AnyNode[] = [];
  recursive(node, null, { Function: (each) => void nested.push(each as AnyNode) });
  return nested;
}

/** The nodes of this type that lie in no nested function. */
export function own<T extends AnyNode["type"]>(node: AnyNode, type: T): Extract<AnyNode, { type: T }>[] {
  const nested = nestedFunctions(node);
  const found: AnyNode[] = [];
  full(
    node,
    (each) => each.type === type && !nested.some((outer) => contains(outer, each)) && found.push(each),
  );
  return found as Extract<AnyNode, { type: T }>[];
}

/** Each mention of a variable, in the order of the text. */
export function mentions(node: AnyNode): Identifier[] {
  const found: Identifier[] = [];
  full(node, (each) => each.type === "Identifier" && found.push(each));
  return found.sort((a, b) => a.start - b.start);
}

/** The variables that are changed after their declaration. */
export function assignedIn(node: AnyNode): Set<string> {
  const names = new Set<string>();
  full(node, (each) => {
    const target =
      each.type === "AssignmentExpression" ? each.left : each.type === "UpdateExpression" && each.argument;
    if (target && target.type === "Identifier") names.add(target.name);
  });
  return names;
}

export function localsOf({ params, body }: { params: AnyNode[]; body: AnyNode }): string[] {
  const declared = [...params, ...own(body, "VariableDeclarator").map(({ id }) => id)];
  return [...new Set(declared.map((id) => (id as Identifier).name))];
}

/** Whether it may be worked out at any moment of the start. A function's body does not run then. */
export function isConstant(value: AnyNode, globals: string[]): boolean {
  const calls = [...own(value, "CallExpression"), ...own(value, "NewExpression")];
  return !calls.length && !own(value, "Identifier").some(({ name }) => globals.includes(name));
}
