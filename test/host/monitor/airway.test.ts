// The live volumes and pressures, from what the built firmware sends.
import { stripVTControlCharacters } from "node:util";
import fc from "fast-check";
import { LiveAirway } from "../../../host/monitor/airway";
import { airwayFigures, airwayTroubles } from "../../../host/monitor/airway-words";
import { plainLines } from "../../../host/monitor/plain-lines";
import { Screen } from "../../../host/monitor/screen";
import { Decoder } from "../../../host/protocol/decoder";
import { analyzed, heardBy } from "../../support/inputs";
import { rig } from "../../support/rig";
import { gaussian } from "../analysis/waves";
import {
  BREATHS,
  SCALES,
  STROKES,
  WITH_INPUTS,
  breathing,
  oscillating,
  still,
  ventilate,
} from "./ventilator";

/** One run, whose stream each test cuts or spoils. Its pressure input comes out at 32 s, and its flow rails at 35 s. */
let events, stream;
beforeAll(async () => {
  const device = await rig("air", { build: WITH_INPUTS });
  const { bench, ask, runUntil, bytes } = device;
  const ventilator = ventilate(bench, breathing);
  runUntil(4);
  ask(SCALES);
  runUntil(32);
  ventilator.hold = { paw: 0.916 };
  runUntil(35);
  ventilator.hold = { flow: 1 };
  runUntil(39);
  ventilator.hold = {};
  runUntil(48);
  ventilator.pattern = still;
  runUntil(56);
  ventilator.pattern = oscillating;
  runUntil(75);
  stream = bytes.uart;
  events = await heardBy(device);
});

const until = (endS) =>
  events.slice(0, 1 + events.findIndex(({ type, t }) => type === "status" && t > endS - 1));

function readingAt(endS, spoil = (event) => event) {
  const airway = new LiveAirway();
  for (const event of until(endS).flatMap(spoil)) airway.take(event);
  return airway.reading;
}
const knownIn = ({ figures }) => Object.keys(figures).filter((field) => figures[field] !== null);
const random = gaussian(4);
const isFlow = ({ type }) => type === "flow";

function expectWithin(figures, truth, share) {
  const isOff = (field) => !(Math.abs(figures[field] / truth[field] - 1) <= share);
  expect(
    Object.keys(truth)
      .filter(isOff)
      .map((field) => [field, figures[field], truth[field]]),
  ).toEqual([]);
}

test.each([30, 48])("breaths have their true volumes and pressures at %i s", (endS) => {
  const { figures, troubles, expirogram } = readingAt(endS);
  expectWithin(figures, BREATHS, 0.05);
  expectWithin(figures, { deadSpaceMl: 4, leakPercent: 10 }, 0.1);
  expectWithin(figures, { peakPressureCmH2O: 18, peepCmH2O: 5 }, 0.025);
  // One point has a sample's noise.
  const plateauMmHg = expirogram.co2MmHg.slice(70, 90).reduce((sum, mmHg) => sum + mmHg) / 20;
  expect([troubles, plateauMmHg]).toEqual([[], expect.closeTo(38, -0.5)]);
});

test("an oscillation has its true figures, and CO2 a minute within its uncertainty", () => {
  const { figures } = readingAt(75);
  const { co2MlPerMin, ...strokes } = STROKES;
  expectWithin(figures, strokes, 0.05);
  expectWithin(figures, { meanPressureCmH2O: 12, amplitudeCmH2O: 20 }, 0.025);
  expect(Math.abs(figures.co2MlPerMin - co2MlPerMin)).toBeLessThan(figures.co2UncertaintyMlPerMin);
});

test("without the monitor's delay it has no CO2 a minute, and says so", () => {
  const reading = readingAt(75, (e) =>
    e.type === "config" ? { ...e, inputs: { ...e.inputs, flowDelayDeciMs: 0 } } : e,
  );
  expect(airwayFigures(reading)).toContainEqual({ name: "CO2 out", value: "--", unit: "too uncertain" });
});

