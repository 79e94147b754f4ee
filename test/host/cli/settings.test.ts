import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as calibrate from "../../../host/cli/calibrate";
import * as settings from "../../../host/cli/settings";
import { idleChanges } from "../../../host/device/setting-units";
import { UsageError } from "../../../host/errors";
import { reading, run, servedBoard } from "../calibration/served-board";
import { scratch } from "../files/scratch";

const VERSION_1 = join(__dirname, "..", "calibration", "configuration-version-1.json");
const NO_PORT = ["--port", scratch(undefined, "tty")];

test("list shows values, ranges and corrections, in words or as JSON", async () => {
  const { stdout } = await run(settings, "--sim", "n2o");
  expect(stdout).toMatch(/^balance +n2o +air, n2o, helium +The rest/m);
  expect(stdout).toMatch(/^N2O +off +no coefficients/m);
  expect(JSON.parse((await run(settings, "list", "--json", "--sim")).stdout)).toMatchObject({
    settings: { noBreathS: 20, unit: "mmHg" },
    corrections: { gasTemperature: { on: true }, humidity: { on: false }, pressure: { on: false } },
  });
});

test("set and preset change the device for good, and get reads it", async () => {
  const { port, board, runFor } = await servedBoard();
  expect((await run(settings, "set", "UNIT=kpa", "o2Percent=40", ...port)).stdout).toBe(
    "unit=kPa\no2Percent=40",
  );
  expect((await run(settings, ...port, "preset", "adult")).stdout).toMatch(/rateHigh=35/);
  board.powerCycle();
  runFor(1);
  expect((await run(settings, "get", "unit", "ratehigh", ...port)).stdout).toBe("kPa\n35");
});

test("settings take everyday units, and a value that looks like one in another unit is questioned", async () => {
  const { port } = await servedBoard("air", { commands: ["set gasTempDeciC=37"] });
  expect(await run(settings, ...port)).toMatchObject({
    stdout: expect.stringMatching(/gasTempDeciC +37 \(3.7 C\)/),
    stderr: expect.stringContaining("set gasTempC=37"),
  });
  expect(
    await run(settings, "set", "gasTempC=37", "agentPercent=1.5", "pressureHPa=1013", ...port),
  ).toMatchObject({
    stdout: "gasTempDeciC=370\nagentDeciPercent=15\npressureMmHg=760",
    stderr: expect.not.stringMatching(/tenths|barometer/),
  });
  expect((await run(settings, "get", "gasTempC", "gasTempDeciC", ...port)).stdout).toBe("37\n370");
  const { stderr } = await run(settings, "set", "pressureMmHg=1013", "agentDeciPercent=2", ...port);
  expect(stderr).toMatch(/1013 hPa, that is 760 mmHg[^]*2 is 0.2 %/);
});

test("a setting that the device cannot act on says why", async () => {
  const said = async (...pairs) =>
    (await run(settings, "set", ...pairs, "--sim")).stderr.match(/^\w+(?= is stored, but)/gm);
  expect(
    await said(
      "o2Percent=60",
      "pressureMmHg=600",
      "balance=n2o",
      "agentPercent=2",
      "gasTempC=30",
      "humidityPercent=50",
      "blink=on",
      "rateLow=9",
    ),
  ).toEqual(["o2Percent", "pressureMmHg", "balance", "agentDeciPercent"]);
  expect(await said("mode=hfv", "rateLow=9", "etco2HighMmHg=50", "balance=air")).toEqual(["rateLow"]);
  const fitted = {
    info: {},
    settings: { balance: 1 },
    calibration: { o2Ppm: 1, n2oPpm: 1, broadeningPpm: 1 },
  };
  expect(
    idleChanges(
      { o2Percent: 60, pressureMmHg: 600, agentDeciPercent: 9, gasTempDeciC: 300, blink: 1 },
      fitted,
    ),
  ).toEqual([expect.stringMatching(/^gasTempDeciC.*--gas-temp/), expect.stringMatching(/^blink.*switch/)]);
});

test("limits that cross are refused, and none of the changes is made", async () => {
  const { port, stored } = await servedBoard();
  const before = stored();
  const { error } = await run(settings, "set", "noBreathS=30", "etco2LowMmHg=70", ...port);
  expect(error.message).toMatch(/low limit must stay below/);
  expect(stored()).toBe(before);
});

