import { Device } from "../../../host/device/device";
import { boardChecks } from "../../../host/doctor/board-checks";
import { examine } from "../../../host/doctor/examine";
import { virtualLink } from "../../../host/simulation/virtual-link";
import { rig } from "../../support/rig";

async function examineWith(hostClock, prepare = () => {}) {
  const board = await rig("air");
  board.runUntil(4);
  prepare(board);
  const device = new Device(virtualLink(board.bench));
  await device.greet();
  return examine(device, 10, () => hostClock(board.board.timeS));
}

test("a fast clock is measured through a link that delays most lines", async () => {
  let lines = 0;
  const { timing } = await examineWith((timeS) => timeS / 1.03 + (lines++ % 5) * 0.1);
  expect(timing.clockPercent).toBeCloseTo(3, 1);
});

test("a load measurement that an earlier client left is not reported", async () => {
  const { load } = await examineWith(
    (timeS) => timeS,
    ({ ask, board, runFor }) => {
      ask("load");
      Object.assign(board.trouble, { stallEveryS: 1, stallS: 0.4 });
      runFor(3);
      board.trouble.stallEveryS = 0;
    },
  );
  // The firmware's own callbacks take time too, but far less than that stall.
  expect(load.longestMs).toBeGreaterThan(10);
  expect(load.longestMs).toBeLessThan(200);
});

test("a restart during the check is reported", async () => {
  const cutPower = ({ bench }) => bench.inject({ name: "power-cut", fromS: 9, toS: Infinity });
  await expect(examineWith((timeS) => timeS, cutPower)).rejects.toThrow(/restarted during the check/);
});

describe("a real board's figures", () => {
  let examination;
  beforeAll(async () => (examination = await examineWith((timeS) => timeS)));

  function concerns({ info = {}, load = {}, timing = {} }) {
    const { configuration } = examination;
    const checks = boardChecks({
      ...examination,
      configuration: { ...configuration, info: { ...configuration.info, interpreter: "2v29.277", ...info } },
      timing: { ...examination.timing, ...timing },
      load: { ...examination.load, busyPercent: 44, longestMs: 11, free: 950, ...load },
    });
    return checks.filter(({ verdict }) => verdict !== "ok").map(({ name, verdict }) => `${verdict} ${name}`);
  }

  test.each([
    [{}, []],
    [{ info: { interpreter: "2v25" } }, ["fail interpreter"]],
    [{ info: { interpreter: "1v99" } }, ["fail interpreter"]],
    [{ info: { cause: "watchdog" } }, ["warn last start"]],
    [{ load: { longestMs: 1100 } }, ["fail longest callback"]],
    [{ info: { sampler: "portable", fallback: "order" } }, ["warn sampler"]],
    [{ info: { sampler: "portable", fallback: "memory" } }, ["warn sampler"]],
    [{ info: { sampler: "portable", fallback: "fragmented" } }, ["fail sampler"]],
    [{ info: { sampler: "portable", fallback: "version" } }, ["fail sampler"]],
    [{ load: { busyPercent: 95, free: 350 } }, ["fail CPU load", "warn memory"]],
    [{ timing: { clockPercent: -3, late: 100, lostLines: 2 } }, ["warn link", "warn sampling", "fail clock"]],
  ])("%j beside the emulated ones give %j", (changes, expected) => {
    expect(concerns(changes)).toEqual(expected);
  });
});
