import { seal } from "../../host/protocol/checksum";
import { rig } from "../support/rig";
import { RECORDS, both, cutSaves, fillPages, restart, stateOf } from "../support/store";

const CALIBRATION = /;([\d,]+)\*/.exec(RECORDS[1])[1];
const BOARDS = ["mdbt42q", "joltjs", "pico"];

/** A board that holds format 1 has circuit 1, and the fixtures are the nominal sensor's. */
const released = (scenario, files) => rig(scenario, { files, sensor: "nominal", build: { circuit: 1 } });
const pairsIn = (record) =>
  Object.fromEntries([...record.matchAll(/(\w+)=(\w*)/g)].map((pair) => pair.slice(1)));
const alarmsOf = (device) =>
  device
    .events("status")
    .at(-1)
    .alarms.map(({ id }) => id);

test.each([
  [1, { circuit: 1 }, { blink: "1", circuit: "1", headDeciC: "0", mismatchPpm: "0", note: "" }],
  [2, {}, {}],
])("a record of format %i is read, measures, and is carried over by a save", async (format, build, added) => {
  const record = RECORDS[format];
  const device = await rig("neonate", { files: both(record), sensor: "nominal", build });
  const whole = { ...pairsIn(record), ...added, state: "stored", values: /;([\d,]+)[ *]/.exec(record)[1] };
  expect(stateOf(device)).toMatchObject(whole);
  device.runUntil(10);
  expect(Math.abs(device.events("breath").at(-1).etco2 - 38)).toBeLessThan(2);
  device.ask("set riseMmHg=31");
  restart(device);
  expect(stateOf(device)).toMatchObject({ ...whole, riseMmHg: "31" });
});

test("a record of format 3 has the settings that it leaves out as format 2 listed them", async () => {
  const device = await rig("air", { files: [["capno.log", RECORDS[3].padEnd(8000, "\xff")]] });
  expect(stateOf(device)).toMatchObject({ ...pairsIn(RECORDS[2]), state: "stored" });
});

describe.each(BOARDS)("on the %s", (board) => {
  test("saves that wrap the store three times never erase the firmware, and lose no sample or reply", async () => {
    const device = await rig("neonate", { build: { board } });
    device.runUntil(3);
    device.ask("raw on");
    // The smallest boards' memory is then in pieces.
    device.board.trouble.fragmented = true;
    const saves = fillPages(device, 3);
    device.ask("raw off");
    device.runFor(2);
    expect(device.board.flash.firmwareErases).toBe(0);
    expect([device.events("boot").length, device.events("status").at(-1).missed]).toEqual([1, 0]);
    expect(device.events("alarm")).toEqual([]);
    const last = stateOf(device);
    restart(device);
    expect(stateOf(device)).toEqual(last);
    expect(saves).toBeGreaterThan(20);
  });

  test("a power cut in a save that erases leaves the old record or the new", async () => {
    const device = await rig("air", { build: { board } });
    const { outcomes, before, after } = cutSaves(device, 1, (step, steps) => step < 3 || step > steps - 3);
    expect(outcomes).toEqual([before, after]);
  });

  test("a command that comes while a record is written is answered", async () => {
    const device = await rig("air", { build: { board } });
    device.runUntil(4);
    device.board.send("uart", "set noBreathS=31\n");
    for (let at = 0; at < 10; at++) device.board.sendAt(4 + 0.04 * at, "baseline\n");
    device.runFor(3);
    expect(device.events("reply").map(({ error }) => error)).toEqual(Array(11).fill(null));
  });

  test("a command that an erase cuts into is refused at once, and no part of it is obeyed", async () => {
    const device = await rig("air", { build: { board } });
    const { flash, uart } = device.board;
    device.runUntil(1);
    const erasePage = flash.erasePage.bind(flash);
    const byteS = 10 / 115200;
    // It begins before the erase, during it, and just before its end.
    for (const [before, share] of [
      ["set rateHigh=1", 0.5],
      ["", 0.5],
      ["", 1],
    ]) {
      flash.erasePage = (...given) => {
        const startS = device.board.timeS;
        if (before) device.board.sendAt(startS, before);
        device.board.sendAt(
          startS + share * flash.model.eraseS - 12 * byteS,
          before ? "2345678901\n" : "set rateLow=9 rateHigh=120\n",
        );
        erasePage(...given);
      };
      const [lost, refusals] = [
        uart.receiver.lostBytes,
        device.events("reply").filter(({ error }) => error).length,
      ];
      for (let save = 0; uart.receiver.lostBytes === lost; save++) {
        device.board.send("uart", `set pressureMmHg=${500 + save}\n`);
        device.runFor(0.9);
      }
      const errors = device.events("reply").flatMap(({ error }) => error ?? []);
      expect(errors.slice(refusals)).toEqual(["checksum"]);
      expect(stateOf(device)).toMatchObject({ rateLow: "20", rateHigh: "100" });
      if (board === "pico") break;
    }
  });
});

test("a start erases nothing that is blank, so a restart loop cannot wear the flash out", async () => {
  const device = await rig("air");
  device.runUntil(1);
  fillPages(device, 1);
  const erases = device.board.flash.erases;
  for (let start = 0; start < 3; start++) restart(device);
  expect(device.board.flash.erases).toBe(erases + 1);
});