test("the inputs' own times count, to less than a sample", () => {
  const later = (event) => (isFlow(event) ? { ...event, t: event.t + 0.003 } : event);
  const gain = readingAt(75, later).figures.co2MlPerMin / readingAt(75).figures.co2MlPerMin;
  expect(gain).toBeCloseTo(Math.cos(0.5 - 2 * Math.PI * 10 * 0.003) / Math.cos(0.5), 1);
});

test("every figure has gone within 6 s of the last breath, long before the alarm", () => {
  expect(readingAt(54)).toMatchObject({ expirogram: null, troubles: [] });
  expect(knownIn(readingAt(54))).toEqual([]);
});

test.each([
  ["an unscaled input", 4, /^Flow input has no scale. Run capno calibrate flow/, undefined, undefined],
  ["an open input", 35, /^Pressure input is open/, "tidalMl", undefined],
  ["a railed input", 39, /^Flow input is at its rail/, "peepCmH2O", undefined],
  ["shed lines", 30, /^Flow samples are being lost/, "peepCmH2O", (e) => (isFlow(e) && e.t > 28 ? [] : e)],
  [
    "a line lost each second",
    30,
    /^Pressure samples/,
    "tidalMl",
    (e) => (e.type === "pressure" && e.t % 1 < 0.2 ? [] : e),
  ],
  [
    "a pressure that has stuck",
    30,
    /^Pressure does not follow/,
    "tidalMl",
    (e) => (e.type === "pressure" && e.t > 25 ? { ...e, values: e.values.map(() => 0) } : e),
  ],
  [
    "a flow sensor that is out of the circuit",
    30,
    /^Flow does not follow/,
    "peepCmH2O",
    (e) => (isFlow(e) ? { ...e, values: e.values.map(() => 0.02 * random()) } : e),
  ],
  [
    "a reversed flow",
    30,
    /^Flow runs against/,
    undefined,
    (e) => (isFlow(e) ? { ...e, values: e.values.map((value) => -value) } : e),
  ],
])("%s is named, and takes away what rests on it", (_, endS, words, kept, spoil) => {
  const reading = readingAt(endS, spoil);
  expect(airwayTroubles(reading)[0]).toMatch(words);
  const watched = knownIn(reading).filter((field) => ["tidalMl", "peepCmH2O"].includes(field));
  expect(watched).toEqual(kept ? [kept] : []);
});

test.each([
  ["an unsure wave", (e) => (e.type === "wave" && e.t % 10 === 7 ? { ...e, unsure: true } : e), [30, 70]],
  ["an uncalibrated wave", (e) => (e.type === "wave" ? { ...e, uncalibrated: true } : e), [30]],
  ["a withheld level", (e) => ({ ...e, etco2: null, mean: null }), [30, 75]],
])("%s leaves the volumes, and no figure of CO2", (_, spoil, endsS) => {
  for (const endS of endsS) {
    const reading = readingAt(endS, spoil);
    expect(knownIn(reading)).toContain("tidalMl");
    expect([reading.expirogram, knownIn(reading).filter((field) => /^co2|^dead/.test(field))]).toEqual([
      null,
      [],
    ]);
  }
});

const changed = (type, change) => (e) => (e.type === type ? { ...e, values: e.values.map(change) } : e);

