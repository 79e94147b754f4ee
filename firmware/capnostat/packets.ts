// A block's plain stream packets, "80 04 SYNC W1 W2 CKS". Each is written as two words of three bytes, lowest first,
// since a call for each packet would take a twelfth of the processor.
import { textOf } from "../../hal/maths";
import { BLOCK_SAMPLES, CAPNOSTAT } from "../options";

export const STREAM = 0x80;
export const PACKET_BYTES = 6;
const NBF = 4;
const HEAD = STREAM + (NBF << 8);
/** SYNC is the first word's last byte, and CKS the second's. */
const LAST = 1 << 16;

const CHECKSUM_START = HEAD + (0x80 - NBF) * LAST;

const words = (CAPNOSTAT && new Uint24Array(2 * BLOCK_SAMPLES)) as Uint24Array;
let firstWord = HEAD - LAST;

/** Each byte goes into its place, and is taken off the checksum. */
function fillWords(tenths: Int16Array, scale: number, offset: number): void {
  "jit";
  let at = 0;
  let wave;
  do {
    wave = tenths[at >> 1] * scale + offset;
    words[at++] = firstWord = (firstWord + LAST) & 0x7fffff;
    words[at] =
      (CHECKSUM_START - firstWord - (wave >> 7) * (LAST - 1) - (wave & 0x7f) * (LAST - 0x100)) & 0x7f7f7f;
  } while (++at < 2 * BLOCK_SAMPLES);
}

export function plainPackets(tenths: Int16Array, scale: number, offset: number): string {
  fillWords(tenths, scale, offset);
  // A copy, since that text is the words' own memory.
  return "" + textOf(words.buffer);
}
