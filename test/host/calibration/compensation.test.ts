import { NO_CROSS_TALK, withCrossTalk } from "../../../host/calibration/device-cross-talk";
import * as calibrate from "../../../host/cli/calibrate";
import { SCENARIOS } from "../../../sim/scenarios";
import { rig } from "../../support/rig";
import { scratch } from "../files/scratch";
import { reading, run, servedBoard } from "./served-board";

const HEADINGS = "co2_percent,o2_percent,n2o_percent,measured_co2_percent,uncertainty_percent";

/** A bench's worth of mixtures, as the device itself reads them with its corrections off. */
async function measureMixtures() {
  let mixture = {};
  const device = await rig({ ...SCENARIOS.air, conditions: () => mixture });
  const rows = [];
  for (const [o2Percent, n2oPercent] of [
    [21, 0],
    [60, 0],
    [90, 0],
    [30, 30],
    [30, 60],
  ]) {
    mixture = { o2Percent, n2oPercent };
    for (const percent of [2.5, 5, 7.5]) {
      rows.push([percent, o2Percent, n2oPercent, reading(device, percent * 7.6) / 7.6, 0.02].join());
    }
  }
  return scratch([HEADINGS, ...rows].join("\n"));
}

function etco2Error(device) {
  device.runFor(20);
  const breaths = device
    .events("breath")
    .filter(({ etco2 }) => etco2 !== null)
    .slice(-8);
  return breaths.reduce((total, { etco2 }) => total + etco2, 0) / breaths.length - 38;
}

describe("fitted coefficients", () => {
  let file;
  beforeAll(async () => (file = await measureMixtures()));

  test.each([
    ["n2o", /N2O +on/],
    ["high-o2", /O2 +on[^]*N2O +off +fitted/],
  ])("bring %s back to its true 38 mmHg", async (scenario, corrections) => {
    const device = await servedBoard(scenario);
    const uncorrected = etco2Error(device);
    const { stdout, error } = await run(calibrate, "cross-talk", file, ...device.port);
    expect(error).toBeUndefined();
    expect(stdout).toMatch(corrections);
    // With that much N2O and no fit, the device withholds every figure.
    if (scenario === "n2o") expect(uncorrected).toBeNaN();
    else expect(Math.abs(uncorrected)).toBeGreaterThan(1.5);
    expect(Math.abs(etco2Error(device))).toBeLessThan(0.6);
  });

  test("can be shown without a device, left unstored, and taken off again", async () => {
    const alone = await run(calibrate, "cross-talk", file);
    // The simulator's sensor loses 0.08 % of its reading for each vol% of O2.
    expect(Number(/^f +C O +(\S+)/m.exec(alone.stdout)[1])).toBeCloseTo(-0.0008, 3);
    expect(alone.stderr).toMatch(/Nothing is stored/);

    const { port, stored } = await servedBoard();
    const before = stored();
    await run(calibrate, "cross-talk", file, "--dry-run", ...port);
    expect(stored()).toBe(before);
    await run(calibrate, "cross-talk", file, ...port);
    expect(stored()).not.toBe(before);
    expect((await run(calibrate, "cross-talk", "--off", ...port)).stdout).toMatch(/O2 +off +no coefficients/);
    expect(stored()).toBe(before);
  });
});

const table = (read) =>
  scratch(
    [
      HEADINGS,
      ...[2.5, 5, 7.5].flatMap((c) => [20, 50, 90].map((o) => [c, o, 0, read(c, o), 0.02].join())),
    ].join("\n"),
  );

test.each([
  ["a mistyped row", (c, o) => (c === 5 && o === 50 ? 6 : c), /implausible.*line 6/],
  ["a sensor that reads half", (c) => c / 2, /implausible: co2Ppm/],
])("%s is refused, and nothing is stored", async (_, read, cause) => {
  const { port, stored } = await servedBoard();
  const before = stored();
  expect((await run(calibrate, "cross-talk", table(read), ...port)).error.message).toMatch(cause);
  expect(stored()).toBe(before);
});

test("a pressure term that was fitted from another pressure gives the same error on the device", async () => {
  const { port } = await servedBoard();
  const { calibration } = JSON.parse((await run(calibrate, "show", "--json", ...port)).stdout);
  const { co2Ppm, broadeningPpm } = withCrossTalk(calibration, { ...NO_CROSS_TALK, p: 0.0003 }, 700);
  expect(co2Ppm + broadeningPpm * (700 - calibration.pressureMmHg)).toBe(0);
});

test("humidity multiplies by P / (P - PH2O)", async () => {
  const device = await rig("air");
  const dry = reading(device, 40);
  device.ask("set humidityPercent=100 pressureMmHg=700");
  // Steam tables give 5.627 kPa at 35 C.
  expect(reading(device, 40) / dry).toBeCloseTo(700 / (700 - 42.21), 2);
});

test("gas temperature multiplies by the ratio of absolute temperatures", async () => {
  const device = await rig({ ...SCENARIOS.air, conditions: () => ({ gasTempC: 10 }) }, { sensor: "nominal" });
  const uncorrected = reading(device, 40);
  device.ask("set gasTempDeciC=100");
  const corrected = reading(device, 40);
  expect(corrected / uncorrected).toBeCloseTo(283.15 / 308.15, 2);
  expect(Math.abs(corrected - 40)).toBeLessThan(0.5);
});
