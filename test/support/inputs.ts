// The firmware with both inputs on a flow-driven lung, and that lung's own truth.
import { analyze } from "../../host/analysis/analyze";
import { readConfiguration } from "../../host/device/configuration";
import { createRecorder } from "../../host/files/recording/recording";
import { Decoder } from "../../host/protocol/decoder";
import { inputCommands } from "../../host/simulation/inputs";
import { Lungs } from "../../sim/lungs/lungs";
import { SCENARIOS, adjust, flowDriven, monitorsFor } from "../../sim/scenarios";
import { scratch } from "../host/files/scratch";
import { rig } from "./rig";

export const BOTH = { flow: true, airwayPressure: true };
const STEP_S = 0.001;

export const driven = (name, changes = {}) => adjust(flowDriven(SCENARIOS[name]), changes);

export const inputRig = (scenario, { board = undefined, ...options } = {}) =>
  rig(scenario, {
    build: { ...BOTH, ...(board && { board }) },
    commands: inputCommands(BOTH, monitorsFor(scenario)),
    ...options,
  });

/** Measures a scenario whose lung runs this far ahead of the samples, and gives its truth too. */
export async function measuredAhead(scenario, aheadMs, seconds, options) {
  const device = await inputRig(scenario, options);
  const lungs = new Lungs(scenario.stages);
  device.bench.co2MmHg = (timeS) => lungs.co2MmHg(timeS + aheadMs / 1000);
  device.bench.motion = (timeS) => lungs.motion(timeS + aheadMs / 1000);
  device.runUntil(seconds + 14);
  return [await analyzed(await heardBy(device)), truthOf(scenario, 12, seconds)] as const;
}

/** Sums what passes the adapter in whole cycles, from `fromS` on. */
export function truthOf({ stages }, fromS, seconds) {
  const lungs = new Lungs(stages);
  const { mechanics, ventilator, oscillator } = stages[0].pattern;
  const perMin = ventilator?.ratePerMin ?? 60 * oscillator.hz;
  let [outMl, co2Ml] = [0, 0];
  const pressures = [];
  for (let t = fromS + STEP_S / 2; t < fromS + seconds; t += STEP_S) {
    const { flow, paw } = lungs.motion(t);
    const ml = (-flow / 0.06) * STEP_S;
    outMl += Math.max(0, ml);
    co2Ml += (ml * lungs.co2MmHg(t)) / 760;
    pressures.push(paw);
  }
  return {
    tidalMl: (outMl * 60) / seconds / perMin,
    minuteVolumeLPerMin: (outMl * 0.06) / seconds,
    co2MlPerMin: (co2Ml * 60) / seconds,
    // The sensor looks at the middle of the fifth of 24 cells.
    deadSpaceMl: (mechanics.deadSpaceMl * 19.5) / 24,
    highest: pressures.reduce((a, b) => Math.max(a, b)),
    lowest: pressures.reduce((a, b) => Math.min(a, b)),
    mean: pressures.reduce((a, b) => a + b) / pressures.length,
  };
}

/** What the device has sent so far, after the configuration that a monitor would have asked for. */
export async function heardBy({ bytes, ask }) {
  const events = new Decoder().push(bytes.uart);
  return [{ ...(await readConfiguration({ command: async (text) => ask(text).fields })), t: 0 }, ...events];
}

export const withFlow = (events, change) =>
  events.map((event) => (event.type === "flow" ? { ...event, ...change(event) } : event));

/** A scenario with some parts of its lung or its drives changed. */
export function varied(name, changes) {
  const scenario = driven(name);
  const [{ pattern }] = scenario.stages;
  const parts = Object.entries(changes).map(([part, values]) => [
    part,
    { ...pattern[part], ...(values as object) },
  ]);
  return { ...scenario, stages: [{ fromS: 0, pattern: { ...pattern, ...Object.fromEntries(parts) } }] };
}

export function recorded(events) {
  const path = scratch(undefined, "capno");
  const recorder = createRecorder(path, { overwrite: false, source: "test" });
  events.forEach(recorder.write);
  recorder.close();
  return path;
}

export const analyzed = (events, options = {}) => analyze(recorded(events), { fromS: 12, ...options });

export function expectShare(value, truth, share) {
  expect(value).toBeGreaterThan(truth * (1 - share));
  expect(value).toBeLessThan(truth * (1 + share));
}

export function expectBreaths({ volumetric, airwayPressure }, truth) {
  for (const name of ["tidalMl", "minuteVolumeLPerMin", "co2MlPerMin"])
    expectShare(volumetric[name], truth[name], 0.05);
  expectShare(volumetric.deadSpaceMl, truth.deadSpaceMl, 0.1);
  expect(airwayPressure).toMatchObject({
    peakPressureCmH2O: expect.closeTo(truth.highest, 0),
    peepCmH2O: expect.closeTo(truth.lowest, 0),
    meanPressureCmH2O: expect.closeTo(truth.mean, 0),
  });
}

export function expectStrokes({ volumetric, airwayPressure }, truth) {
  expectShare(volumetric.strokeMl, truth.tidalMl, 0.05);
  expect(airwayPressure).toMatchObject({
    meanPressureCmH2O: expect.closeTo(truth.mean, 0),
    amplitudeCmH2O: expect.closeTo(truth.highest - truth.lowest, 0),
  });
  const { co2MlPerMin, co2UncertaintyMlPerMin } = volumetric;
  if (co2MlPerMin !== null)
    expect(Math.abs(co2MlPerMin - truth.co2MlPerMin)).toBeLessThan(co2UncertaintyMlPerMin);
}
