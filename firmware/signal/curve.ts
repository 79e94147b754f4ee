// The calibration curve as a table, with the compensation folded in so that neither costs a sample anything.
import { lookUp, sum } from "../../hal/maths";
import type { Calibration } from "../config/calibration";
import { BLOCK_SAMPLES } from "../options";
import { CURVE_SEGMENTS } from "../vocabulary";
import type { Inspected } from "./block";
import { compensate } from "./compensation";

/** Room air's place. Noise and a drifted zero lie below it. */
export const AIR_PLACE = 100;
const TABLE_SIZE = 520;
const ASSUMED_RANGE_MMHG = 150;
const EXTRAPOLATION = 1.12;

/** CO2 in tenths of a mmHg, at equal steps of absorbance. */
const table = new Int16Array(TABLE_SIZE);
const tenths = new Int16Array(BLOCK_SAMPLES);
const block = { endMs: 0, trustedBlocks: 0, noiseMmHg: 0, fault: 0, tenths: tenths } as Inspected;
let curve: ArrayLike<number>;
let segmentsToDark: number;
/** The curve's first point at or above the last level asked about. The next is seldom far off. */
let reached = 1;

function rangeMmHg(calibration: Calibration): number {
  return calibration.fields.rangeDeciMmHg / 10 || ASSUMED_RANGE_MMHG;
}

/** A short range needs fewer steps, which leaves room on both sides for a noisy sensor's swings. */
export function stepsInSpan(calibration: Calibration): number {
  return rangeMmHg(calibration) > 50 ? 400 : 160;
}

/** How far a change of the ratio by the whole of itself would move this level, at the curve's slope there. */
export function perRatioMmHg(mmHg: number): number {
  while (reached > 1 && curve[reached - 1] >= 100 * mmHg) reached--;
  while (reached < CURVE_SEGMENTS && curve[reached] < 100 * mmHg) reached++;
  return ((curve[reached] - curve[reached - 1]) / 100) * (segmentsToDark - reached + 0.5);
}

/** It takes about a fifth of a second. */
export function buildTable(calibration: Calibration): void {
  curve = calibration.curveCentiMmHg;
  segmentsToDark = (CURVE_SEGMENTS * 1e6) / calibration.fields.spanPpm;
  const steps = stepsInSpan(calibration) / CURVE_SEGMENTS;
  let place = 0;
  for (let segment = 0; segment < CURVE_SEGMENTS; segment++) {
    const from = 10 * compensate(curve[segment] / 100);
    const slope = (10 * compensate(curve[segment + 1] / 100) - from) / steps;
    const start = AIR_PLACE + segment * steps;
    const end = segment + 1 < CURVE_SEGMENTS ? start + steps : TABLE_SIZE;
    // The offset makes the array round to nearest, below zero too.
    for (let entry = from + (place - start) * slope + 32768.5; place < end; entry += slope) {
      table[place++] = (entry | 0) - 32768;
    }
  }
  const topMmHg = compensate(rangeMmHg(calibration));
  block.range = {
    topMmHg: topMmHg,
    limitMmHg: topMmHg * EXTRAPOLATION,
    perLightMmHg: perRatioMmHg(0),
    isAssumed: !calibration.fields.rangeDeciMmHg,
  };
}

/** It returns the same object each time, with only its waveform brought up to date. */
export function readCurve(places: Int16Array, lowest: number, highest: number): Inspected {
  lookUp(places, tenths, table);
  block.meanMmHg = sum(tenths) / (10 * BLOCK_SAMPLES);
  if (lowest >= 0 && lowest <= highest && highest < TABLE_SIZE) {
    block.lowMmHg = table[lowest | 0] / 10;
    block.highMmHg = table[highest | 0] / 10;
  } else {
    block.lowMmHg = block.highMmHg = NaN;
    block.meanMmHg = lowest < 0 ? (table[0] / 10) * (1 - lowest / AIR_PLACE) : block.range.limitMmHg;
  }
  return block;
}
