// Gives the built firmware. Compiling takes seconds, so the result is kept until a source changes.
import { createHash } from "node:crypto";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import type { Board, Limits } from "../../hal/board";
import { readCache, writeCache } from "../cache";
import { PACKAGE_ROOT, VERSION } from "../package-root";
import { PARTS, completeBuild, type BuildOptions } from "./options";

export interface Firmware {
  /** One file of plain JavaScript. */
  code: string;
  /** The same program as it is flashed: pretokenised, a character for each byte. */
  stored: string;
  options: BuildOptions;
  board: Board & Limits;
  /** The short name that each top-level name of the source has in the code, and each ".member". */
  names: Record<string, string>;
}

function fingerprint(options: BuildOptions): string {
  const hash = createHash("sha256").update(JSON.stringify([VERSION, options]));
  for (const folder of [
    ...["boards", "firmware", "hal"].map((name) => join(PACKAGE_ROOT, name)),
    __dirname,
  ]) {
    for (const name of readdirSync(folder, { recursive: true, encoding: "utf8" }).sort()) {
      if (/\.[jt]s$/.test(name)) hash.update(name).update(readFileSync(join(folder, name)));
    }
  }
  return hash.digest("hex").slice(0, 32);
}

export async function loadFirmware(chosen: Partial<BuildOptions> = {}): Promise<Firmware> {
  const options = completeBuild(chosen);
  const name = `${fingerprint(options)}.json`;
  try {
    return JSON.parse(readCache(name));
  } catch {
    const firmware = (await import("./compile")).compile(options, PACKAGE_ROOT);
    writeCache(name, JSON.stringify(firmware));
    return firmware;
  }
}

export function describeFirmware({ code, stored, options, board }: Firmware): string {
  const parts = PARTS.filter((part) => options[part]);
  const circuit = `circuit ${options.circuit}${parts.length ? ` (${parts.join(", ")})` : ""}`;
  const inputs = (options.flow ? ", flow" : "") + (options.airwayPressure ? ", airway pressure" : "");
  const size = `${code.length} bytes, and pretokenised ${stored.length} of ${board.bundleBytes} bytes`;
  return `${board.name}, ${circuit}${inputs}, ${options.protocol} protocol, ${options.sampleHz} Hz: ${size}`;
}
