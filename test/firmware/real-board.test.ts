// What Espruino 2v29 and the chips do to a program that does not expect it.
import { SCENARIOS, adjust } from "../../sim/scenarios";
import { rig } from "../support/rig";
import { fillPages } from "../support/store";

const NRF_BOARDS = ["mdbt42q", "joltjs"];
/** A phone that stays at 30 ms and the smallest MTU, and takes a moment to subscribe. */
const SLOW_PHONE = { shortestMs: 30, subscribeAfterS: 0.5 };

const causes = (device) => device.events("boot").map(({ cause }) => cause);
const between = (events, fromS, toS) => events.filter(({ t }) => t >= fromS && t < toS);
const timeless = (events) => events.map((event) => ({ ...event, atS: undefined }));
const samples = (device, fromS, toS) => between(device.events("wave"), fromS, toS).flatMap(({ co2 }) => co2);

async function started(board, { scenario = "neonate", build = {}, trouble = {}, ...options } = {}) {
  const device = await rig(scenario, { build: { board, ...build }, ...options });
  Object.assign(device.board.trouble, trouble);
  device.runUntil(4);
  return device;
}

function expectNoLoss(device) {
  expect(causes(device)).toEqual(["power-on"]);
  expect(device.events("gap")).toEqual([]);
  expect(device.events("status").at(-1).missed).toBe(0);
  expect(device.events("wave").at(-1).t).toBeGreaterThan(device.board.timeS - 1.5);
}

function expectWholeStream(device, fromS, toS, types = ["wave", "breath", "status"]) {
  for (const type of types) {
    const [uart, aux] = ["uart", "aux"].map((port) =>
      timeless(between(device.events(type, port), fromS, toS)),
    );
    expect(uart.length).toBeGreaterThan(0);
    expect(aux).toEqual(uart);
  }
}

function expectNoDelay(device, alone, type, withinS = 0.05) {
  const delaysS = device.events(type).map(({ atS }, at) => atS - alone.events(type)[at].atS);
  expect(Math.max(...delaysS)).toBeLessThan(withinS);
}

function expectRightBreaths(device, fromS, withinPerMin = 1) {
  const breaths = between(device.events("breath"), fromS, Infinity);
  expect(breaths.length).toBeGreaterThan(3);
  for (const { etco2, rr } of breaths) {
    expect(Math.abs(etco2 - 38)).toBeLessThan(2);
    expect(Math.abs(rr - 45)).toBeLessThan(withinPerMin);
  }
}

describe("starting", () => {
  test("an MDBT42Q with its serial adapter attached starts once, and its first line is whole", async () => {
    const device = await started("mdbt42q", { hostBaud: 115200 });
    device.runUntil(10);
    expect(causes(device)).toEqual(["power-on"]);
    expect(device.ask("info").fields.board).toBe("mdbt42q");
  });

  test.each([...NRF_BOARDS, "pico"])(
    "the %s's RX pin takes no noise when nothing is on it",
    async (board) => {
      const device = await started(board, { uartAttached: false });
      const { strayBytes } = device.board;
      device.runUntil(6);
      expect(device.board.strayBytes).toBe(strayBytes);
      expect(device.ask("info").fields.board).toBe(board);
    },
  );

  test.each([0, 0.3, 0.6])(
    "a restart with the watchdog half run down is not bitten (%d s)",
    async (phaseS) => {
      const device = await started("mdbt42q");
      device.runFor(phaseS);
      device.board.stall(2);
      device.board.trouble.next = "exception";
      device.runUntil(15);
      expect(causes(device)).toEqual(["power-on", "software"]);
    },
  );
});

test.each([...NRF_BOARDS, "pico"])(
  "the %s never has both links' bytes in the transmit buffer",
  async (board) => {
    const device = await started(board, { scenario: "fast" });
    device.board.connectAux(true);
    device.runUntil(12);
    expectWholeStream(device, 6, 11);
    device.ask("raw on");
    device.runUntil(16);
    expect(device.board.transmitter.clashes).toBe(0);
  },
);

