// TypeScript to one Espruino file.
import { buildSync } from "esbuild";
import { SourceMap } from "node:module";
import { join } from "node:path";
import type { Board, Build } from "../../hal/board";
import { Failure, messageOf } from "../errors";
import { VERSION } from "../package-root";
import { readBoard } from "./boards";
import type { Firmware } from "./firmware";
import { ownMembers } from "./members";
import { AMPLE_BYTES, AMPLE_VARIABLES, minify } from "./minify";
import { BOTH_INPUTS_HZ, CAPNOSTAT_HZ, uartBaud, type BuildOptions } from "./options";
import { stampOf } from "./stamp";
import { findSyntaxProblems } from "./syntax";

/** With both inputs the stream can reach 2.3 kB/s. */
const INPUTS_BAUD = 38400;

/** Each member of the build's options as a constant of its own, so that it folds. */
function definitions(name: string, value: unknown): [string, string][] {
  if (typeof value !== "object" || value === null) return [[name, JSON.stringify(value)]];
  return Object.entries(value).flatMap(([key, member]) => definitions(`${name}.${key}`, member));
}

/** The source as one file, with nothing rewritten. */
export function link(options: BuildOptions, board: Board, root: string): { code: string; map: SourceMap } {
  const build: Build = {
    ...options,
    version: VERSION,
    board,
    baud: uartBaud(options),
    capnostat: options.protocol === "capnostat",
    hardwareSampler: options.sampler === "hardware",
    inputs: {
      flow: (options.flow && board.inputs?.flow) || "",
      paw: (options.airwayPressure && board.inputs?.paw) || "",
      share: board.inputs?.share ?? 1,
    },
  };
  const { outputFiles } = buildSync({
    entryPoints: [join(root, "boards", "entry.ts")],
    absWorkingDir: root,
    bundle: true,
    // No wrapper function, and no syntax rewritten before it has been checked.
    format: "esm",
    target: "esnext",
    tsconfigRaw: {},
    define: Object.fromEntries(definitions("BUILD", build)),
    sourcemap: "external",
    outfile: "bundle.js",
    write: false,
    logLevel: "silent",
  });
  const text = (ending: string): string => outputFiles.filter((file) => file.path.endsWith(ending))[0].text;
  return { code: text(".js"), map: new SourceMap(JSON.parse(text(".map"))) };
}

function refuse(problems: string[]): void {
  if (problems.length)
    throw new Failure(`the firmware would not run on Espruino:\n  ${problems.join("\n  ")}`);
}

/** Why this build cannot sample flow or pressure, if it cannot. */
function obstacleToInputs(options: BuildOptions, board: Board): string | undefined {
  if (!board.inputs) return `boards/${board.name}.ts names no pins for them`;
  if (options.protocol === "capnostat") return "the Capnostat protocol cannot carry them";
  if (options.sampler === "portable") return "only the hardware sampler reads them";
  if (options.sampleHz > BOTH_INPUTS_HZ && options.flow && options.airwayPressure)
    return `above ${BOTH_INPUTS_HZ} Hz there is time for only one of them`;
  if (options.baud < INPUTS_BAUD) return `they need a UART of ${INPUTS_BAUD} baud or more`;
  return undefined;
}

export function compile(options: BuildOptions, root: string): Firmware {
  const board = readBoard(options.board, root);
  if (options.sampleHz > board.maxSampleHz) {
    throw new Failure(
      `${board.name} cannot keep up with ${options.sampleHz} Hz: its limit is ${board.maxSampleHz} Hz.`,
    );
  }
  if (options.protocol === "capnostat" && options.sampleHz !== CAPNOSTAT_HZ) {
    throw new Failure(`the Capnostat protocol is built for a sample rate of ${CAPNOSTAT_HZ} Hz only.`);
  }
  const obstacle = (options.flow || options.airwayPressure) && obstacleToInputs(options, board);
  if (obstacle) throw new Failure(`this build cannot have the flow and pressure inputs: ${obstacle}.`);

  let linked: ReturnType<typeof link>;
  try {
    linked = link(options, board, root);
  } catch (error) {
    throw new Failure(messageOf(error));
  }
  refuse(
    findSyntaxProblems(linked.code).map(({ line, column, message }) => {
      const origin = linked.map.findEntry(line - 1, column);
      return "originalLine" in origin
        ? `${origin.originalSource}:${origin.originalLine + 1}: ${message}`
        : message;
    }),
  );

  const isCrowded = options.protocol === "capnostat" || options.flow || options.airwayPressure;
  const members = ownMembers(root, linked.code);
  const stamp = stampOf(options);
  const { names, ...program } = minify(
    linked.code,
    members,
    { board, options },
    {
      variables: board.variables < AMPLE_VARIABLES,
      bytes: isCrowded && board.bundleBytes < AMPLE_BYTES,
      roomBytes: board.bundleBytes - stamp.length,
    },
  );
  refuse(findSyntaxProblems(program.code).map(({ message }) => `after minifying: ${message}`));
  const [code, stored] = [stamp + program.code, stamp + program.stored];
  if (stored.length > board.bundleBytes) {
    throw new Failure(
      `the pretokenised bundle is ${stored.length} bytes, and ${board.name} has room for ${board.bundleBytes}.`,
    );
  }
  return { code, stored, options, board, names };
}
