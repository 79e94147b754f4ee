// The 100 Hz stream: "80 NBF SYNC W1 W2 [item] CKS". A block's packets go out half at a time.
import { max, min } from "../../hal/maths";
import { WIRING_FAULTS } from "../bits";
import type { Settings } from "../config/settings";
import { BLOCK_SAMPLES } from "../options";
import { RAW_BACKLOG, UART, enqueue } from "../protocol/outbox";
import type { State } from "../state";
import { frame, fromCodes, twoBytes } from "./frame";
import { PACKET_BYTES, STREAM, plainPackets } from "./packets";
import { statusBytes } from "./status";

const WAVE_OFFSET = 1000;
const KPA = 1;
const KPA_PER_MMHG = 0.133322;
const HALF_BYTES = (PACKET_BYTES * BLOCK_SAMPLES) / 2;

let streaming = false;
/** Each waits for a packet of its own. */
const items: string[] = [];
/** It waits for the next tick. */
let secondHalf = "";

export function setStreaming(on: boolean): void {
  streaming = on;
  if (!on) secondHalf = "";
}

/** Items 1 to 4 must go in consecutive packets, so they are queued together. */
function queueFigures(state: State, wavePerTenth: number): void {
  const figures = state.figures;
  const faults = state.block.fault & WIRING_FAULTS;
  items.push(
    fromCodes(1) + statusBytes(state),
    fromCodes(2) + twoBytes(figures.shownEtco2MmHg * wavePerTenth),
    fromCodes(3) + twoBytes(figures.ratePerMin),
    fromCodes(4) + twoBytes(figures.fico2MmHg * wavePerTenth),
  );
  if (faults) items.push(fromCodes(7) + twoBytes(faults));
}

/** The protocol has no room below 1, since 0 means "not valid". */
function clamp(tenths: Int16Array, wavePerTenth: number, ceiling: number): void {
  const lowest = (1 - WAVE_OFFSET) / wavePerTenth;
  for (let at = 0; at < BLOCK_SAMPLES; at++)
    tenths[at] = max(lowest, min(ceiling / wavePerTenth, tenths[at]));
}

/** Once a block, after everything else that reads its samples, which this may cut back. */
export function streamCapnostat(
  state: State,
  settings: Settings,
  hasBreath: boolean,
  endsSecond: boolean,
): void {
  if (!streaming) return;
  const block = state.block;
  let wavePerTenth = 10;
  let ceiling = 15000;
  if (settings.unit) {
    wavePerTenth = settings.unit === KPA ? 10 * KPA_PER_MMHG : 1000 / settings.pressureMmHg;
    ceiling = settings.unit === KPA ? 2000 : 1970;
  }
  const scale = block.trustedBlocks && !block.range.isAssumed ? wavePerTenth : 0;
  if (10 * block.highMmHg * scale > ceiling || 10 * block.lowMmHg * scale <= -WAVE_OFFSET)
    clamp(block.tenths, scale, ceiling);
  if (hasBreath) items.push(fromCodes(5));
  if (endsSecond) queueFigures(state, wavePerTenth);
  const plain = plainPackets(block.tenths, scale, scale && WAVE_OFFSET + 0.5);
  let bytes = "";
  let at = 0;
  for (; items[0]; at += PACKET_BYTES) bytes += frame(STREAM, plain.substr(at + 2, 3) + items.shift());
  enqueue((bytes += plain.substring(at, HALF_BYTES)), RAW_BACKLOG, UART);
  secondHalf = plain.substr(HALF_BYTES);
}

/** As each tick starts, so after a hold-up it goes at twice the pace. */
export function finishCapnostatBlock(): void {
  if (secondHalf) enqueue(secondHalf, RAW_BACKLOG, UART);
  secondHalf = "";
}
