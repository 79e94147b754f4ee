// What the two channels' own levels say about the wiring, the source and the adapter.
import type { Readings } from "../../hal/hardware";
import { CO2_DARK, OPEN, REF_DARK, SATURATED } from "../../hal/levels";
import { min, sum, sumOfSquares } from "../../hal/maths";
import {
  ADAPTER_BLOCKED,
  ADAPTER_FOGGED,
  ADAPTER_MISSING,
  CALIBRATION_DAMAGED,
  CALIBRATION_MISSING,
  CO2_OPEN,
  REF_OPEN,
  SOURCE_DEAD,
} from "../bits";
import { DAMAGED, FACTORY, type Calibration } from "../config/calibration";
import { BLOCK_SAMPLES, CIRCUIT, HAS_HEATER } from "../options";
import type { Levels } from "./block";

/** The block cannot be used, though there is no fault to name. */
export const SPOILT = -1;
/** The slack when the light has crept by a fiftieth. An adapter moves it at once. */
export const CREEPING = 0.012;

// The reference channel's light, as a share of what it was at the last zero.
const DEAD_BELOW = 0.02;
const BLOCKED_BELOW = 0.35;
const FOGGED_BELOW = 0.75;
const MISSING_ABOVE = 1.1;
/** A cold head's fog, or a large offset, costs the figures and need cost no more. */
const COLD_FOG_ABOVE = 0.15;
const CO2_LEAST = (OPEN + CO2_DARK) / 2;
const REF_LEAST = (OPEN + REF_DARK) / 2;

/** One reference level serves the whole block, so the light must not have moved by more than this share... */
const LARGEST_STEP = 0.007;
/** ...beyond this many times the usual power of its noise and hum. */
const UNSTEADY_POWER = 4;
const POWER_MEMORY_BLOCKS = 8;

let fullLight: number;
let calibrationFault: number;
/** The factory's line is for one sensor. Light that has never matched it means another. */
let isSensorUnknown: boolean;
let isInOrder = false;
let usualPower = 0;
let mostPower: number;
/** A bit for each channel that did not move in the last block. */
let stillBefore = 0;
let co2Before = 0;

export function designChannelLimits(calibration: Calibration, zeroLight: number): void {
  fullLight = zeroLight;
  calibrationFault =
    calibration.state === DAMAGED
      ? CALIBRATION_DAMAGED
      : calibration.extras.circuit === CIRCUIT
        ? 0
        : CALIBRATION_MISSING;
  isSensorUnknown = calibration.state === FACTORY;
  isInOrder = false;
}

function wiringFault(open: number, level: number, least: number, isFrozen: number): number {
  if (level < least) return level > OPEN / 2 ? open : open << 1;
  return level > SATURATED ? open << 2 : isFrozen && open << 3;
}

function lightFault(light: number, slack: number): number {
  // Without a calibration the light is a share of the prototype's, which is far brighter.
  if (light < (calibrationFault ? DEAD_BELOW / 2 : DEAD_BELOW)) return SOURCE_DEAD;
  if (calibrationFault) return calibrationFault;
  if (
    HAS_HEATER && slack > CREEPING ? light > COLD_FOG_ABOVE : light > FOGGED_BELOW && light < MISSING_ABOVE
  ) {
    isSensorUnknown = false;
    return 0;
  }
  if (isSensorUnknown) return CALIBRATION_MISSING;
  return light > 1 ? ADAPTER_MISSING : light < BLOCKED_BELOW ? ADAPTER_BLOCKED : ADAPTER_FOGGED;
}

function nameFault(readings: Readings, levels: Levels, co2Power: number, refPower: number): number {
  const still = (co2Power ? 0 : 1) | (refPower ? 0 : 2);
  // A live channel always has some noise, but a quiet one can stand still for one block.
  const frozen = still & stillBefore;
  stillBefore = still;
  // One CO2 reading may be mostly noise. The reference is quiet, and its mean would hide a fault's start.
  const ref = readings.ref[BLOCK_SAMPLES - 1];
  const fault =
    wiringFault(CO2_OPEN, sum(readings.co2) / BLOCK_SAMPLES, CO2_LEAST, frozen & 1) |
      wiringFault(REF_OPEN, ref, REF_LEAST, frozen & 2) ||
    (levels.isBlink ? 0 : lightFault((levels.light + ref - levels.ref) / fullLight, levels.slack));
  isInOrder = !(fault | still | calibrationFault);
  if (fault || levels.isBlink) return fault;
  usualPower = usualPower || refPower;
  mostPower = UNSTEADY_POWER * usualPower + LARGEST_STEP * LARGEST_STEP * fullLight * fullLight;
  usualPower += (min(refPower, mostPower) - usualPower) / POWER_MEMORY_BLOCKS;
  return refPower > mostPower ? SPOILT : 0;
}

/** Gives the block's fault, SPOILT, or 0. */
export function inspectChannels(readings: Readings, levels: Levels): number {
  if (!readings.isWhole) return SPOILT;
  const co2 = readings.co2[BLOCK_SAMPLES - 1];
  const hasMoved = co2 !== co2Before;
  co2Before = co2;
  const refPower = sumOfSquares(readings.ref, levels.ref);
  const light = levels.light / fullLight;
  const isPlain =
    isInOrder &&
    hasMoved &&
    co2 > CO2_LEAST &&
    co2 < SATURATED &&
    refPower &&
    refPower < mostPower / 2 &&
    levels.ref < SATURATED &&
    light > FOGGED_BELOW &&
    light < MISSING_ABOVE;
  return isPlain ? 0 : nameFault(readings, levels, sumOfSquares(readings.co2, co2), refPower);
}
