import { readFileSync } from "node:fs";
import { storedLag } from "../../../host/calibration/lag";
import { calibrateGases, calibrateLag, zero } from "../../../host/calibration/procedures";
import { fromNote, toNote } from "../../../host/device/calibration-record";
import { readCalibration, readConfiguration } from "../../../host/device/configuration";
import { formatSaved, readSaved, restore } from "../../../host/device/configuration-file";
import { Device } from "../../../host/device/device";
import { virtualLink, virtualOperator } from "../../../host/simulation/virtual-link";
import { SCENARIOS } from "../../../sim/scenarios";
import { rig } from "../../support/rig";
import { scratch } from "../files/scratch";
import { reading } from "./served-board";

async function attended(options = {}) {
  const board = await rig("air", options);
  board.runUntil(8);
  const toRig = board.board.onData;
  const device = new Device(virtualLink(board.bench));
  const toDevice = board.board.onData;
  board.board.onData = (...sent) => [toRig, toDevice].forEach((listener) => listener(...sent));
  await device.greet();
  const stored = () => board.board.flash.files.get("capno.log");
  return { ...board, device, stored, before: stored(), operator: virtualOperator(board.bench, 760) };
}

const GASES = { percents: [1, 2.5, 5, 10, 20], pressureMmHg: 760 };

test("a new sensor reads gases that it was not calibrated with", async () => {
  const board = await attended({ files: [] });
  await calibrateGases(board.device, board.operator, GASES);
  for (const mmHg of [0.3, 12, 30, 55, 100, 140]) {
    expect(Math.abs(reading(board, mmHg) - mmHg)).toBeLessThan(Math.max(1, 0.025 * mmHg));
  }
});

test.each([
  ["two bottles swapped", { 5: 10, 10: 5 }, /not monotonic: 10 %/],
  ["a bottle of air", { 1: 0.04 }, /not monotonic: 1 %/],
  ["a wrong label", { 5: 8 }, /implausible/],
  ["a label that is a fifth out", { 5: 6 }, /implausible/],
])("%s is refused, and the old calibration stays", async (_, truth, cause) => {
  const { device, operator, stored, before } = await attended();
  const careless = { ...operator, supply: (percent) => operator.supply(truth[percent] ?? percent) };
  await expect(calibrateGases(device, careless, GASES)).rejects.toThrow(cause);
  expect(stored()).toBe(before);
});

test("a step of gas that is slow is not taken for the sensor's lag", async () => {
  const { bench, device, operator, stored, before } = await attended();
  const releaseStep = () => {
    const fromS = bench.board.timeS;
    bench.co2MmHg = (timeS) => 38 * Math.exp(-Math.max(0, timeS - fromS) / 0.08);
  };
  await expect(calibrateLag(device, { ...operator, releaseStep }, 5)).rejects.toThrow(/implausible/);
  expect(stored()).toBe(before);
});

test("a measured lag is never stored as the factory's, and moves by 0.1 ms at most", () => {
  expect([19.94, 19.96, 20, 20.04, 20.06, 28.26].map(storedLag)).toEqual([199, 199, 201, 201, 201, 283]);
});

test("a step that falls into a gap in the samples is asked for again", async () => {
  const { board, device, operator, runFor } = await attended();
  const releaseStep = jest.fn(operator.releaseStep).mockImplementationOnce(() => {
    const { onData, timeS: fromS } = board;
    operator.releaseStep();
    board.onData = () => void (board.timeS > fromS + 0.6 && (board.onData = onData));
  });
  const result = jest.fn();
  await calibrateLag(device, { ...operator, releaseStep, result }, 5);
  runFor(1);
  expect(releaseStep).toHaveBeenCalledTimes(2);
  const { lagDeciMs } = (await readCalibration(device)).calibration;
  expect(Math.abs(lagDeciMs - 200)).toBeLessThan(20);
  expect(result).toHaveBeenCalledWith(expect.stringContaining(`stored: ${(lagDeciMs / 10).toFixed(1)} ms`));
});

