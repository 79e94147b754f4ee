import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { sweep } from "../../../examples/sweep";
import * as api from "../../../host/api";
import * as protocol from "../../../host/protocol";
import { servedBoard } from "../calibration/served-board";
import { scratch, scratchFolder } from "../files/scratch";

// The package's own name leads to dist/, which may be older than the source.
jest.mock("capno", () => jest.requireActual("../../../host/api"), { virtual: true });

test("the worked example finds each step's frequency, mean and swing", async () => {
  const steps = await sweep(scratch(undefined, "capno"));
  expect(steps).toMatchObject(
    [3, 5, 7, 10, 15].map((hz) => ({
      label: `${hz} Hz`,
      hz: expect.closeTo(hz, 0),
      mean: expect.closeTo(22, -0.3),
    })),
  );
  for (const { max, min } of steps) expect(Math.abs(max - min - 20)).toBeLessThan(0.05 * 20);
});

test("the scripting page's example runs as a .ts file, in a project as npm makes one", () => {
  const root = join(__dirname, "../../..");
  const folder = scratchFolder({
    "package.json": "{}",
    "run.ts": /```ts\n([^]*?)```/.exec(readFileSync(join(root, "docs/scripting.md"), "utf8"))[1],
    "node_modules/capno/index.js": `module.exports = require(${JSON.stringify(join(root, "host/api"))});`,
  });
  const printed = execFileSync(process.execPath, [require.resolve("tsx/cli"), "run.ts"], {
    cwd: folder,
    encoding: "utf8",
  });
  expect(printed).toMatch(/'baseline' +│ 10[. ]/);
});

test("errors name a program's options, and what has no effect says so", async () => {
  const onNotice = jest.fn();
  const device = await api.simulate({ onNotice });
  expect(() => device.record(scratch("taken"))).toThrow(/or \{ overwrite: true \} to/);
  device.record(scratch(undefined, "csv"));
  await device.set({ o2Percent: 60 });
  await device.close();
  expect(onNotice.mock.calls.join()).toMatch(/JSON Lines, and not the CSV.*o2Percent is stored, but/);
  await expect(api.analyze(scratch("co2\n1\n2\n"))).rejects.toThrow(/file.rate HZ file.unit/);
  await expect(api.simulate({ rate: 9, hz: 9 })).rejects.toThrow("give rate or hz");
});

test("the package still gives the decoder and all that came with it", () => {
  expect(api).toMatchObject({ ...protocol });
});

test("a simulator's events come in order, follow a change, and end on time", async () => {
  const device = await api.simulate({ scenario: "preterm", faults: ["co2-open@14"] });
  await device.wait(5);
  device.change({ level: 50 });
  const events = [];
  for await (const event of device.events(12)) events.push(event);
  const ofType = (type) => events.filter((event) => event.type === type);
  // A line that is on the wire as the time starts or ends may fall on either side.
  const blocks = ofType("wave").map(({ t }) => Math.round(5 * t));
  expect(Math.abs(blocks.length - 60)).toBeLessThanOrEqual(1);
  expect(blocks).toEqual(blocks.map((_, at) => blocks[0] + at));
  expect(ofType("mark")).toMatchObject([{ text: "level 50 mmHg" }]);
  expect(ofType("breath").at(-1).etco2).toBeCloseTo(50, -0.5);
  expect(ofType("alarm")).toContainEqual(expect.objectContaining({ id: "co2-open", active: true }));

  await expect(device.set({ gasTempDeciC: 37 })).rejects.toThrow("gasTempC=37");
  await expect(device.wait(NaN)).rejects.toThrow(api.UsageError);
  await device.close();
  expect(() => device.mark("late")).toThrow("closed");
  await expect(api.simulate({ sensor: "ideal" })).rejects.toThrow(/nominal[^]*sensor/);
});

test("a connection sets, marks and records, and knows the simulator over TCP", async () => {
  const { port } = await servedBoard("neonate");
  const [device, path] = [await api.connect(port[1]), scratch(undefined, "capno")];
  device.record(path);
  await device.set({ unit: "kPa", gasTempC: 36.5 });
  expect(await device.settings()).toMatchObject({ unit: 1, gasTempDeciC: 365 });
  device.mark("PEEP 5");
  for await (const event of device.events()) if (event.type === "breath") break;
  await device.close();
  expect(readFileSync(path, "utf8")).toMatch(/^.*"simulated":true[^]*"PEEP 5"[^]*"breath"/);
  expect(() => device.record(path)).toThrow("closed");
});

test("a simulator gives flow and pressure when asked", async () => {
  const device = await api.simulate({ flow: true, airwayPressure: true });
  await device.wait(2);
  const values = { flow: [], pressure: [] };
  for await (const event of device.events(3)) values[event.type]?.push(...event.values);
  await device.close();
  // 12 cmH2O above a PEEP of 5, into 80 cmH2O/(L/s), cannot pass 9 L/min.
  expect(Math.max(...values.pressure)).toBeCloseTo(17, -0.3);
  expect(Math.max(...values.flow)).toBeCloseTo(7.5, -0.5);
});
