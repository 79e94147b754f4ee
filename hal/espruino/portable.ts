// The sampler that sets up no peripheral: Espruino's timer calls Espruino's own analogRead. A callback in JavaScript
// would wait behind other code, and take a sixth of the processor, so this one is machine code in the interrupt.
// That timer can be some percent off, so the readings are timed, and the samples interpolated between them.
import { FULL_SCALE, HAS_THERMISTOR, IS_NRF52, WAVE_HZ } from "../build";
import { FRAME_WORDS, REF_WORD, RING_WORDS, THERMISTOR_WORD, scannedPin } from "./ring";
import * as thumb from "./thumb";

/**
 * An nRF52 goes by Espruino's time. The Pico's follows an RC oscillator, and wavers for seconds after an erase, so
 * there it is SysTick, which counts the crystal's cycles down through 24 bits. The lowest six are dropped.
 */
const TICKS_A_SECOND = IS_NRF52 ? 1 << 20 : 84e6 / 64;
const SYSTICK_VALUE = 0xe000e018;
/** Twice a sample, since a line between readings 10 ms apart would take up to 11 % off a swing at 15 Hz. */
const READING_MS = 5;
const PERIOD_TICKS = (TICKS_A_SECOND / WAVE_HZ + 0.5) | 0;
export const PORTABLE_PERIOD_S = PERIOD_TICKS / TICKS_A_SECOND;

/** A built-in function's variable holds its address, and then its types. These say that a pin gives a double. */
const PIN_TO_DOUBLE = 47;
/** What is taken from a double's exponent, less one, to scale it to counts. Only a shift's lowest byte counts. */
const SHIFT = FULL_SCALE > 8192 ? 4 : FULL_SCALE > 4096 ? 5 : 6;
const PIN_COUNT = HAS_THERMISTOR ? 3 : 2;

// The words of the state, which the interrupt is handed.
const READER = 0;
const RING_START = 1;
const RING_END = 2;
const NEXT_FRAME = 3;
const PERIOD = 4;
const READINGS = 5;
const LAST_TIME = 8;
const OVERDUE = 9;
const MADE_UP = 10;
const CLOCK = 11;
const PINS = 12;

// r4 is the state, r5 the time since the last readings, and r7 the last CO2 reading.
const LOAD = thumb.LDR | (4 << 3);
const STORE = thumb.STR | (4 << 3);
const STORE_IN_FRAME = thumb.STRH | (2 << 3);

let code: Uint16Array, state: Int32Array;
let timer = -1;

