// A link that the page makes itself, followed by the same Session and Station as on the command line.
import { readCalibration } from "../../device/configuration";
import type { Dialect } from "../../device/conversation";
import { Failure } from "../../errors";
import type { Link } from "../../links/link";
import { Station } from "../../monitor/station";
import type { CapnoEvent } from "../../protocol/events";
import { NO_PAST, type Request } from "../messages";
import { perform, relayUpdates } from "../relay";
import type { Feed, FeedListener } from "./feed";

/** A device that the user has chosen. It can be opened again without asking them. */
export interface Port {
  name: string;
  open(): Promise<Link>;
  /** Present if `open` may reach another adapter of the same make. */
  newcomer?: Newcomer;
}

interface Newcomer {
  /** An adapter has taken the chosen one's place, and has not yet been kept or let go. */
  isPresent(): boolean;
  settle(isKept: boolean): void;
}

/** Only a sensor's own calibration tells it from another. No event passes for the first one's before that is checked. */
function sameDevice(dialect: Dialect, station: Station, newcomer: Newcomer): Dialect {
  return (link, emit, warn) => {
    if (!newcomer.isPresent()) return dialect(link, emit, warn);
    const { config } = station;
    let held: CapnoEvent[] | null = [];
    const conversation = dialect(link, (event) => (held ? held.push(event) : emit(event)), warn);
    return {
      ...conversation,
      async begin() {
        if (config?.calibrationState !== "stored")
          throw new Failure(
            "nothing tells this sensor from another. Disconnect, and choose its adapter again.",
          );
        await conversation.begin();
        const { calibration } = await readCalibration(conversation);
        const isSame = JSON.stringify(calibration) === JSON.stringify(config.calibration);
        newcomer.settle(isSame);
        if (!isSame)
          throw new Failure(
            "that adapter leads to another sensor. Plug in the first, or disconnect and choose this one.",
          );
        held?.forEach((event) => emit(event));
        held = null;
      },
    };
  };
}

const NOT_CONNECTED = "no device is connected.";

export class OwnFeed implements Feed {
  private current: { station: Station; end(): Promise<void> } | null = null;

  constructor(private readonly listener: FeedListener) {
    listener.lose(NOT_CONNECTED);
  }

  get isConnected(): boolean {
    return this.current !== null;
  }

  /** Throws if the first connection fails. After that, it reconnects by itself. */
  async connect({ name, open, newcomer }: Port, dialect: Dialect): Promise<void> {
    const station = new Station(name);
    const session = station.attach(open, newcomer ? sameDevice(dialect, station, newcomer) : dialect);
    await session.connect();
    const stopRelaying = relayUpdates(station, { past: NO_PAST, mayControl: true }, (update) =>
      this.listener.take(update),
    );
    const following = session.follow();
    this.current = {
      station,
      end() {
        stopRelaying();
        station.stopRecording();
        session.stop();
        return following;
      },
    };
  }

  /** Saves the recording, if one is running. */
  async disconnect(): Promise<void> {
    const ended = this.current?.end();
    this.current = null;
    this.listener.lose(NOT_CONNECTED);
    await ended;
  }

  async ask(request: Request): Promise<void> {
    if (!this.current) throw new Failure(NOT_CONNECTED);
    await perform(this.current.station, request);
  }
}
