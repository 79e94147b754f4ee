// Volumes and pressures against a lung whose own are known.
import { runInNewContext } from "node:vm";
import { buildSync } from "esbuild";
import { analyze } from "../../../host/analysis/analyze";
import { knownStretches } from "../../../host/analysis/signal";
import { asWarnings } from "../../../host/analysis/volumetric/remarks";
import { analyseAirway } from "../../../host/analysis/volumetric/volumetric";
import { airwayFacts } from "../../../host/report/airway-facts";
import { median, withRoom } from "../../../host/signal/statistics";
import { scratch } from "../files/scratch";
import {
  ADULT,
  compressed,
  NEONATE,
  PEEP_CMH2O,
  pressureControl,
  sinusoid,
  ventilate,
  volumeControl,
} from "./lung";
import { every, gaussian } from "./waves";

function airwayOf({ hz, co2MmHg, flowLPerMin, airwayPressureCmH2O, ...rest }, breathsS) {
  const [co2, flow, pressure] = [co2MmHg, flowLPerMin, airwayPressureCmH2O].map((samples) => {
    if (!samples) return [];
    const values = Float64Array.from(samples, (value) => value ?? NaN);
    return knownStretches([values.map((_, i) => i / hz)], [values]);
  });
  return { co2, flow, pressure, breathsS, oscillation: [], pressureMmHg: 760, ...rest };
}

/** The breaths are given as a device would find them: just before each inspiration, by the CO2's time. */
function measure(wave, ratePerMin, options = {}, delayS = 0) {
  const seconds = wave.co2MmHg.length / wave.hz;
  const breathsS = every(
    60 / ratePerMin + delayS - 0.02,
    60 / ratePerMin,
    Math.ceil((seconds * ratePerMin) / 60),
  );
  const said = [];
  const airway = airwayOf(
    wave,
    breathsS.filter((t) => t < seconds),
  );
  const found = analyseAirway(
    airway,
    options,
    asWarnings((text) => said.push(text)),
  );
  return { ...found.volumetric, ...found.airwayPressure, said: said.join() };
}

const missOf = (value, truth) => (value === null ? Infinity : Math.abs(value / truth - 1));

function expectTruth(found, truth, lung, ratePerMin) {
  expect(missOf(found.tidalMl, truth.expiredMlPerMin / ratePerMin)).toBeLessThan(0.03);
  expect(missOf(1000 * found.minuteVolumeLPerMin, truth.expiredMlPerMin)).toBeLessThan(0.03);
  expect(missOf(found.co2MlPerMin, truth.co2MlPerMin)).toBeLessThan(0.05);
  expect(missOf(found.deadSpaceMl, lung.deadMl)).toBeLessThan(0.1);
  expect(Math.abs(found.leakPercent - truth.leakPercent)).toBeLessThan(2);
}

function expectRightOrWithheld(found, truth, lung) {
  const limits = { deadSpaceMl: [lung.deadMl, 0.1], co2MlPerMin: [truth.co2MlPerMin, 0.05] };
  for (const [field, [right, share]] of Object.entries(limits))
    if (found.needDelay.includes(field))
      expect([found[field], found.said]).toEqual([
        null,
        expect.stringMatching(/gives no .*Give --flow-delay/),
      ]);
    else expect(missOf(found[field], right)).toBeLessThan(share);
}

const PRETERM = { mlPerCmH2O: 0.5, tauS: 0.06, deadMl: 2.5, restMl: 30, co2MlPerMin: 7 };
const ADULT_BREATHS = pressureControl(15, 1 / 3, 11);
const NEONATAL_BREATHS = pressureControl(45, 0.3, 13);
const adult = ventilate(ADULT, ADULT_BREATHS, 24, { delayS: 0.127 });
const breathe = (lung, pressure, options) => ventilate(lung, pressure, 24, { leadS: 12, ...options });

test.each([
  ["an adult", ADULT, ADULT_BREATHS, 15, 0.083],
  ["an adult on a sidestream monitor", ADULT, ADULT_BREATHS, 15, 2.2],
  ["an adult's own breaths", ADULT, sinusoid(0.25, 11), 15, 0.127],
  ["a neonate", NEONATE, NEONATAL_BREATHS, 45, 0.087],
  [
    "a neonate with an inverse ratio",
    NEONATE,
    pressureControl(45, 0.65, 13),
    45,
    0.087,
    /^[^.]* leave \d\d to 8\d ms open/,
  ],
])(
  "%s: the delay is found, and the volumes are within 5 %%",
  (...[, lung, pressure, rate, delayS, said = /^$/]) => {
    const truth = ventilate(lung, pressure, 24, { delayS });
    const found = measure(truth.wave, rate, { riseTimeS: 0 }, delayS);
    expect(found).toMatchObject({ expiration: "negative", delayFrom: "breaths" });
    expect(found.said).toMatch(said);
    expect(Math.abs(found.delayS - delayS)).toBeLessThan(0.003);
    expect(missOf(found.deadSpaceMl, lung.deadMl)).toBeLessThan(0.05);
    expect(missOf(found.tidalMl, truth.expiredMlPerMin / rate)).toBeLessThan(0.01);
    expect(missOf(found.co2Ml, truth.co2MlPerMin / rate)).toBeLessThan(0.05);
    expectTruth(found, truth, lung, rate);
  },
);

