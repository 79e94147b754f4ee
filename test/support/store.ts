import { readFileSync } from "node:fs";
import { join } from "node:path";

/** By format. Boards in use hold records like these, so they must never be regenerated. */
export const RECORDS = Object.fromEntries(
  [1, 2, 3].map((format) => [
    format,
    readFileSync(join(__dirname, "..", "fixtures", `store-format-${format}.txt`), "latin1"),
  ]),
);

/** As formats 1 and 2 were kept. */
export const both = (record) => [
  ["capno.a", record],
  ["capno.b", record],
];

/** Up to the `boot` line: a start may erase a page, and an earlier command is then refused. */
export function restart(device) {
  const boots = device.events("boot").length;
  device.board.powerCycle();
  device.runUntil(device.board.startedS);
  for (let step = 0; step < 40 && device.events("boot").length === boots; step++) device.runFor(0.05);
}

export function stateOf(device) {
  device.runFor(0);
  return { ...device.ask("settings").fields, ...device.ask("calibration").fields };
}

/** Changes a setting until so many pages have been erased. Gives the number of saves. */
export function fillPages(device, erases) {
  let saves = 0;
  for (const until = device.board.flash.erases + erases; device.board.flash.erases < until; saves++)
    expect(device.ask(`set pressureMmHg=${500 + saves}`).error).toBeNull();
  return saves;
}

/** Goes on to the save that makes the `erases`th erase, less `savesBefore`, and gives what `cutSave` does for it. */
export function cutSaves(device, erases, isTried, savesBefore = 0) {
  const { flash } = device.board;
  const images = [];
  device.runUntil(0);
  while (flash.erases < erases) {
    images.push(Buffer.from(flash.bytes));
    device.ask(`set pressureMmHg=${500 + images.length}`);
  }
  return cutSave(device, images.at(-1 - savesBefore), isTried);
}

/**
 * Cuts the power at each step that `isTried` of a save onto this image of the flash, with every state in which a cut
 * can leave a page. Gives the distinct states after the restart.
 */
export function cutSave(device, image, isTried, command = "set pressureMmHg=999 rateHigh=120") {
  const { board } = device;
  const { flash } = board;
  const stateAfterRestart = (image) => {
    image?.copy(flash.bytes);
    restart(device);
    return JSON.stringify(stateOf(device));
  };
  const before = stateAfterRestart(image);
  const firstStep = flash.steps;
  device.ask(command);
  const steps = flash.steps - firstStep;
  const after = stateAfterRestart();

  const outcomes = new Set();
  for (let step = 0; step <= steps; step++) {
    for (const leaves of step ? ["blank"] : ["blank", "untouched", "garbage"]) {
      if (!isTried(step, steps)) continue;
      stateAfterRestart(image);
      Object.assign(flash, { stepsUntilCut: step, cutEraseLeaves: leaves });
      board.send("uart", `${command}\n`);
      device.runFor(0.6);
      expect(flash.stepsUntilCut).toBe(step < steps ? Infinity : 0);
      flash.stepsUntilCut = Infinity;
      outcomes.add(stateAfterRestart());
      // What the cut left behind must not spoil the next save.
      device.ask(command);
      expect(stateAfterRestart()).toBe(after);
    }
  }
  return { outcomes: [...outcomes], before, after };
}
