// A ventilator's own file, joined to a recording of the same lung.
import { register } from "../../../host/cli/analyze";
import { runCommand } from "../files/run-command";
import { scratch } from "../files/scratch";
import { NEONATE, pressureControl, sinusoid, ventilate } from "./lung";
import { recordingOf } from "./waves";

const REGULAR = pressureControl(45, 0.3, 13);
/** Two breaths are left out, and then the pressure is raised. */
const EVENTFUL = (t) => (t > 20 && t < 22.67 ? 0 : (t < 32 ? 1 : 1.4) * REGULAR(t));
const STARTED_MS = Date.parse("2026-03-01T10:00:00Z");

function bench(pressure) {
  const { wave } = ventilate(NEONATE, pressure, 40, { delayS: 0.06 });
  const marks = [0, 24].map((t) => ({ type: "mark", t, text: `from ${t}` }));
  return {
    wave,
    recording: scratch(recordingOf({ startS: 0, hz: 100, values: Float64Array.from(wave.co2MmHg) }, marks)),
  };
}

/** It begins 5 s into the recording, and counts expiration as positive. */
const ventilatorFile = (
  { flowLPerMin, airwayPressureCmH2O },
  timeOf,
  heading = "Time (s),Flow (L/min),Paw (cmH2O)",
) =>
  scratch(
    [
      heading,
      ...flowLPerMin.map((flow, i) => [timeOf(i / 100), -flow, airwayPressureCmH2O[i]]).slice(500),
    ].join("\n"),
  );
const ownSeconds = (t) => (t - 5).toFixed(2);
const clock = (aheadS) => (t) => new Date(STARTED_MS + Math.round(1000 * (t + aheadS))).toISOString();
const STAMPED = "Time,Flow (L/min),Paw (cmH2O)";

async function join(recording, file, ...flags) {
  const { stdout } = await runCommand(
    register,
    "analyze",
    recording,
    "--flow-file",
    file,
    "--json",
    ...flags,
  );
  return JSON.parse(stdout);
}

const [regular, eventful] = [bench(REGULAR), bench(EVENTFUL)];

test.each([
  ["its breaths", ventilatorFile(eventful.wave, ownSeconds), [], "breaths", []],
  [
    "its breaths, if its clock is wrong",
    ventilatorFile(eventful.wave, clock(9), STAMPED),
    [],
    "breaths",
    [/8.9 s ahead|9.0 s ahead/],
  ],
  ["an offset", ventilatorFile(eventful.wave, ownSeconds), ["--flow-file-offset", "5"], "given", []],
  [
    "its breaths, with the flags describing it",
    ventilatorFile(eventful.wave, ownSeconds, "Time (s),A,Paw (cmH2O)"),
    ["--flow-column", "A", "--flow-unit", "L/min"],
    "breaths",
    [],
  ],
])("joined by %s, each step has its own volumes and pressures", async (_, file, flags, by, said) => {
  const { steps, flowFile, warnings } = await join(eventful.recording, file, ...flags);
  expect([flowFile.by, warnings]).toEqual([by, said.map((text) => expect.stringMatching(text))]);
  expect(steps).toMatchObject(
    [13, 18.2].map((cmH2O) => ({
      tidalMl: expect.closeTo(1.17 * cmH2O, 0),
      deadSpaceMl: expect.closeTo(5, 0),
      peakPressureCmH2O: expect.closeTo(5 + cmH2O, 0),
    })),
  );
});

