import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { loadFirmware } from "../../../host/build/firmware";
import * as build from "../../../host/cli/build";
import * as flash from "../../../host/cli/flash";
import { Failure } from "../../../host/errors";
import { capno, jsonLines, startCapno } from "../../support/command-line";
import { run } from "../calibration/served-board";

// `flash` compiles afresh, which takes far longer than all the rest of these tests.
let mockFirmware;
jest.mock("../../../host/build/release", () => ({
  buildRelease: () => mockFirmware,
  describeFirmware: () => "the test",
}));

const folder = mkdtempSync(join(tmpdir(), "capno-cli-"));
afterAll(() => rmSync(folder, { recursive: true }));
const ofType = (text, type) => jsonLines(text).filter((event) => event.type === type);

test("piped, sim prints plain lines in the device's unit", async () => {
  const { status, stdout } = await capno("sim", "--seconds", 8, "--set", "unit=kPa");
  expect(status).toBe(0);
  expect(stdout).toMatch(/breath {2}EtCO2 5\.[01]\d kPa .* rate 4[45]\.\d\/min/);
  expect(stdout).not.toContain("\x1b");
});

test("a file sets the scenario and its faults, and a flag wins over it", async () => {
  const path = join(folder, "bench.json");
  writeFileSync(
    path,
    JSON.stringify({ scenario: "preterm", rate: 70, level: 30, ie: "1:1", faults: ["co2-open@10"] }),
  );
  const { stdout } = await capno("sim", path, "--level", 50, "--seconds", 13, "--json");
  expect(ofType(stdout, "breath").at(-1)).toMatchObject({
    etco2: expect.closeTo(50, -0.5),
    rr: expect.closeTo(70, 0),
  });
  expect(ofType(stdout, "alarm")).toMatchObject([{ id: "co2-open", active: true }]);
});

test.each([
  [["sim", "apnea"], 2, 'no scenario "apnea". Did you mean "apnoea"?'],
  [["sim", "--fault", "gremlins"], 2, "Choose co2-open"],
  [["sim", "--set", "noBreathS=5"], 2, "10 to 60"],
  [["replay", "absent.csv"], 1, "absent.csv"],
  [["monitor", "--port", join(folder, "tty")], 1, "there is no such port"],
])("%j exits %i and says why", async (words, status, cause) => {
  expect(await capno(...words)).toMatchObject({ status, stdout: "", stderr: expect.stringContaining(cause) });
});

test("sim says which of its flags and faults can do nothing, and only those", async () => {
  const faults = ["co2-open", "ref-open@0.5", "flow-open@0", "thermistor-open@0", "switch-stuck-on@0"];
  const { stderr } = await capno(
    ...["sim", "--seconds", 1, "--raw", "--switch", "--no-thermistor", "--heater"],
    ...faults.flatMap((fault) => ["--fault", fault]),
  );
  expect(stderr.match(/\S+(?= has no effect)/g).sort()).toEqual([
    "--heater",
    "--raw",
    "co2-open",
    "flow-open",
    "thermistor-open",
  ]);
});

test("build says which of its flags can do nothing, and what it really writes", async () => {
  mockFirmware = await loadFirmware({ circuit: 1 });
  const { stderr } = await run(build, "--no-heater", "--baud", 115200, "--out", join(folder, "a.hex"));
  expect(stderr.match(/\S+(?= has no effect)/g)).toEqual(["--no-heater"]);
  expect(stderr).toContain("and not the HEX");
});

test("replay says what has no effect, and never records over the file that it plays", async () => {
  const path = join(folder, "steady.csv");
  const rows = Array.from({ length: 50 }, (_, at) => `${at / 50},38,0`);
  const table = ["time (s),CO2 (mmHg),flow (L/min)", ...rows].join("\n");
  writeFileSync(path, table);
  const idle = await capno("replay", path, "--speed", 2, "--flow-unit", "L/s", "--set", "o2Percent=90");
  expect(idle.stderr).toMatch(/--speed has no effect[^]*--flow-unit has no effect[^]*corrects nothing/);
  expect(await capno("replay", path, "--record", path, "--force")).toMatchObject({ status: 2 });
  expect(readFileSync(path, "utf8")).toBe(table);
});

test("replay keeps the file's time base at any rate, and a gap stays a gap", async () => {
  // A breath ends at each odd second from 101 s on. Nothing was recorded from 110 s to 150 s.
  const times = Array.from({ length: 60 * 37 }, (_, at) => 100 + at / 37).filter((t) => t < 110 || t >= 150);
  const level = (t) => (t % 2 < 1 ? 36 + 4 * (t % 2) : 0.3);
  const path = join(folder, "trace.csv");
  writeFileSync(
    path,
    ["time (s),CO2 (mmHg)", ...times.map((t) => `${t.toFixed(4)},${level(t).toFixed(2)}`)].join("\n"),
  );
  const { stdout } = await capno("replay", path, "--json");
  expect(ofType(stdout, "wave")[0].t).toBe(100);
  const ends = [103, 105, 107, 109, 153, 155, 157, 159];
  const breaths = ofType(stdout, "breath").filter(({ t }) => t % 50 > 2);
  expect(breaths).toMatchObject(
    ends.map((t) => ({ t: expect.closeTo(t, 0.3), etco2: expect.closeTo(40, -0.3) })),
  );
  expect(ofType(stdout, "gap")).toMatchObject([{ cause: "file", seconds: expect.closeTo(40, 0) }]);
  expect(ofType(stdout, "alarm")).toEqual([]);
});

test("monitor records sim --listen as it goes, survives being killed, and never overwrites", async () => {
  const sim = startCapno(["sim", "--sensor", "nominal", "--listen", 0, "--seconds", 120]);
  try {
    const [port] = await sim.until(/tcp:\S+/);
    mockFirmware = await loadFirmware();
    const { error } = await run(flash, "--port", port);
    expect(error).toBeInstanceOf(Failure);
    expect(error.message).toContain("is the simulator");
    const path = join(folder, "run.capno");
    const monitor = startCapno(["monitor", "--port", port, "--record", path, "--raw", "--json"]);
    await monitor.until(/"raw"[^]*"breath"/);
    monitor.child.kill("SIGKILL");
    const { stdout } = await monitor.done;
    const recorded = readFileSync(path, "utf8");
    expect(jsonLines(recorded)[0]).toMatchObject({
      format: "capno-recording",
      version: 1,
      source: port,
      simulated: true,
    });
    expect(ofType(recorded, "config")[0].settings.noBreathS).toBe(20);
    expect(ofType(recorded, "raw")[0].refVolts[0]).toBeCloseTo(2.8, 1);
    expect(recorded).toContain(JSON.stringify(ofType(stdout, "breath").at(-1)));

    expect(await capno("monitor", "--port", port, "--record", path)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("--force"),
    });
    expect(readFileSync(path, "utf8")).toBe(recorded);

    const table = join(folder, "run.csv");
    const { stderr } = await capno(
      "monitor",
      "--port",
      port,
      "--record",
      table,
      "--baud",
      19200,
      "--seconds",
      1,
    );
    expect(stderr).toMatch(
      /--baud has no effect[^]*JSON Lines[^]*Recording to[^]*Wrote .*run.csv: a Capno recording of \d s/,
    );
  } finally {
    sim.child.kill();
    await sim.done;
  }
});
