// The sampler that touches no register: Espruino's timer calls Espruino's own analogRead. A callback in JavaScript
// would wait behind other code, and take a sixth of the processor, so this one is machine code in the interrupt.
// That timer can be some percent off, so the readings are timed, and the samples interpolated between them.
import { FULL_SCALE, HAS_THERMISTOR, IS_NRF52, WAVE_HZ } from "../build";
import { FRAME_WORDS, REF_WORD, RING_WORDS, THERMISTOR_WORD, scannedPin } from "./ring";
import * as thumb from "./thumb";

/** Espruino's unit of time, on both chips. */
const TICKS_A_SECOND = 1 << 20;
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
const PINS = 11;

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
    LOAD | (LAST_TIME << 6) | 1,
    STORE | (LAST_TIME << 6) | 0,
    thumb.SUBS | (1 << 6) | (0 << 3) | 5, // r5 = r0 - r1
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

/** Takes the CO2 channel's present reading. False if this interpreter's analogRead is not the one that it knows. */
export function startPortable(ringAddress: number, co2: number): boolean {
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
    time: 1000 / WAVE_HZ,
    interval: 1000 / WAVE_HZ,
  };
  const isKnown = (peek32(E.getAddressOf(reader, false) + 4) & 0xffff) === PIN_TO_DOUBLE;
  state[LAST_TIME] = getTime() * TICKS_A_SECOND;
  if (isKnown && ringAddress && task.ptr > 1 && task.userdata) timer = global.require("timer").add(task);
  return isKnown;
}

/** The Pico's time follows an RC oscillator that can be 10 % off. Espruino compares that with its crystal. */
export function trimPortable(): void {
  if (!IS_NRF52) state[PERIOD] = (PERIOD_TICKS * E.getRTCPrescaler(true)) / E.getRTCPrescaler(false) + 0.5;
}

export function stopPortable(): void {
  if (timer >= 0) global.require("timer").remove(timer);
  timer = -1;
}
