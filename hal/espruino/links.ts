// Sending on either link, and the two ways in which the firmware ends.
import { AUX_IS_RADIO, HAS_HEATER, UART_BAUD } from "../build";
import { setHeater } from "./outputs";
import { closeRadio, offerToRadio } from "./radio";
import { stopSampling } from "./sampling";
import { feedWatchdog } from "./system";
import { TICK_S } from "./ticks";
import { drainUart } from "./uart";
import { noteUartBytes, offerToUsb } from "./usb";

const BYTES_A_S = UART_BAUD / 10;
/** A write waits while the transmit buffer of 127 bytes is full. That may take 15 ms. */
const WAIT_BYTES = 127 + 0.015 * BYTES_A_S;
const TICK_BYTES = (TICK_S * BYTES_A_S < WAIT_BYTES ? TICK_S * BYTES_A_S : WAIT_BYTES) | 0;

/** An upload that never comes must not leave a prompt open, and the instrument blind, for good. */
const RELOCK_MS = 180000;

const writeUart = Serial1.write.bind(Serial1);

/** Once a tick. Sends what a tick has room for, and gives back the rest. */
export function offerUart(data: string): string {
  let rest = "";
  if (data[TICK_BYTES]) {
    rest = data.substr(TICK_BYTES);
    data = data.substr(0, TICK_BYTES);
  }
  writeUart(data);
  if (!AUX_IS_RADIO) noteUartBytes(data.length);
  return rest;
}

/** The same, before the UART's turn. It never waits for the other end. */
export function offerAux(data: string): string {
  return AUX_IS_RADIO ? offerToRadio(data) : offerToUsb(data);
}

export function restart(lastWords: string): void {
  writeUart(lastWords);
  drainUart();
  feedWatchdog();
  E.reboot();
}

/** Stops the firmware and puts the interpreter's prompt on a link, for re-flashing. */
export function openConsole(onAux: boolean, lastWords: string): void {
  const aux = AUX_IS_RADIO ? Bluetooth : USB;
  const port = onAux ? aux : Serial1;
  // The upload frees the ring, so nothing may go on writing to it.
  stopSampling();
  if (HAS_HEATER) setHeater(0);
  feedWatchdog();
  port.write(lastWords);
  // It also overwrites the flash that this code runs from, so only native callbacks may remain.
  clearInterval();
  clearWatch();
  [process, E, Serial1, aux].forEach((emitter) => emitter.removeAllListeners());
  if (AUX_IS_RADIO) {
    closeRadio();
    // The prompt is for the client that was granted it, and no later one.
    if (onAux) NRF.on("disconnect", E.reboot);
  }
  setInterval(E.kickWatchdog, 500);
  setTimeout(E.reboot, RELOCK_MS);
  E.setConsole(port, { force: true });
}
