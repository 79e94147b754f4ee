// How every sampler lays out its readings. A scan is one reading of each input and then a mark.
import {
  BLOCK_SAMPLES,
  CO2_PIN,
  FLOW_PIN,
  FULL_SCALE,
  HAS_FLOW,
  HAS_PAW,
  HAS_THERMISTOR,
  IS_NRF52,
  PAW_PIN,
  REF_PIN,
  SAMPLE_HZ,
  THERMISTOR_PIN,
  WAVE_HZ,
} from "../build";

export const CO2_WORD = 0;
export const REF_WORD = 1;
export const THERMISTOR_WORD = 2;
export const FLOW_WORD = HAS_THERMISTOR ? 3 : 2;
export const PAW_WORD = HAS_FLOW ? FLOW_WORD + 1 : FLOW_WORD;
export const SCAN_WORDS = HAS_PAW ? PAW_WORD + 2 : PAW_WORD + 1;
/** How long each word of a scan takes: a burst of 64 conversions, or one long one. */
export const WORD_MS = IS_NRF52 ? 1.408 : 0.012;
/** The pins of a scan, in its order, with a comma between them. */
export const SCANNED_PINS =
  CO2_PIN +
  "," +
  REF_PIN +
  (HAS_THERMISTOR ? "," + THERMISTOR_PIN : "") +
  (HAS_FLOW ? "," + FLOW_PIN : "") +
  (HAS_PAW ? "," + PAW_PIN : "");
/** A frame holds the scans that are added up to one sample. */
export const SCANS_A_FRAME = SAMPLE_HZ / WAVE_HZ;
export const FRAME_WORDS = SCANS_A_FRAME * SCAN_WORDS;
export const BLOCK_WORDS = BLOCK_SAMPLES * FRAME_WORDS;
/** 1.6 s, so that the processor may be held up for 1.2 s. */
export const RING_WORDS = 8 * BLOCK_WORDS;

/** A block's last mark is EMPTY, which no conversion gives, until the block is complete... */
export const EMPTY = -32768;
/** ...and then, from a hardware sampler, this if all is well: an nRF52's supply, or an STM32's 1.21 V reference against 3.3 V. */
export const WHOLE = IS_NRF52 ? FULL_SCALE : 1502;
export const WHOLE_TOLERANCE = IS_NRF52 ? 820 : 160;

/** Its name is copied, since Espruino finds no pin by a part of a text that lies in flash. */
export function scannedPin(word: number): Pin {
  return new Pin("" + SCANNED_PINS.split(",")[word]);
}
