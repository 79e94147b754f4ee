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
const SYNC_WRAP = 0x7fffff;

const CHECKSUM_START = HEAD + (0x80 - NBF) * LAST;

const words = (CAPNOSTAT && new Uint24Array(2 * BLOCK_SAMPLES)) as Uint24Array;
const bytes = (CAPNOSTAT && words.buffer) as ArrayBuffer;
/** That of the packet after the block's last. */
let nextWord = HEAD;

/** From the end, which saves a comparison. Each byte goes into its place, and is taken off the checksum. */
function fillWords(tenths: Int16Array, scale: number, offset: number, firstWord: number): void {
  "jit";
  let at = 2 * BLOCK_SAMPLES;
  let wave;
  do {
    wave = tenths[--at >> 1] * scale + offset;
    words[at] =
      (CHECKSUM_START -
        (firstWord = (firstWord - LAST) & SYNC_WRAP) -
        (wave >> 7) * (LAST - 1) -
        (wave & 0x7f) * (LAST - 0x100)) &
      0x7f7f7f;
    words[--at] = firstWord;
  } while (at);
}

/** The text is the words' own memory, so it lasts only until the next call. */
export function plainPackets(tenths: Int16Array, scale: number, offset: number): string {
  fillWords(tenths, scale, offset, (nextWord = (nextWord + BLOCK_SAMPLES * LAST) & SYNC_WRAP));
  return textOf(bytes);
}