test("noise, an offset and the other sign of the flow leave them so, and the pressures within 0.5 cmH2O", () => {
  const random = gaussian(3);
  const wave = {
    hz: 100,
    co2MmHg: adult.wave.co2MmHg.map((mmHg) => mmHg + 0.4 * random()),
    flowLPerMin: adult.wave.flowLPerMin.map((flow) => 1.2 - flow + 0.6 * random()),
    airwayPressureCmH2O: adult.wave.airwayPressureCmH2O.map((cmH2O) => cmH2O + 0.3 * random()),
  };
  const found = measure(wave, 15);
  expect(found.expiration).toBe("positive");
  expectTruth(found, adult, ADULT, 15);
  for (const { peakPressureCmH2O, peepCmH2O } of [found, measure({ ...wave, flowLPerMin: undefined }, 15)])
    expect([peakPressureCmH2O, peepCmH2O]).toEqual([
      expect.closeTo(PEEP_CMH2O + 11, 0),
      expect.closeTo(PEEP_CMH2O, 0),
    ]);
});

// A leak or a ripple brings fresh gas towards the sensor before the inspiration does, and the delay must then be given.
const BOTH = ["deadSpaceMl", "co2MlPerMin"];
test.each([
  ["a sensor far from the fresh gas", NEONATE, { adapterCells: 8 }, []],
  ["a small leak", NEONATE, { leak: 0.1 }, BOTH],
  ["a leak of a third", NEONATE, { leak: 0.6, adapterCells: 8 }, BOTH],
  ["a neonate's heartbeat", NEONATE, { ripple: [2.4, 1] }, BOTH],
  [
    "a heartbeat that the CO2 does not show",
    ADULT,
    { ripple: [1.2, 10], adapterCells: 12, delayS: 0.127 },
    BOTH,
  ],
  ["chest compressions", ADULT, { ripple: [1.83, 35] }, BOTH],
  ["deep chest compressions", ADULT, { ripple: [1.83, 100], adapterCells: 12 }, BOTH],
])("with %s, the volumes are still the ventilator's", async (_, lung, options, needDelay) => {
  const rate = lung === ADULT ? 10 : 45;
  const truth = breathe(lung, lung === ADULT ? pressureControl(10, 0.25, 11) : NEONATAL_BREATHS, options);
  const { volumetric, airwayPressure, warnings } = await analyze(truth.wave);
  expect(volumetric.needDelay).toEqual(needDelay);
  expect(missOf(volumetric.tidalMl, truth.expiredMlPerMin / rate)).toBeLessThan(0.03);
  expectRightOrWithheld({ ...volumetric, said: warnings.join() }, truth, lung);
  expect(airwayPressure.peepCmH2O).toBeCloseTo(PEEP_CMH2O, 0);
  expect(warnings.join().includes("Look for a leak")).toBe(truth.leakPercent > 12);
  const given = await analyze(truth.wave, { flowDelayS: options.delayS ?? 0 });
  expectTruth(given.volumetric, truth, lung, rate);
});

test.each([{}, { flowDelayS: 0 }])("a leak under CPAP is not taken for an offset, with %j", (options) => {
  const effort = pressureControl(45, 0.2, 16, 0.1);
  const truth = breathe(NEONATE, effort, { isCpap: true, leak: 0.4, adapterCells: 4 });
  const found = measure(truth.wave, 45, options);
  expect(missOf(found.tidalMl, truth.expiredMlPerMin / 45)).toBeLessThan(0.02);
  expect([found.leakPercent, found.flowOffsetMlPerS]).toEqual([expect.closeTo(truth.leakPercent, 0), 0]);
});

test("without a pressure, a leak under CPAP shows in the CO2, or else the offset is named", () => {
  const effort = pressureControl(45, 0.35, 14, 0.25);
  const [washed, whole] = [4, 12].map((adapterCells) => {
    const { wave } = breathe(NEONATE, effort, { isCpap: true, leak: 0.4, adapterCells });
    return measure({ ...wave, airwayPressureCmH2O: undefined }, 45, { flowDelayS: 0 });
  });
  expect(washed.leakPercent).toBeCloseTo(15, 0);
  expect(whole.said).toMatch(/offset taken from the flow is 1\d %/);
});

test("an inward offset is found, though the lung is still emptying", () => {
  const lung = { ...ADULT, tauS: 0.5 };
  const truth = breathe(lung, ADULT_BREATHS);
  const flowLPerMin = truth.wave.flowLPerMin.map((flow) => flow + 1);
  expectTruth(measure({ ...truth.wave, flowLPerMin }, 15), truth, lung, 15);
});

test.each([0.002, 0.013])(
  "a steady flow's peak pressure is found between samples, with a valve of %d s",
  (valveS) => {
    const pressure = volumeControl(NEONATE, 43, 0.38, 15, valveS);
    const { peakPressureCmH2O } = measure(breathe(NEONATE, pressure, { hz: 25 }).wave, 43);
    expect(Math.abs(peakPressureCmH2O - PEEP_CMH2O - pressure(0.38))).toBeLessThan(0.3);
  },
);