test.each([
  [
    "a leak",
    changed("flow", (flow) => (flow < 0 ? 0.7 * flow : flow)),
    /^The expired volume is 6\d % of the inspired. Look/,
  ],
  ["a clipped flow", changed("flow", (flow) => Math.min(flow, 2)), /^The flow is clipped/],
  [
    "a clipped pressure",
    changed("pressure", (cmH2O) => Math.min(cmH2O, 15)),
    /^The airway pressure is clipped/,
  ],
  ["a pressure below 0", changed("pressure", (cmH2O) => -cmH2O), /^The airway pressure lies below 0/],
  [
    "a late flow",
    (e) => (isFlow(e) ? { ...e, t: e.t + 0.2 } : e),
    /^The flow is out of step.*calibrate flow --delay`.$/,
  ],
])("%s gets the analysis's warning, and plain lines give it once", async (_, spoil, words) => {
  const spoilt = until(30).map(spoil);
  const reading = readingAt(30, spoil);
  expect(airwayTroubles(reading)[0]).toMatch(words);
  const kinds = (texts) => texts.map((text) => text.replace(/^\S+: /, "").replace(/-?\d+/g, ""));
  // The analysis adds which of its flags would help.
  expect(kinds((await analyzed(spoilt)).warnings.filter((text) => !text.includes("no gain set")))).toEqual(
    kinds(reading.warnings).map((text) => expect.stringContaining(text)),
  );
  expect(reading.warnings.join()).not.toMatch(/--flow|--rise|--from/);
  const lines = [];
  spoilt.forEach(plainLines((line) => lines.push(line)));
  expect(lines.filter((line) => words.test(line.split("advice  ")[1]))).toHaveLength(1);
});

test("a lone lost line costs only its own breath", () => {
  const reading = readingAt(30, (event) => (isFlow(event) && Math.abs(event.t - 28) < 0.1 ? [] : event));
  expectWithin(reading.figures, BREATHS, 0.05);
  expect(reading.troubles).toEqual([]);
});

test("breaths from before an oscillation are not measured after it", () => {
  const interrupted = (event) =>
    event.type === "status" && event.t > 28 && event.t < 29 ? { ...event, mode: "hfv" } : event;
  expect(
    knownIn(readingAt(30, (event) => (event.type === "breath" && event.t > 27.5 ? [] : event))),
  ).toContain("tidalMl");
  expect(
    knownIn(readingAt(30, (event) => (event.type === "breath" && event.t > 27.5 ? [] : interrupted(event)))),
  ).toEqual([]);
});

test("whatever lines are lost, a figure is right or not shown", () => {
  const lines = stream.slice(stream.indexOf("flow t=15000"), stream.indexOf("flow t=29600")).split(/(?<=\n)/);
  const breaths = lines.filter((line) => line.startsWith("breath"));
  const someOf = (all) => fc.subarray(all, { maxLength: 2 });
  const property = fc.property(someOf(lines), someOf(breaths), (...lost) => {
    const airway = new LiveAirway();
    const heard = lines.filter((line) => !lost.flat().includes(line));
    for (const event of new Decoder().push(heard.join(""))) airway.take(event);
    const shown = Object.entries(BREATHS).filter(([field]) => knownIn(airway.reading).includes(field));
    expectWithin(airway.reading.figures, Object.fromEntries(shown), 0.05);
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test("a restart forgets the figures, and a build's inputs are known though none of their lines come", () => {
  const airway = new LiveAirway();
  for (const event of [...until(30), { type: "boot", t: 0 }]) airway.take(event);
  expect(airway.reading).toBeNull();
  const configure = (info) => airway.take({ ...events[0], info });
  configure({ inputs: "paw" });
  for (const event of until(30).slice(1)) if (!("values" in event)) airway.take(event);
  expect([airwayFigures(airway.reading), airwayTroubles(airway.reading)]).toEqual([
    [],
    [expect.stringMatching(/^No pressure comes over this link. Bluetooth carries only the CO2/)],
  ]);
  configure({});
  expect(airway.reading).toBeNull();
});

test("the terminal shows the figures, and plain lines give each advice once", () => {
  const screenAt = (endS) => {
    const screen = new Screen(["title"], ["help"]);
    for (const event of until(endS)) screen.take(event, 0);
    return stripVTControlCharacters(screen.render(80, 24, 0).join("\n"));
  };
  expect(screenAt(35)).toMatch(/Tidal volume 13\.\d mL[^]*PEEP -- cmH2O\nPressure input is open/);
  expect(screenAt(75)).toMatch(/Stroke volume [34]\.\d\d mL +DCO2 1\d\d mL²\/s +CO2 out 4\d\.\d ±\d\.\d/);
  const lines = [];
  until(48).forEach(plainLines((line) => lines.push(line)));
  expect(lines.at(-1)).toMatch(/airway {2}Tidal volume 13\.\d mL .* PEEP 5\.0 cmH2O$/);
  expect(lines.filter((line) => /advice {2}Pressure input is open/.test(line))).toHaveLength(1);
});
