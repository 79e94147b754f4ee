// Runs a bundle in virtual time. It gives the firmware volts and bytes, and takes back bytes, light and sound.
import { gaussianSource } from "../random";
import { Crash, Reset, type StartCause } from "./errors";
import { Interpreter } from "./espruino/interpreter";
import { USUAL_CENTRAL, type Central } from "./links/connection";
import { Usb } from "./links/usb";
import { Machine } from "./machine";
import { PowerCut } from "./storage/flash";
import type { PortName } from "./transmitter";

export type { BoardOptions } from "./options";

/** The bootloader and Espruino's own start. Assumed. */
const RESTART_S = 0.5;
/** On emulated ARM, a program of 22,895 bytes took 1.1 s to start. */
const LOAD_S_PER_BYTE = 1.1 / 22895;
const RECEIVE_CHUNK = 64;
/** A floating pin follows the mains, and each falling edge starts a byte. */
const STRAY_BYTE_S = 0.02;

export class VirtualBoard extends Machine {
  /** How many bytes of noise a floating RX pin has given the program. */
  strayBytes = 0;
  /** The last start found no whole firmware in Storage, so nothing runs until the next. */
  isDead = false;
  private interpreter: Interpreter | null = null;
  private isExecuting = false;
  private nextStrayS = this.uartAttached ? Infinity : 0;
  private readonly strayNoise = gaussianSource(this.options.seed ?? 1);

  /** The link that offers a JavaScript prompt, if any does. */
  get consolePort(): PortName | null {
    return this.interpreter?.consolePort ?? null;
  }

  runFor(seconds: number): void {
    this.runUntil(this.timeS + seconds);
  }

  /** A native call or a tick that is under way then runs to its end, so the time can be later. */
  runUntil(endS: number): void {
    for (;;) {
      const dueS = this.interpreter?.nextEventS ?? (this.isDead ? Infinity : this.startedS);
      const radioS = this.aux instanceof Usb ? Infinity : (this.aux.connection?.nextEventS ?? Infinity);
      const nextS = Math.min(dueS, radioS, this.watchdog.biteS, this.nextStrayS);
      if (nextS > endS + 1e-9) break;
      this.passTime(nextS);
      if (nextS === this.watchdog.biteS) this.reset("watchdog");
      else if (nextS === this.nextStrayS) this.pickUpNoise();
      else if (nextS === dueS)
        this.execute(() => (this.interpreter ? this.interpreter.runNextEvent() : this.boot()));
    }
    this.passTime(endS);
  }

  /** All at once, and none is lost. */
  send(port: PortName, data: string): void {
    if (port === "aux" ? !this.auxConnected || this.trouble.outOfRange : !this.uart.hasPin.rx) return;
    for (let at = 0; at < data.length; at += RECEIVE_CHUNK) {
      this.interpreter?.receive(port, data.slice(at, at + RECEIVE_CHUNK));
    }
    this.runWhatIsDue();
  }

  /** Sends to the UART at its baud rate, from this time or the end of what was sent so before. */
  sendAt(timeS: number, data: string): void {
    this.uart.receiveFrom(Math.max(timeS, this.timeS), data);
  }

  /** Ends a press of the button that has lasted this long. */
  releaseButton(heldS: number): void {
    this.interpreter?.releaseButton(heldS);
    this.runWhatIsDue();
  }

  /** A BLE client comes or goes. On a board with USB, a computer does. */
  connectAux(connected: boolean, central: Partial<Central> = {}): void {
    const { aux } = this;
    if (aux instanceof Usb) return aux.plug(connected);
    if (aux.isConnected) this.interpreter?.noticeRadio(false);
    aux.disconnect();
    if (connected) {
      aux.onTimeout = () => this.interpreter?.noticeRadio(false);
      aux.onHeard = () => this.interpreter?.noticeSignal();
      aux.connect({ ...USUAL_CENTRAL, ...central });
      this.interpreter?.noticeRadio(true);
    }
    this.runWhatIsDue();
  }

  /** 1 is a good link, and 0 one that is connected but takes nothing. */
  setAuxSpeed(share: number): void {
    this.aux.setSpeed(share);
  }

  /** Holds the processor in a native call, from now. The program learns only afterwards of what `asItStarts` does. */
  stall(seconds: number, asItStarts?: () => void): void {
    this.execute(() => {
      asItStarts?.();
      this.interpreter?.stall(seconds);
    });
  }

  /** The same, with interrupts held off too, as while flash is erased. */
  halt(seconds: number): void {
    this.execute(() => this.interpreter?.halt(seconds));
  }

  powerCycle(): void {
    this.reset("power-on");
  }

  /** Time 0 is when the first start-up has read the program. */
  private boot(): void {
    this.interpreter = new Interpreter(this);
    this.isDead = !this.interpreter.findFirmware();
    if (this.isDead) this.interpreter = null;
    else this.interpreter.load(this.startedS ? this.bundle.code.length * LOAD_S_PER_BYTE : 0);
  }

  private reset(cause: StartCause): void {
    if (this.interpreter || this.isDead || this.startedS) this.startedS = this.timeS + RESTART_S;
    this.isDead = false;
    this.interpreter = null;
    this.resetHardware(cause);
  }

  private pickUpNoise(): void {
    this.nextStrayS += STRAY_BYTE_S;
    if (!this.interpreter || !this.uart.hasPin.rx || this.pins.stateOf(this.bundle.board.pins.rx).pull)
      return;
    this.strayBytes++;
    this.interpreter.receive("uart", String.fromCharCode((this.strayNoise() * 1e4) & 0xff));
  }

  /** Input that a listener sends back while the firmware is writing has to wait its turn. */
  private runWhatIsDue(): void {
    if (this.interpreter && !this.isExecuting) this.runUntil(this.timeS);
  }

  private execute(action: () => void): void {
    this.isExecuting = true;
    try {
      action();
    } catch (error) {
      if (error instanceof Crash) throw error;
      if (error instanceof Reset) this.reset(error.startCause);
      else if (error instanceof PowerCut) this.reset("power-on");
      else this.execute(() => this.interpreter?.uncaught(error));
    } finally {
      this.isExecuting = false;
    }
  }
}
