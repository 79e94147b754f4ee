import { FAULTS } from "../../sim/faults";
import { capno, jsonLines } from "../support/command-line";
import {
  NO_FIGURES,
  PHASES_S,
  SENSOR_FAULTS,
  between,
  expectBlind,
  expectNamedAt,
  expectRecovered,
  expectTruthful,
  samples,
  suffer,
} from "../support/faults";
import { rig } from "../support/rig";

/** The first, the last, and two that change with `turn`, so that five faults in a row try them all. */
const somePhasesS = (turn = 2) => [0, 1 + (turn % 5), 6 + (turn % 5), 11].map((at) => PHASES_S[at]);

describe.each(SENSOR_FAULTS)("%s", (name) => {
  test("is named within 2 s, shows no false figure across the phases of the breath, and clears", async () => {
    for (const phaseS of somePhasesS(SENSOR_FAULTS.indexOf(name))) await expectNamedAt(name, phaseS);
  });

  test("blanks the figures of an oscillation, and is not taken for an apnoea", async () => {
    const device = await suffer("oscillation", name, 10.1, 40);
    expectBlind(device, 10.5, 40);
    for (const hfv of between(device.events("hfv"), 10.7, 40))
      expect(hfv).toMatchObject({ hz: null, mean: null, max: null, min: null });
    expect(device.events("breath")).toEqual([]);
    expect(new Set(device.events("alarm").map(({ id }) => id))).toEqual(new Set([name]));
    expect(device.events("hfv").at(-1).hz).toBeCloseTo(10, 0);
  });
});

test.each(SENSOR_FAULTS)("a moment of %s in an apnoea is no breath", async (name) => {
  const faults = [0.02, 0.05, 0.11, 0.25, 0.45, 0.9].map((seconds, at) => {
    const fromS = 5.03 + 6.07 * at;
    return { name, fromS, toS: fromS + seconds };
  });
  const device = await rig("air", { faults });
  device.runUntil(45);
  expect(device.events("breath")).toEqual([]);
});

test("a channel that freezes at the worst moment of the schedule is named within 2 s", async () => {
  const device = await suffer("neonate", "co2-frozen", 8.825, 14);
  expect(device.events("alarm")[0].atS - 8.825).toBeLessThanOrEqual(2);
});

test("a drifted zero is named within 2 s of the next inspiration, and clears", async () => {
  for (const phaseS of PHASES_S) {
    const [fromS, toS] = [8 + phaseS, 14 + 2 * phaseS];
    const device = await suffer("neonate", "zero-drift", fromS, toS);
    expect(device.events("alarm")).toMatchObject([
      { id: "zero-drift", active: true, priority: "high" },
      { id: "zero-drift", active: false },
    ]);
    // Only CO2-free gas can show it, and that fills the adapter late in an inspiration of 0.44 s.
    const shownS = device.bench.lungs.breaths.find(({ timeS }) => timeS > fromS).timeS + 0.44;
    expect(device.events("alarm")[0].atS - shownS).toBeLessThanOrEqual(2);
    expectBlind(device, shownS, toS);
    expectRecovered(device);
  }
});

test("a zero in room air cures a drift that lasts", async () => {
  const device = await rig("air", { faults: [{ name: "zero-drift", fromS: 5, toS: Infinity }] });
  device.runUntil(10);
  device.board.releaseButton(2.5);
  device.runUntil(18);
  expect(device.events("zero").map(({ result }) => result)).toEqual(["started", "done"]);
  expect(device.events("status").at(-1).alarms).toEqual([]);
  expect(samples(device).at(-1).mmHg).toBeCloseTo(0.3, 0);
});

test.each([
  ["breathing", "neonate", []],
  ["co2-present", "gas", []],
  ["fault", "air", [{ name: "adapter-missing", fromS: 5, toS: Infinity }]],
])("a zero is refused for the cause %s", async (cause, scenario, faults) => {
  const device = await rig(scenario, { faults });
  device.runUntil(10);
  expect(device.ask("zero").error).toBe(cause);
  device.runFor(5);
  expect(device.board.flash.writes).toBe(0);
});