describe("the Pico", () => {
  test.each([-0.1, 0.1])("keeps true time though its RC oscillator is off by %d", async (rcError) => {
    const device = await started("pico", { rcError });
    device.runUntil(30);
    expectNoLoss(device);
    expectRightBreaths(device, 20);
    const [first, last] = [between(device.events("wave"), 10, 11)[0], device.events("wave").at(-1)];
    expect((last.t - first.t) / (last.atS - first.atS)).toBeCloseTo(1, 2);
  });

  test("is held up neither by a USB port that nobody reads, nor by a reader that comes and goes", async () => {
    const device = await rig("neonate", { build: { board: "pico" } });
    for (const [untilS, speed] of [
      [6, 0],
      [14, 1],
      [20, 0],
      [28, 1],
    ]) {
      device.board.setAuxSpeed(speed);
      device.runUntil(untilS);
    }
    const alone = await rig("neonate", { build: { board: "pico" } });
    alone.board.connectAux(false);
    alone.runUntil(28);
    // It looks for a block every 67 ms, and the two runs do not look at the same moments.
    expectNoDelay(device, alone, "wave", 0.067);
    expectNoLoss(device);
    expectWholeStream(device, 9, 13);
    expectWholeStream(device, 23, 27);
  });
});

describe.each(NRF_BOARDS)("BLE on the %s", (board) => {
  test.each([
    ["that grants 15 ms", {}],
    ["that stays at 30 ms", SLOW_PHONE],
  ])("a client that only listens, on a phone %s, gets the whole stream", async (_, central) => {
    const device = await started(board);
    device.board.connectAux(true, central);
    device.runUntil(30);
    expectWholeStream(device, 5, 28);
    expect(device.events("wave", "aux").at(-1).t).toBeGreaterThan(29);
    expectNoLoss(device);
  });

  test("a client that acknowledges keeps working", async () => {
    const device = await started(board);
    device.board.connectAux(true);
    for (let acked = 0; device.board.timeS < 12; device.runFor(0.05)) {
      for (; acked + 16 <= device.bytes.aux.length; acked += 16) device.board.send("aux", "\x06");
    }
    expectWholeStream(device, 5, 11);
    expect(device.ask("info", "aux").fields.board).toBe(board);
  });

  test("it asks for a shorter interval once connected", async () => {
    const device = await started(board);
    device.board.connectAux(true);
    device.runFor(2);
    expect(device.board.aux.connection.intervalMs).toBe(15);
  });

  test("a link that drops just as a packet is sent does not restart it", async () => {
    const device = await started(board);
    device.board.connectAux(true);
    device.board.aux.notify = () => {
      throw new Error("ERR 0x3002 (INVALID_CONN_HANDLE)");
    };
    device.runFor(4);
    expectNoLoss(device);
  });

  test("a connection that comes in a stall does not restart it", async () => {
    const device = await started(board);
    // Espruino's own request is then under way by the time that the program hears of the connection.
    device.board.stall(0.2, () => device.board.connectAux(true, { shortestMs: 7.5 }));
    device.runFor(4);
    expect(causes(device)).toEqual(["power-on"]);
  });

  test.each([
    ["goes out of range", (link) => (link.trouble.outOfRange = true)],
    ["is too slow, at 45 ms", (link) => link.connectAux(true, { intervalMs: 45, shortestMs: 45 })],
    ["stalls", (link) => link.setAuxSpeed(0)],
    ["is refused by a full central", (link) => (link.trouble.centralIsFull = true)],
  ])("a link that %s loses no sample, and delays neither the alarm nor the UART", async (_, spoil) => {
    const [alone, device] = [
      await started(board, { scenario: "apnoea" }),
      await started(board, { scenario: "apnoea" }),
    ];
    device.board.connectAux(true);
    device.runUntil(10);
    spoil(device.board);
    for (const each of [alone, device]) each.runUntil(45);
    expectNoLoss(device);
    expect(device.events("alarm")).toMatchObject([{ id: "no-breath", active: true }]);
    for (const type of ["wave", "alarm"]) expectNoDelay(device, alone, type);
  });
});

