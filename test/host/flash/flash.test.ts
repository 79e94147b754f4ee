import { readFileSync } from "node:fs";
import { join } from "node:path";
import { loadFirmware } from "../../../host/build/firmware";
import { REVISION, encodeFrame } from "../../../host/capnostat/frames";
import { Device } from "../../../host/device/device";
import { freshStore, recordInForce } from "../../../host/device/store-file";
import { flash as flashOrder } from "../../../host/flash/flash";
import { Port } from "../../../host/flash/port";
import { LiveLink } from "../../../host/links/link";
import { unseal } from "../../../host/protocol/checksum";
import { mockBoard } from "./mock-board";

let native, capnostat, first, bare, portable, pico;
beforeAll(async () => {
  native = await loadFirmware();
  capnostat = await loadFirmware({ protocol: "capnostat" });
  first = await loadFirmware({ circuit: 1 });
  bare = await loadFirmware({ switch: false, thermistor: false });
  portable = await loadFirmware({ sampler: "portable" });
  pico = await loadFirmware({ board: "pico", sampleHz: 200 });
});
const quiet = () => {};
const fixture = (format) =>
  readFileSync(join(__dirname, `../../fixtures/store-format-${format}.txt`), "latin1");
const recordOf = (board) => recordInForce(new Map(Object.entries(board.files)));
const RECORD = unseal(fixture(2));

/** Flashes this very build. */
const flash = (firmware, port, say) =>
  flashOrder({ told: firmware.options, build: () => firmware }, port, say);

/** Gives what it said. */
async function flashTold(board, told = {}) {
  const said = [];
  await flashOrder({ told, build: loadFirmware }, board.port, (line) => said.push(line));
  return said.join("\n");
}

test("a fresh board is found at 9600 baud, and its firmware at the configured rate", async () => {
  const board = mockBoard([first], { files: { ".varimg": "another program", notes: "kept" } });
  expect(await flashTold(board)).toMatch(/does not tell its circuit, so it gets circuit 1/);
  expect(board.files).toEqual({
    notes: "kept",
    ".bootcde": first.stored,
    "capno.log": expect.stringMatching(/^\xff{8192,12288}$/),
  });
  expect(board.bauds).toEqual([115200, 9600, 115200]);
});

test("a locked board changes from the Capnostat protocol to the native one, and back", async () => {
  const board = mockBoard([native, capnostat], { files: { ".bootcde": capnostat.stored } });
  for (const build of [native, capnostat]) {
    const { protocol } = build.options;
    expect(await flashTold(board, { protocol })).toMatch(`protocol to ${protocol} protocol.`);
    expect(board.files[".bootcde"]).toBe(build.stored);
  }
});

describe("a board keeps its build", () => {
  test.each([
    ["circuit 1", () => first],
    ["circuit 2, no switch, no thermistor, no heater", () => bare],
    ["portable sampler", () => portable],
    ["capnostat protocol", () => capnostat],
    ["board pico, 200 Hz", () => pico],
  ])("with %s, running or not", async (words, buildOf) => {
    const build = buildOf();
    const model = build === pico ? "PICO_R1_3" : "MDBT42Q";
    for (const program of [build.stored, build.stored.slice(0, 2000)]) {
      const board = mockBoard([build], { model, files: { ".bootcde": program } });
      const [kept] = /^Keeping .*/m.exec(await flashTold(board));
      for (const word of words.split(", ")) expect(kept).toContain(word);
      expect(board.build).toBe(build);
    }
  });

  test("by its info, when another tool has stored it", async () => {
    const uploaded = { ...bare, stored: bare.stored.slice(bare.stored.indexOf("\n")) };
    const board = mockBoard([uploaded, bare], { files: { ".bootcde": uploaded.stored } });
    await flashTold(board);
    expect(board.build).toBe(bare);
  });

  test.each([
    [1, () => first],
    [2, () => native],
  ])("by a record of format %d alone, which it carries over", async (format, buildOf) => {
    const files = { "capno.a": fixture(format), "capno.b": fixture(format) };
    const board = mockBoard([first, native], { files });
    await flashTold(board);
    expect([board.build, Object.keys(files)]).toEqual([buildOf(), [".bootcde", "capno.log"]]);
    const device = new Device(await board.port.converse());
    expect(await device.command("settings")).toMatchObject({ noBreathS: "25" });
    expect(await device.command("calibration")).toMatchObject({ state: "stored" });
  });

  test("unless it is told otherwise, and a new circuit 2 has all its parts", async () => {
    const board = mockBoard([first, native], { files: { ".bootcde": first.stored, "capno.a": fixture(1) } });
    expect(await flashTold(board, { circuit: 2 })).toMatch(
      /Changing circuit 1 to circuit 2\.\nIts calibration was made on circuit 1/,
    );
    expect(board.build).toBe(native);
  });
});

test("damage stays named", async () => {
  const board = mockBoard([first], { files: { "capno.a": fixture(1).replace("25", "26") } });
  await flashTold(board);
  expect(await new Device(await board.port.converse()).command("calibration")).toMatchObject({
    state: "damaged",
  });
});

test.each([
  ["MDBT42Q", () => native],
  ["PICO_R1_3", () => pico],
])("a %s takes its largest program in place of another as large, and no larger", async (model, buildOf) => {
  const build = buildOf();
  const [old, next, larger] = [
    ["a", 0],
    ["b", 0],
    ["c", 5],
  ].map(([fill, more]) => ({
    ...build,
    stored: `${build.stored};//`.padEnd(build.board.bundleBytes + more, fill),
  }));
  const board = mockBoard([old, next], { model, files: { "capno.a": fixture(2), ".bootcde": old.stored } });
  await flash(next, board.port, quiet);
  await expect(flash(larger, board.port, quiet)).rejects.toThrow(/Capno needs \d+ with its store/);
  expect([board.files[".bootcde"], recordOf(board)]).toEqual([next.stored, RECORD]);
});

