import fc from "fast-check";
import { gatherRare } from "../../../host/build/gather";
import { groupGlobals } from "../../../host/build/group";
import { inlineCalls } from "../../../host/build/inline";
import { putHotNamesFirst } from "../../../host/build/order";
import {
  declareBeforeUse,
  finishReturns,
  foldJoins,
  foldNumbers,
  restoreIfs,
} from "../../../host/build/rewrites";
import { shareLocals } from "../../../host/build/share-locals";

// Node's own result for the original text is the truth.
const run = (code, x) =>
  JSON.stringify(new Function(`var out = [], g = 1; ${code}; out.push(main(${x})); return out`)());

const CALLEES = [
  "function f(a) { out.push(a); }",
  "function f(a) { var b = a * 2; out.push(b); return b + 1; }",
  "function f(a) { if (a > 1) return 7; out.push(a); }",
  "function f(a) { var b; if (a > 1) b = a; out.push(b); }",
  "function f(a) { a++; out.push([1, 2].map(function (b) { return a + b; })); return a; }",
  "function f(a, b) { out.push(b); return { a: a }.a; }",
  "function f(a) { g += 2; return a + g; }",
  "function f(a) { return a * g; }",
  "function f(a) { if (a) { if (a > 2) return 1; out.push(2); } else return 3; var b = a + g++; return b; }",
  "function f(a) { for (var b = 0; b < 3; b++) if (b == a) return b; return -1; }",
];
const CALLERS = [
  "f(a); return a + b;",
  "if (a) f(b); else out.push(0); return b;",
  "var c = f(a + b); return [a, c];",
  "out.push(1); return f(a);",
  "for (; a > 0; a--) f(a); return a;",
  "a && f(out.push(b)); return b;",
  "return out.push(5) + (a > 1 ? f(a) : 0);",
  "a > 1 ? out.push(3) : b || f(a); return b;",
  "return [g + f(g), g];",
  "g += f(a); return g;",
  "if (f(a) > 2) out.push(b); var c = b + 1; out.push(c); return a;",
  "for (var c = 0; c < 2; c++) { out.push(b); var d = f(c); out.push(d); } return a;",
  "out.push(b, f(b++)); return b;",
  "var c = f(a); var d = f(b); return [c, d];",
  "return f(f(a)) + f(b);",
  "var c = f(a) + f(b); if (c > 2) f(c); return c;",
];

test("rewritten code does what the original did", () => {
  const parts = [
    fc.constantFrom(...CALLEES),
    fc.constantFrom(...CALLERS),
    fc.integer({ min: 0, max: 3 }),
    fc.boolean(),
    fc.boolean(),
  ];
  fc.assert(
    fc.property(...parts, (callee, caller, x, isHot, mayCopy) => {
      const code = `function touch(c) { if (c) return g++; out.push(g); } ${callee}
        function main(a) { var b = a - 1 + touch(1); touch(); ${caller} }`;
      const heat = new Map([
        ["main()", isHot ? 50 : 0.2],
        ["f()", mayCopy ? 50 : 0],
      ]);
      const rewritten = declareBeforeUse(
        shareLocals(gatherRare(inlineCalls(restoreIfs(code), heat, 30000, mayCopy), heat)),
      );
      expect(run(finishReturns(rewritten), x)).toBe(run(code, x));
    }),
    { seed: 1, numRuns: 600 },
  );
});

describe("globals that are grouped and put in order", () => {
  const KINDS = [
    (name, at) => [`var ${name} = ${at};`, `${name}++`],
    (name) => [`var ${name};`, `(${name} = [${name}, a])`],
    (name) => [`var ${name} = g++, ${name}b = [${name}];`, `${name}b.push(${name})`],
    (name, at) => [`function ${name}(b) { return b ? ${name}(b - 1) + g++ : ${at}; }`, `${name}(a)`],
    (name) => [`var ${name} = { own: function () { return g; } }; out.push(${name}.own());`, `${name}.own()`],
  ];
  const stubbed = (code) => `var E = { kickWatchdog: isNaN }; ${code}`;

  test("keep their values, and the order of their side effects", () => {
    const global = fc.tuple(fc.constantFrom(...KINDS), fc.integer({ min: 1, max: 20 }));
    fc.assert(
      fc.property(fc.array(global, { minLength: 120, maxLength: 120 }), (globals) => {
        const parts = globals.map(([kind], at) => kind(`n${at}`, at));
        const uses = parts.map(([, use]) => use).join();
        const code = `var g = 1; ${parts.map(([made]) => made).join("")} function main(a) { out.push(${uses}); return [${uses}]; }`;
        const grouped = groupGlobals(code, new Map(globals.map(([, heat], at) => [`n${at}`, heat])), 0);
        expect(grouped.paths.size).toBeGreaterThan(0);
        expect(run(stubbed(putHotNamesFirst(grouped.code, grouped.heat, 100)), 2)).toBe(run(code, 2));
      }),
      { seed: 1, numRuns: 10 },
    );
  });

  test("leave out those of compiled code, which would look a member up at each use", () => {
    const names = Array.from({ length: 200 }, (_, at) => `n${at}`);
    const code = `var ${names.join()}; function f() { "jit"; return n100; }`;
    const { paths } = groupGlobals(code, new Map(names.map((name) => [name, 10])), 100);
    expect([paths.has("n99"), paths.has("n100")]).toEqual([true, false]);
  });
});

test("a function with one call disappears, and one with two stays", () => {
  const inlined = (body) =>
    inlineCalls(`function f(a) { g(a); } function main() { ${body} }`, new Map(), 30000);
  expect(inlined("f(1);")).not.toContain("function f");
  expect(inlined("f(1); f(2);")).toContain("function f");
});

test("a variable whose declaration may not have run is declared first", () => {
  expect(declareBeforeUse("function f(a){if(a){var b=1}else{b=2}var c=b;return c}")).toBe(
    "function f(a){var b;if(a){var b=1}else{b=2}var c=b;return c}",
  );
});

test("the join of a constant table becomes its text", () => {
  expect(foldJoins('var A = [["a", 1], "b"], c = [2]; f(A.join(), c.join());')).toContain(
    'f("a,1,b", c.join())',
  );
});

test("a number that never changes takes its name's place", () => {
  const code =
    'var AA = -2, BB = 3 - AA, CC = "t", DD = g + 1, e = 4; function main() { e++; return [BB * AA, CC, DD, e]; }';
  expect(foldNumbers(code)).toContain("[(5) * (-2), CC, DD, e]");
});
