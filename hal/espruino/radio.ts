// Bluetooth's UART service, by notifications that go straight to the stack. Espruino's own write waits while its
// buffer is full, which on a failing link lasts 4 s, and it can garble the UART's bytes in that buffer.
import { QUEUES_NOTIFICATIONS } from "../build";

/** What every client takes. Espruino does not tell of a larger MTU. */
const PACKET_BYTES = 20;
/**
 * A stack silently drops what it cannot queue. The MDBT42Q's holds six packets. The Jolt.js's is sure to hold only
 * what one connection event carries, which for Espruino's event of 7.5 ms is more than twice this.
 */
const BURST_BYTES = (QUEUES_NOTIFICATIONS ? 5 : 3) * PACKET_BYTES;

// There, a burst follows each connection event.
const MOST_PENDING_BYTES = 6 * BURST_BYTES;
/** Closer than any interval, so these are old events that waited for the firmware. */
const STALE_S = 0.005;

const packet = { value: "", notify: true };
let sendPacket: () => void;
let pending = "";
let freshS = 0;
let isListening = false;

/** These calls throw when the link is busy or closing, and then they no longer matter. */
function attempt(call: () => void): void {
  try {
    call();
  } catch {
    return;
  }
}

function notify(data: string): string {
  "jit";
  let at = 0;
  while (at < BURST_BYTES && (packet.value = data.substr(at, PACKET_BYTES))) {
    sendPacket();
    at += PACKET_BYTES;
  }
  return at < BURST_BYTES ? "" : data.substr(at);
}

function stopListening(): void {
  isListening = false;
  NRF.setRSSIHandler(undefined);
}

/** A reading of the signal's strength shows a connection event, and so that the last burst has gone. */
function sendPending(): void {
  const nowS = getTime();
  if (nowS < freshS) return;
  freshS = nowS + STALE_S;
  try {
    pending = notify(pending);
    // The next tick's first burst may then find this one still waiting. An event has room for both.
    if (!pending) stopListening();
  } catch {
    pending = "";
  }
}

function hold(data: string): string {
  let rest = "";
  pending = pending ? pending + data : data;
  if (pending[MOST_PENDING_BYTES]) {
    rest = pending.substr(MOST_PENDING_BYTES);
    pending = pending.substr(0, MOST_PENDING_BYTES);
  }
  if (!isListening) {
    sendPending();
    NRF.setRSSIHandler(sendPending);
    isListening = true;
  }
  return rest;
}

export function offerToRadio(data: string): string {
  try {
    return QUEUES_NOTIFICATIONS ? notify(data) : hold(data);
  } catch {
    // The link has dropped, and the news of it is still to come.
    return "";
  }
}

export function openRadio(listener: (connected: boolean) => void): void {
  const onConnect = (): void => {
    if (!QUEUES_NOTIFICATIONS) {
      pending = "";
      attempt(stopListening);
    }
    // It counts only once connected. Apple's hosts refuse anything shorter.
    attempt(() => NRF.setConnectionInterval({ minInterval: 15, maxInterval: 15 }));
    listener(true);
  };
  // Espruino goes by the characteristic alone (bleGetGATTHandle), and would parse a service's UUID for each packet.
  sendPacket = NRF.updateServices.bind(null, { 0: { "6e400003-b5a3-f393-e0a9-e50e24dcca9e": packet } });
  NRF.setAdvertising({}, { name: "Capno" });
  NRF.on("connect", onConnect);
  NRF.on("disconnect", listener.bind(null, false));
  if (Bluetooth.isConnected()) onConnect();
}

export function closeRadio(): void {
  NRF.removeAllListeners();
  if (!QUEUES_NOTIFICATIONS) attempt(stopListening);
}
