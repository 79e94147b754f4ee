// Wider sweeps of the capnograms on which the detector has the least room.
import { known, median } from "../../host/signal/statistics";
import { KINDS, OSCILLATING_KINDS, realCompressions, regularHumps } from "../support/capnograms";
import { play } from "../support/mimics";

const TIMEOUT_MS = 300000;

async function failingSeeds(kind, count, fails) {
  const seeds = [];
  for (let seed = 1; seed <= count; seed++) if (fails(await play(kind, seed))) seeds.push(seed);
  return seeds;
}

test.each([
  ["regular humps or dips", regularHumps],
  ["a wandering level", KINDS["apnoea on a wandering level"]],
])(
  "every apnoea with %s is alarmed on time and to the end",
  async (_, kind) => {
    const fails = ({ truth, alarms }) =>
      alarms("no-breath").length !== 1 || alarms("no-breath")[0].t > truth.apnoeaS + 23.5;
    expect(await failingSeeds(kind, 80, fails)).toEqual([]);
  },
  TIMEOUT_MS,
);

test(
  "under uneven compressions, each minute's usual rate is within a quarter, or there is none",
  async () => {
    const fails = ({ truth, of }) => {
      const rates = known(of("breath").map(({ rr }) => rr));
      return Math.abs(median(rates) / truth.stages[0].pattern.ratePerMin - 1) > 0.25;
    };
    expect(await failingSeeds(realCompressions, 80, fails)).toEqual([]);
  },
  TIMEOUT_MS,
);

// The aim is every minute. Strong breaths can leave the oscillation only two or three strokes in each of theirs.
test.each([
  ["added to its breaths", 0],
  ["in the flow lung", 2],
])(
  "an oscillation %s is found for 50 s in all but %i of 50 minutes",
  async (name, allowed) => {
    const fails = ({ truth, of }) => of("hfv").filter(({ hz }) => Math.abs(hz - truth.hz) < 0.3).length < 50;
    expect((await failingSeeds(OSCILLATING_KINDS[name], 50, fails)).length).toBeLessThanOrEqual(allowed);
  },
  TIMEOUT_MS,
);