describe.each([
  ["a steady flow", volumeControl(NEONATE, 43, 0.38, 15)],
  ["a steady pressure", pressureControl(43, 0.3, 13)],
])("under %s, the fresh gas's way to a neonate's sensor", (_, pressure) => {
  test.each([3, 5])("of %i eighths of a mL is no delay", (adapterCells) => {
    const truth = breathe(NEONATE, pressure, { adapterCells });
    const found = measure(truth.wave, 43);
    expect([found.delayS, found.needDelay]).toEqual([0, []]);
    expectRightOrWithheld(found, truth, NEONATE);
  });

  test.each([5, 12])(
    "of %i eighths of a mL is told from a delay, or takes the figures away",
    (adapterCells) => {
      const truth = breathe(NEONATE, pressure, { adapterCells, delayS: 0.25 });
      expectRightOrWithheld(measure(truth.wave, 43, {}, 0.25), truth, NEONATE);
    },
  );
});

test("a fall that unmixed gas would explain as well as a delay is named", () => {
  const phases = every(0, 0.01, 2400).map((t) => t % 4);
  const wave = {
    hz: 100,
    co2MmHg: phases.map((t) => (t > 0.115 && t < 2.8 ? 0 : 38)),
    flowLPerMin: phases.map((t) => 24 * Math.sin((Math.PI * t) / 2)),
  };
  expect(measure(wave, 15, {}, 0.115).said).toMatch(/taken as 1\d\d ms, but the breaths leave 0 to/);
});

test("a leak that hides a delay says so, and the delay can be given", () => {
  const truth = breathe(NEONATE, NEONATAL_BREATHS, { leak: 0.3, delayS: 0.08 });
  expect(measure(truth.wave, 45).said).toContain("Give --flow-delay");
  expectTruth(measure(truth.wave, 45, { flowDelayS: 0.08 }), truth, NEONATE, 45);
});

test.each([
  ["the breaths show another delay", { flowDelayS: 0.5 }, /a delay of 0.13 s, and not the 0.5 s given/],
  ["the sign is the wrong one", { flowDelayS: 0.127, expiration: "positive" }, /take CO2 in/],
  ["the delay is right", { flowDelayS: 0.127 }, /^$/],
  ["the sign is right", { expiration: "negative" }, /^$/],
])("what is given is checked against the signals: %s", (_, options, said) => {
  expect(measure(adult.wave, 15, options, 0.127).said).toMatch(said);
});

test("a wrong sign that fits only with the CO2 ahead of its flow is named", () => {
  // Half a sine in over 0.4 s, another out over 0.6 s, and a pause.
  const phases = Array.from({ length: 3000 }, (_, i) => (i % 150) / 100);
  const flowAt = (t) =>
    t < 0.4 ? 3 * Math.sin((Math.PI * t) / 0.4) : -2 * Math.sin((Math.PI * (t - 0.4)) / 0.6);
  const wave = {
    hz: 100,
    co2MmHg: phases.map((t) => (t > 0.03 && t < 0.63 ? 0 : 38)),
    flowLPerMin: phases.map((t) => (t < 1 ? flowAt(t) : 0)),
  };
  expect(measure(wave, 40).said).not.toContain("--expiration");
  expect(measure(wave, 40, { expiration: "positive" }).said).toContain("--expiration is wrong");
});

test("an offset that is large against the breaths is named", () => {
  const flowLPerMin = adult.wave.flowLPerMin.map((flow) => flow - 4);
  expect(measure({ ...adult.wave, flowLPerMin }, 15).said).toMatch(/offset .* \d\d % of the minute volume/);
});

test("a flow that never rests has no large offset taken from it", () => {
  const isIn = Array.from({ length: 2400 }, (_, i) => i % 400 < 160);
  const wave = {
    hz: 100,
    co2MmHg: isIn.map((each) => (each ? 0 : 38)),
    flowLPerMin: isIn.map((each) => (each ? 24 : -24)),
  };
  const found = measure(wave, 15);
  expect(missOf(found.tidalMl, 400 * 2.4)).toBeLessThan(0.02);
  expect([found.said, found.leakPercent]).toEqual([expect.stringContaining("% of the inspired"), null]);
});

test.each([
  ["0", () => 0],
  ["5", () => 5],
  [
    "noise",
    (
      (random) => () =>
        0.3 * random()
    )(gaussian(5)),
  ],
])("a pressure that is only %s gives no figures, and says why", async (_, cmH2O) => {
  const strokes = ventilate(NEONATE, sinusoid(10, 26), 8).wave;
  for (const wave of [adult.wave, { ...adult.wave, flowLPerMin: undefined }, strokes]) {
    const { airwayPressure, warnings } = await analyze({
      ...wave,
      airwayPressureCmH2O: wave.co2MmHg.map(cmH2O),
    });
    expect(Object.values(airwayPressure)).toEqual([null, null, null, null]);
    expect(warnings.join()).toContain("pressure stands still throughout");
  }
});

test("a pressure whose tube comes off keeps the figures from before", () => {
  const airwayPressureCmH2O = adult.wave.airwayPressureCmH2O.map((cmH2O, i) => (i < 1200 ? cmH2O : 0));
  const found = measure({ ...adult.wave, airwayPressureCmH2O }, 15);
  expect([found.peepCmH2O, found.said]).toEqual([PEEP_CMH2O, expect.stringContaining("0 in 2 breaths")]);
});

