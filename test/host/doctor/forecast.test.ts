import { sensorChecks } from "../../../host/doctor/sensor-checks";
import { quantile } from "../../../host/signal/statistics";
import { examined } from "./forecast";

const TYPICAL = { sensor: "typical", afterS: 300 };
const namesOf = ({ improvements }) => improvements.map(({ name }) => name);

test.each([
  ["the typical sensor", TYPICAL, "ok", "light"],
  ["a zero that is 1 % off", { ...TYPICAL, conditions: () => ({ co2Gain: 0.99 }) }, "warn", "zero"],
  [
    "uncorrected oxygen",
    { ...TYPICAL, commands: ["set o2Percent=95"], conditions: () => ({ o2Percent: 95 }) },
    "warn",
    "gas",
  ],
])("the forecast for %s holds, and is not far too wide", async (_, options, verdict, best) => {
  const found = await examined(options);
  const worst = quantile(found.breathe().errors, 0.95);
  expect(worst).toBeLessThan(found.errorMmHg);
  expect(worst).toBeGreaterThan(found.errorMmHg - 1.1);
  expect([found.checks.accuracy.verdict, namesOf(found)[0]]).toEqual([verdict, best]);
});

test("a dim reference, whose figures an offset often costs, is not called ok", async () => {
  const { checks } = await examined({ specimen: 311, afterS: 300 });
  expect(checks.accuracy).toMatchObject({
    verdict: "warn",
    advice: expect.stringMatching(/often be withheld.*Raise the light/),
  });
});

test("a cold head is told to warm up, and not to be zeroed", async () => {
  const found = await examined({ sensor: "typical", afterS: 30, conditions: () => ({ startsCold: true }) });
  expect(namesOf(found)).toEqual(["warm-up"]);
  expect(found.checks).toMatchObject({ drift: { verdict: "warn" }, accuracy: { verdict: "warn" } });
});

test("a drift is measured", async () => {
  const { checks } = await examined({
    sensor: "nominal",
    conditions: (t) => ({ co2Gain: 1 - (0.02 * t) / 60 }),
  });
  expect(checks.drift).toMatchObject({ verdict: "warn", figures: { percentPerMin: expect.closeTo(-2, 0) } });
});

test("circuit 1 is told what it lacks, and so is firmware that names no circuit", async () => {
  const found = await examined({ sensor: "nominal", build: { circuit: 1 } });
  expect(namesOf(found)).toEqual(["switch", "heater", "thermistor"]);
  expect(found.errorMmHg).toBeCloseTo(found.breathe().uncertainty, 0);

  const { info, settings, calibration } = found.examination.configuration;
  for (const name of ["circuit", "options", "blink", "extras", "note"])
    for (const fields of [info, settings, calibration]) Reflect.deleteProperty(fields, name);
  expect(sensorChecks(found.examination).at(-1)).toEqual(found.checks.accuracy);
});

test.each([
  ["no calibration", () => {}, /no calibration.*assumed/],
  ["only a zero", ({ runUntil, ask }) => [runUntil(4), ask("zero")], /only been zeroed.*assumed/],
])("with %s, it says what it cannot know", async (_, prepare, words) => {
  const { checks, errorMmHg } = await examined({ sensor: "typical", files: [], afterS: 60, prepare });
  expect(checks.accuracy).toMatchObject({
    verdict: "warn",
    found: expect.stringMatching(/^once calibrated/),
    advice: expect.stringMatching(words),
  });
  expect(checks.calibration.verdict).toBe("warn");
  expect(errorMmHg).toBeGreaterThan(1.3);
});

test("a gain resistor is advised where the light is a small part of the ADC's range", async () => {
  const { examination } = await examined({ sensor: "nominal" });
  Object.assign(examination.channels.co2, { volts: 0.3, noiseVolts: 0.0005 });
  expect(namesOf(sensorChecks(examination).at(-1).figures).slice(0, 2)).toEqual(["light", "gain"]);
});
