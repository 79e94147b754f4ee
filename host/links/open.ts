import { Failure } from "../errors";
import { openBle } from "./ble";
import type { Link } from "./link";
import { ADVERTISED_NAME } from "./nus";
import { describePorts, openSerial } from "./serial";
import { openTcp } from "./tcp";

export async function requirePort(port: string | null): Promise<string> {
  if (port) return port;
  throw new Failure(`no port is set. Give --port, or "port" in flash.config.json. ${await describePorts()}`);
}

export const isRadio = (port: string): boolean => /^ble(:|$)/i.test(port);
export const isTcp = (port: string): boolean => /^tcp:/i.test(port);
export const isSerial = (port: string): boolean => !isRadio(port) && !isTcp(port);

/** Takes a serial port's path, tcp://HOST:PORT, ble, or ble://NAME or ADDRESS. */
export async function openLink(port: string, baud: number): Promise<Link> {
  if (isRadio(port)) return openBle(port.replace(/^ble:?(\/\/)?/i, "") || ADVERTISED_NAME);
  return isTcp(port) ? openTcp(port) : openSerial(port, baud);
}
