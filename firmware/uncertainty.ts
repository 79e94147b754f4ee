// A running bound on the error, meant to hold 95 % of the time, and the figures that it withholds.
import { abs, max, min } from "../hal/maths";
import {
  CALIBRATION_MMHG,
  CALIBRATION_SHARE,
  MEASURED_PARTING,
  PARTING,
  UNMEASURED,
  gasDoubtOf,
} from "./allowances";
import { LIGHT_CHANGED, NO_BREATH } from "./bits";
import type { Calibration } from "./config/calibration";
import type { Settings } from "./config/settings";
import { steerGain } from "./gain";
import { HAS_HEATER, HAS_THERMISTOR } from "./options";
import type { Inspected, Levels } from "./signal/block";
import { perRatioMmHg } from "./signal/curve";
import { darkDoubt, leastLight } from "./signal/dark";
import { driftDoubt, driftGain, fogDoubt } from "./signal/drift";
import type { State, Trust } from "./state";

const LIMIT_MMHG = 4;
const LIMIT_SHARE = 0.1;
const UNSURE_DOUBT = 0.017;
/** The noise is in the level itself, and in the dark levels and the zero. */
const NOISES = 1.5;
/** Water that comes and goes on the windows changes faster than inspirations can follow. */
const WET = 0.05;
/** A breath was measured some seconds before it is reported. So a doubt fades, by this much a second. */
const FADING = 0.85;
/** A fall of the reference counts this many times as much for fog as for an offset. */
const SUSPECTED = 2.5;
/** If this much is real, an EtCO2 is nearly 5 mmHg off. */
const CHANGED_LIGHT = 0.021;
/** Only fresh gas or a zero ends a doubt about the light, so one that lasts is named. */
const LASTING_S = 90;

const trust: Trust = { doubt: 0, isUnsure: false, alarm: 0, uncertaintyMmHg: NaN, withheld: "" };
let cause = "";
let dark = 0;
/** It fades, as the doubt does. */
let coldFog = 0;
let withheldS = 0;
let gasDoubt = 0;
/** A build that lacks a part would withhold nearly everything, so but for cold fog it only states the uncertainty. */
let mayWithhold = false;

export function weighGases(settings: Settings, calibration: Calibration): void {
  gasDoubt = gasDoubtOf(settings, calibration.fields);
}

export function gasPercent(): number {
  return (100 * gasDoubt + 0.5) | 0;
}

/** Once a second. It sets the levels' gain and slack too. Gives the doubt that a blink could settle. */
export function weighDoubts(
  state: State,
  levels: Levels,
  extras: Calibration["extras"],
  isBlinking: boolean,
): number {
  const head = state.head;
  const block = state.block;
  dark = darkDoubt();
  const riseK = HAS_THERMISTOR && extras.headDeciC ? head.celsius - extras.headDeciC / 10 : NaN;
  steerGain(state, levels, driftGain() * (1 + ((extras.mismatchPpm / 1e6) * riseK || 0)), dark);
  if (head.isCold) levels.slack = Infinity;
  if (block.sensorFault || levels.isBlink) return dark;
  const fog = fogDoubt(head.isCold ? max(1, levels.light) : leastLight(), isBlinking ? dark : 0);
  const drift = driftDoubt();
  const lost = fog + drift;
  const held = abs(levels.held);
  if (!head.isCold) levels.slack = held + (isBlinking ? dark : 0);
  const heat = riseK === riseK ? abs(riseK) * (extras.mismatchPpm ? MEASURED_PARTING : PARTING) : UNMEASURED;
  // A fall of the reference is an offset or fog, and not both. Fog raises a reading, and a drift lowers it.
  const doubt = heat + max(dark + drift, fog) + held + (isBlinking ? +head.isWet * WET : UNMEASURED);
  trust.doubt = max(doubt, min(trust.doubt * FADING || 0, 2 * UNSURE_DOUBT));
  if (HAS_HEATER)
    mayWithhold = isBlinking || (coldFog = max(+head.isCold * fog, coldFog * FADING)) > UNSURE_DOUBT;
  trust.isUnsure = mayWithhold && trust.doubt > UNSURE_DOUBT;
  // A doubt that is fading keeps its cause. Light is not named as lost while a blink may yet show an offset.
  if (doubt === trust.doubt)
    cause = head.isCold
      ? "warming"
      : heat > max(dark, lost)
        ? "temperature"
        : dark < max(fog / SUSPECTED, drift)
          ? "light"
          : "offset";
  // Only a blink can tell an offset from a change of light, and only inspirations can show what that does.
  if (!HAS_HEATER || !isBlinking || dark < CHANGED_LIGHT / 5) {
    const changed = isBlinking
      ? head.isCold || block.isWarmingUp || state.figures.ratePerMin
        ? 0
        : fog / 2
      : dark;
    trust.alarm = changed > (trust.alarm ? CHANGED_LIGHT / 2 : CHANGED_LIGHT) ? LIGHT_CHANGED : 0;
  }
  if (state.alarms & NO_BREATH) trust.withheld = "";
  withheldS = trust.withheld && lost > UNSURE_DOUBT ? withheldS + +(trust.withheld === "light") : 0;
  if (withheldS > LASTING_S) trust.alarm = LIGHT_CHANGED;
  // Fog that is only suspected from the reference's latest move may prove to be an offset.
  return max(dark, min(fog, 1.5 * dark));
}

/** For an EtCO2 or an oscillation's mean, with any doubt that it has just shown. True if it must be withheld. */
export function weighLevel(mmHg: number, block: Inspected, shownDoubt: number): boolean {
  const drift = max(trust.doubt, shownDoubt) * perRatioMmHg(mmHg);
  const noise = NOISES * block.noiseMmHg;
  const fixed = CALIBRATION_MMHG + (CALIBRATION_SHARE + gasDoubt) * mmHg;
  trust.uncertaintyMmHg = Math.sqrt(drift * drift + noise * noise + fixed * fixed);
  if (block.range.isAssumed) {
    trust.withheld = "uncalibrated";
    trust.uncertaintyMmHg = NaN;
  } else if (!mayWithhold || trust.uncertaintyMmHg <= max(LIMIT_MMHG, LIMIT_SHARE * (mmHg - LIMIT_MMHG))) {
    trust.withheld = "";
  } else {
    trust.withheld = drift > max(noise, fixed) ? cause : noise > fixed ? "noise" : "gas";
  }
  return !!trust.withheld;
}

/**
 * What a withheld level counts as for a high alarm: the least that it can be, or the most if that alarm is active.
 * `raised` is any bound that its inspiration gives, which misses about half of a dark level's error.
 */
export function alarmLevel(mmHg: number, isActive: number, raised: number): number {
  // A sensor that has met no gas has no levels.
  if (!trust.uncertaintyMmHg) return NaN;
  const slopeMmHg = perRatioMmHg(mmHg);
  return isActive
    ? mmHg + trust.doubt * slopeMmHg || Infinity
    : mmHg * (1 - CALIBRATION_SHARE - gasDoubt) - min(trust.doubt, raised + dark / 2) * slopeMmHg;
}

export function currentTrust(): Trust {
  return trust;
}