test("a pressure that is steady in an infant's own breaths is sound, and the peak is a ventilator's if there is any", () => {
  const random = gaussian(2);
  for (const untilS of [0, 8]) {
    const airwayPressureCmH2O = adult.wave.airwayPressureCmH2O.map(
      (cmH2O, i) => (i < 100 * untilS ? cmH2O : PEEP_CMH2O) + 0.05 * random(),
    );
    const found = measure({ ...adult.wave, airwayPressureCmH2O }, 15);
    expect([found.peepCmH2O, found.said]).toEqual([expect.closeTo(PEEP_CMH2O, 1), ""]);
    expect(found.peakPressureCmH2O).toBeCloseTo(PEEP_CMH2O + (untilS ? 11 : 0), 0);
  }
});

test("a breath that the CO2's detector missed is no pause, and leaves the minute volume alone", () => {
  const { volumetric } = analyseAirway(airwayOf(adult.wave, [4.1, 8.1, 16.1, 20.1]), {}, () => {});
  expectTruth(volumetric, adult, ADULT, 15);
});

test("compressions that move the CO2 before the first breath are not counted as breaths", async () => {
  const { wave } = compressed();
  // Five of them move 32 mL to and fro past the sensor, and then the ventilator takes over.
  const angles = Array.from({ length: 150 }, (_, i) => (2 * Math.PI * i) / 30);
  const lead = {
    flowLPerMin: angles.map((angle) => 10 * Math.sin(angle)),
    co2MmHg: angles.map((angle) => (Math.cos(angle) > 0.3 ? 38 : 0)),
  };
  const [flowLPerMin, co2MmHg] = ["flowLPerMin", "co2MmHg"].map((name) => [
    ...lead[name],
    ...wave[name].slice(250),
  ]);
  const count = async (more) =>
    (await analyze({ hz: 50, co2MmHg, ...more })).breaths.filter(({ t }) => t < 2.9).length;
  expect(await count({})).toBeGreaterThan(0);
  expect(await count({ flowLPerMin })).toBe(0);
});

test("an infant's small breaths between a ventilator's each keep their own volume and pressure", async () => {
  const pressure = (t) => NEONATAL_BREATHS(t) * (Math.floor(0.75 * t) % 3 === 0 ? 1.5 : 0.7);
  const { breaths } = await analyze(breathe(NEONATE, pressure).wave);
  const measured = breaths.filter(({ tidalMl }) => tidalMl !== null);
  expect(measured.length).toBeGreaterThanOrEqual(15);
  for (const { t, tidalMl, peakPressureCmH2O } of measured) {
    const cmH2O = 13 * (Math.floor(0.75 * (t - 0.3)) % 3 === 0 ? 1.5 : 0.7);
    expect(missOf(tidalMl, 1.2 * cmH2O)).toBeLessThan(0.05);
    expect(peakPressureCmH2O).toBeCloseTo(PEEP_CMH2O + cmH2O, 0);
  }
});

test("compressions in step with a ventilator that holds each breath leave its 500 mL, and add no delay", async () => {
  const truth = compressed();
  const { volumetric } = await analyze(truth.wave);
  expectTruth(volumetric, truth, ADULT, 10);
  expect(volumetric).toMatchObject({
    breaths: { count: 7 },
    delayS: 0,
    lagS: expect.closeTo(0.015, 2),
    flowOffsetMlPerS: expect.closeTo(0, 0),
  });
});

test("compressions that swing the CO2 fully are not taken for a delay of a whole breath", async () => {
  const { volumetric, warnings } = await analyze(compressed({ perMin: 117, strokeMl: 60 }).wave);
  expect(Math.abs(volumetric.delayS)).toBeLessThan(0.1);
  expect(warnings.join()).toContain("Give --flow-delay");
});

test("swings that outnumber the flow's breaths are named, and do not repeat their volumes", async () => {
  const { breaths, warnings } = await analyze(compressed({ perMin: 103, strokeMl: 100 }).wave);
  expect(breaths.filter(({ tidalMl }) => tidalMl !== null)).toHaveLength(7);
  expect(warnings.join()).toMatch(/breaths have no whole breath of the flow/);
});

test("ripples that go on after the ventilator has stopped are named", () => {
  const pressure = (t) => (t < 32 ? ADULT_BREATHS(t) : sinusoid(1, 1.5)(t));
  const airway = airwayOf(ventilate(ADULT, pressure, 48).wave, [...every(4, 4, 6), ...every(25, 1, 23)]);
  const said = [];
  analyseAirway(airway, { flowDelayS: 0, expiration: "negative" }, ({ text }) => said.push(text));
  expect(said.join()).toContain("most of the breaths are tiny beside the largest");
});

test.each([
  ["gentle breaths", ADULT, sinusoid(0.25, 11), 15, { adapterCells: 6 }],
  ["a neonate's gentle breaths", NEONATE, sinusoid(0.75, 16), 45, { adapterCells: 2 }],
  ["a ventilator's slow rise", ADULT, pressureControl(15, 1 / 3, 11, 0.2), 15, { adapterCells: 8 }],
  ["a leak too small to name", ADULT, ADULT_BREATHS, 15, { leak: 1 }],
  ["a very slow sensor", ADULT, ADULT_BREATHS, 15, { lagS: 0.12 }],
  ["compressions", ADULT, pressureControl(10, 0.25, 11), 10, { ripple: [1.83, 35], adapterCells: 6 }],
])("with %s, what rests on an unknown delay is right or withheld", (_, lung, pressure, rate, options) => {
  for (const delayS of [0, 0.04, 0.2]) {
    const truth = breathe(lung, pressure, { ...options, delayS });
    expectRightOrWithheld(measure(truth.wave, rate, {}, delayS), truth, lung);
  }
});

