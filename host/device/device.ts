// A conversation with a Capno over any link. It needs no Node API, so the monitor page uses it too.
import { ACK, ACK_BYTES } from "../../firmware/vocabulary";
import { Failure, messageOf } from "../errors";
import type { Link } from "../links/link";
import { seal } from "../protocol/checksum";
import { Decoder } from "../protocol/decoder";
import type { CapnoEvent, EventSink, ReplyEvent } from "../protocol/events";
import { Refusal } from "./refusal";

const REPLY_TIMEOUT_S = 4;
/**
 * Espruino 2v29 can drop the end of a longer line that comes while it is busy: it adds later input to a string
 * that cannot grow (jsiHandleIOEventForSerial). All such commands can safely be given again.
 */
const SAFE_CHARS = 18;
const ATTEMPTS = 6;
const POLL_MS = 20;
/** Enough to release whatever the device sent before this end was listening. */
const OPENING_ACKS = 6;

export class Device {
  private readonly listeners = new Set<EventSink>();
  private queue: Promise<unknown> = Promise.resolve();
  private acking = false;
  private hasAnswered = false;
  private unacknowledged = 0;
  /** Why the conversation cannot go on. */
  failure: Failure | null = null;
  /** Also gets every byte, for lines that are not the device's own. */
  overhear: (data: string) => void = () => {};

  /** A decoder carried over from an earlier link remembers the alarms that were active. */
  constructor(
    readonly link: Link,
    private readonly decoder = new Decoder(),
  ) {
    decoder.restart();
    link.onData((data) => this.receive(data));
    link.onLost(() => (this.failure ??= new Failure("the link to the device was lost.")));
  }

  /** Gives a function that stops the listening. */
  listen(listener: EventSink): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** The first thing that `pick` makes of an event, or undefined if the time runs out. */
  async waitFor<T>(
    pick: (event: CapnoEvent) => T | undefined | false,
    timeoutS: number,
  ): Promise<T | undefined> {
    let picked: T | undefined;
    const stop = this.listen((event) => (picked ??= pick(event) || undefined));
    try {
      for (let ms = 0; picked === undefined && ms < timeoutS * 1000; ms += POLL_MS) {
        if (this.failure) throw this.failure;
        await this.link.wait(POLL_MS);
      }
      return picked;
    } finally {
      stop();
    }
  }

  /** Gives the reply's fields, or throws a Refusal. Commands go one at a time. */
  command(text: string): Promise<Record<string, string>> {
    const turn = this.queue.then(() => this.exchange(text));
    this.queue = turn.catch(() => {});
    return turn;
  }

  /** The first thing to say on a new link. Gives the device's info. */
  async greet(): Promise<Record<string, string>> {
    const radio = this.link.isRadio ?? false;
    this.acking = radio;
    // The line end finishes whatever an earlier client left half typed, and the wait lets its refusal pass.
    this.link.write(`${ACK.repeat(radio ? OPENING_ACKS : 0)}\n`);
    await this.link.wait(200);
    const info = await this.command("info").catch(() => this.command("info"));
    this.acking = info.ack === "1";
    // Someone at a terminal may have quietened this link. Older firmware refuses, and always streams.
    await this.command("stream on").catch((error) => {
      if (!(error instanceof Refusal)) throw error;
    });
    return info;
  }

  private async exchange(text: string): Promise<Record<string, string>> {
    const [name] = text.split(" ");
    const isAnswer = (event: CapnoEvent): event is ReplyEvent =>
      event.type === "reply" && (event.command === name || event.command === "-");
    const line = `${seal(text)}\n`;
    let reply: ReplyEvent | undefined;
    const mayBeCut = this.hasAnswered && line.length > SAFE_CHARS;
    for (let left = ATTEMPTS; left; left--) {
      this.link.write(line);
      reply = await this.waitFor((event) => isAnswer(event) && event, REPLY_TIMEOUT_S);
      // A line of any length is refused, and none of it obeyed, if it meets an erase of the flash.
      if (reply?.error !== "checksum" && !(mayBeCut && (!reply || reply.error === "too-long"))) break;
    }
    this.hasAnswered ||= reply !== undefined;
    if (!reply)
      throw new Failure(
        `the device did not answer "${name}". Check the port, the baud rate and that Capno is flashed.`,
      );
    if (reply.error) throw new Refusal(name, reply.error);
    return reply.fields;
  }

  private receive(data: string): void {
    if (this.acking) {
      this.unacknowledged += data.length;
      const acks = Math.floor(this.unacknowledged / ACK_BYTES);
      this.unacknowledged %= ACK_BYTES;
      if (acks) this.link.write(ACK.repeat(acks));
    }
    this.overhear(data);
    let events: CapnoEvent[] = [];
    try {
      events = this.decoder.push(data);
    } catch (error) {
      this.failure = new Failure(messageOf(error));
    }
    for (const event of events) this.listeners.forEach((listener) => listener(event));
  }
}
