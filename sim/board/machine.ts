// The board's hardware, which goes on in time whatever the interpreter does.
import type { Adc, Bundle, Circuit } from "../bundle";
import { AnalogPins } from "./adc";
import { SystemClock } from "./clock";
import type { StartCause } from "./errors";
import { Radio } from "./links/radio";
import { Uart } from "./links/uart";
import { Usb } from "./links/usb";
import { modelOf, type Model } from "./models";
import { Nrf52 } from "./nrf52/chip";
import { Trouble, type BoardOptions } from "./options";
import { Pins } from "./pins";
import { Ram } from "./ram";
import { ResetReasons } from "./reset-reasons";
import { Stm32 } from "./stm32/chip";
import { Storage } from "./storage/storage";
import { Transmitter, type PortName } from "./transmitter";
import { UtilityTimer } from "./utility-timer";
import { Watchdog } from "./watchdog";

/** Within the nRF52's typical 1.5 %, and the 10 % that the Pico's page on espruino.com warns of. */
const RC_ERRORS = { nrf52: 0.008, stm32f4: 0.05 };

export class Machine {
  timeS = 0;
  /** How long writes have waited for room in the transmit buffer. */
  blockedS = 0;
  /** An estimate of what its callbacks have cost Espruino. */
  instructions = 0;
  /** When the firmware last started, or next will. Its own time counts from the first sample after this. */
  startedS = 0;
  onData: (port: PortName, data: string, timeS: number) => void = () => {};
  /** Every conversion goes through this, the DMA's too. */
  adc: Adc;

  readonly model: Model;
  readonly rcError: number;
  readonly trouble = new Trouble();
  readonly flash: Storage;
  readonly pins: Pins;
  readonly uart: Uart;
  readonly aux: Radio | Usb;
  readonly transmitter: Transmitter;
  readonly clock: SystemClock;
  readonly watchdog: Watchdog;
  readonly resetReasons: ResetReasons;
  ram = new Ram();
  nrf52: Nrf52 | undefined;
  stm32: Stm32 | undefined;
  timer!: UtilityTimer;
  private areInterruptsHeld = false;

  constructor(
    readonly bundle: Bundle,
    circuit: Circuit,
    readonly options: BoardOptions = {},
  ) {
    const { chip, pins, inputs, txBufferBytes } = bundle.board;
    const analog = new AnalogPins(bundle.board, circuit, options);
    this.adc = analog.convert.bind(analog);
    this.model = modelOf(bundle.board);
    this.rcError = options.rcError ?? RC_ERRORS[chip];
    const { seed = 1, eraseS = this.model.flash.eraseS } = options;
    const stored = bundle.stored ?? (this.isInstrumented ? " " : bundle.code);
    this.flash = new Storage({ ...this.model.flash, eraseS }, stored, seed, options.files);
    this.pins = new Pins({ ...pins, ...(inputs && { flow: inputs.flow, paw: inputs.paw }) }, (role, level) =>
      analog.drive(role, level, this.timeS),
    );
    this.uart = new Uart(chip, this.model.rxBufferBytes, options.hostBaud, (data, timeS) =>
      this.onData("uart", data, timeS),
    );
    this.aux = this.createAux();
    this.transmitter = new Transmitter(txBufferBytes, { uart: this.uart, aux: this.aux });
    this.clock = new SystemClock(chip === "stm32f4" ? this.rcError : 0);
    this.watchdog = new Watchdog(chip, this.rcError);
    this.resetReasons = new ResetReasons(chip);
    this.resetHardware("power-on");
  }

  get lamp(): "off" | "red" | "green" | "yellow" {
    const [red, green] = [this.pins.levelOf("red") > 0, this.pins.levelOf("green") > 0];
    return red && green ? "yellow" : red ? "red" : green ? "green" : "off";
  }

  get buzzerHz(): number {
    const duty = this.pins.levelOf("buzzer");
    return duty > 0 && duty < 1 ? this.pins.stateOf(this.bundle.board.pins.buzzer).pwmHz : 0;
  }

  get auxConnected(): boolean {
    return this.aux.hasPeer;
  }

  /** Such code is never flashed, so neither its size nor its speed says anything of the firmware's. */
  get isInstrumented(): boolean {
    return this.options.extraGlobals !== undefined && this.bundle.stored === undefined;
  }

  get uartAttached(): boolean {
    return this.options.uartAttached ?? true;
  }

  passTime(toS: number): void {
    while (this.timer.nextS <= toS && !this.areInterruptsHeld) {
      this.advance(this.timer.nextS);
      this.areInterruptsHeld = true;
      this.timer.interrupt(() => this.timeS);
      this.areInterruptsHeld = false;
    }
    this.advance(toS);
  }

  /** As while flash is erased. The DMA goes on, but the UART and the utility timer need theirs. */
  holdInterrupts(areHeld: boolean): void {
    this.areInterruptsHeld = areHeld;
    this.uart.holdInterrupts(areHeld, this.timeS);
  }

  protected resetHardware(cause: StartCause): void {
    const { model, pins, trouble, rcError } = this;
    // A tape may be put in after the board is made.
    const tape = { dma: (index: number, value: number) => this.options.tape?.dma(index, value) };
    this.resetReasons.note(cause);
    this.watchdog.reset(cause);
    this.clock.reset(this.timeS);
    this.timer = new UtilityTimer(this.bundle.board.chip, rcError, this.clock);
    this.areInterruptsHeld = false;
    pins.reset();
    // jshInit opens the UART for the console only if something holds RX high.
    this.uart.reset(model.startsOnUart && this.uartAttached);
    this.aux.reset();
    const ram = (this.ram = new Ram());
    const adc: Adc = (role, timeS, conversion) => this.adc(role, timeS, conversion);
    const { softDevice } = model;
    this.nrf52 = softDevice && new Nrf52({ model, softDevice, pins, ram, adc, trouble, rcError, tape });
    this.stm32 = softDevice ? undefined : new Stm32({ pins, ram, adc, trouble, tape });
  }

  private advance(toS: number): void {
    this.timeS = Math.max(this.timeS, toS);
    this.nrf52?.advance(this.timeS);
    this.stm32?.advance(this.timeS);
    this.uart.advance(this.timeS);
    this.aux.advance(this.timeS);
  }

  private createAux(): Radio | Usb {
    const deliver = (data: string, timeS: number): void => this.onData("aux", data, timeS);
    const { softDevice } = this.model;
    if (!softDevice) return new Usb(deliver);
    const { notificationQueue = softDevice.notificationQueue } = this.options;
    return new Radio({ ...softDevice, notificationQueue }, this.trouble, deliver);
  }
}
