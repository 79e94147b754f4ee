/// <reference types="w3c-web-serial" />
import { Failure, messageOf } from "../../errors";
import { LiveLink, type Link } from "../../links/link";
import { bytesOf, textOf } from "./bytes";
import type { Port } from "./own-feed";

/** The default of 255 bytes overruns whenever the page is busy for a moment. */
const BUFFER_BYTES = 1 << 16;

async function open(port: SerialPort, baudRate: number): Promise<Link> {
  await port.open({ baudRate, bufferSize: BUFFER_BYTES }).catch((error) => {
    throw new Failure(`cannot open the serial port. It may be unplugged or in use (${messageOf(error)})`);
  });
  const writer = (port.writable as WritableStream<Uint8Array>).getWriter();
  let reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  let isOpen = true;

  // After a framing error or an overrun the port offers a new stream. Once unplugged, it offers none.
  const pump = async (): Promise<void> => {
    while (isOpen && port.readable) {
      reader = port.readable.getReader();
      const chunk = await reader.read().catch(() => null);
      reader.releaseLock();
      if (chunk?.done) break;
      if (chunk) link.receive(textOf(chunk.value));
    }
    link.lose();
  };
  const release = async (): Promise<void> => {
    isOpen = false;
    await Promise.allSettled([reader?.cancel(), writer.abort(), pumping]);
    writer.releaseLock();
    await port.close();
  };
  const link: LiveLink = new LiveLink(
    (data) => writer.write(bytesOf(data)).catch(() => link.lose()),
    release,
  );
  const pumping = pump();
  return link;
}

/** Shows the browser's own list of ports. */
export async function chooseSerial(baudRate: number): Promise<Port> {
  const { serial } = navigator;
  let port = await serial.requestPort();
  let known = port;
  // An adapter that is plugged in again comes back as a new object, and the browser tells only its make.
  const isTwin = (other: SerialPort): boolean =>
    other !== port && JSON.stringify(other.getInfo()) === JSON.stringify(port.getInfo());
  let hasTwin = (await serial.getPorts()).some(isTwin);
  serial.onconnect = ({ target }) => {
    const plugged = target as SerialPort;
    if (!isTwin(plugged)) return;
    if (port.connected) hasTwin = true;
    else if (!hasTwin) port = plugged;
  };
  return {
    name: `Web Serial, ${baudRate} baud`,
    async open() {
      if (port.connected !== false || !hasTwin) return open(port, baudRate);
      throw new Failure(
        "the adapter was unplugged, and another is of the same make. Disconnect, and choose it again.",
      );
    },
    newcomer: {
      isPresent: () => port !== known,
      settle: (isKept) => void (port = known = isKept ? port : known),
    },
  };
}