test("under compressions, a delay of 40 ms does not pass for none", async () => {
  const truth = compressed({ delayS: 0.04 });
  const analysis = await analyze(truth.wave);
  expect(analysis.volumetric).toMatchObject({ co2MlPerMin: null, deadSpaceMl: null, expirograms: [] });
  expect(airwayFacts(analysis).join()).toContain("Dead space (Fowler),unknown: it needs the CO2's delay");
  const said = (await analyze(compressed().wave)).warnings.join();
  expect(said).toMatch(/taken as 0 ms, but the breaths leave 0 to \d\d ms open/);
  expect(said).not.toContain("--rise-time");
});

test.each([
  ["an adult", ADULT, ADULT_BREATHS, 15, 0.08],
  ["a neonate", NEONATE, NEONATAL_BREATHS, 45, 0.025],
  ["a steady flow", NEONATE, volumeControl(NEONATE, 45, 0.38, 15), 45, 0.03],
])(
  "a slow sensor on %s is named with its rise time, which then mends it",
  (_, lung, pressure, rate, lagS) => {
    const truth = breathe(lung, pressure, { lagS });
    const riseTimeS = lagS * Math.log(9);
    const { said } = measure(truth.wave, rate, { flowDelayS: 0 });
    expect(missOf(/rise time of (\d+) ms/.exec(said)?.[1] / 1000, riseTimeS)).toBeLessThan(0.1);
    const mended = measure(truth.wave, rate, { flowDelayS: 0, riseTimeS });
    expectTruth(mended, truth, lung, rate);
    expect(mended.said).toBe("");
  },
);

test.each([
  ["a delay that may be none", { delayS: 0.008, adapterCells: 2 }, {}, /may be from 0 to 1\d ms/],
  ["too few samples", { hz: 25 }, { flowDelayS: 0 }, /under 12 samples to an inspiration/],
])("%s, which moves a neonate's dead space, is named", (_, setup, options, said) => {
  const { wave } = breathe(NEONATE, NEONATAL_BREATHS, setup);
  expect(measure(wave, 45, options, setup.delayS).said).toMatch(said);
});

test("gentle breaths that were sampled with their flow give their figures without a flag", () => {
  const truth = breathe(ADULT, sinusoid(0.25, 11), { adapterCells: 2 });
  expectTruth(measure(truth.wave, 15), truth, ADULT, 15);
});

test.each([0.003, 0.005, 0.007])("a valve with a lag of %d s is timed, wherever it opens", (lagS) => {
  for (const aheadS of [0, 0.001, 0.002, 0.009]) {
    const left = (t) => (t < 0.3 ? 0 : Math.exp((0.3 - t) / lagS));
    const opening = (t) => (t < 0.3 ? Math.min(1, t / 0.04) : left(t));
    const { wave } = ventilate(PRETERM, (t) => 12 * opening((t + aheadS) % 1), 8);
    const found = measure(wave, 60, { isInStep: true, flowDelayS: -0.0006, riseTimeS: 0 });
    expect(missOf(found.deadSpaceMl, PRETERM.deadMl)).toBeLessThan(lagS < 0.005 ? 0.1 : 0.06);
  }
});

