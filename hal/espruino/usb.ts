// The Pico's USB port. With nobody reading, Espruino's write waits for 2 s before it gives up. And its two
// interrupts garble the transmit buffer if that holds bytes for both USB and the UART (jshGetCharToTransmit).
import { HAS_INPUTS, UART_BAUD } from "../build";

/** OTG_FS_DIEPCTL3 of ST's RM0368: the endpoint on which Espruino sends. */
const ENDPOINT_CONTROL = 0x50000960;
const EPENA_BIT = 31;
/** One packet. It goes from the shared buffer into the endpoint within a millisecond, read or not. */
const PACKET_BYTES = 63;
// Both allow for a getTime that is 10 % fast.
const FRAME_S = 0.0012;
const UART_BYTE_S = 11 / UART_BAUD;
/** A turn of a loop takes over 0.1 ms, so the wait ends even if the clock stands still. */
const MOST_TURNS = 16;
/** The inputs need several packets a tick, and so a second frame after each, in which the host takes it. */
const MOST_PACKETS = 4;
const WAITED_FRAMES = HAS_INPUTS ? 2 : 1;

/** A slow reader is waited for, so that the inputs are shed first. It is known by a packet that has been taken. */
const PATIENCE_S = 0.5;

let hasWritten = false;
let readUntilS = 0;
let uartQuietS = 0;

export function noteUartBytes(bytes: number): void {
  const nowS = getTime();
  uartQuietS = (uartQuietS > nowS ? uartQuietS : nowS) + bytes * UART_BYTE_S;
}

/** The endpoint stays enabled until the host has taken its packet. Without a reader, the data is dropped. */
export function offerToUsb(data: string): string {
  if (peek32(ENDPOINT_CONTROL) >>> EPENA_BIT) return HAS_INPUTS && getTime() < readUntilS ? data : "";
  if (HAS_INPUTS && hasWritten) readUntilS = getTime() + PATIENCE_S;
  if (getTime() < uartQuietS) return data;
  hasWritten = true;
  let packets = MOST_PACKETS;
  do {
    USB.write(data.substr(0, PACKET_BYTES));
    data = data.substr(PACKET_BYTES);
    const goneS = getTime() + WAITED_FRAMES * FRAME_S;
    for (let turn = 0; turn < WAITED_FRAMES * MOST_TURNS && getTime() < goneS; turn++);
  } while (HAS_INPUTS && data && --packets && !(peek32(ENDPOINT_CONTROL) >>> EPENA_BIT));
  return data;
}
