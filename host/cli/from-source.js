// Preloaded, this lets a clone run its TypeScript. tsx would take half a second more to start, and it names every
// closure as that is made, which slows an analysis by a quarter.
const { createHash } = require("node:crypto");
const { readFileSync } = require("node:fs");
const { readCache, writeCache } = require("../cache");

const OPTIONS = { ...require("./transpiling"), loader: "ts", sourcemap: "inline", sourcesContent: false };

const MAKER = require("esbuild/package.json").version + JSON.stringify(OPTIONS);

const hashOf = (text) => createHash("sha1").update(text).digest("hex");

/** Each source has one file in the cache, whose last line says what it was made from. */
function transpiled(path) {
  const source = readFileSync(path, "utf8");
  const [name, stamp] = [`sources/${hashOf(path)}`, `// ${hashOf(MAKER + source)}`];
  const kept = readCache(name);
  if (kept.endsWith(stamp)) return kept;
  const code = require("esbuild").transformSync(source, { ...OPTIONS, sourcefile: path }).code + stamp;
  writeCache(name, code);
  return code;
}

require.extensions[".ts"] = (loading, path) => loading._compile(transpiled(path), path);
