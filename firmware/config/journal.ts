// Records in the log, each as "<COUNT;RECORD*CHECKSUM>". The whole one with the highest count is in force. It is
// never overwritten or erased, so a power cut leaves either it or its successor.
import { eraseLogPage, logPagesAt, readLog, writeLog } from "../../hal/hardware";
import { floor, min } from "../../hal/maths";
import { checksum, unseal } from "../checksum";
import { PAGE_BYTES } from "../options";

export interface Newest {
  /** "" if there is none. */
  record: string;
  /** A later one was written to its end, but is no longer whole. */
  isOutdated: boolean;
}

const BLANK = "\xff";

let count: number;
let newestEnd: number;
let erasures = 0;

/** The processor stands still for each, and a UART then keeps a few bytes at most. */
export function erasureCount(): number {
  return erasures;
}

export function readJournal(): Newest {
  const log = readLog();
  const broken: number[] = [];
  let record = "";
  count = newestEnd = 0;
  for (let end = 0; (end = log.indexOf(">", end) + 1);) {
    const entry = log.substring(log.lastIndexOf("<", end - 1) + 1, end - 1);
    const itsCount = parseInt(entry, 10);
    if (!(itsCount <= count)) {
      const text = unseal(entry);
      if (text) {
        record = text.substr(text.indexOf(";") + 1);
        count = itsCount;
        newestEnd = end;
      } else if (entry.indexOf(BLANK) < 0) {
        broken.push(itsCount);
      }
    }
  }
  return { record: record, isOutdated: count ? broken.indexOf(count + 1) >= 0 : broken.length > 0 };
}

/** The first blank word from `from` on, if that many bytes fit between it and `to`. Otherwise -1. */
function roomBetween(log: string, from: number, to: number, bytes: number): number {
  const blank = log.indexOf(BLANK, from);
  const at = (blank + 3) & ~3;
  return blank >= 0 && at + bytes <= to ? at : -1;
}

/**
 * After the newest record, or else in another page. A Pico has only one, so there a record is parked before the
 * pages, where nothing can be erased, and the next save is free to erase the page.
 */
function makeRoom(bytes: number): number {
  const log = readLog();
  const first = min(logPagesAt(), log.length);
  const pages = floor((log.length - first) / PAGE_BYTES);
  const page = floor((newestEnd - 1 - first) / PAGE_BYTES);
  const isInPage = page >= 0 && page < pages;
  let at = isInPage ? roomBetween(log, newestEnd, first + (page + 1) * PAGE_BYTES, bytes) : -1;
  if (at >= 0) return at;
  if (pages <= +isInPage) return roomBetween(log, 0, first, bytes);
  at = first + ((page + 1) % pages) * PAGE_BYTES;
  // A page is blank if its first byte is, and each is the same as the next.
  if (log[at] !== BLANK || log.substr(at, PAGE_BYTES - 1) !== log.substr(at + 1, PAGE_BYTES - 1)) {
    eraseLogPage(at);
    erasures++;
  }
  return at;
}

/** Before sampling begins, so that a page of saves can follow without an erase. */
export function clearNextPage(): void {
  makeRoom(PAGE_BYTES);
}

/** False if there is no safe place for it, or the flash did not take it. The last record is then still in force. */
export function appendToJournal(record: string): boolean {
  let entry = count + 1 + ";" + record;
  entry = "<" + entry + checksum(entry) + ">   ";
  // Flash is written in words.
  entry = entry.substr(0, entry.length & ~3);
  const at = makeRoom(entry.length);
  if (at < 0) return false;
  writeLog(entry, at);
  if (readLog().substr(at, entry.length) !== entry) {
    // Without its end it is a save that was cut short, and no record that has been spoilt.
    writeLog("\0\0\0\0", at + entry.length - 4);
    return false;
  }
  count++;
  newestEnd = at + entry.length;
  return true;
}
