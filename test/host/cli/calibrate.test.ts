import * as calibrate from "../../../host/cli/calibrate";
import { UsageError } from "../../../host/errors";
import { startCapno } from "../../support/command-line";
import { reading, run, servedBoard } from "../calibration/served-board";

describe("on the simulator", () => {
  test("the plain command takes the curve, and then finds the sensor's lag", async () => {
    const { stdout, error } = await run(calibrate, "--sim", "--lag", 28, "--gases", "2.5,5,10");
    expect(error).toBeUndefined();
    expect(stdout).toMatch(/residual[^]*A fourth gas[^]*calibrated to 76 mmHg/);
    expect(Math.abs(Number(/stored: ([\d.]+) ms/.exec(stdout)[1]) - 28)).toBeLessThan(1);
  });

  test.each([
    ["zero", /seen ventilation/],
    ["line", /as it does during breathing/],
  ])("%s is refused during breathing", async (step, cause) => {
    expect((await run(calibrate, step, "--sim", "neonate")).error.message).toMatch(cause);
  });

  test("cross-talk --off says that a table's flags do nothing", async () => {
    const { stderr } = await run(calibrate, "cross-talk", "--off", "--unit", "kPa", "--sim");
    expect(stderr.match(/--\S+ has no effect/g)).toEqual(["--unit has no effect"]);
  });

  test("show tells the factory's time constant from a measured one", async () => {
    const shown = async (sensor) => (await run(calibrate, "show", "--sim", "--sensor", sensor)).stdout;
    expect(await shown("prototype")).toContain("20 ms, which is the factory's figure");
    expect(await shown("typical")).toMatch(/time constant of [\d.]+ ms\.\n/);
  });

  test("a gas beyond the prototype's range is named", async () => {
    const { error } = await run(calibrate, "curve", "--sim", "--sensor", "prototype");
    expect(error.message).toMatch(/^10 % is beyond this sensor/);
  });

  test("a line shows no residual, and says first what it would cost on a sensor with a curve", async () => {
    const { stdout, stderr } = await run(calibrate, "line", "--sensor-id", "T11722-7", "--sim");
    expect(stdout).not.toMatch(/residual|0\.00/);
    expect(stdout).toMatch(
      /nothing here checks it[^]*on \d{4}-\d\d-\d\d with room air and 5 % CO2, for sensor T11722-7/,
    );
    expect(stderr).toMatch(/replaces the device's curve.*from 152 to 38 mmHg[^]*The simulator supplies/);
    // The nominal sensor's formula, from docs/simulator.md.
    const volts = (x) => 0.12 * Math.exp(-0.9 * x) + 0.23 * Math.exp(-0.13 * x) + 0.25 * Math.exp(-0.03 * x);
    const lineReads = (mmHg) => 0.3 + (37.7 * (volts(0.04) - volts(mmHg / 7.6))) / (volts(0.04) - volts(5));
    const examples = [...stderr.matchAll(/(\d+) mmHg as (\d+)/g)].map(
      ([, truth, read]) => read - lineReads(truth),
    );
    expect(examples).toEqual([expect.closeTo(0, -0.5), expect.closeTo(0, -0.5)]);

    const straight = await run(calibrate, "line", "--sim", "--sensor", "prototype");
    expect(straight.stderr).not.toMatch(/Warning/);
  });

  test("a zero in room air is stored", async () => {
    expect((await run(calibrate, "zero", "--sim")).stdout).toMatch(/zero is stored/);
  });
});

test.each([
  [["curve", "--gases", "5,10"], /3 gases or more/],
  [["curve", "--gases", "5,5,10"], /each gas once/],
  [["line", "--gas", "50"], /from 0.7 to 25/],
  [["cross-talk"], /either a file/],
  [["curv"], /"curv" is not expected.*curve/],
  [["--sim", "zero"], /no scenario "zero".*put --sim last/],
  [["zero", "--sim", "--port", "x"], /not both/],
  [["zero", "--seed", "2", "--port", "x"], /--seed goes with --sim/],
])("%j is a wrong call", async (words, cause) => {
  const { error } = await run(calibrate, ...words);
  expect(error.message).toMatch(cause);
  expect(error instanceof UsageError || error.code === "commander.invalidArgument").toBe(true);
});

describe("on a board", () => {
  /** Takes a line's calibration as far as the question about its gas. */
  async function begin() {
    const device = await servedBoard();
    const before = device.stored();
    const capno = startCapno(["calibrate", "line", "--gas", 4, "--gas-temp", 35, ...device.port]);
    await capno.until(/room air.*press Enter/);
    capno.child.stdin.write("\n");
    await capno.until(/Let 4 % CO2 flow.*press Enter/);
    return { device, before, capno };
  }

  test("it asks for each gas, and stores a line through them", async () => {
    const { device, capno } = await begin();
    device.bench.gasMmHg = 30.4;
    capno.child.stdin.write("\n");
    expect(await capno.done).toMatchObject({ status: 0, stdout: expect.stringMatching(/line is stored/) });
    expect(reading(device, 30.4)).toBeCloseTo(30.4, 0);
    expect(device.stored()).toMatch(/,304,/);
  });

  test.each([
    ["Ctrl-C", (child) => child.kill("SIGINT"), /interrupted/],
    ["the end of the input", (child) => child.stdin.end(), /input ended/],
  ])("%s leaves the old calibration, and stops the raw samples", async (_, stop, cause) => {
    const { device, before, capno } = await begin();
    stop(capno.child);
    expect(await capno.done).toMatchObject({ status: 1, stderr: expect.stringMatching(cause) });
    device.runFor(1);
    const raws = device.events("raw").length;
    device.runFor(1);
    expect([device.stored(), device.events("raw").length]).toEqual([before, raws]);
  });

  test("factory discards the calibration only when that is confirmed", async () => {
    const device = await servedBoard();
    const answer = async (input) => {
      const { child, done } = startCapno(["calibrate", "factory", ...device.port]);
      child.stdin.end(input);
      return [(await done).status, device.ask("calibration").fields.state];
    };
    expect(await answer("")).toEqual([1, "stored"]);
    expect(await answer("\n")).toEqual([0, "factory"]);
  });
});