test.each([
  ["zero", (device, operator) => zero(device, operator)],
  ["line", (device, operator) => calibrateGases(device, operator, { percents: [5], pressureMmHg: 700 })],
  ["lag", (device, operator) => calibrateLag(device, operator, 5)],
])("%s, called off at the last moment, changes nothing", async (_, procedure) => {
  const { device, operator, stored, before, runFor } = await attended();
  const commit = () => {
    throw new Error("called off");
  };
  await expect(procedure(device, { ...operator, commit })).rejects.toThrow("called off");
  runFor(5);
  expect(stored()).toBe(before);
});

test("a time constant is not stored over a damaged calibration", async () => {
  const { device, operator } = await attended({ files: [["capno.a", "rubbish"]] });
  await expect(calibrateLag(device, operator, 5)).rejects.toThrow(/damaged/);
});

describe("the record of a calibration", () => {
  const record = { date: "2026-03-01", sensor: "bench_2.a" };
  const expected = { ...record, gasesPercent: [5] };

  /** Without notes, the device answers as firmware that has none, and refuses one. */
  async function withNotes(areStored) {
    const board = await attended({ build: { circuit: 1 } });
    const command = board.device.command.bind(board.device);
    if (!areStored) {
      board.device.command = async (text) => {
        if (text.includes(" note=")) throw new Error("refused");
        return { ...(await command(text)), note: undefined, circuit: undefined };
      };
    }
    await calibrateGases(board.device, board.operator, { percents: [5], pressureMmHg: 760, record });
    return board;
  }

  test("outlasts a new time constant, and goes with an export, also to firmware with no room for it", async () => {
    const { device, operator } = await withNotes(true);
    await calibrateLag(device, operator, 5);
    const path = scratch(formatSaved(await readConfiguration(device)), "json");
    expect(JSON.parse(readFileSync(path, "utf8")).calibrationRecord).toEqual(expected);
    await device.command("calibrate factory");
    const warn = jest.fn();
    await restore(device, readSaved(path), warn);
    expect([fromNote((await readCalibration(device)).calibration.note), warn.mock.calls]).toEqual([
      expected,
      [],
    ]);

    await restore((await withNotes(false)).device, readSaved(path), warn);
    expect(warn).toHaveBeenCalledWith(expect.stringContaining("cannot store"));
  });

  test("fits the device's 80 characters with any number of gases, and keeps the weakest and the strongest", () => {
    const gasesPercent = Array.from({ length: 30 }, (_, at) => 1.125 + at / 2);
    const note = toNote({ date: record.date, sensor: "x".repeat(24), gasesPercent });
    const kept = fromNote(note).gasesPercent;
    expect([note.length <= 80, kept[0], kept.at(-1)]).toEqual([true, 1.125, 15.625]);
  });
});

describe("the button", () => {
  const drifted = (name) => ({ ...SCENARIOS[name], conditions: () => ({ co2Gain: 0.97 }) });

  test("held for 2 s, takes a zero that outlasts a power cut", async () => {
    const device = await rig(drifted("air"));
    expect(reading(device, 38)).toBeGreaterThan(41);
    reading(device, 0.3);
    device.runFor(20);
    device.board.releaseButton(2.5);
    device.runFor(4);
    expect(device.events("zero").map(({ result }) => result)).toEqual(["started", "done"]);
    device.board.powerCycle();
    device.runUntil(device.board.startedS);
    expect(Math.abs(reading(device, 38) - 38)).toBeLessThan(1);
  });

  test("takes none during breathing", async () => {
    const { board, runFor, events } = await rig(drifted("neonate"));
    const before = new Map(board.flash.files);
    runFor(10);
    board.releaseButton(2.5);
    runFor(4);
    expect(events("zero").map(({ result }) => result)).toEqual(["breathing"]);
    expect(board.flash.files).toEqual(before);
  });
});
