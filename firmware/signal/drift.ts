// Slow changes between the channels, as inspired gas shows them: 1 % moves it by 0.4 mmHg, and an EtCO2 by 2.2.
import { abs, max, min } from "../../hal/maths";
import { ADAPTER_FOGGED, ZERO_DRIFT } from "../bits";
import { HAS_HEATER, HAS_SWITCH } from "../options";
import { ROOM_AIR_MMHG } from "../vocabulary";
import type { Inspected, Levels } from "./block";

/** With more noise than this, one inspiration's level says too little. */
const QUIET_MMHG = 2.2;
/** Each breath counts for this share of what is believed. */
const BREATH_WEIGHT = 0.2;
/** More may be rebreathing. */
const FRESH_MMHG = 0.8;
/** A fall of fresh gas shows a drift late, so it counts for more. It may be the gas's own, so it is slowly accepted. */
const MARGIN = 1.8;
const LEAST_WEIGHT = 0.005;
/** No gas holds less than no CO2, so a level below zero is drift. So much is corrected, and so much more is named. */
const MOST_TRACKED = 0.02;
const DRIFTED = 0.012;
/** The slowest breathing shows its baseline every 20 s. */
const HOLD_BLOCKS = 125;

/** Fog lowers the ratio by up to this many times the light that it takes. */
const FOGGING = 1.5;
/** An offset can hide this many times its doubt. */
const HIDDEN = 6;
/** So much is named. A build that withholds the figures can wait until the dark levels cannot explain it. */
const FOGGED = HAS_SWITCH && HAS_HEATER ? 0.036 : 0.008;
/** Lost light that leaves less fog than this is forgotten, by degrees since inspirations come late. */
const HARMLESS = 0.004;
/** A start with less of the zero's light may be a start in fog. */
const CLEAR_START = 0.95;

let zeroLight: number, clearLight: number;
/** The fog that lost light allows, that and an offset, and what inspirations show. */
let mostFog: number, explained: number, fog: number;
/** The patient's own inspired level, and what the next one counts for. */
let usualMmHg: number, weight: number;
let tracked: number, untracked: number, fault: number, heldBlocks: number;

/** For a new zero. */
export function forgetDrift(light: number): void {
  zeroLight = light;
  clearLight = mostFog = explained = fog = tracked = untracked = fault = 0;
  usualMmHg = ROOM_AIR_MMHG;
  weight = 1;
}

/** Once a second. Gives the share by which fog may have the ratio wrong. */
export function fogDoubt(light: number, dark: number): number {
  clearLight = clearLight || light > CLEAR_START * zeroLight ? max(clearLight, light) : zeroLight;
  mostFog = FOGGING * max(0, Math.log(min(clearLight, zeroLight) / light));
  explained = mostFog + HIDDEN * dark;
  return max(mostFog, (fog = min(fog, explained)));
}

export function possibleFog(): number {
  return mostFog;
}

/** By Planck's law, a source that cools raises the ratio by a tenth of the light that it loses. */
function cooled(): number {
  return max(0, 1 - clearLight / zeroLight) / 10;
}

export function driftDoubt(): number {
  return max(untracked, weight < 1 ? 0 : abs(cooled() - tracked));
}

export function driftGain(): number {
  return 1 + tracked;
}

function watchZero(fall: number): void {
  if (fall > DRIFTED) {
    fault = ZERO_DRIFT;
    untracked = 2 * DRIFTED;
    heldBlocks = HOLD_BLOCKS;
  }
}

/** It only ever raises a reading, so rebreathing is never taken for a drift. Gives how far fresh gas has fallen. */
function track(mmHg: number, perLightMmHg: number): number {
  usualMmHg = max(ROOM_AIR_MMHG, usualMmHg + (mmHg - usualMmHg) * weight);
  weight = max(LEAST_WEIGHT, weight * (1 - BREATH_WEIGHT));
  const fall = (usualMmHg - mmHg) / perLightMmHg;
  const most = MOST_TRACKED + cooled();
  tracked = max(0, min(most, tracked + (tracked < cooled() ? fall : -mmHg / perLightMmHg) * BREATH_WEIGHT));
  if (tracked === most) watchZero(fall);
  return fall;
}

function weighInspired(mmHg: number, block: Inspected, levels: Levels): void {
  const perLightMmHg = block.range.perLightMmHg;
  const rise = (mmHg - usualMmHg) / perLightMmHg;
  // A jump that lost light is far from explaining is the patient's. Of any other rise, fog takes all that it can.
  const isJump = rise > explained + 3 * mostFog + DRIFTED;
  if (!isJump) fog = max(0, min(explained, rise));
  if (min(fog, mostFog) > FOGGED + (HAS_HEATER ? levels.slack : 0)) fault = ADAPTER_FOGGED;
  if (fog + levels.held < HARMLESS)
    clearLight = min(clearLight, zeroLight) / (1 + max(0, mostFog - HARMLESS) / 4);
  if (HAS_HEATER && levels.slack > DRIFTED && !isJump) return;
  // A noisy sensor reads fresh gas higher, by its zero and its dark levels.
  if (mmHg < FRESH_MMHG + block.noiseMmHg / 2 + (tracked + fog) * perLightMmHg) {
    untracked = MARGIN * track(mmHg, perLightMmHg);
  } else {
    usualMmHg += (rise - fog) * perLightMmHg * (isJump ? 1 : BREATH_WEIGHT);
    weight = 1;
  }
}

/** Takes each breath's inspired level. Gives the doubt that it casts, or NaN for a fault. */
export function witness(mmHg: number, block: Inspected, levels: Levels): number {
  if (block.noiseMmHg < QUIET_MMHG && mmHg === mmHg) weighInspired(mmHg, block, levels);
  return fault ? NaN : max(fog, driftDoubt());
}

/** For each block. Gives the fault in force, or 0. */
export function watchBaseline(block: Inspected, levels: Levels, isUsable: boolean): number {
  if (isUsable && (fault || block.meanMmHg < 0)) {
    const mmHg = block.meanMmHg;
    if (fault === ADAPTER_FOGGED) return (fault = mmHg < usualMmHg || mostFog < FOGGED / 2 ? 0 : fault);
    // Fresh gas soon ends it, unless a slow drift has used up the correction.
    const isFresh =
      abs(block.lowMmHg) < FRESH_MMHG + min(QUIET_MMHG, block.noiseMmHg) && tracked < MOST_TRACKED;
    // A block's mean stays within 0.6 of a sample's noise. So only a lower one starts the fault, or keeps it.
    const mostMmHg = mmHg + 0.6 * block.noiseMmHg;
    heldBlocks = mostMmHg < 0 ? HOLD_BLOCKS : heldBlocks - (isFresh ? 32 : 1);
    if (heldBlocks < 0) fault = 0;
    watchZero((ROOM_AIR_MMHG - mostMmHg) / block.range.perLightMmHg - 2 * levels.slack - HARMLESS);
  }
  return fault;
}
