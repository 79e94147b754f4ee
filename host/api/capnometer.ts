// A device as a program sees it, whether it is real or simulated.
import { DEFAULT_BUILD, uartBaud, type BuildOptions } from "../build/options";
import { capnostatDialect } from "../capnostat/conversation";
import { readConfiguration, readSettings, setCommand } from "../device/configuration";
import { nativeDialect } from "../device/conversation";
import { parseSettings } from "../device/setting-text";
import { idleChanges, type PlainName } from "../device/setting-units";
import { Failure, UsageError } from "../errors";
import { sleep } from "../links/link";
import { isRadio, isSerial, isTcp, openLink } from "../links/open";
import { Station } from "../monitor/station";
import type { CapnoEvent, EventSink, SettingName, Settings } from "../protocol/events";
import { inOwnWords } from "./own-words";

/** As `capno settings set` takes them: a number, or the name of a choice. */
export type SettingChanges = Partial<Record<SettingName | PlainName["name"], number | string>>;

export interface CommonOptions {
  /** Also ask for both channels' volts. */
  raw?: boolean;
  /** Hears of a lost link, a doubtful setting or a recording that has failed. Standard error does unless given. */
  onNotice?: (message: string) => void;
}

export interface ConnectOptions extends CommonOptions, Partial<Pick<BuildOptions, "baud" | "protocol">> {
  /** What to tell a Capnostat: 760 and 16 unless given. */
  pressureMmHg?: number;
  o2Percent?: number;
}

/** Whose time a device keeps: the wall clock's, or a simulated bench's. */
interface Clock {
  nowS(): number;
  pass(seconds: number): Promise<void>;
  stop(): Promise<void>;
}

const STEP_S = 0.1;
/** So that the rounding of a sum of steps adds no step. */
const SLACK_S = 1e-6;

export class Capnometer {
  private isClosed = false;

  constructor(
    protected readonly station: Station,
    private readonly clock: Clock,
  ) {}

  get isSimulated(): boolean {
    return this.station.isSimulated;
  }

  /** Gives a function that stops the listening. */
  listen(listener: EventSink): () => void {
    return this.station.listen(listener);
  }

  /** Each event of the next so many seconds, or until the device is closed. */
  async *events(seconds = Infinity): AsyncGenerator<CapnoEvent> {
    const waiting: CapnoEvent[] = [];
    const stop = this.listen((event) => waiting.push(event));
    const endS = this.endOf(seconds);
    try {
      while (await this.stepTowards(endS)) yield* waiting.splice(0);
      yield* waiting.splice(0);
    } finally {
      stop();
    }
  }

  /** Lets this much of the device's time pass. */
  async wait(seconds: number): Promise<void> {
    const endS = this.endOf(seconds);
    while (await this.stepTowards(endS));
  }

  /** Begins a step of the analysis, under this label. */
  mark(text: string): void {
    this.checkOpen();
    this.station.mark(text);
  }

  settings(): Promise<Settings> {
    return readSettings(this);
  }

  /** Makes all of the changes, or none. */
  async set(changes: SettingChanges): Promise<void> {
    const pairs = Object.entries(changes).map((pair) => pair.join("="));
    const stored = parseSettings(pairs, this.station.notify);
    await this.command(setCommand(stored));
    // A Capnostat has no configuration to ask for.
    const configuration = await readConfiguration(this).catch(() => undefined);
    if (configuration) idleChanges(stored, configuration).forEach((notice) => this.station.notify(notice));
  }

  /** Sends any command of the native protocol, such as "zero" or "preset adult", and gives its reply's fields. */
  async command(text: string): Promise<Record<string, string>> {
    this.checkOpen();
    if (/[\r\n]/.test(text)) throw new UsageError("a command is one line.");
    return this.station.command(text);
  }

  record(path: string, { overwrite = false } = {}): void {
    this.checkOpen();
    try {
      this.station.startRecording(path, overwrite);
    } catch (error) {
      throw inOwnWords(error);
    }
  }

  stopRecording(): void {
    this.station.stopRecording();
  }

  /** Ends the recording too. */
  async close(): Promise<void> {
    this.isClosed = true;
    this.stopRecording();
    await this.clock.stop();
  }

  protected checkOpen(): void {
    if (this.isClosed) throw new Failure("the device has been closed.");
  }

  private endOf(seconds: number): number {
    this.checkOpen();
    if (!(typeof seconds === "number" && seconds >= 0))
      throw new UsageError(`give a number of seconds, not ${seconds}.`);
    return this.clock.nowS() + seconds;
  }

  /** False once there is no more time to pass. */
  private async stepTowards(endS: number): Promise<boolean> {
    const leftS = endS - this.clock.nowS();
    if (this.isClosed || leftS < SLACK_S) return false;
    await this.clock.pass(Math.min(STEP_S, leftS));
    return true;
  }
}

export function stationFor(source: string, { onNotice = console.error }: CommonOptions): Station {
  const station = new Station(source);
  station.onNotice(onNotice);
  return station;
}

export async function connect(port: string, options: ConnectOptions = {}): Promise<Capnometer> {
  const { baud = DEFAULT_BUILD.baud, protocol = "native", pressureMmHg = 760, o2Percent = 16 } = options;
  const isNative = protocol === "native" || isRadio(port);
  const dialect = isNative
    ? nativeDialect(options.raw)
    : capnostatDialect({ pressureMmHg, o2Percent }, isTcp(port));
  const station = stationFor(port, options);
  if (isNative && (options.pressureMmHg ?? options.o2Percent) !== undefined)
    station.notify(
      "pressureMmHg and o2Percent have no effect here, since they are for a Capnostat. Use set().",
    );
  if (!isNative && options.raw)
    station.notify("raw has no effect, since the Capnostat protocol has no raw volts.");
  if (options.baud !== undefined && (!isNative || !isSerial(port)))
    station.notify("baud has no effect, since it is for a Capno's serial port.");
  const session = station.attach(
    () => openLink(port, uartBaud({ ...DEFAULT_BUILD, baud, protocol })),
    dialect,
  );
  await session.connect();
  const following = session.follow();
  return new Capnometer(station, {
    nowS: () => performance.now() / 1000,
    pass: (seconds) => sleep(1000 * seconds),
    stop() {
      session.stop();
      return following;
    },
  });
}
