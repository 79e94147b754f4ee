import type { Machine } from "../machine";
import type { PortName } from "../transmitter";
import { Emitter, Intervals, type Listener } from "./events";
import { Processor } from "./processor";

/** What Espruino's globals share, from one start to the next reset. */
export class Runtime {
  /** By the numbers that pins have given. */
  readonly pinNames: string[] = [];
  readonly processor: Processor;
  readonly intervals: Intervals;
  readonly emitters = {
    uart: new Emitter(),
    aux: new Emitter(),
    button: new Emitter(),
    NRF: new Emitter(),
    E: new Emitter(),
    process: new Emitter(),
  };
  /** What `Storage.read` last gave of each file. */
  readonly textsInFlash = new Map<string, { text: string; address: number }>();
  readonly rssi: { handler?: Listener } = {};
  readonly console: { port: PortName | null; isForced: boolean; isInLimbo: boolean };

  constructor(readonly machine: Machine) {
    this.processor = new Processor(machine);
    this.intervals = new Intervals(machine.clock);
    this.console = { port: "uart", isForced: false, isInLimbo: !machine.model.startsOnUart };
  }
}
