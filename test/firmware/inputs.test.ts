// Flow and pressure from the lung, through the built firmware and a recording, to the analysis.
import { loadFirmware } from "../../host/build/firmware";
import { LiveAirway } from "../../host/monitor/airway";
import { airwayFacts } from "../../host/report/airway-facts";
import { afterFlashing } from "../../host/simulation/flashed";
import {
  BOTH,
  analyzed,
  driven,
  expectBreaths,
  expectShare,
  expectStrokes,
  heardBy,
  inputRig,
  truthOf,
  varied,
  withFlow,
} from "../support/inputs";
import { rig } from "../support/rig";

const NEONATE = driven("neonate");
const TRUTH = truthOf(NEONATE, 12, 16);
let events;

async function hear(scenario, seconds, options = {}) {
  const bench = await inputRig(scenario, options);
  bench.runUntil(seconds);
  return heardBy(bench);
}

beforeAll(async () => (events = await hear(NEONATE, 30)));

test("a neonate's volumes and pressures are the lung's own", async () => {
  const analysis = await analyzed(events);
  expectBreaths(analysis, TRUTH);
  expect(analysis.warnings).toEqual([]);
});

test.each([3, 15])("so are an oscillator's at %i Hz", async (hz) => {
  const scenario = driven("oscillation", { ratePerMin: 60 * hz });
  expectStrokes(await analyzed(await hear(scenario, 22)), truthOf(scenario, 12, 10));
});

test("a leak that washes the sensor before each inspiration passes for no delay", async () => {
  const scenario = varied("neonate", {
    mechanics: { leakMlPerSPerCmH2O: 0.4 },
    ventilator: { inspirationS: 0.44 },
  });
  const analysis = await analyzed(await hear(scenario, 30));
  expectBreaths(analysis, truthOf(scenario, 12, 16));
  expect(analysis.warnings).toEqual([expect.stringContaining("Look for a leak")]);
});

test("strokes that clear the dead space give their CO2 a minute, once the device is timed", async () => {
  const scenario = varied("oscillation", { oscillator: { hz: 3, strokeMl: 9 } });
  const [config, ...rest] = await hear(scenario, 22);
  const analysed = (changes, options = {}) => analyzed([{ ...config, ...changes }, ...rest], options);
  const timed = await analysed({});
  expect(timed.volumetric.co2MlPerMin).not.toBeNull();
  expectStrokes(timed, truthOf(scenario, 12, 10));
  const facts = airwayFacts(timed).join("\n");
  expect(facts).toMatch(/±\d.\d\d mL a minute[^]*delay,none, since the device/);
  expect(facts).not.toMatch(/as given|undone/);

  const noDelay = { inputs: { ...config.inputs, flowDelayDeciMs: 0 } };
  const calibrated = (changes) => ({ calibration: { ...config.calibration, ...changes } });
  for (const changes of [noDelay, calibrated({ lagDeciMs: 200 }), calibrated({ spanPpm: 900000 })]) {
    const untimed = await analysed(changes);
    expect(untimed.volumetric.co2MlPerMin).toBeNull();
    expect(airwayFacts(untimed).join()).toContain("capno calibrate flow --delay");
  }
  expect((await analysed(noDelay, { flowDelayS: 0 })).volumetric.co2MlPerMin).toBe(
    timed.volumetric.co2MlPerMin,
  );
});

test.each([0.02, 0.05, 0.1])(
  "the live leak is steady, with a flow that reads %d L/min too high",
  (offset) => {
    const airway = new LiveAirway();
    const leaks = withFlow(events, ({ values }) => ({
      values: values.map((value) => value + offset),
    })).flatMap((event) => {
      airway.take(event);
      return event.type === "status" && event.t > 12 ? airway.reading.figures.leakPercent : [];
    });
    expect(leaks.length).toBeGreaterThan(15);
    expect(Math.max(...leaks) - Math.min(...leaks)).toBeLessThan(1.5);
  },
);

test("flow that is lost or has no values gives no volume, and never a wrong one", async () => {
  const holed = events.flatMap((event) => {
    if (event.type !== "flow" || event.t < 14) return event;
    const place = Math.round(event.t * 5) % 34;
    return place === 0
      ? []
      : place === 17
        ? { ...event, values: event.values.map(() => null), cause: "at-rail" }
        : event;
  });
  const { breaths, volumetric, warnings } = await analyzed(holed);
  const volumes = breaths.map(({ tidalMl }) => tidalMl).filter((ml) => ml !== null);
  expect(volumes.length).toBeGreaterThan(2);
  expect(volumes.length).toBeLessThan(breaths.length - 3);
  for (const ml of volumes) expectShare(ml, TRUTH.tidalMl, 0.05);
  for (const name of ["minuteVolumeLPerMin", "co2MlPerMin"]) expectShare(volumetric[name], TRUTH[name], 0.05);
  expect(warnings.join()).toMatch(/flow input was at its rail for 0\.\d s/);
});

test("a reversed flow is named, and turned round", async () => {
  const analysis = await analyzed(
    withFlow(events, ({ values }) => ({ values: values.map((value) => -value) })),
  );
  expect(analysis.warnings.join()).toContain("the flow is reversed");
  expectBreaths(analysis, TRUTH);
});