describe("clipping", () => {
  const random = gaussian(6);
  const cut = (values, least, most, noise = 0) =>
    values.map((value) => Math.max(least, Math.min(most, value + noise * random())));
  const gentle = ventilate(ADULT, sinusoid(0.25, 11), 24).wave;
  const strokes = ventilate(NEONATE, sinusoid(10, 26), 6).wave;

  test.each([
    ["an expiration's peak", adult.wave, 15, -50, 99, 0],
    ["both ways, with noise", adult.wave, 15, -20, 20, 0.3],
    ["a gentle inspiration", gentle, 15, -99, 17, 0],
    ["an oscillator's strokes", strokes, 0, -5, 5, 0],
  ])("a flow with %s cut off is named, and gives no volumes", (_, wave, rate, least, most, noise) => {
    const flowLPerMin = cut(wave.flowLPerMin, least, most, noise);
    const found = measure({ ...wave, flowLPerMin }, rate, { flowDelayS: wave === adult.wave ? 0.127 : 0 });
    expect(found).toMatchObject({ tidalMl: null, co2MlPerMin: null, deadSpaceMl: null, leakPercent: null });
    expect([found.said, found.expirograms]).toEqual([
      expect.stringMatching(/^the flow is clipped[^.]*.[^.]*.$/),
      [],
    ]);
    expect(found.meanPressureCmH2O).toBeGreaterThan(PEEP_CMH2O);
  });

  test.each([
    ["a noisy plateau", adult.wave, 15, 0, 14, 0.1, ["peepCmH2O"]],
    ["a noisy PEEP", adult.wave, 15, 6, 99, 0.1, ["peakPressureCmH2O"]],
    ["a rounded peak", gentle, 15, 0, 14, 0, ["peepCmH2O"]],
    ["an oscillator's peaks", strokes, 0, 0, 24, 0, []],
  ])(
    "a pressure with %s cut off is named, and keeps what is unspoilt",
    (_, wave, rate, least, most, noise, kept) => {
      const found = measure(
        { ...wave, airwayPressureCmH2O: cut(wave.airwayPressureCmH2O, least, most, noise) },
        rate,
      );
      expect(Object.keys(found).filter((field) => /CmH2O$/.test(field) && found[field] !== null)).toEqual(
        kept,
      );
      expect([found.said, found.tidalMl > 0]).toEqual([expect.stringContaining("pressure is clipped"), true]);
    },
  );

  test("in a table with uneven times, it spoils only the step that has it", async () => {
    const { wave } = ventilate(NEONATE, (t) => (t < 20 ? 1 : 1.6) * NEONATAL_BREATHS(t), 24);
    const rows = cut(wave.flowLPerMin, -8, 8).map((flow, i) => [
      i / 100 + (i % 3) * 0.0007,
      wave.co2MmHg[i],
      flow,
      { 0: "a", 1200: "b" }[i],
    ]);
    const table = scratch(["time_s,co2_mmHg,flow_l_min,mark", ...rows].join("\n"));
    const { steps, warnings } = await analyze(table, { flowDelayS: 0 });
    expect(steps.map(({ tidalMl }) => tidalMl)).toEqual([expect.closeTo(15, 0), null]);
    expect(warnings).toEqual([expect.stringContaining("flow is clipped")]);
  });

  test("a neonate's steady flow that is neared slowly is not taken for it", () => {
    const flowAt = (t) => (t < 0.38 ? 2.4 * (1 - Math.exp(-t / 0.055)) : -8 * Math.exp((0.38 - t) / 0.1));
    const phases = every(0, 0.01, 2400).map((t) => t % (4 / 3));
    const closing = (t) => (t > 0.38 && t < 0.41 ? 2.4 - 100 * (t - 0.38) : flowAt(t));
    const flowLPerMin = phases.map((t) => Math.round(20 * closing(t)) / 20);
    const { wave } = breathe(NEONATE, NEONATAL_BREATHS);
    expect(measure({ ...wave, flowLPerMin }, 45).said).not.toContain("clipped");
  });

  test("a ventilator's steady flow and held pressure are not taken for it, however they are rounded", () => {
    const phases = Array.from({ length: 2400 }, (_, i) => (i % 400) / 100);
    const flows = phases.map((t) =>
      t < 1.3 ? 24 * Math.min(1, t / 0.05, (1.3 - t) / 0.05) : -75 * Math.exp((1.3 - t) / 0.4),
    );
    for (const wave of [{ ...adult.wave, flowLPerMin: flows }, adult.wave, gentle])
      for (const [noise, step] of [0, 0.03, 0.1, 0.3].flatMap((each) =>
        [0.001, 0.1, 0.5].map((size) => [each, size]),
      )) {
        const [flowLPerMin, airwayPressureCmH2O] = [wave.flowLPerMin, wave.airwayPressureCmH2O].map(
          (values) => values.map((value) => step * Math.round((value + noise * random()) / step)),
        );
        expect([noise, step, measure({ ...wave, flowLPerMin, airwayPressureCmH2O }, 15).said]).toEqual([
          noise,
          step,
          expect.not.stringContaining("clipped"),
        ]);
      }
  });
});

test("the samples are left as they were, so that they can be measured again", () => {
  const airway = airwayOf(adult.wave, every(4.1, 4, 5));
  const [first, second] = [1, 2].map(() => analyseAirway(airway, {}, () => {}).volumetric);
  expect([[...airway.flow[0].values], second]).toEqual([adult.wave.flowLPerMin, first]);
});

test("a lent array is not touched by what borrows another meanwhile", () => {
  const kept = withRoom(3, (room) => {
    room.set([3, 1, 2]);
    return [median([9, 8, 7]), ...room.subarray(0, 3)];
  });
  expect(kept).toEqual([8, 3, 1, 2]);
});

test("a long flow is timed by its parts, wherever in it the breaths are", () => {
  const long = (values, rest) =>
    Array.from({ length: 400000 }, (_, i) => (i >= 300000 && i < 306000 ? values[(i % 400) + 800] : rest));
  const wave = {
    hz: 100,
    co2MmHg: long(adult.wave.co2MmHg, 0),
    flowLPerMin: long(adult.wave.flowLPerMin, 0),
  };
  const { volumetric } = analyseAirway(airwayOf(wave, every(3004.1, 4, 14)), {}, () => {});
  expectTruth(volumetric, adult, ADULT, 15);
});

test.each([
  ["keeps step with the samples", 60, 0.001, /between two samples, so the dead space may be 1\d % off/],
  ["does not", 61, 0.001, /^$/],
  ["opens slowly", 60, 0.04, /^$/],
])("a preterm's sudden expiration is named only if it keeps step: one that %s", (_, rate, valveS, said) => {
  const lung = { ...NEONATE, mlPerCmH2O: 0.8, deadMl: 2.5 };
  const { wave } = ventilate(lung, pressureControl(rate, 0.335, 10, valveS), 12);
  expect(measure(wave, rate, { flowDelayS: 0 }).said).toMatch(said);
});

