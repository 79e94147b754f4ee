// The nRF52 samples by itself: RTC2 keeps time, PPI passes its events to the SAADC, and EasyDMA fills the ring.
// The registers are those of Nordic's nRF52832 and nRF52840 product specifications, which agree on them.
import { SAMPLE_HZ } from "../build";
import { RING_WORDS, SCANNED_PINS, SCAN_WORDS } from "./ring";

const SAADC = 0x40007000;
const SAADC_START = SAADC + 0x000;
const SAADC_SAMPLE = SAADC + 0x004;
const SAADC_STOP = SAADC + 0x008;
const SAADC_END = SAADC + 0x104;
const SAADC_STOPPED = SAADC + 0x114;
const SAADC_ENABLE = SAADC + 0x500;
/** Each channel has these, 16 bytes on from the last. */
const SAADC_PSELP = SAADC + 0x510;
const SAADC_CONFIG = SAADC + 0x518;
const SAADC_RESOLUTION = SAADC + 0x5f0;
const SAADC_OVERSAMPLE = SAADC + 0x5f4;
const SAADC_RESULT_PTR = SAADC + 0x62c;
const SAADC_RESULT_MAXCNT = SAADC + 0x630;
/** These two are named only in erratum 212. */
const SAADC_TRIM = SAADC + 0x640;
const SAADC_POWER = SAADC + 0xffc;

const BITS_14 = 3;
const OVERSAMPLE_64 = 6;
const INPUT_VDD = 9;
// A quarter of the input against a quarter of VDD, as analogRead has it. In a scan, every channel needs BURST.
const GAIN_QUARTER = 2 << 8;
const REFERENCE_QUARTER_VDD = 1 << 12;
const ACQUIRE_20_US = 4 << 16;
const BURST = 1 << 24;
/** So a channel takes 1.4 ms, and the longest scan 8.4 ms. */
const CHANNEL_CONFIG = GAIN_QUARTER | REFERENCE_QUARTER_VDD | ACQUIRE_20_US | BURST;

// Unlike a TIMER, which runs from an RC oscillator good to some percent, this runs from Bluetooth's clock.
const RTC = 0x40024000;
const RTC_START = RTC + 0x000;
const RTC_STOP = RTC + 0x004;
const RTC_CLEAR = RTC + 0x008;
const RTC_COMPARE = RTC + 0x140;
const RTC_EVTENSET = RTC + 0x344;
const RTC_CC = RTC + 0x540;
const EVTEN_COMPARE_0_TO_2 = 7 << 16;
/** One period is 327.68 ticks at 100 Hz, but three are a whole number to within 41 ppm. */
const CYCLE_TICKS = ((3 * 32768) / SAMPLE_HZ) | 0;

export const SAADC_PERIOD_S = CYCLE_TICKS / 3 / 32768;

const PPI = 0x4001f000;
const PPI_CHENSET = PPI + 0x504;
const PPI_CHENCLR = PPI + 0x508;
/** Each channel has an event's address and a task's. The SoftDevice and Espruino leave these five free. */
const PPI_EEP = PPI + 0x510;
const PPI_TEP = PPI + 0x514;
const PPI_0_TO_4 = 0x1f;

/** A conversion ends long before this many looks at its event. */
const MOST_POLLS = 200;

/** PSELP counts the analog inputs from 1. They are P0.02 to P0.05, and P0.28 to P0.31. */
function inputOf(pin: string): number {
  const number = +pin.substr(1);
  return number < 6 ? number - 1 : number - 23;
}

/** Erratum 212: between a burst scan and a single reading, either way, the SAADC must be switched off and on. */
function resetSaadc(): void {
  const trims = [peek32(SAADC_TRIM), peek32(SAADC_TRIM + 4), peek32(SAADC_TRIM + 8)];
  poke32(SAADC_POWER, 0);
  peek32(SAADC_POWER);
  poke32(SAADC_POWER, 1);
  for (let word = 0; word < trims.length; word++) poke32(SAADC_TRIM + 4 * word, trims[word]);
}

function connect(channel: number, event: number, task: number): void {
  poke32(PPI_EEP + 8 * channel, event);
  poke32(PPI_TEP + 8 * channel, task);
}

/** The ring must stay in memory until stopSaadc. Meanwhile analogRead would stop the sampling. */
export function startSaadc(ringAddress: number): void {
  resetSaadc();
  // VDD is the frame's mark: it reads full scale, and so shows that the channels are in their places.
  const inputs = SCANNED_PINS.split(",").map(inputOf);
  for (let channel = 0; channel < SCAN_WORDS; channel++) {
    poke32(SAADC_PSELP + 16 * channel, inputs[channel] || INPUT_VDD);
    poke32(SAADC_CONFIG + 16 * channel, CHANNEL_CONFIG);
  }
  poke32(SAADC_RESOLUTION, BITS_14);
  poke32(SAADC_OVERSAMPLE, OVERSAMPLE_64);
  poke32(SAADC_RESULT_PTR, ringAddress);
  poke32(SAADC_RESULT_MAXCNT, RING_WORDS);
  poke32(SAADC_ENABLE, 1);
  // A sample that finds no buffer started shifts the channels. So the first is a period away, and at the
  // ring's end the hardware starts it again.
  poke32(SAADC_START, 1);
  connect(3, SAADC_END, SAADC_START);

  for (let third = 0; third < 3; third++) {
    // The counter is cleared one tick after the last compare.
    poke32(RTC_CC + 4 * third, (((third + 1) * CYCLE_TICKS) / 3 - 0.5) | 0);
    connect(third, RTC_COMPARE + 4 * third, SAADC_SAMPLE);
  }
  connect(4, RTC_COMPARE + 8, RTC_CLEAR);
  poke32(RTC_EVTENSET, EVTEN_COMPARE_0_TO_2);
  poke32(PPI_CHENSET, PPI_0_TO_4);
  poke32(RTC_CLEAR, 1);
  poke32(RTC_START, 1);
}

export function stopSaadc(): void {
  // First, since stopping raises END, which would start it again.
  poke32(PPI_CHENCLR, PPI_0_TO_4);
  poke32(RTC_STOP, 1);
  poke32(SAADC_STOP, 1);
  let polls = MOST_POLLS;
  while (polls && !peek32(SAADC_STOPPED)) polls--;
  poke32(SAADC_ENABLE, 0);
  resetSaadc();
}
