import { rig } from "../support/rig";
import { RECORDS, both, cutSave, cutSaves, fillPages, restart } from "../support/store";

// The save before an erase is the last in its page, or on a Pico the one that is parked before the page.
describe.each(["mdbt42q", "joltjs", "pico"])("on the %s", (board) => {
  test.each([
    [1, 0],
    [1, 1],
    [2, 0],
    [3, 0],
  ])(
    "a cut at every word, at erase %i less %i saves, leaves the old record or the new",
    async (erases, less) => {
      const device = await rig("air", { build: { board } });
      const { outcomes, before, after } = cutSaves(device, erases, () => true, less);
      expect(outcomes).toEqual([before, after]);
    },
  );
});

const CALIBRATION = /;([\d,]+)\*/.exec(RECORDS[1])[1];

test.each([
  ["format 1", both(RECORDS[1]), 1, undefined],
  ["format 2", both(RECORDS[2]), 2, undefined],
  [
    "a damaged second copy",
    [...both(RECORDS[1]), ["capno.b", "1; no\xff"]],
    1,
    `calibrate ${CALIBRATION.replace("2800", "2790")}`,
  ],
])(
  "from %s, a cut at every word of the first save leaves the old record or the new",
  async (_, files, circuit, command) => {
    const device = await rig("air", { files, sensor: "nominal", build: circuit === 1 ? { circuit } : {} });
    device.runUntil(0);
    const { outcomes, before, after } = cutSave(
      device,
      Buffer.from(device.board.flash.bytes),
      () => true,
      command,
    );
    expect(outcomes).toEqual([before, after]);
  },
);

test.each(["mdbt42q", "joltjs"])(
  "after each start, the %s's portable sampler loses nothing to a page of saves",
  async (board) => {
    const device = await rig("air", { build: { board, sampler: "portable" } });
    const { flash } = device.board;
    device.runUntil(1);
    fillPages(device, 1);
    for (let start = 0; start < 3; start++) {
      restart(device);
      device.runFor(1);
      const erases = flash.erases;
      for (let save = 0; save < 20; save++) expect(device.ask(`set riseMmHg=${21 + save}`).error).toBeNull();
      device.runFor(2);
      expect([flash.erases, device.events("status").at(-1).missed]).toEqual([erases, 0]);
    }
  },
);
