// What a test or a fault can choose about the virtual board.

export type Answer = number | string | object | undefined;

/** Hears what the firmware is given, in order, so that another interpreter can be given the same. */
export interface Tape {
  /** Just before it runs. */
  callback(kind: "timeout" | "interval"): void;
  /** `index` counts 16-bit words from the start of the array's buffer. */
  dma(index: number, value: number): void;
  /** What a call gave, or for a write what it was given. */
  answer(question: string, value: Answer): void;
}

export interface BoardOptions {
  /** What Storage holds after the firmware, in order. */
  files?: Iterable<[string, string]>;
  /** What it calls its interpreter, in place of "virtual". */
  version?: string;
  /** For code that has been instrumented. Unless the bundle has `stored`, it takes no room and no time. */
  extraGlobals?: object;
  seed?: number;
  /** Below 1, it lowers the ADC's own noise by that factor. */
  noise?: number;
  /** False leaves the UART's RX pin floating. */
  uartAttached?: boolean;
  /**
   * The rate at which a host listens from power-up: what is sent at another reaches it as junk. Without it, the
   * host hears only what the program sends.
   */
  hostBaud?: number;
  /** How fast the chip's RC oscillator runs, 0.01 being 1 % fast: the Pico's 32 kHz or an nRF52's 64 MHz. */
  rcError?: number;
  /** In place of the number of notifications that the SoftDevice queues. */
  notificationQueue?: number;
  /** In place of the usual time to erase a page. An STM32F401 may take 0.5 s. */
  eraseS?: number;
  /** The STM32's internal reference: from 1.18 to 1.24 by its data sheet. */
  vrefintVolts?: number;
  tape?: Tape;
}

/** These can change while the board runs. */
export class Trouble {
  /** The processor is held in a native call for `stallS`, this often. */
  stallEveryS = 0;
  stallS = 0.035;
  /** How slow JavaScript is. A real chip is thought to lie between 1.2 and 2, and at 0 it takes no time. */
  cyclesAnInstruction = 1.5;
  /** What each interval's or timeout's callback costs besides, before its first output. */
  callbackS = 0;
  /** What each callback of a hardware timer costs besides. */
  tickS = 0;
  lowMemory = false;
  /** As in some later interpreter, `analogRead` takes more than a pin. */
  otherAnalogRead = false;
  /** No run of free memory is long enough for a flat string, so no array has an address, and Storage may not compact. */
  fragmented = false;
  /** No packet crosses the radio link, which therefore ends at its supervision timeout. */
  outOfRange = false;
  /** The central is heard at every event, but acknowledges nothing, as when its own buffers are full. */
  centralIsFull = false;
  /** The next buffer that the DMA starts begins with a stray result, which moves every channel along. */
  dmaSwapped = false;
  /** Multiplies the results that the DMA stores. */
  dmaLevel = 1;
  /** Multiplies the rate of an RTC2, TIMER3 or TIM2 that is started from now on. */
  dmaRate = 1;
  /** The SAADC ignores its SAMPLE task, and ADC1 its timer. */
  dmaStopped = false;
  next: "exception" | "hang" | null = null;
}
