// The processor's time. A callback runs at once in Node, and the processor is then busy for as long as Espruino
// would have taken, so its output is early by up to that long. In a program whose timer runs JavaScript, the order
// matters, and the time passes whenever the callback touches the hardware.
import { gaussianSource } from "../../random";
import { Crash, Reset } from "../errors";
import type { Machine } from "../machine";
import type { Answer } from "../options";
import { Meter, type Work } from "./meter";

/** Fitted to the instructions that Espruino 2v29's images take, emulated, over the firmware's builds. */
const INSTRUCTIONS = { interpretedNode: 880, compiledNode: 400, callback: 20000, tick: 10000 };
/**
 * A tick sets a flag, for the next statement to find. The flag is lost if a function is entered or defined first,
 * or a block skipped (src/jsparse.c), which on the emulated boards is this often.
 */
const LOST_SHARE = 0.15;
const STATEMENT_INSTRUCTIONS = 12000;

/** A callback that asks for the time or a register more often than this is taken to be waiting in a loop. */
const FREE_POLLS = 50;
/** One pass of an empty loop: 5,400 instructions on emulated ARM. */
const POLL_S = 130e-6;
/** No watchdog waits this long, so a loop that does will never end. */
const LONGEST_POLLING_S = 60;
/** Keeps these chances apart from the noise that has the same seed. */
const SEED_OFFSET = 104729;

/** A stretch of JavaScript. */
interface Spell {
  endS: number;
  work?: Work;
  /** When a statement will look for the flag that is set. */
  lookS?: number;
}

export class Processor {
  readonly meter = new Meter();
  /** The callbacks of the timer's ticks, which wait among Espruino's events. */
  readonly ticks: (() => void)[] = [];
  private rest: Spell | undefined;
  private isFlagged = false;
  private isInTick = false;
  /** The start has a time of its own. */
  private isMetered = false;
  private hasTicked = false;
  private owedS = 0;
  private onPaid: (() => void) | undefined;
  private polls = 0;
  private readonly gaussian: () => number;

  constructor(private readonly machine: Machine) {
    this.gaussian = gaussianSource((machine.options.seed ?? 1) + SEED_OFFSET);
  }

  /** A callback from the idle loop. `extraS` is paid at its first effect on the hardware. */
  run(callback: () => void, extraS = 0): void {
    this.isMetered = true;
    this.runAtCost(callback, extraS);
    this.isMetered = false;
    const work = this.meter.take();
    const costS = this.secondsOf(work, INSTRUCTIONS.callback);
    const leftS = costS - Math.max(0, this.polls - FREE_POLLS) * POLL_S;
    if (leftS > 0) this.rest = { endS: this.machine.timeS + leftS, work };
  }

  get isBusy(): boolean {
    return this.rest !== undefined;
  }

  /** While the last callback's time is still running: when `carryOn` is next due. */
  get busyUntilS(): number | undefined {
    return this.rest && this.nextStepS(this.rest);
  }

  carryOn(): void {
    if (this.rest && !this.step(this.rest)) this.rest = undefined;
  }

  /** For this cost alone, which is paid at its first effect on the hardware, or else at its end. */
  runAtCost(callback: () => void, costS: number, onPaid?: () => void): void {
    this.polls = 0;
    this.owedS = costS;
    this.onPaid = onPaid;
    this.meter.take();
    callback();
    this.pay();
  }

  pay(): void {
    this.catchUp();
    if (!this.owedS || this.isInTick) return;
    const { owedS } = this;
    this.owedS = 0;
    this.interpret(owedS);
    this.onPaid?.();
  }

  /** Passes on what the hardware says, by way of the tape. */
  answer<Value extends Answer>(question: string, value: Value): Value {
    this.machine.options.tape?.answer(question, value);
    return value;
  }

  poll(): void {
    if (++this.polls <= FREE_POLLS) return this.catchUp();
    if (this.polls * POLL_S > LONGEST_POLLING_S) this.wait(Infinity);
    this.interpret(POLL_S);
  }

  /** In a native call: the timer's ticks queue up behind it. */
  wait(seconds: number): void {
    this.waitUntil(this.machine.timeS + seconds);
  }