test("a spoilt record that begins a page is named at every start", async () => {
  const device = await rig("air");
  const { flash } = device.board;
  device.runUntil(1);
  const saves = fillPages(device, 1);
  flash.bytes[flash.bytes.indexOf(`pressureMmHg=${499 + saves};`)] = 0x70 & ~0x10;
  for (let start = 0; start < 2; start++) {
    restart(device);
    expect(stateOf(device).state).toBe("damaged");
  }
});

test("a Pico with no safe room left refuses a change, and keeps what it has", async () => {
  const device = await rig("air", { build: { board: "pico" } });
  const { flash } = device.board;
  // As if it had parked records there hundreds of saves ago.
  flash.files = [
    ["capno.log", flash.files.get("capno.log").replace(/^\xff+/, (room) => " ".repeat(room.length))],
  ];
  device.runUntil(1);
  let [reply, last] = [];
  for (let save = 0; save < 200 && !reply?.error; save++) {
    last = stateOf(device);
    reply = device.ask(`set noBreathS=${30 + (save % 2)}`);
  }
  expect([reply.error, flash.erases]).toEqual(["store-full", 0]);
  expect(stateOf(device)).toEqual(last);
  restart(device);
  expect(stateOf(device)).toEqual(last);
});

test.each([0, 1000, 4000])(
  "a store that another tool's upload has moved %i bytes on still saves safely",
  async (bytes) => {
    const { board } = await rig("air", { build: { board: "joltjs" } });
    const files = [["other", " ".repeat(bytes + 4)], ...board.flash.files];
    const device = await rig("air", { files, build: { board: "joltjs" } });
    expect(stateOf(device).state).toBe("stored");
    fillPages(device, 3);
    const last = stateOf(device);
    restart(device);
    expect(stateOf(device)).toEqual(last);
    expect(device.board.flash.files.get("other")).toBe(files[0][1]);
  },
);

test("a record of format 1 is never applied to circuit 2, and is still whole after a save there", async () => {
  const device = await rig("air", { files: both(RECORDS[1]) });
  device.runUntil(4);
  device.ask("set noBreathS=30");
  expect([alarmsOf(device), device.ask("zero").error]).toEqual([["calibration-missing"], "fault"]);
  const again = await released("neonate", device.board.flash.files);
  again.runUntil(10);
  expect(stateOf(again)).toMatchObject({ noBreathS: "30", values: CALIBRATION });
  expect(Math.abs(again.events("breath").at(-1).etco2 - 38)).toBeLessThan(2);
});

test("nothing writes to flash routinely", async () => {
  const faults = ["co2-open", "zero-drift", "exception", "power-cut"].map((name, at) => ({
    name,
    fromS: 100 + 20 * at,
    toS: 110 + 20 * at,
  }));
  const device = await rig("apnoea", { faults });
  device.runUntil(50);
  for (const command of ["pause", "resume", "baseline", "info", "raw on", "raw off", "set noBreathS=20"])
    expect(device.ask(command).error).toBeNull();
  device.board.releaseButton(0.2);
  device.runUntil(300);
  expect(device.board.flash.steps).toBe(0);
});

test.each(["capno.a", "capno.b"])("damage to a released %s alone loses nothing", async (name) => {
  const device = await rig("air", { files: [...both(RECORDS[1]), [name, RECORDS[1].replace("=25", "=26")]] });
  expect(stateOf(device)).toMatchObject({ noBreathS: "25", state: "stored" });
});

const entry = (count, record) => `<${seal(`${count};${record.replace(/\*\w+$/, "")}`)}>`.padEnd(512);
const log = (text) => [["capno.log", text.padEnd(8400, "\xff")]];

test.each([
  ["a wrong checksum", both(RECORDS[1].replace("2800", "2801"))],
  ["a newer format", log(entry(1, RECORDS[1].replace("1", "4")))],
  ["a curve that falls", both(seal(RECORDS[1].replace(/17510\*\w+$/, "100")))],
  [
    "a spoilt record after a whole one",
    log(entry(7, RECORDS[1]) + entry(8, RECORDS[1]).replace("2800", "2801")),
  ],
  ["a record whose count is spoilt", log(entry(7, RECORDS[1]).replace("<7", "<?"))],
])("%s is a damaged calibration until a new one is stored", async (_, files) => {
  const device = await released("neonate", files);
  device.runUntil(0);
  expect(device.ask("set noBreathS=30").error).toBeNull();
  device.board.powerCycle();
  device.runUntil(8);
  expect(alarmsOf(device)).toEqual(["calibration-damaged"]);
  expect(device.events("breath")).toEqual([]);
  device.ask(`calibrate ${CALIBRATION}`);
  device.runUntil(18);
  expect(alarmsOf(device)).toEqual([]);
  expect(Math.abs(device.events("breath").at(-1).etco2 - 38)).toBeLessThan(2);
});

test("a save that the flash does not take leaves the old record in force", async () => {
  const device = await rig("air");
  device.runUntil(2);
  const before = stateOf(device);
  const { bytes } = device.board.flash;
  // A worn cell, in the middle of where the next record will go.
  bytes[bytes.lastIndexOf(">") + 60] = 0;
  expect(device.ask("set noBreathS=33").error).toBe("store-full");
  restart(device);
  expect(stateOf(device)).toEqual(before);
  expect(device.ask("set noBreathS=34").error).toBeNull();
  restart(device);
  expect(stateOf(device)).toEqual({ ...before, noBreathS: "34" });
});
