import { nativeDialect } from "../../../host/device/conversation";
import { Session } from "../../../host/device/session";
import { Failure } from "../../../host/errors";
import { rig } from "../../support/rig";

const realSetImmediate = setImmediate;
afterEach(() => jest.useRealTimers());

/** Follows the device until `endS`. Each timer of the session passes as much of the bench's time. */
async function follow(scenario, { port = "aux", endS, wantsRaw, onEvent = () => {}, ...options }) {
  const device = await rig(scenario, options);
  const { board } = device;
  const [events, notices] = [[], []];
  const isRadio = port === "aux";
  let lose = () => {};
  const session = new Session({
    async open() {
      if (isRadio && board.trouble.outOfRange) throw new Failure("out of range.");
      if (isRadio) board.connectAux(true);
      return {
        isRadio,
        write: (data) => board.send(port, data),
        onData: (listener) => (board.onData = (from, data) => from === port && listener(data)),
        onLost(listener) {
          const others = lose;
          lose = () => [others(), listener()];
        },
        wait: (ms) => new Promise((resolve) => setTimeout(resolve, ms)),
        async close() {
          board.onData = lose = () => {};
          if (isRadio) board.connectAux(false);
        },
      };
    },
    dialect: nativeDialect(wantsRaw),
    emit: (event) => [events.push(event), onEvent(event, session)],
    notify: (message) => notices.push(message),
  });

  jest.useFakeTimers();
  device.runUntil(1);
  let isDone = false;
  const following = session.follow().finally(() => (isDone = true));
  while (!isDone) {
    device.runFor(0.02);
    if (isRadio && !board.auxConnected) lose();
    if (board.timeS > endS) session.stop();
    jest.advanceTimersByTime(20);
    // Lets the promises that those timers settled run to their next wait.
    await new Promise(realSetImmediate);
  }
  await following;
  return { board, notices, events, of: (type) => events.filter((event) => event.type === type) };
}

describe.each(["mdbt42q", "joltjs"])("over the radio of the %s", (name) => {
  const build = { board: name };

  test("a good radio link has no gap, and the configuration is read once", async () => {
    const { of, notices } = await follow("neonate", { build, endS: 30 });
    expect([...of("gap"), ...notices]).toEqual([]);
    expect(of("config")).toMatchObject([{ settings: { noBreathS: 20 }, calibrationState: "stored" }]);
    expect(of("wave").at(-1).t).toBeGreaterThan(29);
  });

  test.each(["ble-dropped", "ble-stalled"])(
    "after %s it reconnects, marks the gap and learns the alarm",
    async (fault) => {
      const faults = [{ name: fault, fromS: 30, toS: 45 }];
      const { of, notices } = await follow("apnoea", { build, faults, endS: 57 });
      expect(of("gap")[0]).toEqual({ type: "gap", t: expect.closeTo(29.7, 0), cause: "disconnected" });
      expect(of("gap").filter(({ cause }) => cause === "disconnected")).toHaveLength(1);
      expect(notices.at(-1)).toBe("Connected again.");
      expect(of("alarm")).toMatchObject([{ id: "no-breath", active: true }]);
      expect(of("wave").at(-1).t).toBeGreaterThan(56);
    },
  );

  test("a slow link is kept, and any loss is marked", async () => {
    const faults = [{ name: "ble-slow", fromS: 0, toS: Infinity }];
    const { of, notices } = await follow("neonate", { build, faults, endS: 40 });
    expect(notices).toEqual([]);
    // The Jolt.js waits for its link. The MDBT42Q cannot tell, and loses packets in a burst of replies.
    expect(new Set(of("gap").map(({ cause }) => cause))).toEqual(
      new Set(name === "joltjs" ? [] : ["damaged"]),
    );
    expect(of("config")).toHaveLength(1);
  });
});

test("an alarm that ended during the gap is ended", async () => {
  const faults = [{ name: "ble-dropped", fromS: 50, toS: 66 }];
  const { of } = await follow("apnoea", { faults, endS: 70 });
  expect(of("alarm").map(({ active }) => active)).toEqual([true, false]);
});

test("on a cable, a restart needs no new connection, and raw volts are asked for again", async () => {
  const faults = [{ name: "hang", fromS: 10, toS: Infinity }];
  const { events, of, notices } = await follow("neonate", { port: "uart", faults, wantsRaw: true, endS: 20 });
  expect(notices).toEqual([]);
  expect(of("boot")).toMatchObject([{ cause: "watchdog" }]);
  expect(events.slice(events.indexOf(of("boot")[0])).some(({ type }) => type === "raw")).toBe(true);
});

test("a changed setting is read back", async () => {
  const onEvent = (event, session) =>
    event.type === "status" && event.t === 5.8 && session.command("set noBreathS=15");
  const { of } = await follow("neonate", { port: "uart", onEvent, endS: 12 });
  expect(of("config").map(({ settings }) => settings.noBreathS)).toEqual([20, 15]);
});

test("the raw samples that a session asked for end with it, and spare the port's next user", async () => {
  const { board, of } = await follow("neonate", { port: "uart", wantsRaw: true, endS: 8 });
  board.runFor(1);
  let text = "";
  board.onData = (_, data) => (text += data);
  board.runFor(1);
  expect([of("raw").length > 0, text.includes("wave "), text.includes("raw ")]).toEqual([true, true, false]);
});
