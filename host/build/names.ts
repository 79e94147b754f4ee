// Gives the shortest names to the globals and members that the text mentions most.
import { minify_sync } from "terser";
import { edited } from "./edits";
import { SLOT } from "./group";
import { mentions } from "./scope";
import { KEYWORDS, parseScript, topLevelNames } from "./syntax";

// No digits, since D6 or A5 would hide a pin, and no E, which is Espruino's.
const LETTERS = "abcdefghijklmnopqrstuvwxyzABCDFGHIJKLMNOPQRSTUVWXYZ_$";

interface Cache {
  props: Record<string, string>;
}

function nthName(n: number): string {
  const rest = Math.floor(n / LETTERS.length);
  return LETTERS[n % LETTERS.length] + (rest ? nthName(rest - 1) : "");
}

/** Leaves out those that are not mentioned. */
function commonestFirst(names: string[], mentioned: string[]): string[] {
  const counts = new Map<string, number>();
  for (const name of mentioned) counts.set(name, (counts.get(name) ?? 0) + 1);
  return names
    .filter((name) => counts.has(name))
    .sort((a, b) => Number(counts.get(b)) - Number(counts.get(a)));
}

/** `names` has the short form of each global, and of each ".member". `paths` is for the globals that became members. */
export function shortenNames(
  code: string,
  members: string[],
  paths: Map<string, string>,
): { code: string; names: Record<string, string> } {
  const program = parseScript(code);
  const globals = commonestFirst(
    topLevelNames(program),
    mentions(program).map(({ name }) => name),
  );
  const used = commonestFirst(members, code.match(/(?<=\.)[\w$]+|[\w$]+(?=:)/g) ?? []);
  // Terser hands names out in the order in which it meets them.
  const roll = `{${globals.map((name) => `var ${name};`).join("")}${used.map((name) => `this.${name};`).join("")}}`;
  const nameCache: { vars?: Cache; props?: Cache } = {};
  const short =
    minify_sync(roll + code, {
      ecma: 5,
      toplevel: true,
      format: { ascii_only: true, braces: true },
      compress: false,
      mangle: {
        nth_identifier: { get: nthName },
        reserved: KEYWORDS,
        properties: { regex: new RegExp(`^(${members.join("|")})$`), builtins: true, reserved: KEYWORDS },
      },
      nameCache,
    }).code ?? "";
  const shortened = (cache: Cache | undefined, prefix: string): string[][] =>
    Object.entries(cache?.props ?? {}).map(([long, name]) => [prefix + long.slice(1), name]);
  const renamed = parseScript(short);
  const withSlots = (text: string): string => text.replace(SLOT, (_, slot: string) => nthName(+slot));
  const names = Object.fromEntries([...shortened(nameCache.vars, ""), ...shortened(nameCache.props, ".")]);
  for (const [name, path] of paths)
    names[name] = withSlots(path.replace(/^[^.]+/, (object) => names[object]));
  return { code: withSlots(edited(short, renamed, [{ ...renamed.body[0], text: "" }])), names };
}
