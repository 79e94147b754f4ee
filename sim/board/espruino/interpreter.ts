// Espruino 2v29, from one start to the next reset.
import { Crash } from "../errors";
import type { Machine } from "../machine";
import type { PortName } from "../transmitter";
import { linkGlobals, moveConsole } from "./link-globals";
import { METER_NAME, metered } from "./meter";
import { pinGlobals } from "./pin-globals";
import { Runtime } from "./runtime";
import { fallAsleep } from "./sleep";
import { storageUser } from "./storage-modules";
import { systemGlobals } from "./system-globals";

const RSSI_DBM = -60;
/** The idle loop takes only the events that it finds before it turns to the intervals, and its buffer is small. */
const MOST_EVENTS_A_TURN = 8;

// Compiled once for each bundle: that also lets Node optimise it.
const programs = new Map<string, (...globals: unknown[]) => void>();

export class Interpreter {
  private readonly runtime: Runtime;
  /** Input and the radio's news, which wait for the idle loop. */
  private readonly queue: (() => void)[] = [];
  /** While it sleeps. */
  private wakeS: number | undefined;
  private eventsInTurn = 0;
  private stalledAtS = 0;
  private isInHandler = false;

  constructor(private readonly machine: Machine) {
    this.runtime = new Runtime(machine);
  }

  get consolePort(): PortName | null {
    return this.runtime.console.port;
  }

  get nextEventS(): number {
    const { timer, uart, timeS } = this.machine;
    const { busyUntilS } = this.runtime.processor;
    if (busyUntilS !== undefined) return busyUntilS;
    if (this.hasEvents) return timeS;
    return Math.min(this.wakeS ?? this.runtime.intervals.nextS, timer.nextS, uart.receiver.nextS);
  }

  /** Espruino's own look at Storage. False if that leaves no whole firmware to run. */
  findFirmware(): boolean {
    const { flash } = this.machine;
    flash.checkAtStart(storageUser(this.runtime));
    return flash.hasFirmware;
  }

  /** Reading the program costs `costS`, of which only a watchdog fed before anything else is spared. */
  load(costS: number): void {
    const { machine, runtime } = this;
    const { code } = machine.bundle;
    const globals = {
      ...pinGlobals(runtime),
      ...linkGlobals(runtime),
      ...systemGlobals(runtime),
      ...machine.options.extraGlobals,
      [METER_NAME]: runtime.processor.meter,
    };
    const key = `${machine.isInstrumented}${code}`;
    const program =
      programs.get(key) ??
      (new Function(...Object.keys(globals), machine.isInstrumented ? code : metered(code)) as () => void);
    programs.set(key, program);
    runtime.processor.runAtCost(
      () => program(...Object.values(globals)),
      costS,
      () => (machine.startedS = machine.timeS),
    );
  }

  /** One turn of the idle loop, or some more of the last callback. */
  runNextEvent(): void {
    const { machine, runtime } = this;
    if (this.wakeS !== undefined) machine.timer.clearWakeUp();
    this.wakeS = undefined;
    if (runtime.processor.isBusy) runtime.processor.carryOn();
    else this.runWhatWaits();
    if (machine.stm32 && !this.hasEvents && !runtime.processor.isBusy)
      this.wakeS = fallAsleep(machine, runtime.intervals.nextS);
  }

  stall(seconds: number): void {
    this.runtime.processor.wait(seconds);
  }

  halt(seconds: number): void {
    this.runtime.processor.halt(seconds);
  }

  receive(port: PortName, data: string): void {
    this.queue.push(() => port !== this.consolePort && this.runtime.emitters[port].emit("data", data));
  }

  releaseButton(heldS: number): void {
    const { clock, timeS } = this.machine;
    const { button } = this.runtime.emitters;
    const [lastTime, time] = [clock.systemS(timeS - heldS), clock.systemS(timeS)];
    this.queue.push(() => button.emit("edge", { state: true, time: lastTime }));
    this.queue.push(() => button.emit("edge", { state: false, time, lastTime }));
  }

  noticeRadio(connected: boolean): void {
    const { runtime } = this;
    this.queue.push(() => {
      if (!runtime.console.isForced) moveConsole(runtime, connected ? "aux" : "uart", false);
      runtime.emitters.NRF.emit(connected ? "connect" : "disconnect");
    });
  }

  /** Each connection event in which the central was heard, since Espruino sets no threshold (jsble_set_rssi_scan). */
  noticeSignal(): void {
    const { rssi } = this.runtime;
    if (rssi.handler) this.queue.push(() => rssi.handler?.(RSSI_DBM));
  }

  uncaught(error: unknown): void {
    const wasInHandler = this.isInHandler;
    this.isInHandler = true;
    if (wasInHandler || !this.runtime.emitters.process.emit("uncaughtException", error))
      throw new Crash("the firmware threw an exception that it does not handle", { cause: error });
    this.isInHandler = false;
  }

  private get hasEvents(): boolean {
    return (
      this.queue.length > 0 || this.runtime.processor.ticks.length > 0 || this.machine.uart.receiver.hasInput
    );
  }

  private runWhatWaits(): void {
    const { processor, intervals } = this.runtime;
    if (processor.ticks.length) return processor.runTick();
    if (this.machine.uart.receiver.hasInput) this.takeInput();
    const isDue = intervals.nextS <= this.machine.timeS;
    const queued = isDue && this.eventsInTurn >= MOST_EVENTS_A_TURN ? undefined : this.queue.shift();
    this.eventsInTurn = queued ? this.eventsInTurn + 1 : 0;
    if (queued) return processor.run(queued);
    if (!isDue) return;
    const { callback, periodS } = intervals.takeNext();
    this.sufferTrouble();
    this.machine.options.tape?.callback(periodS < Infinity ? "interval" : "timeout");
    processor.run(callback, this.machine.trouble.callbackS);
  }

  private takeInput(): void {
    const { data, hasOverrun } = this.machine.uart.receiver.take();
    this.receive("uart", data);
    // On the other chips, Espruino does not learn of the loss.
    if (hasOverrun && this.machine.model.part === "nRF52832")
      this.queue.push(() => this.runtime.emitters.E.emit("errorFlag", ["UART_OVERFLOW"]));
  }

  private sufferTrouble(): void {
    const { trouble, timeS } = this.machine;
    if (trouble.stallEveryS && timeS - this.stalledAtS >= trouble.stallEveryS) {
      this.stalledAtS = timeS;
      this.stall(trouble.stallS);
    }
    const { next } = trouble;
    trouble.next = null;
    if (next === "hang") this.stall(Infinity);
    if (next === "exception") throw new Error("injected by the simulator");
  }
}
