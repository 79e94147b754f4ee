// Makes the firmware's stages run in this process, with Espruino's natives as the virtual board has them.
import { build, type Plugin } from "esbuild";
import { join } from "node:path";
import { compileFunction } from "node:vm";
import { NATIVES } from "../../../sim/board/espruino/natives";
import { PACKAGE_ROOT } from "../../package-root";
import { STAGES_HZ, type Play } from "./contract";

/** The stages heed the sample rate alone. The rest need only be there to be read. */
const BUILD = { sampleHz: STAGES_HZ, board: { pins: {} }, inputs: {} };

export async function bundleStages(plugins: Plugin[] = []): Promise<() => Play> {
  const { outputFiles } = await build({
    entryPoints: [join(PACKAGE_ROOT, "host", "analysis", "stages", "play.ts")],
    bundle: true,
    globalName: "stages",
    tsconfigRaw: {},
    write: false,
    logLevel: "silent",
    plugins,
  });
  const load = compileFunction(`${outputFiles[0].text}return stages.play;`, ["BUILD", "E"], {
    filename: "stages.js",
  });
  return () => load(BUILD, NATIVES);
}

let bundled: Promise<() => Play> | undefined;

/** Each call of the function that this gives loads the stages afresh. */
export const stagesLoader = (): Promise<() => Play> => (bundled ??= bundleStages());
