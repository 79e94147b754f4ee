import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { alarmEpisodes } from "../../../host/files/recording/alarm-episodes";
import { plainWave } from "../../../host/files/recording/plain-wave";
import { EVENTS } from "../../../host/files/recording/recording-schema";
import { createRecorder } from "../../../host/files/recording/recording";
import { read, readPath, scratch } from "./scratch";

const FIXTURE = readFileSync(join(__dirname, "../../fixtures/version-1.capno"), "utf8");
const wave = (t, co2) => ({ type: "wave", t, hz: 100, co2 });

function record(events) {
  const path = scratch(undefined, "capno");
  const recorder = createRecorder(path, { overwrite: false, source: "test" });
  for (const event of events) recorder.write(event);
  recorder.close();
  return path;
}

test("a version 1 recording opens whole", async () => {
  const { header, trace, events, raw, values, said } = await read(FIXTURE, { withRaw: true });
  expect(said).not.toContain("Left out");
  expect(header).toMatchObject({ version: 1, source: "tcp://127.0.0.1:7000" });
  expect(trace.map(({ timeS }) => [timeS[0], timeS.length])).toEqual([
    [100, 10],
    [100.28, 2],
    [100.64, 8],
    [105.16, 8],
  ]);
  expect(values.slice(7, 12)).toEqual([38.2, 20, 4, 0.5, 0.4]);
  expect(events.map(({ type }) => type).join(" ")).toBe(
    "config breath status mark zero gap hfv alarm error gap boot",
  );
  expect(events[0]).toMatchObject({
    settings: { pressureMmHg: 740 },
    calibration: { curveCentiMmHg: [0, 2178, 4356] },
  });
  expect([raw.timeS[7], raw.co2Volts[7], raw.refVolts[7]]).toEqual([100.14, 0.1, 8.85]);
  expect(alarmEpisodes(events)).toEqual([
    { id: "rate-low", priority: "medium", startS: 100.16, endS: 100.8 },
    { id: "etco2-high", priority: "medium", startS: 100.8, endS: 100.8 },
  ]);
});

test("each event is in the file before the recorder is closed", async () => {
  const path = scratch();
  const recorder = createRecorder(path, { overwrite: false, source: "test" });
  recorder.write(wave(7, [1, 2, 3]));
  expect((await readPath(path)).values).toEqual([1, 2, 3]);
  recorder.close();
});

test("a file that exists is overwritten only on request", () => {
  const path = scratch("precious");
  expect(() => createRecorder(path, { overwrite: false, source: "" })).toThrow("--force");
  expect(readFileSync(path, "utf8")).toBe("precious");
  createRecorder(path, { overwrite: true, source: "" }).close();
  expect(JSON.parse(readFileSync(path, "utf8")).version).toBe(1);
});

test("a restart's gap lasts as long as the host heard nothing", async () => {
  const now = jest.spyOn(Date, "now").mockReturnValue(0);
  const path = scratch();
  const recorder = createRecorder(path, { overwrite: false, source: "" });
  recorder.write(wave(9.98, [1, 2]));
  now.mockReturnValue(600_000);
  recorder.write({ type: "boot", t: 0, firmware: "", cause: "power-on" });
  recorder.write(wave(0, [3]));
  recorder.close();
  now.mockRestore();
  expect((await readPath(path)).times).toEqual([9.98, 9.99, 610]);
});

test("restarts, with or without their boot line, give one rising time base and lose nothing", () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(
        fc.record({
          hasBoot: fc.boolean(),
          blocks: fc.array(fc.integer({ min: 1, max: 20 }), { minLength: 1 }),
        }),
        { minLength: 1, maxLength: 4 },
      ),
      async (runs) => {
        let value = 0;
        const events = runs.flatMap(({ hasBoot, blocks }, run) => {
          let sample = 100 * (50 - 10 * run);
          const waves = blocks.map((length) =>
            wave(
              (sample += length) / 100 - length / 100,
              Array.from({ length }, () => value++),
            ),
          );
          return hasBoot ? [{ type: "boot", t: 0, firmware: "", cause: "watchdog" }, ...waves] : waves;
        });
        const { times, values, trace } = await readPath(record(events));
        expect(values).toEqual(Array.from({ length: value }, (_, i) => i));
        expect(trace).toHaveLength(runs.length);
        expect(times.every((t, i) => i === 0 || t > times[i - 1])).toBe(true);
      },
    ),
    { seed: 4, numRuns: 60 },
  ));

test("a recording that is cut off anywhere opens with every whole line", () =>
  fc.assert(
    fc.asyncProperty(
      fc.integer({ min: FIXTURE.indexOf('{"type":"raw"'), max: FIXTURE.length }),
      async (length) => {
        const text = FIXTURE.slice(0, length);
        const whole = text.match(/"co2":\[.*\]\}/g).flatMap((list) => JSON.parse(`{${list}`).co2);
        expect((await read(text)).values).toEqual(whole.filter((value) => value !== null));
      },
    ),
    { seed: 5, numRuns: 60 },
  ));

test("a damaged line and an unknown type are reported, and the rest is kept", async () => {
  const { said, values } = await read(
    FIXTURE.replace("[12,30,", '["12",30,') + '{"type":"ozone","t":1}\n{"type":"wa',
  );
  expect(said).toMatch(
    /line 12: the wave event's co2 is damaged.*\n.*line 18: .* type "ozone".*\n.*line 19: the line is cut off/,
  );
  expect(values).toHaveLength(20);
});

test.each([
  [FIXTURE.replace('"version":1', '"version":2'), /version 2.*Update Capno/],
  [FIXTURE + FIXTURE, /line 18: a second recording/],
  [FIXTURE.split("\n")[0], /no CO2 values/],
])("refuses what it cannot read, case %#", (text, message) => expect(read(text)).rejects.toThrow(message));

test("the quick reader of plain waves takes no line that the full one refuses, and gives the same numbers", () => {
  const decimal = (most, scale) => fc.integer({ min: -most, max: most }).map((digits) => digits / scale);
  const lines = fc
    .tuple(decimal(1e13, 1e6), fc.array(decimal(2e6, 1e4), { minLength: 1 }))
    .map(([t, co2]) => JSON.stringify(wave(Math.abs(t), co2)));
  const slips = fc.constantFrom("", "0", "00000", "-", ".", ",", "e9", "]", "}", " ", "null");
  const holds = fc.property(lines, fc.nat(), fc.nat(2), slips, (line, place, lost, slip) => {
    expect(plainWave(line)).toEqual(JSON.parse(line));
    const at = place % line.length;
    const damaged = line.slice(0, at) + slip + line.slice(at + lost);
    const taken = plainWave(damaged);
    if (taken) expect(taken).toEqual({ type: "wave", ...EVENTS.get("wave").parse(JSON.parse(damaged)) });
  });
  fc.assert(holds, { seed: 1, numRuns: 2000 });
});
