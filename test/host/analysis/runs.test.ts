// Comparing runs: several files, corrected marks and other units. And flags that can have no effect.
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import Papa from "papaparse";
import { register } from "../../../host/cli/analyze";
import { register as registerExport } from "../../../host/cli/export";
import { UsageError } from "../../../host/errors";
import { wroteText } from "../../../host/files/written";
import { runCommand } from "../files/run-command";
import { scratch } from "../files/scratch";
import { every, recordingOf, rigBreath, sampled } from "./waves";

const CONFIG = { type: "config", t: 0, info: {}, settings: { pressureMmHg: 700 }, calibration: {} };

/** Steps of 9 s at 5 and 10 Hz. */
function sweep(mean, labels = { 0: "5 Hz", 9: "10 Hz" }) {
  const hzAt = (t) => (t < 9 ? 5 : 10);
  const wave = sampled((t) => mean + 7 * Math.sin(2 * Math.PI * hzAt(t) * t), 18);
  const marks = Object.entries(labels).map(([t, text]) => ({ type: "mark", t: Number(t), text }));
  const shown = every(1, 1, 18).map((t) => ({
    type: "hfv",
    t,
    hz: hzAt(t - 1),
    mean,
    max: mean + 7,
    min: mean - 7,
  }));
  return scratch(recordingOf(wave, [CONFIG, ...marks, ...shown]), "capno");
}

const [FIRST, SECOND, UNMARKED] = [sweep(21), sweep(28), sweep(14, {})];
const BREATHS = scratch(
  recordingOf(sampled(rigBreath(0, 35), 20), [
    CONFIG,
    ...every(2.2, 5, 4).map((t) => ({ type: "breath", t, etco2: 35, fico2: 0, rr: 12 })),
  ]),
);
const tableOf = (heading, perMmHg) =>
  scratch(
    [`time_s,${heading}`, ...every(0, 0.04, 250).map((t) => `${t},${perMmHg * rigBreath(0, 35)(t)}`)].join(
      "\n",
    ),
  );
const [IN_MMHG, IN_PERCENT] = [tableOf("co2_mmHg", 1), tableOf("co2_percent", 1 / 7)];
const run = (...words) => runCommand(register, "analyze", ...words);
const stepsOf = async (...words) => JSON.parse((await run(...words, "--json")).stdout).steps;
const tableIn = (path) =>
  Papa.parse(readFileSync(path, "utf8").trim(), { header: true, dynamicTyping: true }).data;

test("several runs share one table, in which a run without marks is one row", async () => {
  const csv = scratch();
  const { stdout } = await run(FIRST, SECOND, UNMARKED, "--steps-csv", csv);
  expect(stdout).toMatch(new RegExp(`${basename(SECOND).slice(-12)} +10 Hz +10.00 ±0.00 +28.0 `));
  const rows = [
    [FIRST, "5 Hz", 21],
    [FIRST, "10 Hz", 21],
    [SECOND, "5 Hz", 28],
    [SECOND, "10 Hz", 28],
    [UNMARKED, "no marks", 14],
  ];
  expect(tableIn(csv).map((row) => [row.file, row.label, row.mean_mmHg])).toEqual(rows);
  const steps = await stepsOf(FIRST, SECOND, UNMARKED);
  expect(steps.map(({ path, label, mean }) => [path, label, mean])).toEqual(rows);
});

test("a sweep's summary gives its range of levels, and claims no difference", async () => {
  for (const path of [FIRST, UNMARKED])
    expect((await run(path)).stdout).toMatch(/Mean CO2 +(21|14).0 mmHg.*\n +Swing +7.0 mmHg each way\n/);
});

describe("mistaken marks", () => {
  const mistaken = sweep(21, { 0.4: "7 Hz", 4: "oops", 12: "10 Hz" });
  const flags = ["--mark", "0=5 Hz", "--unmark", "4", "--unmark", "12", "--mark", "0:09=10 Hz, a=b@c"];

  test("are remarked on, and can be renamed, removed and moved, with the recording untouched", async () => {
    const before = readFileSync(mistaken, "utf8");
    expect((await run(mistaken)).stderr).toContain('"7 Hz" at 0.4 s oscillates at 5.0 Hz');
    expect(await stepsOf(mistaken, ...flags)).toMatchObject([
      { label: "5 Hz", startS: 0.4, endS: 9, hz: 5 },
      { label: "10 Hz, a=b@c", startS: 9, hz: 10 },
    ]);
    expect((await run(mistaken, ...flags)).stdout).toMatch(/Marks corrected +removed "oops" at 4.0 s/);
    expect(readFileSync(mistaken, "utf8")).toBe(before);
  });

  test("are corrected in one of several files, and in an export", async () => {
    const steps = await stepsOf(
      FIRST,
      mistaken,
      "--unmark",
      `${basename(mistaken)}@4`,
      "--mark",
      `${FIRST}@9=b`,
    );
    expect(steps.map(({ label }) => label)).toEqual(["5 Hz", "b", "7 Hz", "10 Hz"]);
    const events = scratch();
    await runCommand(registerExport, "export", mistaken, "--events", events, ...flags);
    expect(tableIn(events).map((row) => row.time_s)).toEqual([0.4, 9]);
  });
});

