// The firmware's ventilation and alarm stages alone, with a piece of their source replaced.
import { readFileSync } from "node:fs";
import { SETTINGS } from "../../firmware/vocabulary";
import { bundleStages } from "../../host/analysis/stages/load";
import { gaussianSource } from "../../sim/random";

const USUAL = Object.fromEntries(SETTINGS.map(([name, , , usual]) => [name, usual]));

/** In tenths of a mmHg, with about the typical sensor's noise, which grows with the level. */
export function sensed(co2MmHg, seed) {
  const gaussian = gaussianSource(seed);
  return Int16Array.from(co2MmHg, (mmHg) => Math.round(10 * (mmHg + (0.16 + 0.0115 * mmHg) * gaussian())));
}

/** Each edit is a pattern that matches in one file of the detector, and what replaces it. */
export async function detectorWith(edits) {
  const unused = new Set(edits);
  const edit = (source, each) => {
    if (each[0].test(source)) unused.delete(each);
    return source.replace(...each);
  };
  const setup = ({ onLoad }) =>
    onLoad({ filter: /ventilation.\w+\.ts$/ }, ({ path }) => ({
      contents: edits.reduce(edit, readFileSync(path, "utf8")),
      loader: "ts",
    }));
  const load = await bundleStages([{ name: "edits", setup }]);
  if (unused.size) throw new Error(`the detector's source no longer has ${[...unused][0][0]}`);

  /** Gives, in seconds, each breath, each second of oscillation, and each start and end of `no-breath`. */
  return (tenths) => {
    const found = { breaths: [], oscillating: [], alarms: [] };
    const fill = (block, fromMs) => {
      for (let at = 0; at < block.length; at++)
        block[at] = tenths[Math.max(0, Math.min(tenths.length - 1, fromMs / 10 + at))];
    };
    const lengthMs = 10 * (tenths.length - 1);
    const add = (list, ms) => ms >= 0 && ms <= lengthMs && list.push(ms / 1000);
    load()({ lengthMs, fill }, USUAL, {
      breath: (ms) => add(found.breaths, ms),
      oscillation: (ms, hz) => hz && add(found.oscillating, ms),
      alarms: (ms, bits) => (bits & 1) !== found.alarms.length % 2 && add(found.alarms, ms),
    });
    return found;
  };
}