test("a flash that is cut after any of its lines loses neither the record nor the build", async () => {
  const files = () => ({ ".bootcde": bare.stored, "capno.log": freshStore(RECORD, 9000, 4096) });
  let restored = 0;
  for (const last of ['erase("capno.log")', "compact()", "),0,", 'write("capno.log"', ",1024)"]) {
    const board = mockBoard([bare], { files: files(), serial: "cut" });
    let isCut = false;
    board.tamper = (data) => (isCut ? (board.link.lose(), "") : data);
    board.onLine = (line) => (isCut ||= line.includes(last));
    await expect(flashTold(board)).rejects.toThrow(/link to the board was lost/);
    const other = mockBoard([first]);
    await flashTold(other);
    expect(recordOf(other)).toBe(null);

    const again = mockBoard([bare], { files: board.files, serial: "cut" });
    restored += /Restoring them from/.test(await flashTold(again));
    expect([again.build, recordOf(again)]).toEqual([bare, RECORD]);
  }
  expect(restored).toBe(4);
  const erased = mockBoard([first], { serial: "cut" });
  await flashTold(erased);
  expect(recordOf(erased)).toBe(null);
});

test("a record that is garbled on its way to the computer changes nothing", async () => {
  const board = mockBoard([first], { files: { "capno.a": fixture(1) } });
  board.tamperWithOutput = (data) => data.replace(btoa(fixture(1).slice(0, 12)), "AAAAAAAAAAAAAAAA");
  await expect(flashTold(board)).rejects.toThrow(/capno.a came garbled/);
  expect(board.files).toEqual({ "capno.a": fixture(1) });
});

test("a DMA and a hardware timer that another program left running are stopped first", async () => {
  const board = mockBoard([native], { leftRunning: ["dma", "timer"] });
  await flash(native, board.port, quiet);
  expect(board.harm).toEqual([]);
});

test("the way back into a Jolt.js comes with a warning of its self-test", async () => {
  const silent = Object.assign(new LiveLink(quiet, async () => {}), { wait: async () => {} });
  const jolt = { ...native, options: { ...native.options, board: "joltjs" } };
  await expect(flash(jolt, new Port("mock", true, async () => silent), quiet)).rejects.toThrow(
    /Unplug .* self-test/,
  );
});

describe("over Bluetooth", () => {
  const locked = () =>
    mockBoard([native, capnostat], { files: { ".bootcde": native.stored }, overRadio: true });

  test("it asks for the button, and keeps the one connection", async () => {
    const board = locked();
    const press = (message) => /Press/.test(message) && board.bench.board.releaseButton(0.2);
    // The first press only pauses the alarm of a sensor that is not calibrated.
    await flash(capnostat, board.port, (message) => [press(message), press(message)]);
    expect([board.files[".bootcde"], board.bauds.length]).toEqual([capnostat.stored, 1]);
  });

  test("nothing changes without a press", async () => {
    const board = locked();
    await expect(flash(capnostat, board.port, quiet)).rejects.toThrow(/press of the device's button/);
    expect(board.files[".bootcde"]).toBe(native.stored);
  });
});

test.each([
  [{ model: "PICO_R1_3" }, {}, /is a PICO_R1_3.*--board pico/],
  [{ version: "2v28.90" }, {}, /Espruino 2v28.90, and Capno needs 2v29.*Update/],
  [{}, { log: "x".repeat(18000) }, /room for 22928 bytes.*Erase other/],
])("a board with %j that will not do goes back to measuring", async (options, others, cause) => {
  const board = mockBoard([native], { ...options, files: { ".bootcde": native.stored, ...others } });
  await expect(flash(capnostat, board.port, quiet)).rejects.toThrow(cause);
  expect([board.files[".bootcde"], board.bench.board.consolePort]).toEqual([native.stored, null]);
});

test.each([
  ["a changed byte", (data) => data.replace("subarray", "subarraz"), /differs from the one that was sent/],
  ["a lost byte", (data) => data.replace('",2048', ",2048"), /Uncaught SyntaxError/],
])("%s fails the upload, and leaves no program to start", async (_, tamper, cause) => {
  const board = Object.assign(mockBoard([native]), { tamper });
  await expect(flash(native, board.port, quiet)).rejects.toThrow(cause);
  expect(Object.keys(board.files)).toEqual(["capno.log"]);
});

test("a link that is lost halfway is reported", async () => {
  const board = mockBoard([native]);
  board.tamper = (data) =>
    /[^\xff]/.test(board.files[".bootcde"]?.[5000] ?? "") ? (board.link.lose(), "") : data;
  await expect(flash(native, board.port, quiet)).rejects.toThrow(
    /upload failed: the link to the board was lost/,
  );
});

test("a program that is stored and does not start is no success", async () => {
  await expect(flash(native, mockBoard([]).port, quiet)).rejects.toThrow(/stored, but it does not answer/);
  await expect(flash(native, mockBoard([], { overRadio: true }).port, quiet)).rejects.toThrow(
    /did not start/,
  );
});

test.each([
  ["nothing", "", /neither Espruino nor Capno answers.*9600/],
  [
    "another maker's sensor",
    encodeFrame(REVISION, [0, ...Buffer.from("ACME 1.2")]),
    /not a Capno: "ACME 1.2"/,
  ],
])("%s on the port is named", async (_, answer, cause) => {
  const link = new LiveLink(
    () => link.receive(answer),
    async () => {},
  );
  const port = new Port("mock", true, async () => Object.assign(link, { wait: async () => {} }));
  await expect(flash(native, port, quiet)).rejects.toThrow(cause);
});
