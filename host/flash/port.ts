import { readBoard } from "../build/boards";
import { completeBuild, uartBaud, type BuildOptions } from "../build/options";
import type { Link } from "../links/link";
import { isSerial, openLink, requirePort } from "../links/open";
import { PACKAGE_ROOT } from "../package-root";

/** The way to a board while it is flashed. Its speed and its language change on the way. */
export class Port {
  private link: Link | null = null;
  private baud = 0;
  private onData: ((data: string) => void)[] = [];
  private onLost: (() => void)[] = [];
  private isLost = false;

  constructor(
    readonly name: string,
    /** Only a serial port has a speed to set. */
    readonly isSerial: boolean,
    private readonly open: (baud: number) => Promise<Link>,
    private readonly patience = 1,
  ) {}

  /**
   * A link for one conversation, whose listeners hear nothing once the next begins. Any other link than a
   * serial one stays open: over Bluetooth the board changes its name when Capno starts.
   */
  async converse(baud = this.baud): Promise<Link> {
    if (this.isLost || (this.isSerial && baud !== this.baud)) await this.close();
    const link = (this.link ??= await this.connect(baud));
    this.baud = baud;
    const onData: typeof this.onData = (this.onData = []);
    const onLost: typeof this.onLost = (this.onLost = []);
    return {
      isRadio: link.isRadio,
      write: (data) => link.write(data),
      wait: (ms) => link.wait(ms * this.patience),
      onData: (listener) => onData.push(listener),
      onLost: (listener) => onLost.push(listener),
      close: () => this.close(),
    };
  }

  async close(): Promise<void> {
    const { link } = this;
    this.link = null;
    await link?.close();
  }

  private async connect(baud: number): Promise<Link> {
    const link = await this.open(baud);
    this.isLost = false;
    link.onData((data) => this.onData.forEach((listener) => listener(data)));
    link.onLost(() => {
      this.isLost = true;
      this.onLost.forEach((listener) => listener());
    });
    return link;
  }
}

/** A wrong port, or a board that has no file, fails here. `patience` stretches every wait. */
export async function openPort(
  given: string | null,
  told: Partial<BuildOptions>,
  patience = 1,
): Promise<Port> {
  if (told.board) readBoard(told.board, PACKAGE_ROOT);
  const name = await requirePort(given);
  const port = new Port(name, isSerial(name), (baud) => openLink(name, baud), patience);
  await port.converse(uartBaud(completeBuild(told)));
  return port;
}
