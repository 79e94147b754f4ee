// The native protocol is lines of text: "KIND SEQUENCE FIELDS*CHECKSUM", ended by CR LF. Both links carry
// the same numbered lines. Replies, raw samples and the inputs have no number.
// docs/protocol.md lists them all.
import { floor } from "../../hal/maths";
import { BLOCK_SAMPLES, CAPNOSTAT } from "../options";
import { checksum } from "../checksum";
import { AUX, UART, enqueue } from "./outbox";
import { SEQUENCE_LIMIT } from "../vocabulary";

export const NO_SAMPLES = ",,,,,,,,,,,,,,,,,,,".substr(0, BLOCK_SAMPLES - 1);
export const NATIVE_LINKS = CAPNOSTAT ? AUX : UART | AUX;
export const ABOVE_RANGE = " above-range";
export const UNCALIBRATED = " uncalibrated";
export const WARMING = " warming";

let sequence = -1;
/** A link that is in neither gets alarms and replies alone. */
let streamLinks = NATIVE_LINKS;
let plotLinks = 0;

/** Takes " on", " off" or " plot". */
export function setStream(link: number, form: string): void {
  streamLinks = form === " on" ? streamLinks | link : streamLinks & ~link;
  plotLinks = form === " plot" ? plotLinks | link : plotLinks & ~link;
}

export function plottingLinks(): number {
  return plotLinks;
}

export function sendTo(text: string, backlog: number, links: number): void {
  enqueue((text += checksum(text) + "\r\n"), backlog, links);
}

export function streamingLinks(): number {
  return streamLinks;
}

/** The caller puts it into the line: joining it on here would copy a long line once more. */
export function nextSequence(): number {
  return (sequence = (sequence + 1) % SEQUENCE_LIMIT);
}

/** To one decimal place, or "-" if not known. Espruino's toFixed loses carries, so it is not used. */
export function tenths(value: number): string | number {
  return value === value ? floor(value * 10 + 0.5) / 10 : "-";
}