test.each(["calibration-missing", "calibration-damaged"])(
  "%s is named within 2 s of the start",
  async (name) => {
    const device = await suffer("neonate", name, 8, 16);
    const [start] = device.events("alarm");
    expect(start).toMatchObject({ id: name, active: true, priority: "high" });
    expect(start.atS - device.events("boot")[1].atS).toBeLessThanOrEqual(2);
    for (const { co2 } of between(device.events("wave"), 8, 16))
      expect(new Set(co2)).toEqual(new Set([null]));
    for (const status of between(device.events("status"), 8, 16)) expect(status).toMatchObject(NO_FIGURES);
    expectRecovered(device);
  },
);

test("the portable sampler's missed samples are named within 2 s, counted and null, and time stays right", async () => {
  for (const phaseS of PHASES_S) {
    const device = await rig("neonate", { build: { sampler: "portable" } });
    // More of them would blank the wave for long enough to be `signal-lost`.
    const [fromS, holds] = [8 + phaseS, 2];
    for (let hold = 0; hold < holds; hold++) {
      device.runUntil(fromS + 0.5 * hold);
      device.board.halt(0.06);
    }
    device.runUntil(fromS + 16);
    const alarms = device.events("alarm");
    expect(alarms).toMatchObject([
      { id: "missed-samples", active: true, priority: "low" },
      { id: "missed-samples", active: false },
    ]);
    expect(alarms[0].atS - fromS).toBeLessThanOrEqual(2);
    // 60 ms, and the wait before them, hold five to seven samples.
    const { missed, late } = device.events("status").at(-1);
    expect((missed + late) / holds).toBeGreaterThanOrEqual(5);
    expect((missed + late) / holds).toBeLessThanOrEqual(7);
    const held = samples(device).filter(({ timeS }) => timeS > fromS - 0.2 && timeS < fromS + 2);
    expect(held.filter(({ mmHg }) => mmHg === null).length).toBeGreaterThanOrEqual(missed);
    const last = device.events("wave").at(-1);
    // A block of 0.2 s waits for a tick, for its conversion, and then for the UART.
    expect(last.atS - last.t).toBeGreaterThan(0.2);
    expect(last.atS - last.t).toBeLessThan(0.3);
    expectTruthful(device);
    expectRecovered(device);
  }
});

test("low memory is named within 2 s, and measuring goes on", async () => {
  const device = await suffer("neonate", "low-memory", 8.5, 14);
  expect(device.events("alarm")[0]).toMatchObject({ id: "low-memory", active: true, priority: "low" });
  expect(device.events("alarm")[0].atS).toBeLessThanOrEqual(10.5);
  expect(samples(device).filter(({ timeS, mmHg }) => timeS > 3 && mmHg === null)).toEqual([]);
  expectRecovered(device);
});

test("a fault that changes its name leaves no moment without an alarm", async () => {
  const faults = [
    { name: "adapter-fogged", fromS: 5, toS: 10 },
    { name: "co2-open", fromS: 10, toS: 15 },
  ];
  const device = await rig("neonate", { faults });
  device.runUntil(14);
  expect(device.events("alarm")).toMatchObject([
    { id: "adapter-fogged", active: true },
    { id: "co2-open", active: true },
    { id: "adapter-fogged", active: false },
  ]);
});

test("every fault can be injected by flag", async () => {
  // The options' faults take minutes to show, or are no alarms, and have tests of their own.
  const names = Object.keys(FAULTS).filter((name) => !/^(heater|switch|flow|pressure)-/.test(name));
  const flags = names.flatMap((name, at) => ["--fault", `${name}@${5 + 15 * at}-${10 + 15 * at}`]);
  const { status, stdout } = await capno("sim", "--json", "--seconds", 15 * names.length + 5, ...flags);
  expect(status).toBe(0);
  const events = jsonLines(stdout);
  const raised = new Set(events.filter((event) => event.active).map(({ id }) => id));
  const unnamed = /^(exception|hang|power-cut|stalls|sampler-stopped|ble-.*)$/;
  expect(raised).toEqual(
    new Set([...names.filter((name) => !unnamed.test(name)), "restarted", "signal-lost"]),
  );
  const causes = events.filter(({ type }) => type === "boot").map(({ cause }) => cause);
  expect(causes.slice(-3)).toEqual(["software", "watchdog", "power-on"]);
});
