// Holds each breath until it is over, and joins to it the swings that were only part of it.
import { max, min } from "../../hal/maths";
import { BLOCK_MS } from "../vocabulary";
import type { Block } from "../signal/block";
import { VENTILATION, WASHED, fullLevelMmHg, judgeSwing, lastCompressionMs, leftBehind } from "./judge";
import {
  LONGEST_COMPRESSION_MS,
  LONGEST_HEARTBEAT_MS,
  NEAR_ALVEOLAR,
  SHORTEST_BREATH_MS,
} from "./physiology";
import { forgetRate, periodAfter } from "./rate";
import type { Breath } from "./results";
import { forgetRhythm } from "./rhythm";
import {
  STEP_DELAY_MS,
  STEP_MS,
  adaptSwings,
  followSwings,
  lowestMmHg,
  openSwing,
  resumeSwings,
  type Swing,
} from "./swings";

/** The held breath's first swing, and the last that was part of its plateau. */
let first: Swing | undefined;
let last: Swing;
let etco2MmHg = 0;
let fico2MmHg = NaN;
let showsVentilation = false;

let ready: Breath | undefined;
let ventilatedMs = -Infinity;
let endTidalMs = 0;
let periodMs = NaN;
let noiseMmHg = 0;
let swingEndMs = 0;
let isLost = true;
/** What lies between these was hidden by the last blink, or is too near it to be timed. */
let blinkFromMs = -Infinity;
let blinkToMs = -Infinity;

/** For when what came before is no guide. */
export function forgetBreaths(): void {
  first = undefined;
  isLost = true;
  forgetRhythm();
  forgetRate();
}

export function skipBlink(block: Block): void {
  if (block.endMs - BLOCK_MS > blinkToMs) blinkFromMs = block.endMs - (BLOCK_MS + STEP_DELAY_MS);
  blinkToMs = block.endMs + 2 * STEP_MS;
}

function release(opening: Swing, isWashedOut: boolean): void {
  const isEndHidden = last.endTidalMs < blinkToMs && last.endMs > blinkFromMs;
  // Then the rhythm says where in the blink it lay.
  endTidalMs = isEndHidden ? min(blinkToMs, max(blinkFromMs, endTidalMs + (periodMs | 0))) : last.endTidalMs;
  ready = {
    endTidalMs: endTidalMs,
    etco2MmHg: isEndHidden ? NaN : etco2MmHg,
    fico2MmHg: fico2MmHg,
    periodMs: periodMs,
  };
  // After ripples, a low level may be no more than the gas ebbing away.
  if (showsVentilation && isWashedOut && last === opening) ventilatedMs = max(ventilatedMs, endTidalMs);
  first = undefined;
}

function begin(swing: Swing, verdict: number): void {
  const troughMmHg = swing.troughMmHg;
  const lowMs = swing.startMs - swingEndMs;
  // A breath that was joined on its way has shown neither its inspired level nor its upstroke.
  const isJoined =
    swing.troughFlatness !== swing.troughFlatness &&
    !(lowMs > SHORTEST_BREATH_MS && troughMmHg < WASHED * swing.topMmHg);
  // A blink can only make the inspired level read high.
  const isHidden =
    blinkToMs > swingEndMs && blinkFromMs < swing.startMs && !(troughMmHg < fico2MmHg + noiseMmHg);
  // An inspiration of under three steps is over before one of them can show its level.
  fico2MmHg = lowMs < 3 * STEP_MS || isJoined || isHidden ? NaN : troughMmHg;
  etco2MmHg = swing.topMmHg;
  showsVentilation = verdict === VENTILATION;
  if (showsVentilation) ventilatedMs = swing.startMs;
  first = last = swing;
  periodMs = periodAfter(
    isJoined ? NaN : swing.startMs,
    swing.startMs < blinkToMs && swing.startMs > blinkFromMs,
    // A blink hides no breath whose phases both outlast it.
    min(lowMs, swing.widthMs) > blinkToMs - blinkFromMs ? -Infinity : blinkToMs,
    lastCompressionMs(),
  );
}

function considerSwing(swing: Swing): void {
  const verdict = judgeSwing(swing, noiseMmHg, blinkToMs);
  if (verdict) {
    if (first) release(first, verdict === VENTILATION);
    begin(swing, verdict);
  } else if (first && swing.topMmHg > NEAR_ALVEOLAR * etco2MmHg) {
    etco2MmHg = max(etco2MmHg, swing.topMmHg);
    last = swing;
  }
  swingEndMs = swing.endMs;
}

/** A breath is over once it is washed out, or has stayed under half its height for longer than a heartbeat. */
function releaseIfOver(opening: Swing, block: Block): void {
  const afterMs = block.endMs - STEP_DELAY_MS - last.endMs;
  // It may yet turn out to be the start of a fault, and a round swing may be one of a run of compressions.
  if (afterMs < (last.widthMs > LONGEST_COMPRESSION_MS ? SHORTEST_BREATH_MS : LONGEST_COMPRESSION_MS)) return;
  const troughMmHg = opening.troughMmHg;
  const sizeMmHg = etco2MmHg - troughMmHg;
  if (lowestMmHg() < troughMmHg + sizeMmHg / 4) release(opening, true);
  else if (afterMs > LONGEST_HEARTBEAT_MS && block.meanMmHg < troughMmHg + sizeMmHg / 2)
    release(opening, false);
}

/** A slow breath's plateau may outlast the alarm's timeout, so its inspiration counts before the breath is over. */
function noteInspiration(nowMs: number): void {
  const rise = openSwing();
  if (
    rise &&
    rise.startMs > max(blinkToMs, nowMs - (LONGEST_HEARTBEAT_MS + 1000)) &&
    rise.startMs < nowMs - LONGEST_HEARTBEAT_MS &&
    rise.topMmHg - rise.troughMmHg > fullLevelMmHg() &&
    leftBehind(rise, noiseMmHg) < WASHED
  )
    ventilatedMs = rise.startMs;
}

/** Once for each trusted block. Gives the breath that has become certain, if one has. */
export function followBreaths(block: Block): Breath | undefined {
  const nowMs = block.endMs;
  noiseMmHg = block.noiseMmHg;
  if (block.trustedBlocks === 1 || isLost) {
    resumeSwings(block.tenths, nowMs - BLOCK_MS, isLost);
    if (isLost) {
      adaptSwings(noiseMmHg);
      swingEndMs = nowMs - BLOCK_MS;
      // An earlier blink hid nothing of the swings that start here.
      blinkToMs = -Infinity;
    }
    isLost = false;
  }
  ready = undefined;
  followSwings(nowMs, considerSwing);
  if (first && !ready) releaseIfOver(first, block);
  // Not in the blocks that have the spectrum to work on.
  if (nowMs % 1000 === 3 * BLOCK_MS) {
    adaptSwings(noiseMmHg);
    noteInspiration(nowMs);
  }
  return ready;
}

/** When an inspiration last showed ventilation. */
export function lastInspirationMs(): number {
  return ventilatedMs;
}

/** NaN if it is not known. */
export function breathPeriodMs(): number {
  return periodMs;
}