test("a slow sensor's lag is found with the delay, or can be given", () => {
  const truth = ventilate(ADULT, ADULT_BREATHS, 16, { delayS: 0.127, lagS: 0.025 });
  const [found, given] = [{}, { riseTimeS: 0.055 }].map((options) => measure(truth.wave, 15, options));
  expect([found.lagS, given.lagS]).toEqual([expect.closeTo(0.025, 2), 0]);
  for (const each of [found, given]) expect(missOf(each.deadSpaceMl, 150)).toBeLessThan(0.05);
});

test("a breath that hardly clears the dead space gives none", () => {
  const found = measure(ventilate(NEONATE, pressureControl(45, 0.3, 5), 8).wave, 45);
  expect(found).toMatchObject({ tidalMl: expect.closeTo(5.9, 1), deadSpaceMl: null });
});

describe("under oscillation", () => {
  const oscillate = (hz, options) =>
    ventilate(NEONATE, sinusoid(hz, 2.6 * hz), 6, { delayS: 0.012, ...options });

  test.each([5, 10, 15])("at %s Hz, with the delay given, every figure is near the truth", (hz) => {
    const truth = oscillate(hz);
    const found = measure(truth.wave, 0, { flowDelayS: 0.012, riseTimeS: 0 });
    const strokeMl = truth.expiredMlPerMin / hz / 60;
    expect(found).toMatchObject({ breaths: null, deadSpaceMl: null, peepCmH2O: null, said: "" });
    expect(missOf(found.strokeMl, strokeMl)).toBeLessThan(0.02);
    expect(missOf(found.dco2Ml2PerS, hz * strokeMl ** 2)).toBeLessThan(0.04);
    expect(missOf(found.co2MlPerMin, truth.co2MlPerMin)).toBeLessThan(0.05);
    expect(Math.abs(found.co2MlPerMin - truth.co2MlPerMin)).toBeLessThan(found.co2UncertaintyMlPerMin);
    expect(found.meanPressureCmH2O).toBeCloseTo(PEEP_CMH2O + 1.3 * hz, 0);
    expect(found.amplitudeCmH2O).toBeCloseTo(2.6 * hz, 0);
  });

  test("a figure that rests on an unknown rise time says so", () => {
    expect(measure(oscillate(5).wave, 0, { flowDelayS: 0.012 }).said).toContain("Give --rise-time");
  });

  test("an infant's own breaths change neither the stroke volume nor the truth of the CO2 eliminated", async () => {
    const truth = ventilate(NEONATE, (t) => sinusoid(10, 18)(t) + sinusoid(2 / 3, 7)(t), 30);
    const { volumetric } = await analyze(truth.wave, { flowDelayS: 0, riseTimeS: 0 });
    // 1.2 mL/cmH2O of 18 cmH2O, through a lag of 0.1 s.
    expect(missOf(volumetric.strokeMl, 21.6 / Math.hypot(1, 2 * Math.PI))).toBeLessThan(0.05);
    expect(missOf(volumetric.co2MlPerMin, truth.co2MlPerMin)).toBeLessThan(0.05);
  });

  test("a square wave's amplitude has no overshoot", () => {
    const { wave } = ventilate(NEONATE, pressureControl(750, 1 / 3, 26, 0.008), 6, { leadS: 1 });
    expect(measure(wave, 0).amplitudeCmH2O).toBeCloseTo(26, 0);
  });

  test.each([
    ["only the oscillation shows the delay", 15, {}, {}],
    ["fresh gas on its way passes for a delay", 5, { adapterCells: 12 }, {}],
    ["the delay may be a millisecond off", 10, {}, { flowDelayS: 0.012, flowDelayErrorS: 0.001 }],
    ["a slow sensor's lag was undone", 10, { lagS: 0.025 }, { flowDelayS: 0.012, riseTimeS: 0.055 }],
    ["the samples are few", 10, { hz: 50 }, { flowDelayS: 0.012 }],
    ["much gas leaks", 10, { leak: 0.6 }, { flowDelayS: 0.012 }],
  ])("the CO2 eliminated is unknown if %s", (_, hz, bench, options) => {
    const found = measure(oscillate(hz, bench).wave, 0, options);
    expect(found).toMatchObject({ co2Ml: null, co2MlPerMin: null, strokeMl: expect.closeTo(4.8, 0) });
  });

  test("breaths before it give the delay, and each step and breath its own figures", async () => {
    const pressure = (t) => (t < 16 ? NEONATAL_BREATHS(t) : sinusoid(10, 26)(t));
    const { wave } = ventilate(NEONATE, pressure, 20, { delayS: 0.044, hz: 200 });
    const rows = wave.co2MmHg.map((mmHg, i) => [
      ...[i / 200, mmHg, wave.flowLPerMin[i], wave.airwayPressureCmH2O[i]],
      { 0: "a", 1600: "b" }[i],
    ]);
    const table = scratch(["time_s,co2_mmHg,Flow (L/min),Paw (cmH2O),mark", ...rows].join("\n"));
    const { steps, breaths, volumetric, hfv } = await analyze(table);
    expect(volumetric.delayFrom).toBe("breaths");
    expect(missOf(breaths[3].deadSpaceMl, 5)).toBeLessThan(0.05);
    expect(missOf(steps[0].deadSpaceMl, 5)).toBeLessThan(0.05);
    expect(steps[0]).toMatchObject({
      strokeMl: null,
      peakPressureCmH2O: 18,
      peepCmH2O: 5,
      amplitudeCmH2O: null,
    });
    for (const row of [steps[1], hfv.seconds[5]]) {
      expect(row).toMatchObject({
        strokeMl: expect.closeTo(4.9, 1),
        meanPressureCmH2O: expect.closeTo(18, 0),
        amplitudeCmH2O: expect.closeTo(26, 0),
        // Breaths show the delay only to a few milliseconds.
        co2MlPerMin: null,
      });
    }
  });
});