test.each([
  [["set", "noBreathS=5"], /from 10 to 60, not "5"/],
  [["set", "noBreathS", "30"], /NAME=VALUE/],
  [["set", "unit=bar"], /mmHg, kPa, %/],
  [["set", "gasTempDeciC=37"], /37 is 3.7 C.*set gasTempC=37/],
  [["set", "gasTempDeciC=36.5"], /gasTempC takes C/],
  [["set", "gasTempC=98.6"], /from 0 to 50/],
  [["set", "gasTemp=37"], /Did you mean "gasTempC"/],
  [["get", "volume"], /no setting "volume"/],
])("%j is refused before the port is opened", async (words, cause) => {
  const { error } = await run(settings, ...words, ...NO_PORT);
  expect(error).toBeInstanceOf(UsageError);
  expect(error.message).toMatch(cause);
});

describe("a file", () => {
  test("takes one device's settings and calibration to another, and is not overwritten unasked", async () => {
    const first = await servedBoard("air", { commands: ["set noBreathS=45 unit=1"] });
    const path = scratch(undefined, "json");
    await run(settings, "export", path, ...first.port);
    const second = await servedBoard("air", { files: [] });
    expect((await run(settings, "export", path, ...second.port)).error.message).toMatch(/exists already/);
    await run(settings, "import", path, ...second.port);
    expect(first.stored()).toContain("noBreathS=45");
    expect(second.stored()).toBe(first.stored());
  });

  test("from a device with the factory calibration brings that back", async () => {
    const path = scratch("old", "json");
    await run(calibrate, "export", path, "--force", "--sim", "--sensor", "prototype");
    const device = await servedBoard();
    await run(settings, "import", path, ...device.port);
    expect(device.ask("calibration").fields.state).toBe("factory");
  });

  test("of version 1 can be imported into the simulator", async () => {
    expect(await run(settings, "import", VERSION_1, "--sim")).toMatchObject({
      error: undefined,
      stdout: expect.stringMatching(/has the settings and the calibration/),
    });
  });

  test("of version 1 can be imported, each half alone", async () => {
    const other = await servedBoard("air", { files: [] });
    expect((await run(calibrate, "import", VERSION_1, ...other.port)).error.message).toMatch(
      /made on circuit 1/,
    );
    // The file was made with the nominal sensor.
    const device = await servedBoard("air", { files: [], sensor: "nominal", build: { circuit: 1 } });
    await run(calibrate, "import", VERSION_1, ...device.port);
    expect(Math.abs(reading(device, 60) - 60)).toBeLessThan(1.5);
    expect(device.ask("settings").fields.rateHigh).toBe("100");

    device.ask("calibrate factory");
    await run(settings, "import", VERSION_1, "--keep-calibration", ...device.port);
    expect([device.ask("settings").fields.rateHigh, device.ask("calibration").fields.state]).toEqual([
      "35",
      "factory",
    ]);
  });

  test("is not written from a damaged calibration", async () => {
    const { port } = await servedBoard("air", { files: [["capno.a", "rubbish"]] });
    expect((await run(settings, "export", scratch(), ...port)).error.message).toMatch(/damaged/);
  });

  test.each([
    ["another kind", (file) => delete file.format, /not a file from/],
    ["a newer version", (file) => (file.version = 2), /reads version 1 only/],
    ["a value out of range", (file) => (file.settings.noBreathS = 600), /settings.noBreathS.*10 to 60/],
    ["a missing value", (file) => delete file.calibration.lagDeciMs, /calibration.lagDeciMs/],
    ["a misspelt name", (file) => (file.settings.units = 1), /units/],
    ["crossed limits", (file) => (file.settings.rateLow = 90), /low limit/],
    ["a falling curve", (file) => file.calibration.curveCentiMmHg.reverse(), /must rise/],
    ["a short curve", (file) => file.calibration.curveCentiMmHg.pop(), /21 points/],
  ])("with %s is refused before the port is opened", async (_, spoil, cause) => {
    const file = JSON.parse(readFileSync(VERSION_1, "utf8"));
    spoil(file);
    const { error } = await run(settings, "import", scratch(JSON.stringify(file), "json"), ...NO_PORT);
    expect(error.message).toMatch(cause);
  });
});

test("a baud rate that the port has no use for is named, and so is a file that belies its name", async () => {
  const { port } = await servedBoard();
  const { stderr } = await run(
    settings,
    "export",
    scratch(),
    port[0],
    port[1].toUpperCase(),
    "--baud",
    38400,
  );
  expect(stderr).toMatch(/--baud has no effect[^]*is JSON, and not the CSV/);
});
