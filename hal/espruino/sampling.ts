// Hands over whole blocks from the ring, and watches the sampler that fills it.
import {
  BLOCKS_A_SECOND,
  BLOCK_SAMPLES,
  FULL_SCALE,
  HARDWARE_SAMPLER,
  HAS_FLOW,
  HAS_PAW,
  HAS_THERMISTOR,
  IS_NRF52,
  CO2_PIN,
  REF_PIN,
  WAVE_HZ,
} from "../build";
import { abs, floor, lookUp, min } from "../maths";
import { PORTABLE_PERIOD_S, startPortable, stopPortable } from "./portable";
import {
  BLOCK_WORDS,
  CO2_WORD,
  EMPTY,
  FLOW_WORD,
  FRAME_WORDS,
  PAW_WORD,
  REF_WORD,
  RING_WORDS,
  THERMISTOR_WORD,
  WHOLE,
  WHOLE_TOLERANCE,
  SCANS_A_FRAME,
  SCAN_WORDS,
} from "./ring";
import { SAADC_PERIOD_S, startSaadc, stopSaadc } from "./saadc";
import { startStm32Adc, stopStm32Adc } from "./stm32-adc";

/** One block of both channels, in ADC counts. It is the same object each time. */
export interface Readings {
  co2: Int16Array;
  ref: Int16Array;
  /** Only in a build that has them, and only from the hardware sampler. */
  flow: Int16Array;
  paw: Int16Array;
  thermistor: number;
  /** False if samples of it are lost. */
  isWhole: boolean;
}

export interface SamplerState {
  isHardware: boolean;
  /** Why a sampler was given up, or "". */
  fallback: string;
  /** Since the start. A late one is a lone sample that was bridged. */
  lateSamples: number;
  missedSamples: number;
}

/** No sampler that works takes this long over a block... */
const STOPPED_S = 0.5;
/** ...or gets round the ring this soon. */
const LAP_S = 1.2;
// The start-up check. A breath may move the CO2 channel between analogRead and the first sample.
const CO2_TOLERANCE = 0.12 * FULL_SCALE;
const REF_TOLERANCE = 0.02 * FULL_SCALE;
const RATE_CHECK_BLOCK = 6;
/** The Pico's getTime follows an RC oscillator, which can be 10 % off. */
const RATE_TOLERANCE_FRAMES = IS_NRF52 ? 2 : 0.16 * WAVE_HZ;
const SYSTICK_ROUND_S = 0.2;
const LONGEST_BLOCK_S = 1.15 / BLOCKS_A_SECOND;

// Where the channels lie in a sorted block, after the CO2's and the reference's.
const FLOW_AT = 2 * BLOCK_SAMPLES;
const PAW_AT = HAS_FLOW ? FLOW_AT + BLOCK_SAMPLES : FLOW_AT;
const THERMISTOR_AT = HAS_PAW ? PAW_AT + BLOCK_SAMPLES : PAW_AT;

// Made first, while memory is in one piece: every sampler needs a flat string.
const ring = new Int16Array(RING_WORDS);
/** One native call sorts a block by channel, through these places. */
const places = new Uint16Array(THERMISTOR_AT + 1);
const sorted = new Int16Array(THERMISTOR_AT + 1);
const readings = {
  co2: sorted.subarray(0, BLOCK_SAMPLES),
  ref: sorted.subarray(BLOCK_SAMPLES, 2 * BLOCK_SAMPLES),
  thermistor: 0,
  isWhole: false,
} as Readings;
const state: SamplerState = { isHardware: HARDWARE_SAMPLER, fallback: "", lateSamples: 0, missedSamples: 0 };

/** The last word of the next block, and of the one before it. */
let markAt: number, takenMarkAt: number;
/** When the last block that was taken ended, and when the sampler began. */
let takenS: number, startS: number;
let lostBlocks = 0;
/** How many samples the portable sampler had made up by the last block. */
let madeUp: number;
let uncheckedBlocks = 0;
let co2Expected: number, refExpected: number;

function giveUpHardware(fault: string): void {
  state.isHardware = false;
  state.fallback = fault;
}

function startSampler(): void {
  const address = E.getAddressOf(ring.fill(EMPTY), true);
  markAt = BLOCK_WORDS - 1;
  takenMarkAt = RING_WORDS - 1;
  co2Expected = analogRead(new Pin(CO2_PIN)) * FULL_SCALE;
  if (!address) {
    giveUpHardware("fragmented");
  } else if (HARDWARE_SAMPLER && state.isHardware) {
    refExpected = analogRead(new Pin(REF_PIN)) * FULL_SCALE;
    uncheckedBlocks = RATE_CHECK_BLOCK;
    if (IS_NRF52) startSaadc(address);
    else startStm32Adc(address);
  } else {
    madeUp = 0;
    state.fallback = startPortable(address, co2Expected) || state.fallback;
  }
  takenS = startS = getTime();
}