  waitUntil(timeS: number): void {
    const { biteS } = this.machine.watchdog;
    const untilS = Math.min(timeS, biteS);
    if (untilS === Infinity) throw new Crash("the firmware hangs, with no watchdog to end it");
    this.machine.passTime(untilS);
    if (untilS >= biteS) throw new Reset("watchdog");
  }

  /** With interrupts held off, as while flash is erased. */
  halt(seconds: number): void {
    this.machine.holdInterrupts(true);
    this.wait(seconds);
    this.machine.holdInterrupts(false);
    this.wait(0);
  }

  spendInInterrupt(instructions: number): void {
    const { machine, rest } = this;
    machine.instructions += instructions;
    machine.passTime(machine.timeS + instructions * this.instructionS);
    if (rest) rest.endS += instructions * this.instructionS;
  }

  /** From the timer's interrupt. One that comes during a tick's callback is dropped (src/jswrap_timer.c). */
  queueTick(callback: () => void): void {
    if (this.isInTick) return;
    this.ticks.push(callback);
    this.isFlagged = true;
  }

  /** The oldest alone. Any others wait for the next tick's flag, or for the idle loop. */
  runTick(): void {
    const { machine, meter, polls } = this;
    const interrupted = meter.take();
    this.isFlagged = false;
    this.isInTick = this.hasTicked = true;
    this.polls = 0;
    try {
      this.ticks.shift()?.();
      this.wait(machine.trouble.tickS + this.secondsOf(meter.take(), INSTRUCTIONS.tick));
    } finally {
      this.isInTick = false;
      this.polls = polls;
      Object.assign(meter, interrupted);
    }
  }

  /** So that a program and the ticks that interrupt it read the same clock. */
  private catchUp(): void {
    if (this.isInTick || !this.isMetered || !this.hasTicked) return;
    const work = this.meter.take();
    const seconds = this.secondsOf(work, 0);
    if (seconds) this.interpret(seconds, work);
  }

  /** In JavaScript, and the caller with it. */
  private interpret(seconds: number, work?: Work): void {
    if (this.isInTick) return this.wait(seconds);
    const spell = { endS: this.machine.timeS + seconds, work };
    do this.waitUntil(this.nextStepS(spell));
    while (this.step(spell));
  }

  private nextStepS(spell: Spell): number {
    if (this.isFlagged) spell.lookS ??= this.machine.timeS + this.untilStatementS(spell.work);
    return Math.min(spell.endS, spell.lookS ?? this.machine.timer.nextS);
  }

  /** A statement that finds the flag first runs a tick (jspeStatement). False once the spell is over. */
  private step(spell: Spell): boolean {
    const { timeS } = this.machine;
    if (timeS >= spell.endS) return false;
    if (timeS < (spell.lookS ?? Infinity)) return true;
    spell.lookS = undefined;
    this.isFlagged = false;
    if (this.chance() >= LOST_SHARE) this.runTick();
    spell.endS += this.machine.timeS - timeS;
    return true;
  }

  /** Compiled code never looks at the flag. */
  private untilStatementS(work?: Work): number {
    const compiled = work ? work.compiled * INSTRUCTIONS.compiledNode : 0;
    const isInCompiled = work && this.chance() * this.instructionsOf(work) < compiled;
    const mean = isInCompiled ? compiled / work.compiledCalls : STATEMENT_INSTRUCTIONS;
    return -Math.log(this.chance()) * mean * this.instructionS;
  }

  /** Evenly between 0 and 1. */
  private chance(): number {
    return Math.exp(-(this.gaussian() ** 2 + this.gaussian() ** 2) / 2);
  }

  private get instructionS(): number {
    const { trouble, model, isInstrumented } = this.machine;
    return isInstrumented ? 0 : trouble.cyclesAnInstruction / model.clockHz;
  }

  private instructionsOf({ interpreted, compiled }: Work): number {
    return interpreted * INSTRUCTIONS.interpretedNode + compiled * INSTRUCTIONS.compiledNode;
  }

  private secondsOf(work: Work, toReach: number): number {
    const instructions = toReach + this.instructionsOf(work);
    this.machine.instructions += instructions;
    return instructions * this.instructionS;
  }
}