/** `void (int64 time, int32 *state)`. A frame's mark is how many samples have been made up so far. */
function machineCode(): number[] {
  return [
    thumb.PUSH_R3_TO_R7,
    thumb.MOVS | (2 << 3) | 4, // r4 = r2
    IS_NRF52 ? thumb.NOP : LOAD | (CLOCK << 6) | 0,
    IS_NRF52 ? thumb.NOP : thumb.LDR | (0 << 3) | 0,
    LOAD | (LAST_TIME << 6) | 1,
    STORE | (LAST_TIME << 6) | 0,
    thumb.SUBS | (IS_NRF52 ? 1 << 6 : 1 << 3) | 5, // r5 = r0 - r1, or r1 - r0
    IS_NRF52 ? thumb.NOP : thumb.LSLS_NUMBER | (8 << 6) | (5 << 3) | 5,
    IS_NRF52 ? thumb.NOP : thumb.LSRS_NUMBER | (14 << 6) | (5 << 3) | 5,
    LOAD | (READINGS << 6) | 7,
    thumb.MOVS | (4 << 3) | 6, // r6 = r4

    // For each pin, with r6 a word further on:
    thumb.LDR | (PINS << 6) | (6 << 3) | 0,
    LOAD | (READER << 6) | 1,
    thumb.BLX | (1 << 3), // r1 is the double's upper half. A reading's lower half, r0, is 0.
    thumb.CMP_NUMBER | (1 << 8) | 0,
    thumb.BLE | 6, // It stays 0 if that is not positive.
    thumb.LSRS_NUMBER | (20 << 6) | (1 << 3) | 2, // r2 = the exponent
    thumb.SUBS_NUMBER | (2 << 8) | 1, // r2 -= 1
    thumb.LSLS_NUMBER | (20 << 6) | (2 << 3) | 0, // r0 = r2 << 20
    thumb.SUBS | (0 << 6) | (1 << 3) | 0, // r0 = r1 - r0: the mantissa, with its leading 1
    thumb.MOVS_NUMBER | (1 << 8) | SHIFT,
    thumb.SUBS | (2 << 6) | (1 << 3) | 1, // r1 -= r2
    thumb.LSRS | (1 << 3) | 0, // r0 >>= r1
    thumb.STR | (READINGS << 6) | (6 << 3) | 0,
    thumb.ADDS_NUMBER | (6 << 8) | 4,
    thumb.SUBS | (4 << 6) | (6 << 3) | 0, // r0 = r6 - r4
    thumb.CMP_NUMBER | (0 << 8) | (4 * PIN_COUNT),
    thumb.BLT | (-18 & 0xff),

    LOAD | (NEXT_FRAME << 6) | 2,
    LOAD | (PERIOD << 6) | 6,
    LOAD | (OVERDUE << 6) | 3,
    thumb.ADDS | (5 << 6) | (3 << 3) | 3, // r3 += r5
    thumb.B | 26, // To the loop's test.

    // For each sample that was due r3 ago:
    LOAD | (READINGS << 6) | 1,
    thumb.SUBS | (1 << 6) | (7 << 3) | 0, // r0 = r7 - r1
    thumb.MULS | (3 << 3) | 0, // r0 *= r3
    thumb.SDIV_R0,
    thumb.SDIV_INTO_R0 | 5, // r0 /= r5
    thumb.ADDS | (1 << 6) | (0 << 3) | 0, // r0 += r1
    STORE_IN_FRAME | 0,
    LOAD | ((READINGS + REF_WORD) << 6) | 0,
    STORE_IN_FRAME | (REF_WORD << 6) | 0,
    LOAD | ((READINGS + THERMISTOR_WORD) << 6) | 0,
    STORE_IN_FRAME | (THERMISTOR_WORD << 6) | 0,
    LOAD | (MADE_UP << 6) | 1,
    thumb.CMP | (6 << 3) | 3, // It is made up if it was due over a period ago...
    thumb.BLE | 5,
    thumb.LSRS_NUMBER | (1 << 6) | (6 << 3) | 0,
    thumb.ADDS | (6 << 6) | (0 << 3) | 0,
    thumb.CMP | (0 << 3) | 5, // ...between readings over one and a half apart.
    thumb.BLE | 1,
    thumb.ADDS_NUMBER | (1 << 8) | 1,
    STORE | (MADE_UP << 6) | 1,
    STORE_IN_FRAME | ((FRAME_WORDS - 1) << 6) | 1,
    thumb.ADDS_NUMBER | (2 << 8) | (2 * FRAME_WORDS),
    LOAD | (RING_END << 6) | 0,
    thumb.CMP | (0 << 3) | 2,
    thumb.BLT | 0,
    LOAD | (RING_START << 6) | 2,
    thumb.SUBS | (6 << 6) | (3 << 3) | 3, // r3 -= r6
    thumb.CMP_NUMBER | (3 << 8) | 0,
    thumb.BGT | (-30 & 0xff),

    STORE | (NEXT_FRAME << 6) | 2,
    STORE | (OVERDUE << 6) | 3,
    thumb.POP_R3_TO_R7,
  ];
}

/** Takes the CO2 channel's present reading. Gives why it cannot run, or "". */
export function startPortable(ringAddress: number, co2: number): string {
  // Held by a name, since Espruino frees a built-in's variable after each use.
  const reader = analogRead;
  code = new Uint16Array(machineCode());
  state = new Int32Array(PINS + PIN_COUNT);
  state.set([
    peek32(E.getAddressOf(reader, false)),
    ringAddress,
    ringAddress + 2 * RING_WORDS,
    ringAddress,
    PERIOD_TICKS,
    co2,
  ]);
  for (let at = 0; at < PIN_COUNT; at++) state[PINS + at] = scannedPin(at) as unknown as number;
  const task = {
    type: "EXEC",
    ptr: E.getAddressOf(code, true) + 1,
    userdata: E.getAddressOf(state, true),
    time: READING_MS,
    interval: READING_MS,
  };
  if (!(task.ptr > 1 && task.userdata)) return "fragmented";
  if ((peek32(E.getAddressOf(reader, false) + 4) & 0xffff) !== PIN_TO_DOUBLE) return "version";
  if (!IS_NRF52) state[CLOCK] = SYSTICK_VALUE;
  state[LAST_TIME] = IS_NRF52 ? getTime() * TICKS_A_SECOND : peek32(SYSTICK_VALUE);
  timer = global.require("timer").add(task);
  return "";
}

export function stopPortable(): void {
  if (timer >= 0) global.require("timer").remove(timer);
  timer = -1;
}