export function startSampling(): void {
  for (let at = 0; at < BLOCK_SAMPLES; at++) {
    places[at] = at * FRAME_WORDS + CO2_WORD;
    places[BLOCK_SAMPLES + at] = at * FRAME_WORDS + REF_WORD;
    if (HAS_FLOW) places[FLOW_AT + at] = at * FRAME_WORDS + FLOW_WORD;
    if (HAS_PAW) places[PAW_AT + at] = at * FRAME_WORDS + PAW_WORD;
  }
  if (HAS_FLOW) readings.flow = sorted.subarray(FLOW_AT, PAW_AT);
  if (HAS_PAW) readings.paw = sorted.subarray(PAW_AT, THERMISTOR_AT);
  places[THERMISTOR_AT] = BLOCK_WORDS - FRAME_WORDS + THERMISTOR_WORD;
  startSampler();
}

export function stopSampling(): void {
  if (!(HARDWARE_SAMPLER && state.isHardware)) stopPortable();
  else if (IS_NRF52) stopSaadc();
  else stopStm32Adc();
}

/** The time since the last block is handed over as spoilt blocks, so that the clock stays right. */
function restart(fault: string): undefined {
  stopSampling();
  if (fault && state.isHardware) giveUpHardware(fault);
  const blocks = floor(sinceBlockS() * BLOCKS_A_SECOND + 0.5);
  lostBlocks += blocks;
  state.missedSamples += blocks * BLOCK_SAMPLES;
  startSampler();
  return undefined;
}

/** An erase holds the Pico's interrupts off for longer than SysTick's round of 0.2 s, which no clock then shows. */
export function noteErase(): void {
  if (state.isHardware || !takenS) return;
  takenS -= SYSTICK_ROUND_S;
  restart("");
}

/** What is wrong with the hardware sampler, or "". */
function checkStartUp(): string {
  if (uncheckedBlocks-- === RATE_CHECK_BLOCK) {
    const co2 = readings.co2[0];
    const ref = readings.ref[0];
    if (abs(co2 - co2Expected) < CO2_TOLERANCE && abs(ref - refExpected) < REF_TOLERANCE) return "";
    return abs(co2 - refExpected) < REF_TOLERANCE && abs(ref - co2Expected) < CO2_TOLERANCE
      ? "order"
      : "level";
  }
  if (uncheckedBlocks) return "";
  const newWords = ring.subarray(markAt).indexOf(EMPTY);
  const surplusFrames = (markAt + newWords) / FRAME_WORDS - (getTime() - startS) * WAVE_HZ + 0.5;
  return newWords > 0 && abs(surplusFrames) > RATE_TOLERANCE_FRAMES ? "rate" : "";
}

export function hasBacklog(): boolean {
  return lostBlocks > 0 || ring[markAt] !== EMPTY;
}

function takeLostBlock(): Readings {
  lostBlocks--;
  readings.isWhole = false;
  return readings;
}

function addSecondScans(): void {
  "jit";
  const start = markAt - (BLOCK_WORDS - 1) + SCAN_WORDS;
  for (let at = 0; at <= THERMISTOR_AT; at++) sorted[at] += ring[start + places[at]];
}

/** A lone sample that was made up is only late. Gives whether the block is whole. */
function countMadeUp(): boolean {
  const count = (ring[markAt] - madeUp) & 0xffff;
  madeUp += count;
  if (count > 1) state.missedSamples += count;
  else state.lateSamples += count;
  return count < 2;
}

function takeFromRing(): Readings | undefined {
  lookUp(places, sorted, ring.subarray(markAt - (BLOCK_WORDS - 1)));
  if (SCANS_A_FRAME > 1 && state.isHardware) addSecondScans();
  // The sampler passes that mark just before it comes round to this block again.
  if (ring[takenMarkAt] !== EMPTY) return restart(sinceBlockS() < LAP_S ? "rate" : "");
  if (HARDWARE_SAMPLER && state.isHardware) {
    readings.isWhole = abs(ring[markAt] - WHOLE) < WHOLE_TOLERANCE;
    if (uncheckedBlocks || !readings.isWhole) {
      const fault = readings.isWhole ? checkStartUp() : "order";
      if (fault) return restart(fault);
    }
  } else {
    readings.isWhole = countMadeUp();
  }
  if (HAS_THERMISTOR) readings.thermistor = sorted[THERMISTOR_AT];
  ring[(takenMarkAt = markAt)] = EMPTY;
  markAt = (markAt + BLOCK_WORDS) % RING_WORDS;
  // Both of an nRF52's samplers keep to the clock of getTime.
  if (!IS_NRF52) takenS = min(getTime(), takenS + LONGEST_BLOCK_S);
  else if (HARDWARE_SAMPLER && state.isHardware) takenS += BLOCK_SAMPLES * SAADC_PERIOD_S;
  else takenS += BLOCK_SAMPLES * PORTABLE_PERIOD_S;
  return readings;
}

/** The oldest block that is complete, if there is one. */
export function takeBlock(): Readings | undefined {
  if (lostBlocks) return takeLostBlock();
  if (ring[markAt] !== EMPTY) return takeFromRing();
  // The block may have ended since that look.
  return sinceBlockS() > STOPPED_S && !hasBacklog() ? restart("stopped") : undefined;
}

/** How long ago the last block that was taken ended. */
export function sinceBlockS(): number {
  return getTime() - takenS;
}

/** Whether more than the next block is due. */
export function isBehind(): boolean {
  return sinceBlockS() > STOPPED_S || lostBlocks > 1;
}

export function samplerState(): SamplerState {
  return state;
}