test.each([
  ["kPa", "kPa", "kPa", 101.325 / 760],
  ["vol%", "vol%", "percent", 100 / 700],
])("--output-unit %s converts the summary and the tables", async (flag, shown, heading, factor) => {
  const [steps, seconds, breaths] = [scratch(), scratch(), scratch()];
  const swept = await run(FIRST, "--output-unit", flag, "--steps-csv", steps, "--oscillation-csv", seconds);
  const breathed = await run(BREATHS, "--output-unit", flag, "--csv", breaths, "--suit");
  expect(swept.stdout).toContain(`${(21 * factor).toFixed(2)} ${shown} (a trend`);
  expect(breathed.stdout).toMatch(new RegExp(`EtCO2 +${(35 * factor).toFixed(2)} ${shown}`));
  expect((swept.stdout + breathed.stdout).match(/.*mmHg/g)).toEqual(
    Array(2).fill(expect.stringMatching(/Pressure +700/)),
  );
  expect(tableIn(steps)[0][`swing_${heading}`]).toBeCloseTo(7 * factor, 2);
  expect(tableIn(seconds)[3][`max_${heading}`]).toBeCloseTo(28 * factor, 2);
  expect(tableIn(breaths)[1][`etco2_${heading}`]).toBeCloseTo(35 * factor, 2);
  for (const path of [steps, seconds, breaths]) expect(readFileSync(path, "utf8")).not.toContain("mmHg");
});

test.each([
  [[FIRST, "--settle", "300"], "the longest lasts 9.0 s"],
  [[FIRST, "--unmark", "5"], 'Its marks are "5 Hz" at 0.0 s, "10 Hz" at 9.0 s'],
  [[FIRST, "--mark", "50=late"], "runs from 0.0 to 18.0 s"],
  [[FIRST, SECOND, "--unmark", "9"], "which of the files"],
  [[FIRST, SECOND, "--reference", UNMARKED], "belong to one run"],
  [[FIRST, "--flow-file-offset", "1"], "give --flow-file"],
  [[FIRST, "--flow-delay-error", "1"], "give --flow-delay"],
])("a wrong call says why: %#", async (words, cause) => {
  const error = await run(...words).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(UsageError);
  expect(error.message).toContain(cause);
});

test.each([
  [[UNMARKED, "--settle", "3"], "--settle has no effect"],
  [[FIRST, "--settle", "6", "--mark", "4=short"], 'no figures for the step "5 Hz" at 0.0 s, and 1 more'],
  [[FIRST, "--rise-time", "60"], "--rise-time has no effect"],
  [[FIRST, "--flow-delay", "0"], "--flow-delay has no effect"],
  [[FIRST, "--expiration", "positive"], "--expiration has no effect"],
  [[FIRST, "--flow-column", "Nonsense"], "--flow-column has no effect"],
  [[FIRST, "--unit", "kPa"], "give --output-unit"],
  [[FIRST, "--pressure", "600"], "--pressure does not correct"],
  [[IN_MMHG, "--pressure", "600"], "--pressure does not correct"],
  [[FIRST, "--unmark", "9", "--settle", "1"], "holds more than one frequency"],
  [[FIRST, "--force"], "--force has no effect"],
  [[FIRST, "--json", "--output-unit", "kPa"], "always in mmHg"],
  [[FIRST, "--report", scratch(undefined, "pdf")], "is an HTML page, and not the PDF"],
  [[FIRST, "--csv", scratch(undefined, "xlsx")], "is CSV text, and not the XLSX"],
  [[UNMARKED, "--steps-csv", scratch()], "0 rows, since there are no marks"],
  [[BREATHS, "--oscillation-csv", scratch()], "0 rows, since no oscillation"],
])("analyze says what a flag could not do: %#", async (words, notice) => {
  expect((await run(...words)).stderr).toContain(notice);
});

test.each([
  [IN_PERCENT, "--pressure", "700"],
  [IN_MMHG, "--pressure", "222", "--suit"],
  [FIRST, IN_MMHG, "--unit", "mmHg"],
])("and is silent about one that did its work: %#", async (...words) => {
  expect((await run(...words)).stderr).not.toMatch(/does not correct|--output-unit/);
});

test("a dash is said to be a file's name, and not standard output", () => {
  expect(wroteText("-", "csv")).toContain("not standard output");
});

test.each([
  [[FIRST, "--csv", scratch(), "--pressure", "600"], "--pressure has no effect"],
  [[FIRST, "--csv", scratch(), "--unmark", "9"], "no marks are written"],
  [[UNMARKED, "--csv", scratch(), "--marks"], "there are no marks"],
  [[UNMARKED, "--events", scratch()], "--events has no rows"],
  [[FIRST, "--edf", scratch(undefined, "csv")], "is EDF+, and not the CSV"],
])("export says so too: %#", async (words, notice) => {
  expect((await runCommand(registerExport, "export", ...words)).stderr).toContain(notice);
});
