import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as vocabulary from "../../../firmware/vocabulary";
import { compile } from "../../../host/build/compile";
import { loadFirmware } from "../../../host/build/firmware";
import { DEFAULT_BUILD } from "../../../host/build/options";
import { buildRelease } from "../../../host/build/release";
import { findSyntaxProblems } from "../../../host/build/syntax";
import { checkTypes } from "../../../host/build/types";
import { PACKAGE_ROOT } from "../../../host/package-root";

const folders = [];
afterAll(() => folders.forEach((folder) => rmSync(folder, { recursive: true })));

/** A copy of the device's sources with one file changed. */
function changed(path, change, from = path) {
  const root = mkdtempSync(join(tmpdir(), "capno-build-"));
  folders.push(root);
  for (const name of ["boards", "firmware", "hal", "tsconfig.device.json"]) {
    cpSync(join(PACKAGE_ROOT, name), join(root, name), { recursive: true });
  }
  writeFileSync(join(root, path), change(readFileSync(join(root, from), "utf8")));
  return root;
}

test.each([
  ["function f(a = 1) {}", "default value"],
  ["var [a] = b;", "destructuring"],
  ["f(...a);", "spread"],
  ["a?.b;", "?."],
  ["a ** 2;", "**"],
  ["x = { [a]: 1 };", "computed key"],
  ["a: for (;;) break a;", "label"],
  ["/^a?b$/.test(x);", "regular expression"],
  ["x.toFixed(1);", "toFixed"],
  ["Math.round(x);", "round"],
  ["of(1);", '"of"'],
  ["switch (a) { default: break; case 1: }", "case after default"],
  ["for (let i = 0; i < 2; i++) f(() => i);", "loop variable"],
  ["function f() { g(); function g() {} }", "above its declaration"],
  ['function f() { "jit"; switch (a) {} }', "jit"],
])("%s is refused", (code, cause) => {
  expect(findSyntaxProblems(code).map(({ message }) => message)).toContainEqual(
    expect.stringContaining(cause),
  );
});

test("the build names the source line of syntax that Espruino lacks", () => {
  const root = changed(
    "firmware/figures.ts",
    (text) => `// one\nexport const a = Math.random() ** 2;\nisNaN(a);\n${text}`,
  );
  expect(() => compile(DEFAULT_BUILD, root)).toThrow(/firmware\/figures.ts:2: \*\* is missing/);
});

test("the build refuses a built-in that Espruino lacks", () => {
  const root = changed("firmware/figures.ts", (text) => `${text}\nexport const whole = Math.trunc(1.5);\n`);
  expect(() => checkTypes(root)).toThrow(/figures.ts.*'trunc' does not exist/);
});

test("a new board is one file, and a bundle too large for it is refused", () => {
  const shrink = (text) => text.replace('"mdbt42q"', '"tiny"').replace(/bundleBytes: \d+/, "bundleBytes: 20");
  const root = changed("boards/tiny.ts", shrink, "boards/mdbt42q.ts");
  // The whole firmware would take ten seconds to be refused.
  writeFileSync(join(root, "boards", "entry.ts"), "Serial1.write(BUILD.board.name + getTime());");
  expect(() => buildRelease({ board: "tiny" }, root)).toThrow(/bytes, and tiny has room for 20/);
});

test("every table of the vocabulary is folded into one text, since one that is joined as it starts costs 40 variables", async () => {
  const { code } = await loadFirmware({ flow: true, airwayPressure: true });
  const tables = Object.entries(vocabulary).filter(([, table]) => Array.isArray(table));
  expect(tables.length).toBeGreaterThanOrEqual(7);
  expect(tables.filter(([, table]) => !code.includes(table.join())).map(([name]) => name)).toEqual([]);
  expect(code).not.toMatch(/\[\["/);
});

test("a sample rate above the board's limit is refused", () => {
  expect(() => compile({ ...DEFAULT_BUILD, sampleHz: 200 }, PACKAGE_ROOT)).toThrow(/its limit is 100 Hz/);
});
