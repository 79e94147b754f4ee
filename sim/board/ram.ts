// The arrays that have an address, and so can be reached by DMA and machine code.
import { Crash, hex } from "./errors";

const FIRST_ADDRESS = 0x20004000;
/** JSV_FLAT_STRING_BREAK_EVEN: no longer a buffer than this is scattered (jswrap_arraybuffer_constructor). */
const SCATTERED_BYTES = 22;
/** The variable that heads a flat string. */
const HEADER_BYTES = 16;

export class Ram {
  private readonly addresses = new Map<ArrayBufferLike, number>();
  private freeAddress = FIRST_ADDRESS;

  /** `E.getAddressOf(value, true)`: 0 unless the data lies in one piece (jsvar.c, jsvGetDataPointer). */
  addressOf(value: unknown): number {
    const [buffer, offset] = ArrayBuffer.isView(value) ? [value.buffer, value.byteOffset] : [value, 0];
    if (!isBuffer(buffer) || buffer.byteLength <= SCATTERED_BYTES) return 0;
    const address = this.addresses.get(buffer) ?? this.freeAddress;
    if (address === this.freeAddress) this.freeAddress += 4 * Math.ceil(buffer.byteLength / 4) + HEADER_BYTES;
    this.addresses.set(buffer, address);
    return address + offset;
  }

  /** Null unless they all lie within one array. */
  halfWordsAt(address: number, count: number): Int16Array | null {
    for (const [buffer, start] of this.addresses) {
      const offset = address - start;
      if (offset >= 0 && offset % 2 === 0 && offset + 2 * count <= buffer.byteLength)
        return new Int16Array(buffer, offset, count);
    }
    return null;
  }

  read(address: number, bytes: 2 | 4): number {
    const [low, high = 0] = this.reach(address, bytes);
    return (low & 0xffff) | (high << 16);
  }

  /** Gives how many half-words into its array that is. */
  write(address: number, bytes: 2 | 4, value: number): number {
    const halves = this.reach(address, bytes);
    halves[0] = value;
    if (bytes > 2) halves[1] = value >> 16;
    return halves.byteOffset / 2;
  }

  private reach(address: number, bytes: number): Int16Array {
    const halves = this.halfWordsAt(address, bytes / 2);
    if (!halves) throw new Crash(`machine code reaches ${hex(address)}, which lies in no array`);
    return halves;
  }
}

// Not by instanceof, since a test runner's sandbox has an ArrayBuffer of its own.
function isBuffer(value: unknown): value is ArrayBuffer {
  return Object.prototype.toString.call(value) === "[object ArrayBuffer]";
}
