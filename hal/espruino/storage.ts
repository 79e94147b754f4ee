// The log: one file of Storage that is made once, and then written and erased in place. Storage's own writes would
// make Espruino compact it sooner or later, and that erases the firmware's pages too.
import { IS_NRF52, PAGE_BYTES } from "../build";
import { min } from "../maths";
import { noteErase } from "./sampling";

const LOG = "capno.log";
const HEADER_BYTES = 32;
/** One word, since interrupts wait for a write, and a UART may hold only one byte. */
const BYTES_A_WRITE = 4;

let address = 0;

// By way of `global`, or the bundler would look for the module itself.
export function readFile(name: string): string {
  return global.require("Storage").read(name) || "";
}

/** It is made if another tool than `capno flash` has left it out. Three pages' length holds two whole pages. */
export function readLog(): string {
  const bytes = min(global.require("Storage").getFree() - HEADER_BYTES, 3 * PAGE_BYTES);
  if (!readFile(LOG) && bytes > 0) global.require("Storage").write(LOG, "\xff", 0, bytes);
  const log = readFile(LOG);
  address = E.getAddressOf(log, true);
  return log;
}

/** Where in the log its first whole page begins. */
export function logPagesAt(): number {
  return -address & (PAGE_BYTES - 1);
}

/** Espruino refuses an address that has been through a fraction. */
export function eraseLogPage(at: number): void {
  global.require("Flash").erasePage((address + at) | 0);
  if (!IS_NRF52) noteErase();
}

export function writeLog(text: string, at: number): void {
  for (let done = 0; done < text.length; done += BYTES_A_WRITE)
    global.require("Flash").write(text.substr(done, BYTES_A_WRITE), address + at + done);
}
