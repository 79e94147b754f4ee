// A queue for each link, so that neither waits for the other, and no work waits for either.
import { offerAux, offerUart } from "../../hal/hardware";
import { AUX_IS_PACED, CAPNOSTAT, HAS_INPUTS } from "../options";

/** Bits, so that a line can go to both. */
export const UART = 1;
export const AUX = 2;

/** A line is dropped when more than this is already waiting, so a slow link loses the inputs, and then the waveform. */
export const WAVE_BACKLOG = HAS_INPUTS ? 750 : 500;
export const INPUT_BACKLOG = 350;
export const RAW_BACKLOG = HAS_INPUTS ? 650 : 400;
export const EVENT_BACKLOG = 1200;
/** A tick takes as long as three of the radio's packets, so fewer bytes than this wait for the next block's. */
const WORTH_A_TICK = 90;

let uartQueue = "";
let auxQueue = "";
/** AUX while it has a client, or else 0. */
let auxLink = 0;
let shed = 0;

export function setAuxConnected(isConnected: boolean): void {
  auxLink = isConnected ? AUX : 0;
  auxQueue = "";
}

/** A Capnostat build's native lines have only the second link, and seldom a client there. */
export function hasReader(): boolean {
  return !CAPNOSTAT || auxLink > 0;
}

export function shedLines(): number {
  return shed;
}

// Espruino finds a character in a third of the time that it takes to find `length`.
export function enqueue(data: string, backlog: number, links: number): void {
  if (links & UART) {
    if (!uartQueue) uartQueue = data;
    else if (uartQueue[backlog]) shed++;
    else uartQueue += data;
  }
  if (links & auxLink) {
    if (!auxQueue) auxQueue = data;
    else if (auxQueue[backlog]) shed++;
    else auxQueue += data;
  }
}

export function flushUart(): void {
  if (uartQueue) uartQueue = offerUart(uartQueue);
}

export function flushAux(): void {
  if (auxQueue) auxQueue = offerAux(auxQueue);
}

/** Once a tick. A paced radio's callbacks would only pile up until the tick's end, so that waits for it. */
export function flush(): void {
  if (!AUX_IS_PACED) flushAux();
  // The Capnostat protocol's bytes are made later in the tick.
  if (!CAPNOSTAT) flushUart();
}

export function needsFlush(): boolean {
  return !!(uartQueue || auxQueue[WORTH_A_TICK]);
}

export function unsent(link: number): string {
  return link === AUX ? auxQueue : uartQueue;
}
