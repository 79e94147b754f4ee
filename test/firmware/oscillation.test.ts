import { SCENARIOS, adjust } from "../../sim/scenarios";
import { rig } from "../support/rig";

const oscillator = (hz, changes = {}) => adjust(SCENARIOS.oscillation, { ratePerMin: 60 * hz, ...changes });
const patternOf = (scenario) => scenario.stages[0].pattern;
const staged = (...stages) => ({ stages: stages.map(([fromS, pattern]) => ({ fromS, pattern })) });

test.each([3, 4.7, 7, 10, 15])(
  "%f Hz is recognised within 5 s of replacing breaths, and so is their return",
  async (hz) => {
    const breaths = patternOf(SCENARIOS.neonate);
    const { events, runUntil } = await rig(
      staged([0, breaths], [12, patternOf(oscillator(hz))], [30, breaths]),
      // A blink spoils two windows, and may add as many seconds.
      { commands: ["set blink=0"] },
    );
    runUntil(45);
    const figures = events("hfv").filter((event) => event.hz !== null);
    expect(figures[0].atS).toBeLessThan(17);
    expect(figures.at(-1).t).toBeLessThan(31.5);
    expect(figures.filter(({ t }) => t > 17 && t < 30)).toHaveLength(13);
    expect(events("breath").filter(({ t }) => t > 12.5 && t < 30)).toEqual([]);
    expect(
      events("status")
        .filter(({ t }) => t > 35)
        .map(({ mode }) => mode),
    ).toEqual(Array(10).fill("breaths"));
    expect(events("breath").at(-1).rr).toBeCloseTo(45, 0);
  },
);

test("an oscillation at power-up is recognised within 5 s, and has no EtCO2 or rate", async () => {
  const { events, runUntil } = await rig("oscillation");
  runUntil(20);
  expect(events("hfv")[0].atS).toBeLessThan(5);
  expect(events("status").at(-1)).toMatchObject({ mode: "hfv", etco2: null, fico2: null, rr: null });
});

test.each([
  [4, 12],
  [7, 6],
  [7, 12],
])("a jet at %i Hz and 1:%i gives its fundamental, and each sigh's EtCO2", async (hz, expiryRatio) => {
  const { bench, events, runUntil } = await rig(adjust(SCENARIOS.jet, { ratePerMin: 60 * hz, expiryRatio }));
  runUntil(55);
  const known = events("hfv").filter((event) => event.hz !== null);
  expect(known.length).toBeGreaterThan(38);
  for (const event of known) expect(Math.abs(event.hz - hz)).toBeLessThanOrEqual(0.1);
  expect(events("breath")).toHaveLength(3);
  events("breath").forEach(({ t, etco2, rr }, at) => {
    expect(Math.abs(t - bench.lungs.breaths[at].timeS)).toBeLessThan(0.5);
    expect([Math.abs(etco2 - 40) < 1.5, rr]).toEqual([true, null]);
  });
});

// The typical sensor's noisy calibration alone puts a steady 42 mmHg up to 0.5 off, so it gets the target for a gas.
test.each([
  [1.5, "nominal", 0.5],
  [8, "nominal", 0.5],
  [1.5, "typical", 1],
  [8, "typical", 1],
])("a pause of %f s that reaches a plateau gives one EtCO2 (%s)", async (seconds, sensor, allowedMmHg) => {
  const pause = { kind: "still", levelMmHg: 42, tauS: 0.15 };
  const running = patternOf(SCENARIOS.oscillation);
  const scenario = staged([0, running], [10, pause], [10 + seconds, running]);
  const { events, runUntil } = await rig(scenario, { sensor });
  runUntil(30);
  expect(events("breath").map(({ etco2 }) => Math.abs(etco2 - 42) < allowedMmHg)).toEqual([true]);
});

test("a change of frequency is followed without leaving the mode", async () => {
  const { events, runUntil } = await rig(
    staged([0, patternOf(oscillator(10))], [15, patternOf(oscillator(5))]),
  );
  runUntil(25);
  expect(
    new Set(
      events("status")
        .filter(({ t }) => t > 5)
        .map(({ mode }) => mode),
    ),
  ).toEqual(new Set(["hfv"]));
  expect(events("hfv").at(-1).hz).toBeCloseTo(5, 1);
});

test("the mode can be forced either way", async () => {
  const small = await rig(oscillator(3, { swingMmHg: 2 }), { commands: ["set mode=2"] });
  small.runUntil(10);
  expect(small.events("hfv").at(-1).hz).toBeCloseTo(3, 1);
  const never = await rig("oscillation", { commands: ["set mode=1"] });
  never.runUntil(10);
  expect([...never.events("hfv"), ...never.events("breath")]).toEqual([]);
});

test.each([
  ["noise", { noise: 5 }, {}],
  ["the prototype's noise", { sensor: "prototype" }, {}],
  ["50 Hz hum", {}, { humVolts: 0.03, humHz: 49.9 }],
  ["60 Hz hum", {}, { humVolts: 0.03, humHz: 60.1 }],
  ["60 Hz hum sampled at 50 Hz", { build: { sampleHz: 50 } }, { humVolts: 0.03, humHz: 60.1 }],
])("%s does not pass for ventilation", async (_, options, conditions) => {
  const { events, runUntil } = await rig(
    { ...adjust(SCENARIOS.gas, { levelMmHg: 25 }), conditions: () => conditions },
    options,
  );
  runUntil(180);
  expect([...events("hfv"), ...events("breath")]).toEqual([]);
  expect(
    events("status")
      .at(-1)
      .alarms.map(({ id }) => id),
  ).toEqual(["no-breath"]);
});

test("an oscillation is followed through spontaneous breathing of two thirds its size", async () => {
  const [stage] = SCENARIOS.oscillation.stages;
  const { events, runUntil } = await rig({ stages: [{ ...stage, ripple: { hz: 0.5, swingMmHg: 6.5 } }] });
  runUntil(60);
  expect(events("hfv").filter(({ hz }) => Math.abs(hz - 10) < 0.1).length).toBeGreaterThan(50);
  expect([...events("alarm"), ...events("breath")]).toEqual([]);
});

test.each([5, 10, 15])("at %i Hz the prototype's noise gives the right extremes or none", async (hz) => {
  const { events, runUntil } = await rig(oscillator(hz), { sensor: "prototype" });
  runUntil(60);
  const { levelMmHg, swingMmHg } = patternOf(SCENARIOS.oscillation);
  const known = events("hfv").filter((event) => event.hz !== null);
  expect(known.length).toBeGreaterThan(30);
  for (const { max, min } of known.filter((event) => event.max !== null)) {
    expect(Math.abs(max - levelMmHg - swingMmHg)).toBeLessThan(swingMmHg / 2);
    expect(Math.abs(min - levelMmHg + swingMmHg)).toBeLessThan(swingMmHg / 2);
  }
});
