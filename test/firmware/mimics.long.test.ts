// Wider sweeps of the capnograms on which the detector has the least room.
import { known, median } from "../../host/signal/statistics";
import { gaussianSource } from "../../sim/random";
import {
  OSCILLATING_KINDS,
  STIRRED_APNOEAS,
  deepCompressions,
  picker,
  realCompressions,
} from "../support/capnograms";
import { detectorWith } from "../support/detector";
import { play } from "../support/mimics";

const TIMEOUT_MS = 300000;

async function failingSeeds(kind, count, fails) {
  const seeds = [];
  for (let seed = 1; seed <= count; seed++) if (fails(await play(kind, seed))) seeds.push(seed);
  return seeds;
}

test.each(Object.entries(STIRRED_APNOEAS))(
  "every apnoea with %s is alarmed on time and to the end",
  async (_, kind) => {
    const fails = ({ truth, alarms }) =>
      alarms("no-breath").length !== 1 || alarms("no-breath")[0].t > truth.apnoeaS + 23.5;
    expect(await failingSeeds(kind, 80, fails)).toEqual([]);
  },
  TIMEOUT_MS,
);

test.each([
  ["uneven", realCompressions],
  ["deep", deepCompressions],
])(
  "under %s compressions, each minute's usual rate is within a quarter, and most breaths have one",
  async (_, kind) => {
    let [breaths, rated] = [0, 0];
    const fails = ({ truth, of }) => {
      const rates = known(of("breath").map(({ rr }) => rr));
      [breaths, rated] = [breaths + truth.breaths.length, rated + rates.length];
      return Math.abs(median(rates) / truth.stages[0].pattern.ratePerMin - 1) > 0.25;
    };
    expect(await failingSeeds(kind, 80, fails)).toEqual([]);
    expect(rated / breaths).toBeGreaterThan(0.5);
  },
  TIMEOUT_MS,
);

test.each(Object.entries(OSCILLATING_KINDS))(
  "an oscillation %s is found for 50 s of every minute",
  async (_, kind) => {
    const fails = ({ truth, of }) => of("hfv").filter(({ hz }) => Math.abs(hz - truth.hz) < 0.3).length < 50;
    expect(await failingSeeds(kind, 50, fails)).toEqual([]);
  },
  TIMEOUT_MS,
);

test("noise that grows, as in a fogging head, never passes for breaths or an oscillation", async () => {
  const detect = await detectorWith([]);
  const stirred = [];
  for (let seed = 1; seed <= 200; seed++) {
    const [pick, gaussian] = [picker(seed), gaussianSource(-seed)];
    const [levelMmHg, noiseMmHg] = [pick(15, 48), pick(1, 4)];
    // The lag correction leaves the noise strongest near 20 Hz.
    const white = Array.from({ length: 20002 }, gaussian);
    const mmHgAt = (at) =>
      levelMmHg +
      noiseMmHg *
        Math.min(1, 0.6 + at / 15000) *
        0.8 *
        (white[at + 2] + 0.4 * white[at + 1] - 0.6 * white[at]);
    const { breaths, oscillating, alarms } = detect(
      Int16Array.from({ length: 20000 }, (_, at) => 10 * mmHgAt(at)),
    );
    if (breaths.length || oscillating.length || alarms.length !== 1) stirred.push(seed);
  }
  expect(stirred).toEqual([]);
});
