import fc from "fast-check";
import { replayTrace } from "../../host/simulation/replay";
import { SCENARIOS, adjust } from "../../sim/scenarios";
import { rig } from "../support/rig";

const mean = (values) => values.reduce((total, value) => total + value, 0) / values.length;

/** Plays straight lines between [seconds, mmHg] corners. */
async function breathsIn(corners, options = {}) {
  const breaths = [];
  const [timeS, co2MmHg] = [0, 1].map((column) => Float64Array.from(corners, (corner) => corner[column]));
  await replayTrace([{ timeS, co2MmHg }], options, (event) => event.type === "breath" && breaths.push(event));
  return breaths;
}

/** One every `periodS`, each from a list of [share of the period, mmHg]. */
const repeat = (count, periodS, shape) =>
  Array.from({ length: count }, (_, n) => shape(n).map(([share, mmHg]) => [(n + share) * periodS, mmHg]))
    .flat()
    .concat([[count * periodS + 1, shape(count)[0][1]]]);
const square = (top, bottom = 0.3) => [
  [0, bottom],
  [0.3, bottom],
  [0.4, 0.95 * top],
  [0.9, top],
  [0.98, bottom],
];

const BREATHING =
  "neonate preterm fast normal hyperventilation hypoventilation rebreathing emphysema paediatric slit-tube hyperthermia cleft leak ageing-source hum";

test.each(BREATHING.split(" "))("%s: each breath is found once, with its EtCO2", async (name) => {
  const { bench, events, runUntil } = await rig(name, { sensor: "nominal", commands: ["set blink=0"] });
  runUntil(65);
  const inside = (t) => t > 6.1 && t < 58.9;
  const truth = bench.lungs.breaths.filter(({ timeS }) => inside(timeS));
  for (const [at, { timeS, etco2MmHg }] of truth.entries()) {
    const periodS = Math.abs(timeS - (truth[at - 1] ?? truth[1]).timeS);
    const found = events("breath").filter(
      ({ t }) => t > timeS - 0.85 * periodS && t <= timeS + 0.15 * periodS,
    );
    expect(found).toHaveLength(1);
    expect(Math.abs(found[0].etco2 - etco2MmHg)).toBeLessThanOrEqual(1.5);
  }
  expect(truth.length).toBeGreaterThan(3);
});

test("any rate, level and I:E gives the right count, EtCO2 and rate", async () => {
  const ventilation = fc.record({
    ratePerMin: fc.integer({ min: 8, max: 150 }),
    levelMmHg: fc.integer({ min: 15, max: 100 }),
    expiryRatio: fc.double({ min: 1, max: 3, noNaN: true }),
  });
  await fc.assert(
    fc.asyncProperty(ventilation, async (chosen) => {
      const { events, runUntil } = await rig(adjust(SCENARIOS.neonate, chosen), { sensor: "nominal" });
      const periodS = 60 / chosen.ratePerMin;
      const fromS = (Math.ceil(3 / periodS) + 5.2) * periodS;
      runUntil(fromS + 6 * periodS + 1.5);
      const breaths = events("breath").filter(({ t }) => t > fromS && t < fromS + 6 * periodS);
      expect(breaths).toHaveLength(6);
      for (const { etco2, rr } of breaths) {
        expect(Math.abs(etco2 - chosen.levelMmHg)).toBeLessThanOrEqual(
          Math.max(1.5, 0.03 * chosen.levelMmHg),
        );
        expect(Math.abs(rr - chosen.ratePerMin)).toBeLessThanOrEqual(1);
      }
    }),
    { seed: 1, numRuns: 30 },
  );
});

test("noise does not bias EtCO2 upward", async () => {
  const { events, runUntil } = await rig("normal", { sensor: "nominal", noise: 4 });
  runUntil(600);
  const readings = events("breath").flatMap(({ etco2 }) => etco2 ?? []);
  // The highest sample of each breath is some 3 mmHg too high.
  expect([events("breath").length > 115, readings.length > 110]).toEqual([true, true]);
  expect(Math.abs(mean(readings) - 39.8)).toBeLessThan(0.5);
});

test("a raised baseline is reported as inspired CO2", async () => {
  const breaths = await breathsIn(repeat(10, 3, () => square(50, 20)));
  expect(breaths).toHaveLength(10);
  expect(breaths.at(-1).fico2).toBeCloseTo(20, 0);
});

test("a trace that starts on a plateau gives no inspired level for that breath", async () => {
  const [first, second] = await breathsIn([
    [0, 26],
    [2, 40],
    [2.3, 0.3],
    [4, 0.3],
    [4.3, 38],
    [6, 40],
    [6.3, 0.3],
    [8, 0.3],
  ]);
  expect([first.fico2, Math.round(second.fico2)]).toEqual([null, 0]);
});

