// Each of the detector's rules must earn its place. With CAPNO_RECORDS naming a folder of labelled capnograms
// (ID.csv at 100 Hz, and ID.labels.json with startExp and startInsp), this prints the table in docs/breaths.md.
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { markdownTable } from "../../host/bench/table";
import { KINDS, OSCILLATING_KINDS, STIRRED_APNOEAS, UNEVEN_KINDS, capnogram } from "../support/capnograms";
import { detectorWith, sensed } from "../support/detector";
import { describeWith } from "../support/optional";

const SEEDS = 30;
const RECORDS = process.env.CAPNO_RECORDS;

const REMOVALS = {
  "the inspiration test": [[/WASHED = [\d.]+/, "WASHED = 1"]],
  "2, partial washouts": [[/HUMP = [\d.]+/, "HUMP = 1"]],
  "3, runs": [[/\? last\.repeats \+ 1/, "? 0"]],
  "4, square breaths": [[/\(isSquare && cycle\.topMmHg/, "(false && cycle.topMmHg"]],
  "the heartbeat test": [[/const isSlow =/, "const isSlow = true ||"]],
  "6, sharp swings": [[/const isSharp =/, "const isSharp = false &&"]],
  "7, deep swings": [[/const isDeep =/, "const isDeep = false &&"]],
  "8, compressions": [[/ROUND = [\d.]+/, "ROUND = -Infinity"]],
  "9, fading breaths": [[/FADED_MS_PER_MMHG = \d+/, "FADED_MS_PER_MMHG = 0"]],
  "10, shoulders": [[/if \(!wasBreath && last/, "if (false && last"]],
  "11, showing ventilation": [[/const isProof =/, "const isProof = true ||"]],
  "12, humps and drift": [
    [/\? FILLED \/ 2/, "? 0"],
    [/\? FILLED\s+: 1/, "? 0 : 0"],
  ],
  "removing spikes": [[/GLITCH_STEPS = [\d.]+/, "GLITCH_STEPS = 0"]],
  "searching the slopes": [[/return isFast/, "return false"]],
};

/** `spans` are the times within which each true breath may be reported. */
function miscounts(spans, breaths) {
  const found = spans.filter(([fromS, toS]) => breaths.some((t) => t > fromS && t <= toS)).length;
  const inside = breaths.filter((t) => t > spans[0]?.[0] && t <= spans.at(-1)[1]);
  return [spans.length - found, inside.length - found];
}

const minutes = [KINDS, STIRRED_APNOEAS, UNEVEN_KINDS, OSCILLATING_KINDS]
  .flatMap((kinds) => Object.values(kinds))
  .filter((kind, at, all) => all.indexOf(kind) === at)
  .flatMap((kind) => Array.from({ length: SEEDS }, (_, at) => [kind, at + 1]))
  .map(([kind, seed]) => {
    const { co2MmHg, breaths, apnoeaS, hz } = capnogram(kind, seed);
    const ends = breaths.map(({ timeS }) => timeS + 0.15).filter((t) => t < 59);
    return { tenths: sensed(co2MmHg, seed), spans: ends.map((t, at) => [ends[at - 1] ?? 0, t]), apnoeaS, hz };
  });

/** Breaths missed and falsely reported, and minutes with a wrong alarm or a lost oscillation. */
function simulated(detect) {
  const errors = [0, 0, 0];
  for (const { tenths, spans, apnoeaS, hz } of minutes) {
    const { breaths, oscillating, alarms } = detect(tenths);
    if (!hz) miscounts(spans, breaths).forEach((count, at) => (errors[at] += count));
    const isRight = apnoeaS ? alarms.length === 1 && alarms[0] < apnoeaS + 23.5 : !alarms.length;
    if (!isRight || (hz && oscillating.length < 50)) errors[2]++;
  }
  return errors;
}

const results = {};

beforeAll(async () => {
  for (const [name, edits] of Object.entries({ nothing: [], ...REMOVALS })) {
    const detect = await detectorWith(edits);
    results[name] = { detect, errors: simulated(detect) };
  }
});

test.each(Object.keys(REMOVALS))("without %s, some kind of error grows by over 5 %", (name) => {
  const growth = results[name].errors.map((count, at) => count - 1.05 * results.nothing.errors[at]);
  expect(Math.max(...growth)).toBeGreaterThan(0);
});

describeWith(RECORDS, "CAPNO_RECORDS")("on real recordings", () => {
  function readRecord(name, seed) {
    const read = (ending) => readFileSync(join(RECORDS, name.replace(".csv", ending)), "utf8");
    const rows = read(".csv").trim().split("\n").slice(1);
    const { startExp, startInsp } = JSON.parse(read(".labels.json"));
    const lengthS = rows.length / 100;
    const spans = startExp.flatMap((fromS, at) => {
      const nextS = startExp[at + 1] ?? lengthS;
      const endS = startInsp.find((t) => t > fromS && t < nextS) ?? nextS;
      // Breaths that a record's ends cut are not labelled alike.
      return endS > 5 && endS < lengthS - 5 ? [[fromS, Math.min(nextS, endS + 1.5)]] : [];
    });
    return {
      tenths: sensed(
        rows.map((row) => Number(row.split(",")[1])),
        seed,
      ),
      spans,
    };
  }

  test("98.2 % of breaths are found, and 99.2 % of those reported are real", () => {
    const records = readdirSync(RECORDS)
      .filter((name) => name.endsWith(".csv"))
      .map(readRecord);
    const real = ({ detect }) =>
      records
        .map(({ tenths, spans }) => miscounts(spans, detect(tenths).breaths))
        .reduce((total, counts) => total.map((count, at) => count + counts[at]));
    const headings = [
      "real: missed",
      "false",
      "simulated: missed",
      "false",
      `wrong minutes of ${minutes.length}`,
    ];
    const rows = Object.entries(results).map(([name, each]) =>
      [name, ...real(each), ...each.errors].map(String),
    );
    process.stdout.write(`${markdownTable(["taken out", ...headings], rows)}\n`);

    const [missed, extra] = real(results.nothing);
    const found = records.reduce((count, { spans }) => count + spans.length, 0) - missed;
    expect(found / (found + missed)).toBeGreaterThan(0.982);
    expect(found / (found + extra)).toBeGreaterThan(0.992);
  });
});
