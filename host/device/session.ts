// Follows a device for as long as it is wanted: it reconnects, and marks each gap. It needs no Node API.
import { Failure, messageOf } from "../errors";
import { sleep, type Link } from "../links/link";
import type { CapnoEvent, EventSink } from "../protocol/events";
import { waveEndS } from "../protocol/wave";
import type { Conversation, Dialect } from "./conversation";

interface SessionOptions {
  open(): Promise<Link>;
  dialect: Dialect;
  emit: EventSink;
  notify(message: string): void;
  /** Called on connecting to the simulator. */
  onSimulated?(): void;
}

const TEND_MS = 100;
const RETRY_MS = 1000;
/** Longer than the watchdog takes to restart a device. */
const SILENCE_MS = 6000;

export class Session {
  private link: Link | null = null;
  private conversation: Conversation | null = null;
  private isLost = false;
  private isStopped = false;
  private silentMs = 0;
  private t = 0;

  constructor(private readonly options: SessionOptions) {}

  /** Makes the first connection, and throws if that fails. */
  async connect(): Promise<void> {
    const { open, dialect, notify } = this.options;
    const link = (this.link = await open());
    this.isLost = false;
    this.silentMs = 0;
    link.onLost(() => (this.isLost = true));
    const conversation = dialect(link, (event) => this.link === link && this.hear(event), notify);
    try {
      await conversation.begin();
      this.conversation = conversation;
      if (conversation.isSimulated()) this.options.onSimulated?.();
    } catch (error) {
      await this.hangUp();
      throw error;
    }
  }

  /** Returns only after stop(). Without connect() before it, a failed first connection is tried again too. */
  async follow(): Promise<void> {
    if (!this.link) await this.connect().catch(() => this.reconnect());
    while (!this.isStopped) {
      const cause = await this.converse();
      if (this.isStopped) break;
      await this.hangUp();
      if (this.isStopped) return;
      this.options.emit({ type: "gap", t: this.t, cause: "disconnected" });
      this.options.notify(`No data: ${cause} Trying again.`);
      await this.reconnect();
    }
    await this.conversation?.end?.();
    await this.hangUp();
  }

  stop(): void {
    this.isStopped = true;
  }

  async command(text: string): Promise<Record<string, string>> {
    if (!this.conversation) throw new Failure("the device is not connected.");
    return this.conversation.command(text);
  }

  private hear(event: CapnoEvent): void {
    this.silentMs = 0;
    if (event.type === "wave") this.t = waveEndS(event);
    this.options.emit(event);
  }

  /** Gives why it ended. */
  private async converse(): Promise<string> {
    try {
      while (!this.isStopped && !this.isLost && this.silentMs < SILENCE_MS) {
        await this.conversation?.tend();
        await this.link?.wait(TEND_MS);
        if (!this.conversation?.isPatient) this.silentMs += TEND_MS;
      }
      return this.isLost ? "the link was lost." : "the device fell silent.";
    } catch (error) {
      if (error instanceof Failure) return error.message;
      throw error;
    }
  }

  private async reconnect(): Promise<void> {
    let said = "";
    while (!this.isStopped) {
      await sleep(RETRY_MS);
      if (this.isStopped) return;
      try {
        await this.connect();
        return this.options.notify("Connected again.");
      } catch (error) {
        if (messageOf(error) !== said) this.options.notify(`No data: ${(said = messageOf(error))}`);
      }
    }
  }

  private async hangUp(): Promise<void> {
    const { link } = this;
    this.link = this.conversation = null;
    await link?.close();
  }
}
