// Takes the board over from Espruino.
import { AUX_IS_RADIO, BUTTON_PIN, IS_NRF52 } from "../build";
import { openRadio } from "./radio";
import { feedWatchdog } from "./system";
import { openUart } from "./uart";

export interface Listeners {
  onUart: (data: string) => void;
  onAux: (data: string) => void;
  onAuxChange: (connected: boolean) => void;
  onButton: (heldS: number) => void;
  onException: (error: unknown) => void;
}

/** Starting can take over a second. */
const WATCHDOG_S = 4;
const DEBOUNCE_MS = 25;
const GUARD_MS = 10;

let onException: Listeners["onException"];
let onButton: Listeners["onButton"];

// Espruino does not throw when it runs out of memory: it carries on with values missing.
function noteErrorFlags(flags: string[]): void {
  if (flags.indexOf("MEMORY") >= 0) onException("out of memory");
}

function noteEdge(edge: { state: boolean; time: number; lastTime?: number }): void {
  if (!edge.state && edge.lastTime) onButton(edge.time - edge.lastTime);
}

export function openHardware(listeners: Listeners): void {
  // An nRF52's watchdog runs on through a restart, and enabling it again does not feed it.
  feedWatchdog();
  E.enableWatchdog(WATCHDOG_S, false);
  // Forced, since Espruino otherwise hands its prompt to whoever connects over BLE.
  E.setConsole(null, { force: true });
  openUart(listeners.onUart);

  onException = listeners.onException;
  process.on("uncaughtException", onException);
  E.on("errorFlag", noteErrorFlags);

  onButton = listeners.onButton;
  pinMode(new Pin(BUTTON_PIN), "input_pulldown", false);
  setWatch(noteEdge, new Pin(BUTTON_PIN), { repeat: true, edge: "both", debounce: DEBOUNCE_MS });

  // On an STM32, a new task shortens the first one in the timer's queue by the time that it has already waited
  // (jstimer.c, utilTimerInsertTask). So one that is never far off goes first. It only sets an input's output latch.
  if (!IS_NRF52)
    global
      .require("timer")
      .add({ type: "SET", pin: new Pin(BUTTON_PIN), time: GUARD_MS, interval: GUARD_MS });

  (AUX_IS_RADIO ? Bluetooth : USB).on("data", listeners.onAux);
  if (AUX_IS_RADIO) openRadio(listeners.onAuxChange);
  else listeners.onAuxChange(true);
}