describe("sampling", () => {
  test.each([...NRF_BOARDS, "pico"])("the %s measures with the hardware sampler", async (board) => {
    const device = await started(board);
    device.runUntil(20);
    expect(device.ask("info").fields.sampler).toBe("hardware");
    expectNoLoss(device);
    expectRightBreaths(device, 12);
  });

  test.each(["mdbt42q", "pico"])(
    "the %s's portable sampler finds every breath, with no alarm",
    async (board) => {
      const device = await rig("neonate", {
        build: { board, sampler: "portable" },
        commands: ["set blink=0"],
      });
      device.runUntil(126);
      expectNoLoss(device);
      expect(device.ask("info").fields.sampler).toBe("portable");
      expect(between(device.events("breath"), 4.5, 124.5)).toHaveLength(90);
      expect(device.events("alarm")).toEqual([]);
      expectRightBreaths(device, 20);
    },
  );

  test.each([5, 10, 15])("the portable sampler follows %i Hz, with no alarm", async (hz) => {
    const scenario = adjust(SCENARIOS.oscillation, { ratePerMin: 60 * hz });
    const device = await rig(scenario, { build: { sampler: "portable" }, commands: ["set blink=0"] });
    device.runUntil(66);
    const found = between(device.events("hfv"), 5, 65);
    expect(
      found.filter((each) => Math.abs(each.hz - hz) < 0.1 && Math.abs(each.mean - 22) < 1.5),
    ).toHaveLength(60);
    expect(device.events("alarm")).toEqual([]);
  });

  // The nRF52840's product specification allows its timer 8 % (fTOL_HFINT), and the Pico's page its clock 10 %.
  test.each([
    ["mdbt42q", -0.08],
    ["mdbt42q", 0.08],
    ["pico", -0.1],
    ["pico", 0.1],
  ])("the %s's portable sampler keeps true time with its RC oscillator off by %d", async (board, rcError) => {
    const device = await started(board, {
      build: { sampler: "portable" },
      commands: ["set blink=0"],
      rcError,
    });
    device.runUntil(40);
    expectNoLoss(device);
    expect(device.events("status").at(-1).late).toBeLessThan(2);
    expectRightBreaths(device, 20);
    const [first, last] = [between(device.events("wave"), 10, 11)[0], device.events("wave").at(-1)];
    expect((last.t - first.t) / (last.atS - first.atS)).toBeCloseTo(1, 2);
  });

  test.each([
    [0.017, { missed: 0, late: 1 }, 0],
    [0.5, { missed: expect.closeTo(49.5, -0.6) }, 60],
  ])("with its interrupt held off for %d s, the portable sampler counts %j", async (heldS, counts, blank) => {
    const device = await started("mdbt42q", { build: { sampler: "portable" }, commands: ["set blink=0"] });
    device.runUntil(device.board.timer.nextS + 0.003);
    device.board.halt(heldS);
    device.runUntil(8);
    expect(device.events("status").at(-1)).toMatchObject(counts);
    const nulls = samples(device, 3, 7).filter((value) => value === null).length;
    expect(nulls).toBeGreaterThanOrEqual(blank);
    expect(nulls).toBeLessThanOrEqual(2 * blank);
  });

  // SysTick comes round in 199.7 ms, so the first of these leaves hardly a gap in its count.
  test.each([0.203, 0.25, 0.5])(
    "after an erase of %d s, the Pico's portable sampler shows no wrong figure",
    async (eraseS) => {
      const scenario = adjust(SCENARIOS.oscillation, { ratePerMin: 600 });
      const device = await started("pico", {
        scenario,
        build: { sampler: "portable" },
        commands: ["set blink=0"],
        eraseS,
      });
      fillPages(device, 1);
      device.runFor(8);
      const { missed } = device.events("status").at(-1);
      expect(missed).toBeGreaterThanOrEqual(20);
      expect(samples(device, 4, Infinity).filter((value) => value === null).length).toBeGreaterThanOrEqual(
        missed,
      );
      const found = between(device.events("hfv"), 6, Infinity).filter(({ hz }) => hz);
      expect(found.filter(({ hz, mean }) => Math.abs(hz - 10) > 0.1 || Math.abs(mean - 22) > 1.5)).toEqual(
        [],
      );
      expect(found.at(-1).atS).toBeGreaterThan(device.board.timeS - 1.1);
    },
  );

  test.each([
    ["fragmented", { fragmented: true }],
    ["version", { dmaStopped: true, otherAnalogRead: true }],
  ])("if neither sampler can run (%s), it says so and shows nothing", async (fallback, trouble) => {
    const device = await started("mdbt42q", { trouble });
    device.runUntil(40);
    expect(device.ask("info").fields.fallback).toBe(fallback);
    expect(device.events("alarm").filter(({ priority }) => priority === "high")).toMatchObject([
      { id: "signal-lost", active: true },
    ]);
    expect(new Set(samples(device, 0, 40))).toEqual(new Set([null]));
    expect(causes(device)).toEqual(["power-on"]);
  });

  test.each([{ dmaSwapped: true }, { dmaLevel: 0.8 }, { dmaRate: 1.1 }, { dmaStopped: true }])(
    "with %j, it falls back to the portable sampler",
    async (trouble) => {
      const device = await started("mdbt42q", { trouble });
      device.runUntil(20);
      expect(device.ask("info").fields.sampler).toBe("portable");
      expectRightBreaths(device, 12);
    },
  );

  test.each([
    ["saving settings", (device) => expect(device.ask("set rateHigh=90").error).toBeNull()],
    ["a stall of 0.5 s", (device) => device.board.stall(0.5)],
    ["a processor that is half busy", (device) => (device.board.trouble.callbackS = 0.03)],
  ])("%s loses no sample", async (_, act) => {
    for (const sampler of ["hardware", "portable"]) {
      const device = await started("mdbt42q", { build: { sampler } });
      act(device);
      device.runUntil(8);
      expectNoLoss(device);
      expect(samples(device, 3.5, 7)).not.toContain(null);
    }
  });

  test("saving a calibration loses no sample, though the wave is blank while it settles", async () => {
    const device = await started("mdbt42q");
    expect(device.ask(`calibrate ${device.ask("calibration").fields.values}`).error).toBeNull();
    device.runUntil(10);
    expectNoLoss(device);
    expect(samples(device, 3, 9)).toHaveLength(600);
    expect(samples(device, 8, 9)).not.toContain(null);
  });

  test("an overrun is counted and blanked, and time stays true", async () => {
    const device = await started("mdbt42q");
    const lagS = () => device.events("wave").at(-1).atS - device.events("wave").at(-1).t;
    const lagBeforeS = lagS();
    device.board.stall(2.5);
    device.runUntil(25);
    expect(causes(device)).toEqual(["power-on"]);
    expect(device.events("status").at(-1).missed).toBeGreaterThan(0);
    expect(samples(device, 3.5, 7).filter((value) => value !== null).length).toBeLessThan(300);
    expect(Math.abs(lagS() - lagBeforeS)).toBeLessThan(0.1);
    expectRightBreaths(device, 18);
  });

  test.each(["dmaStopped", "dmaSwapped"])("a later %s is never shown as a reading", async (name) => {
    const device = await started("mdbt42q");
    device.runUntil(10);
    device.board.trouble[name] = true;
    device.runUntil(35);
    const late = (type) => device.events(type).filter(({ atS }) => atS > 10);
    const shown = late("breath").flatMap(({ etco2 }) => etco2 ?? []);
    expect(shown.filter((etco2) => Math.abs(etco2 - 38) >= 2)).toEqual([]);
    const isMeasuring = late("breath").some(({ atS, etco2 }) => atS > 30 && etco2);
    const isAlarming = late("status").some(({ atS, alarms }) => atS > 30 && alarms.length);
    expect(isMeasuring || isAlarming).toBe(true);
  });
});