test.each([
  ["never goes in and out", { flowLPerMin: adult.wave.flowLPerMin.map(() => 3) }],
  ["does not fall", { co2MmHg: adult.wave.co2MmHg.map(() => 30) }],
])("there are no volumes if it %s", (cause, changes) => {
  const found = measure({ ...adult.wave, ...changes }, 15);
  expect([found.tidalMl, found.said]).toEqual([undefined, expect.stringContaining(cause)]);
});

test.each([{}, { flowDelayS: 0, expiration: "negative" }])(
  "a flow of mere noise gives no volumes, with %j",
  (options) => {
    for (const seed of [1, 2, 3]) {
      const random = gaussian(seed);
      const found = measure(
        { ...adult.wave, flowLPerMin: adult.wave.flowLPerMin.map(() => 0.1 * random()) },
        15,
        options,
      );
      expect([found.tidalMl, found.peepCmH2O, found.said]).toEqual([
        undefined,
        PEEP_CMH2O,
        expect.stringContaining("there are no volumes"),
      ]);
    }
  },
);

test("a pressure with the wrong sign is named", () => {
  const airwayPressureCmH2O = adult.wave.airwayPressureCmH2O.map((cmH2O) => -cmH2O);
  expect(measure({ ...adult.wave, airwayPressureCmH2O }, 15).said).toContain("pressure lies below 0");
});

test("a window that is empty, short or full of holes gives no figures that it has no grounds for", () => {
  const known = { flowDelayS: 0.127, expiration: "negative" };
  for (const count of [0, 1, 2, 50, 300]) {
    const cut = Object.entries(adult.wave).map(([name, values]) => [
      name,
      values.slice?.(0, count) ?? values,
    ]);
    for (const options of [known, {}])
      expect(measure(Object.fromEntries(cut), 15, options).tidalMl ?? null).toBeNull();
  }
  const holed = (values) => values.map((value, i) => (i > 900 && i < 1000 ? null : value));
  for (const name of ["co2MmHg", "flowLPerMin"]) {
    const found = measure({ ...adult.wave, [name]: holed(adult.wave[name]) }, 15, known);
    expect(found.breaths.count).toBeLessThan(measure(adult.wave, 15, known).breaths.count);
    expectTruth(found, adult, ADULT, 15);
  }
});

test("it runs in a page, with nothing of Node's", () => {
  const entryPoints = [require.resolve("../../../host/analysis/volumetric/volumetric")];
  const [{ text }] = buildSync({ entryPoints, bundle: true, globalName: "capno", write: false }).outputFiles;
  const airway = airwayOf(adult.wave, every(4.1, 4, 5));
  const { volumetric } = runInNewContext(`${text}; capno.analyseAirway(airway, {}, () => {})`, { airway });
  expectTruth(volumetric, adult, ADULT, 15);
});

describe.each([
  { name: "an adult", tidalMl: 500, deadMl: 150, cycleS: 4, inS: 1.3, hz: 100 },
  { name: "a neonate", tidalMl: 15, deadMl: 5, cycleS: 1.21, inS: 0.4, hz: 200 },
])("the CO2 of $name, drawn in straight lines", ({ tidalMl, deadMl, cycleS, inS, hz }) => {
  const emptyS = (cycleS - inS) / 6;
  /** The flow in mL/s, and the CO2. The inward flow falls by `slowing` of its mean, either side of that. */
  const drawn = (t, slowing) => {
    const share = ((t + 2 * cycleS + 0.0023) % cycleS) / inS;
    const inspired = share + slowing * share * (1 - share);
    if (share < 1)
      return [(tidalMl / inS) * (1 + slowing * (1 - 2 * share)), 38 * Math.max(0, 1 - inspired / 0.04)];
    const leftMl = tidalMl * Math.exp(((1 - share) * inS) / emptyS);
    return [-leftMl / emptyS, 38 * median([0, ((tidalMl - leftMl) / deadMl - 0.7) / 0.6, 1])];
  };

  test.each([
    [0, 0],
    [0, 0.5],
    [1, 0],
    [1, 0.1],
  ])("under a flow that slows by %d, and %d s late, gives its figures", (slowing, delayS) => {
    const times = every(0, 1 / hz, Math.round(8 * cycleS * hz));
    const flowLPerMin = times.map((t) => 0.06 * drawn(t, slowing)[0]);
    const co2MmHg = times.map((t) => drawn(t - delayS, slowing)[1]);
    const found = measure({ hz, flowLPerMin, co2MmHg }, 60 / cycleS, {}, delayS);
    const co2MlPerMin = ((38 / 760) * (0.98 * tidalMl - deadMl) * 60) / cycleS;
    expect(missOf(found.deadSpaceMl, deadMl)).toBeLessThan(0.1);
    expect(missOf(found.co2MlPerMin, co2MlPerMin)).toBeLessThan(0.05);
  });
});
