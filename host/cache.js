// Results that are slow to make, kept between starts. It is JavaScript, since the loader of TypeScript uses it.
const { mkdirSync, readFileSync, renameSync, writeFileSync } = require("node:fs");
const { homedir } = require("node:os");
const { dirname, join } = require("node:path");

/** This throws for a user who has no home, as in some containers. */
const pathOf = (name) => join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "capno", name);

/** @type {(name: string) => string} Empty if it has not been made yet. */
exports.readCache = (name) => {
  try {
    return readFileSync(pathOf(name), "utf8");
  } catch {
    return "";
  }
};

/** @type {(name: string, text: string) => void} Another process sees all of it or none. */
exports.writeCache = (name, text) => {
  try {
    const path = pathOf(name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(`${path}.${process.pid}`, text);
    renameSync(`${path}.${process.pid}`, path);
  } catch {
    // Without a cache the next start is slower, and no less right.
  }
};