test.each([
  [
    "no plateau",
    () => [
      [0, 0.3],
      [0.3, 0.3],
      [0.75, 30],
      [0.95, 0.3],
    ],
  ],
  [
    "a deep cleft",
    () => [
      [0, 0.3],
      [0.2, 0.3],
      [0.3, 38],
      [0.5, 39],
      [0.6, 23],
      [0.7, 39],
      [0.9, 40],
      [0.98, 0.3],
    ],
  ],
  ["a bump between breaths", () => [[0, 0.3], [0.05, 0.3], [0.12, 9], [0.19, 0.3], ...square(40).slice(1)]],
  [
    "heartbeat ripples on a long tail",
    () => [
      [0, 0.3],
      [0.1, 0.3],
      [0.15, 39],
      [0.3, 40],
      ...[15, 25, 14, 24, 13, 23, 12, 22].map((mmHg, at) => [0.4 + 0.07 * at, mmHg]),
      [0.97, 0.3],
    ],
  ],
])("%s makes one breath a cycle", async (_, shape) => {
  const breaths = await breathsIn(repeat(12, 5, shape));
  expect(breaths.filter(({ t }) => t > 10).map(({ t }) => Math.floor(t / 5))).toEqual([
    2, 3, 4, 5, 6, 7, 8, 9, 10, 11,
  ]);
});

test("breaths that fade and return are all found", async () => {
  const tops = [40, 40, 40, 28, 18, 11, 7, 5, 5, 7, 14, 30, 40, 40];
  const breaths = await breathsIn(repeat(tops.length, 1.5, (n) => square(tops[n] ?? 0)));
  expect(breaths).toHaveLength(tops.length);
  breaths.forEach(({ etco2 }, at) => expect(Math.abs(etco2 - tops[at])).toBeLessThan(1));
});

test("breaths are found again after the baseline jumps past half of their height", async () => {
  const breaths = await breathsIn(repeat(40, 1.5, (n) => square(45, n < 10 ? 0.3 : 26)));
  expect(breaths.filter(({ t }) => t > 30)).toHaveLength(20);
});

test.each([
  [50, "mdbt42q"],
  [200, "pico"],
])("at %i Hz the breaths are the same", async (sampleHz, board) => {
  const { events, runUntil } = await rig("neonate", { build: { sampleHz, board } });
  runUntil(21);
  const breaths = events("breath").filter(({ t }) => t > 6.1);
  expect(breaths).toHaveLength(11);
  for (const { etco2, rr } of breaths)
    expect([Math.abs(etco2 - 38) < 1.5, Math.round(rr)]).toEqual([true, 45]);
});

test("an inspiration too short to show its level gives none, and keeps its rate", async () => {
  const { events, runUntil } = await rig(adjust(SCENARIOS.neonate, { ratePerMin: 150, expiryRatio: 5 }));
  runUntil(15);
  expect(events("status").at(-1)).toMatchObject({ fico2: null, rr: expect.closeTo(150, -0.3) });
});

test("a last breath that ebbs away slowly keeps the rate", async () => {
  const breaths = await breathsIn([...repeat(6, 3, () => square(40)).slice(0, -2), [30, 0.3], [32, 0.3]]);
  expect(breaths.at(-1)).toMatchObject({ t: expect.closeTo(17.8, 0), rr: expect.closeTo(20, 0) });
});

test("another instrument's negative baseline loses no breath", async () => {
  expect(await breathsIn(repeat(10, 3, () => square(38, -2)))).toHaveLength(10);
});

test.each(["simv", "periodic-breathing", "tube-leak", "compressions"])(
  "%s: the flow lung's breaths are counted, with no false alarm",
  async (name) => {
    const { bench, events, runUntil } = await rig(name);
    runUntil(45);
    const truth = bench.lungs.breaths.filter(({ timeS }) => timeS > 4 && timeS < 43.5);
    const found = events("breath").filter(({ t }) => t > 4 && t < 43.5);
    expect(Math.abs(found.length - truth.length)).toBeLessThanOrEqual(1);
    expect(events("alarm").filter(({ id }) => id === "no-breath" || id === "rebreathing")).toEqual([]);
  },
);

test.each([62, 83, 120])("at %i/min the very first rate is already right", async (ratePerMin) => {
  const { events, runUntil } = await rig(adjust(SCENARIOS.neonate, { ratePerMin }), { sensor: "nominal" });
  runUntil(8);
  const rates = events("breath").flatMap(({ rr }) => rr ?? []);
  expect(rates.length).toBeGreaterThan(2);
  for (const rr of rates) expect(Math.abs(rr - ratePerMin)).toBeLessThanOrEqual(1);
});

test.each([6, 10, 15])("at %i/min the rate goes on through a cold head's blinks", async (ratePerMin) => {
  const { events, runUntil } = await rig(adjust(SCENARIOS["warm-up"], { ratePerMin }));
  runUntil(150);
  expect(events("wave").filter(({ blink }) => blink).length).toBeGreaterThan(30);
  const rates = events("breath").map(({ rr }) => rr);
  expect(rates.length).toBeGreaterThan(2 * ratePerMin);
  for (const rr of rates.slice(2)) expect(Math.abs(rr - ratePerMin)).toBeLessThanOrEqual(1);
});
