// EspruinoTools' pretokeniser: a byte for each keyword and operator, and strings and integers ready to use.
import * as acorn from "acorn";
import { simple } from "acorn-walk";
import { readFileSync } from "node:fs";
import { runInNewContext } from "node:vm";
import { edited, type Edit } from "./edits";

/** Whatever the board's version: every form is known to the oldest Espruino that Capno runs on. */
const EVERYTHING = 2;

/** It would make two bytes of a digit, so it is shown one as a name, which it leaves alone. */
function tokenizer(code: string, options: acorn.Options): { getToken(): acorn.Token } {
  const tokens = acorn.tokenizer(code, options);
  return {
    getToken() {
      const token = tokens.getToken();
      const isDigit = /^[1-9]$/.test(code.slice(token.start, token.end));
      return isDigit ? { ...token, type: acorn.tokTypes.name } : token;
    },
  };
}

/** It would drop the space of `a+ +b`, and Espruino would then read `++`. */
function withSignsApart(code: string): string {
  const program = acorn.parse(code, { ecmaVersion: "latest" });
  const edits: Edit[] = [];
  simple(program, {
    UnaryExpression({ operator, start, end }) {
      if (/[+-]/.test(operator) && code.slice(0, start).trimEnd().endsWith(operator))
        edits.push({ start, end: start, text: "(" }, { start: end, end, text: ")" });
    },
  });
  return edited(code, { ...program, start: 0, end: code.length }, edits);
}

/** Gives a character for each byte. */
export function pretokenise(code: string): string {
  const Espruino = {
    Config: { PRETOKENISE: EVERYTHING },
    Core: { Env: { getBoardData: (): void => {} } },
    Plugins: {} as { Pretokenise: { tokenise(code: string): string } },
  };
  const plugin = readFileSync(require.resolve("espruino/plugins/pretokenise.js"), "utf8");
  runInNewContext(plugin, { Espruino, acorn: { tokenizer } });
  return Espruino.Plugins.Pretokenise.tokenise(withSignsApart(code));
}
