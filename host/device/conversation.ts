// What a monitor says to a Capno: a greeting, and questions whenever the configuration changes.
import type { Link } from "../links/link";
import { seal } from "../protocol/checksum";
import { Decoder } from "../protocol/decoder";
import type { EventSink } from "../protocol/events";
import { describesSimulator, readConfiguration } from "./configuration";
import { Device } from "./device";
import { readMarks, type SentMark } from "./mark-lines";
import { doubtsAbout } from "./setting-units";

/** One connection's worth of talk, in either protocol. */
export interface Conversation {
  /** Throws if nothing that speaks the protocol is there. */
  begin(): Promise<void>;
  /** Known once it has begun. */
  isSimulated(): boolean;
  /** Set if silence is no reason to open the link again. */
  readonly isPatient?: boolean;
  /** Called several times a second. Throws if the conversation cannot go on. */
  tend(): Promise<void>;
  /** Undoes whatever would disturb the link's next user. It waits for no answer. */
  end?(): Promise<void>;
  /** Takes a command of the native protocol, and gives its reply's fields. */
  command(text: string): Promise<Record<string, string>>;
}

/** It is called for each new link, and remembers what it needs between them. */
export type Dialect = (link: Link, emit: EventSink, warn: (message: string) => void) => Conversation;

/** Long enough for a short line to leave before the link closes. */
const SENT_MS = 100;

export function nativeDialect(wantsRaw = false): Dialect {
  const decoder = new Decoder();
  let doubts: string[] = [];
  return (link, emit, warn) => {
    const device = new Device(link, decoder);
    let t: number | null = null;
    let revision: number | null = null;
    let isStale = true;
    let isDeaf = false;
    let isSimulated = false;
    // They wait for tend(), since a recording starts only after the greeting.
    const marks: SentMark[] = [];
    device.overhear = readMarks((mark) => marks.push(mark));

    device.listen((event) => {
      if (event.type === "reply") return;
      t = event.t;
      if (event.type === "status") {
        isStale ||= revision !== null && revision !== event.revision;
        revision = event.revision;
      }
      // A restarted device has forgotten that raw samples are wanted.
      isStale ||= event.type === "boot";
      emit(event);
    });

    return {
      async begin() {
        try {
          isSimulated = describesSimulator(await device.greet());
        } catch (error) {
          if (device.failure || t === null) throw error;
          isDeaf = true;
          warn("The device streams but does not answer, so its settings are unknown. Is its RX pin wired?");
        }
      },
      isSimulated: () => isSimulated,
      async tend() {
        if (device.failure) throw device.failure;
        if (t === null) return;
        for (const mark of marks.splice(0)) emit({ type: "mark", t: mark.t ?? t, text: mark.text });
        if (!isStale || isDeaf) return;
        isStale = false;
        const configuration = await readConfiguration(device);
        emit({ ...configuration, t });
        const earlier = doubts;
        doubts = doubtsAbout(configuration.settings);
        for (const doubt of doubts) if (!earlier.includes(doubt)) warn(doubt);
        if (wantsRaw) await device.command("raw on");
      },
      async end() {
        if (!wantsRaw || device.failure) return;
        link.write(`${seal("raw off")}\n`);
        await link.wait(SENT_MS);
      },
      command: (text) => device.command(text),
    };
  };
}
