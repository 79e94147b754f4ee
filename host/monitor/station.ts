// Where a source's events meet the views and the recording.
import type { Dialect } from "../device/conversation";
import { Session } from "../device/session";
import { Failure } from "../errors";
import { createRecorder, type Recorder } from "../files/recording/recording";
import { SIMULATED_SOURCE } from "../files/recording/simulated";
import { misnamed } from "../files/written";
import type { Link } from "../links/link";
import type { AlarmEvent, CapnoEvent, ConfigEvent, EventSink } from "../protocol/events";
import { waveEndS } from "../protocol/wave";
import type { BenchChange, Steering } from "./steering";

export const MAX_MARK_CHARS = 200;

function subscribe<T>(listeners: Set<T>, listener: T): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export class Station {
  /** The newest, for whoever joins late. */
  config: ConfigEvent | null = null;
  recordingPath: string | null = null;
  /** Describes each recording that has ended. */
  readonly recorded: string[] = [];
  isSimulated: boolean;
  /** Set if the source is a simulated bench that can be changed as it runs. */
  steering: Steering | null = null;
  /** Where this process listens. */
  readonly addresses: string[] = [];
  /** Sends the device a command of the native protocol, and gives the reply's fields. */
  command: (text: string) => Promise<Record<string, string>> = async () => {
    throw new Failure("there is no device to ask.");
  };

  private readonly listeners = new Set<EventSink>();
  private readonly noticeListeners = new Set<(message: string) => void>();
  private readonly stateListeners = new Set<() => void>();
  private readonly alarms = new Map<string, AlarmEvent>();
  private recorder: Recorder | null = null;
  private t = 0;

  /** The source is named to people and in recordings. */
  constructor(readonly source: string) {
    this.isSimulated = source.startsWith(SIMULATED_SOURCE);
  }

  /** The source as it is now: a simulation may have moved on to another scenario. */
  get title(): string {
    return this.steering ? SIMULATED_SOURCE + this.steering.playing() : this.source;
  }

  /** The device's time at the end of the newest wave. */
  get timeS(): number {
    return this.t;
  }

  /** Gives a session, not yet connected, that publishes here and takes this station's commands. */
  attach(open: () => Promise<Link>, dialect: Dialect): Session {
    const onSimulated = (): void => {
      this.isSimulated = true;
      this.tellState();
    };
    const session = new Session({ open, dialect, emit: this.publish, notify: this.notify, onSimulated });
    this.command = (text) => session.command(text);
    return session;
  }

  /** These three give a function that stops the listening. */
  listen(listener: EventSink): () => void {
    return subscribe(this.listeners, listener);
  }

  onNotice(listener: (message: string) => void): () => void {
    return subscribe(this.noticeListeners, listener);
  }

  /** Called when a recording starts or stops, or the title or `isSimulated` may have changed. */
  onState(listener: () => void): () => void {
    return subscribe(this.stateListeners, listener);
  }

  readonly notify = (message: string): void => this.noticeListeners.forEach((listener) => listener(message));

  announce(what: string, address: string): void {
    this.addresses.push(address);
    this.notify(`${what} ${address}`);
  }

  readonly publish = (event: CapnoEvent): void => {
    if (event.type === "config") this.config = event;
    if (event.type === "wave") this.t = waveEndS(event);
    if (event.type === "alarm") this.alarms.set(event.id, event);
    this.record(event);
    this.listeners.forEach((listener) => listener(event));
    if (event.type === "mark") this.tellState();
  };

  /** `atS` is for a mark whose text took a while to type. */
  mark(text: string, atS = this.t): void {
    if (text.length > MAX_MARK_CHARS)
      throw new Failure(`a mark may have ${MAX_MARK_CHARS} characters at most.`);
    this.publish({ type: "mark", t: Math.min(atS, this.t), text });
  }

  steer(change: BenchChange): void {
    if (!this.steering) throw new Failure("only `capno sim`, running in real time, can change its lungs.");
    this.steering.change(change);
  }

  startRecording(path: string, overwrite = false): void {
    if (this.recorder) throw new Failure(`${this.recordingPath} is being recorded already.`);
    this.recorder = createRecorder(path, { overwrite, source: this.source, isSimulated: this.isSimulated });
    this.recordingPath = path;
    const notice = misnamed(path, "recording");
    if (notice) this.notify(notice);
    this.tellState();
    const standing = [...this.alarms.values()].filter((alarm) => alarm.active);
    for (const event of [this.config, ...standing]) if (event) this.record({ ...event, t: this.t });
  }

  stopRecording(): void {
    this.recorder?.close();
    if (this.recorder) this.recorded.push(this.recorder.describe());
    this.recorder = this.recordingPath = null;
    this.tellState();
  }

  private tellState(): void {
    this.stateListeners.forEach((listener) => listener());
  }

  /** A full disk must not take the alarms off the screen, so it ends the recording alone. */
  private record(event: CapnoEvent): void {
    try {
      this.recorder?.write(event);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      this.stopRecording();
      this.notify(`The recording has stopped: ${error.message}`);
      process.exitCode = 1;
    }
  }
}
