// Both channels' readings, for a client that has asked for them. In decimal they would take a third of the
// processor, so they go as the Base64 of their 32-bit floats.
import type { Readings } from "../../hal/hardware";
import { CO2_DARK, REF_DARK } from "../../hal/levels";
import { base64 } from "../../hal/maths";
import { BLOCK_SAMPLES, FULL_SCALE } from "../options";
import type { Levels } from "../signal/block";
import { sendTo } from "./lines";
import { RAW_BACKLOG } from "./outbox";
import { BLOCK_MS } from "../vocabulary";

let links = 0;

export function wantRaw(link: number, isWanted: boolean): void {
  links = isWanted ? links | link : links & ~link;
}

function encode(counts: Int16Array, offset: number): string {
  const shares = new Float32Array(BLOCK_SAMPLES);
  for (let at = 0; at < BLOCK_SAMPLES; at++) shares[at] = (counts[at] - offset) / FULL_SCALE;
  return " " + base64(shares.buffer);
}

function sendChannels(readings: Readings, levels: Levels, endMs: number): void {
  // The offset that blinks have found is taken out, so that a calibration sees what the converter does.
  const co2 = encode(readings.co2, levels.co2Dark - CO2_DARK);
  const ref = encode(readings.ref, levels.ref - levels.light - REF_DARK);
  sendTo("raw " + (endMs - BLOCK_MS) + co2 + ref, RAW_BACKLOG, links);
}

/** Once a block. A blink would pass for a change of gas, so it is left out. */
export function sendRaw(readings: Readings, levels: Levels, endMs: number): void {
  if (links && readings.isWhole && !levels.isBlink) sendChannels(readings, levels, endMs);
}