test.each([
  ["breaths", eventful, ownSeconds, "Time (s)", [18, 23.2]],
  ["clocks", regular, clock(0), "Time", [18, 18]],
])(
  "a file with a pressure alone is joined by its %s",
  async (by, { wave, recording }, timeOf, time, peaks) => {
    const rows = wave.airwayPressureCmH2O.map((cmH2O, i) => [timeOf(i / 100), cmH2O]).slice(500);
    const file = scratch([`${time},Paw (cmH2O)`, ...rows].join("\n"));
    const own = wave.co2MmHg.map((mmHg, i) => [i / 100, mmHg, wave.flowLPerMin[i]]);
    expect(await join(recording, file)).toMatchObject({
      flowFile: { by, offsetS: expect.closeTo(5, 0) },
      steps: peaks.map((cmH2O) => ({ peakPressureCmH2O: expect.closeTo(cmH2O, 0), peepCmH2O: 5 })),
      volumetric: null,
      warnings: [],
    });
    // The CO2's file keeps its own flow.
    expect(await join(scratch(["time_s,co2_mmHg,flow_l_min", ...own].join("\n")), file)).toMatchObject({
      volumetric: { deadSpaceMl: expect.closeTo(5, 0) },
      airwayPressure: { peepCmH2O: 5 },
    });
  },
);

test("a sweep without breaths is joined by its changes of frequency", async () => {
  const { wave, recording } = bench((t) => sinusoid(t < 32 ? 5 : 10, 26)(t));
  const { steps, flowFile } = await join(recording, ventilatorFile(wave, ownSeconds));
  expect(Math.abs(flowFile.offsetS - 5)).toBeLessThan(1);
  expect(steps).toMatchObject(
    [5, 10].map((hz) => ({
      strokeMl: expect.closeTo((1.2 * 26) / Math.hypot(1, 0.2 * Math.PI * hz), 1),
      amplitudeCmH2O: expect.closeTo(26, 0),
      co2MlPerMin: null,
    })),
  );
});

test("a sweep's summary gives no one amplitude for all its steps", async () => {
  const { wave, recording } = bench((t) => (t < 24 ? sinusoid(5, 13) : sinusoid(10, 26))(t));
  const flags = ["--flow-file", ventilatorFile(wave, ownSeconds), "--flow-file-offset", "5"];
  const { stdout } = await runCommand(register, "analyze", recording, ...flags);
  expect(stdout).toMatch(/Amplitude +see the steps/);
});

test("breaths that are all alike go by the clocks, or else come with a notice", async () => {
  const stamped = await join(regular.recording, ventilatorFile(regular.wave, clock(0), STAMPED));
  expect(stamped).toMatchObject({
    flowFile: { by: "clocks", offsetS: 5 },
    volumetric: { delayS: expect.closeTo(0.06, 2), expiration: "positive" },
    warnings: [],
  });
  const plain = await join(regular.recording, ventilatorFile(regular.wave, ownSeconds));
  expect(plain.volumetric.deadSpaceMl).toBeCloseTo(5, 0);
  expect(plain.warnings).toEqual([expect.stringContaining("--flow-file-offset")]);
});

test("clocks that drift apart leave the dead space alone", async () => {
  // Three breaths take 400 samples, and are repeated for five minutes.
  const repeated = (values) => Array.from({ length: 30000 }, (_, i) => values[3600 + (i % 400)]);
  const [co2MmHg, flowLPerMin, airwayPressureCmH2O] = ["co2MmHg", "flowLPerMin", "airwayPressureCmH2O"].map(
    (name) => repeated(regular.wave[name]),
  );
  const recording = scratch(recordingOf({ startS: 0, hz: 100, values: Float64Array.from(co2MmHg) }, []));
  const file = ventilatorFile({ flowLPerMin, airwayPressureCmH2O }, (t) => (t * (1 - 2e-4)).toFixed(6));
  const { flowFile, breaths } = await join(recording, file, "--flow-file-offset", "0");
  expect(Math.abs(flowFile.driftPpm - 200)).toBeLessThan(10);
  for (const breath of [breaths[10], breaths.at(-10)]) expect(breath.deadSpaceMl).toBeCloseTo(5, 0);
});

test("another lung's file is refused, as is one that lies outside the recording", async () => {
  const other = ventilate(NEONATE, pressureControl(17, 0.3, 13), 30, { leadS: 1 }).wave;
  await expect(join(eventful.recording, ventilatorFile(other, ownSeconds))).rejects.toThrow("at no offset");
  const file = ventilatorFile(regular.wave, ownSeconds);
  await expect(join(regular.recording, file, "--flow-file-offset", "100")).rejects.toThrow(
    "does not overlap",
  );
});