test("a flow with a wrong delay is named, and the right one mends it", async () => {
  const early = withFlow(events, ({ t }) => ({ t: t - 0.15 }));
  expect((await analyzed(early)).warnings.join()).toContain("the flow is out of step");
  expectBreaths(await analyzed(early, { flowDelayS: 0.15 }), TRUTH);
});

test("the minute volume holds wherever the recording ends", async () => {
  const lines = events.flatMap(({ type }, at) => (type === "pressure" ? at + 1 : [])).slice(-7);
  for (const end of lines)
    expectShare(
      (await analyzed(events.slice(0, end))).volumetric.minuteVolumeLPerMin,
      TRUTH.minuteVolumeLPerMin,
      0.02,
    );
});

test.each([
  ["flow-open", "pressure-at-rail", "open", "at-rail"],
  ["flow-at-rail", "pressure-open", "at-rail", "open"],
])("%s and %s are named, and leave the CO2 as it was", async (first, second, ...causes) => {
  const faulty = await hear(NEONATE, 10, {
    faults: [first, second].map((name) => ({ name, fromS: 4, toS: 8 })),
  });
  const inputs = ["flow", "pressure"];
  const at = (type, t) => faulty.find((event) => event.type === type && event.t > t);
  expect(inputs.map((type) => at(type, 5))).toMatchObject(
    causes.map((cause) => ({ cause, values: Array(20).fill(null) })),
  );
  expect(inputs.map((type) => at(type, 9).cause)).toEqual([undefined, undefined]);
  const others = (all) => all.filter(({ type, t }) => !inputs.includes(type) && t < 9);
  const kinds = (all) => others(all).map(({ type, alarms }) => [type, alarms]);
  expect(kinds(faulty)).toEqual(kinds(events));
  // The two runs take different times over a block, and so draw different noise.
  const [heard, usual] = [faulty, events].map((all) => others(all).flatMap(({ co2 }) => co2 ?? []));
  const errors = heard.map((mmHg, at) => mmHg - usual[at]);
  expect(Math.max(...errors.map(Math.abs))).toBeLessThan(2.5);
  expect(Math.abs(errors.reduce((sum, each) => sum + each) / errors.length)).toBeLessThan(0.03);
});

test.each(["mdbt42q", "joltjs"])(
  "the %s's radio carries no input, and so loses no CO2 to them",
  async (name) => {
    const { board, runUntil, events: heard } = await inputRig(NEONATE, { board: name });
    board.connectAux(true);
    runUntil(12);
    const count = (type, port) => heard(type, port).filter(({ t }) => t >= 4 && t < 10).length;
    expect(["wave", "flow", "pressure"].map((type) => count(type, "aux"))).toEqual([30, 0, 0]);
    expect(["wave", "flow", "pressure"].map((type) => count(type, "uart"))).toEqual([30, 30, 30]);
  },
);

test("a UART with too much to carry sheds the inputs before any CO2", async () => {
  const { ask, runUntil, events: heard } = await inputRig(NEONATE, { build: { ...BOTH, baud: 38400 } });
  runUntil(3);
  ask("raw on");
  runUntil(14);
  const count = (type) => heard(type).filter(({ t }) => t >= 6 && t < 12).length;
  expect([count("wave"), count("status")]).toEqual([30, 6]);
  expect(count("flow") + count("pressure")).toBeLessThan(55);
});

test("the Pico's USB carries every line of the inputs, and sheds them first for a slow reader", async () => {
  const { board, runUntil, events: heard } = await inputRig(NEONATE, { board: "pico" });
  board.connectAux(true);
  runUntil(12);
  for (const type of ["flow", "pressure"])
    expect(heard(type, "aux").filter(({ t }) => t >= 4 && t < 10)).toHaveLength(30);
  board.setAuxSpeed(0.03);
  runUntil(26);
  const count = (type) => heard(type, "aux").filter(({ t }) => t >= 16 && t < 22).length;
  expect(count("wave")).toBe(30);
  expect(count("flow") + count("pressure")).toBeLessThan(40);
});

test("the scales outlast a firmware without the inputs, which stores a change meanwhile", async () => {
  const first = await inputRig(NEONATE);
  first.runUntil(1);
  const { fields } = first.ask("inputs");
  const plain = await rig("air", { files: afterFlashing(await loadFirmware({}), first.board.flash.files) });
  plain.runUntil(1);
  expect(plain.ask("set noBreathS=33").error).toBeNull();
  plain.runFor(3);
  const again = await inputRig(NEONATE, { files: afterFlashing(first.firmware, plain.board.flash.files) });
  again.runUntil(1);
  expect(again.ask("settings").fields.noBreathS).toBe("33");
  expect(again.ask("inputs").fields).toEqual({ ...fields, flowMlPerMinPerV: "4000" });
});

test.each([
  [{ protocol: "capnostat" }, /Capnostat protocol cannot carry/],
  [{ sampler: "portable" }, /only the hardware sampler/],
  [{ baud: 9600 }, /baud or more/],
  [{ board: "pico", sampleHz: 200 }, /only one of them/],
])("a build with %j is refused, with the cause", async (build, cause) => {
  await expect(loadFirmware({ ...BOTH, ...build })).rejects.toThrow(cause);
});
