// Does once what each test file would otherwise do for itself.
const { execFile } = require("node:child_process");
const { mkdtempSync } = require("node:fs");
const { availableParallelism, tmpdir } = require("node:os");
const { join } = require("node:path");
const { promisify } = require("node:util");
const { build } = require("esbuild");
const TRANSPILING = require("../../host/cli/transpiling");

const ROOT = join(__dirname, "..", "..");

/** Each costs seconds, so a test should use one of these where it can. Any other is compiled on first use. */
const BUILDS = [
  {},
  { board: "joltjs" },
  { board: "pico" },
  { board: "pico", sampleHz: 200 },
  { sampleHz: 50 },
  { protocol: "capnostat" },
  { sampler: "portable" },
  { circuit: 1 },
  { flow: true, airwayPressure: true },
  { board: "pico", flow: true, airwayPressure: true },
  { board: "pico", sampler: "portable" },
  { switch: false, thermistor: false },
  { switch: false, heater: false },
];

function transpile(outdir) {
  return build({
    absWorkingDir: ROOT,
    entryPoints: [
      "host/**/*.ts",
      "host/cache.js",
      "sim/**/*.ts",
      "firmware/vocabulary.ts",
      "firmware/allowances.ts",
    ],
    outbase: ".",
    outdir,
    ...TRANSPILING,
    footer: { js: TRANSPILING.footer },
  });
}

/** A process's later builds take half as long as its first, so each gets a share of the list. */
function compileBuilds(processes) {
  const shares = Array.from({ length: processes }, (_, share) =>
    BUILDS.filter((_, at) => at % processes === share),
  );
  const words = ["--max-semi-space-size=64", join(__dirname, "build.js")];
  return Promise.all(
    shares.map((share) => promisify(execFile)(process.execPath, [...words, JSON.stringify(share)])),
  );
}

module.exports = async ({ maxWorkers, nonFlagArgs }) => {
  process.env.CAPNO_TEST_FOLDER = mkdtempSync(join(tmpdir(), "capno-test-"));
  process.env.XDG_STATE_HOME = join(process.env.CAPNO_TEST_FOLDER, "state");
  await transpile(process.env.CAPNO_TEST_FOLDER);
  // A few chosen files need only a few of the builds.
  if (!nonFlagArgs.length) await compileBuilds(Math.min(maxWorkers, availableParallelism()));
};
