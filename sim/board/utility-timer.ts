// Espruino's queue of timed tasks, which one hardware timer's interrupt serves (src/jstimer.c). It carries pulses,
// `require("timer")`, and on an STM32 the end of each sleep.
import type { BoardSpec } from "../bundle";
import type { SystemClock } from "./clock";
import { Crash } from "./errors";

export const UNITS_A_SECOND = 2 ** 20;
const SLOTS = 16;
/** The STM32's handler starts its timer anew at each tick, and so loses the time that it takes. Assumed. */
const STM32_RESTART_S = 4e-6;
const NRF52_SOONEST_S = 2e-6;

export interface Task {
  /** A task without one only ends a sleep. */
  act?: () => void;
  pin?: string;
}

interface Queued extends Task {
  /** From when the hardware timer was last set. */
  units: number;
  repeatUnits: number;
}

export class UtilityTimer {
  /** When the interrupt next comes. */
  nextS = Infinity;
  private readonly tasks: (Queued | undefined)[] = [];
  /** A ring of ids, soonest first. What has left it stays in its slot, and that matters in `insert`. */
  private readonly ring = new Uint8Array(SLOTS);
  private tail = 0;
  private length = 0;
  private isOn = false;
  private periodUnits = 0;
  private setS = 0;

  constructor(
    private readonly chip: BoardSpec["chip"],
    private readonly rcError: number,
    private readonly clock: SystemClock,
  ) {}

  add(task: Task, delayMs: number, intervalMs: number, nowS: number): number {
    return this.insert(
      { ...task, units: this.unitsOf(delayMs), repeatUnits: this.unitsOf(intervalMs) },
      nowS,
    );
  }

  /** How far on from the timer's last setting this pin's last task is, if it has one. */
  lastMsOf(pin: string): number | undefined {
    const last = this.queue().findLast((task) => task.pin === pin);
    return last && (1000 * last.units) / UNITS_A_SECOND;
  }

  /** The hardware timer runs on to what would have been its time. */
  remove(id: number): boolean {
    let place = this.queue().findIndex((task) => task === this.tasks[id]);
    if (place < 0) return false;
    for (; place > 0; place--) this.ring[this.slot(place)] = this.ring[this.slot(place - 1)];
    this.tasks[id] = undefined;
    this.dropFirstSlot();
    return true;
  }

  /** jstSetWakeUp: only if no other task comes sooner. */
  setWakeUp(afterMs: number, nowS: number): void {
    const units = this.unitsOf(afterMs);
    if (!this.length || this.at(0).units >= units + this.unitsPassed(nowS))
      this.insert({ units, repeatUnits: 0 }, nowS);
  }

  /** jstClearWakeUp. It stops the hardware timer, but leaves the queue believing that it runs. */
  clearWakeUp(): void {
    if (!this.length || this.at(0).act) return;
    this.finishFirst();
    if (!this.length) this.nextS = Infinity;
  }

  /** However late it comes, it counts only the period that was asked for. Its tasks take time, and come first. */
  interrupt(nowS: () => number): void {
    for (let place = 0; place < this.length; place++) this.at(place).units -= this.periodUnits;
    while (this.length && this.at(0).units <= 0) {
      const task = this.at(0);
      if (task.repeatUnits) this.repeatFirst();
      else this.finishFirst();
      task.act?.();
    }
    this.isOn = this.length > 0;
    if (this.isOn) this.setHardware(nowS());
    else this.nextS = Infinity;
  }

  /**
   * utilTimerInsertTask. A task that goes first makes it take the time that has passed from every slot, before its
   * own is filled. That slot still names the task that was first, which so pays twice, or else an old id, which the
   * new task may have been given.
   */
  private insert(task: Queued, nowS: number): number {
    if (this.length === SLOTS - 1) throw new Crash("the utility timer's queue is full");
    const passed = this.unitsPassed(nowS);
    let [id, place] = [0, 0];
    while (this.tasks[id]) id++;
    this.tasks[id] = task;
    while (place < this.length && this.at(place).units < task.units + passed) place++;
    for (let at = this.length++; at > place; at--) this.ring[this.slot(at)] = this.ring[this.slot(at - 1)];
    if (place) task.units += passed;
    for (let at = 0; !place && at < this.length; at++) {
      const charged = this.tasks[this.ring[this.slot(at)]];
      if (charged) charged.units = Math.max(0, charged.units - passed);
    }
    this.ring[this.slot(place)] = id;
    if (!this.isOn || !place) this.setHardware(nowS);
    this.isOn = true;
    return id;
  }

  /**
   * jshUtilTimerReschedule. The Pico counts its crystal from now. An nRF52 counts whole microseconds of its RC
   * oscillator from the time for which it was last set, even if that is still to come.
   */
  private setHardware(nowS: number): void {
    this.periodUnits = Math.max(0, this.at(0).units);
    this.setS = this.clock.systemS(nowS);
    const periodS = this.periodUnits / UNITS_A_SECOND;
    if (this.chip === "stm32f4") return void (this.nextS = nowS + periodS + STM32_RESTART_S);
    const countedS = Math.floor(periodS * 1e6) / 1e6 / (1 + this.rcError);
    this.nextS = Math.max(nowS + NRF52_SOONEST_S, (this.nextS < Infinity ? this.nextS : nowS) + countedS);
  }

  private repeatFirst(): void {
    const { ring } = this;
    this.at(0).units += this.at(0).repeatUnits;
    for (let place = 1; place < this.length; place++) {
      const [before, after] = [this.slot(place - 1), this.slot(place)];
      if (this.at(place - 1).units > this.at(place).units)
        [ring[before], ring[after]] = [ring[after], ring[before]];
    }
  }

  private finishFirst(): void {
    this.tasks[this.ring[this.tail]] = undefined;
    this.dropFirstSlot();
  }

  private dropFirstSlot(): void {
    this.tail = this.slot(1);
    this.length--;
  }

  private unitsPassed(nowS: number): number {
    return this.isOn ? Math.floor((this.clock.systemS(nowS) - this.setS) * UNITS_A_SECOND) : 0;
  }

  private unitsOf(ms: number): number {
    return (this.chip === "nrf52" ? Math.round : Math.floor)((ms / 1000) * UNITS_A_SECOND);
  }

  private slot(place: number): number {
    return (this.tail + place) % SLOTS;
  }

  private at(place: number): Queued {
    return this.tasks[this.ring[this.slot(place)]] as Queued;
  }

  private queue(): Queued[] {
    return Array.from({ length: this.length }, (_, place) => this.at(place));
  }
}
