// The patient's alarm conditions, evaluated once a second.
import type { Settings } from "../config/settings";
import type { Figures } from "../figures";
import type { State } from "../state";
import { ETCO2_HIGH, ETCO2_LOW, ETCO2_RISE, NO_BREATH, RATE_HIGH, RATE_LOW, REBREATHING } from "../bits";

/** A breath is reported a little after its end-tidal instant. */
const REPORT_DELAY_MS = 700;
/** The patient's own baseline is the mean EtCO2 of the first minute of breathing. */
const BASELINE_S = 60;
/** After this long without ventilation, the next breaths may be someone else's. */
const NEW_PATIENT_MS = 120000;

/** When ventilation was last shown, moved on by any time spent blind. */
let silentSinceMs = 0;
let baselineSumMmHg = 0;
let baselineS = 0;
let limitsPassed = 0;
let oneSecondAgo = 0;
let twoSecondsAgo = 0;

export function restartBaseline(): void {
  baselineSumMmHg = baselineS = 0;
}

export function restartSilence(nowMs: number): void {
  silentSinceMs = nowMs;
}

/**
 * A level that is too uncertain to show may still be plainly too high. Takes the least that each can be, or the most
 * while its alarm is active, so that doubt neither starts an alarm nor ends one.
 */
export function surelyPassed(etco2MmHg: number, fico2MmHg: number, limits: Settings): number {
  return (
    (etco2MmHg > limits.etco2HighMmHg ? ETCO2_HIGH : 0) | (fico2MmHg > limits.fico2HighMmHg ? REBREATHING : 0)
  );
}

function compareWithLimits(figures: Figures, isOscillating: boolean, limits: Settings): number {
  const etco2MmHg = figures.etco2MmHg;
  let passed = figures.surelyPassed | (etco2MmHg > limits.etco2HighMmHg ? ETCO2_HIGH : 0);
  if (isOscillating) {
    // Airway CO2 is diluted alveolar gas: a low mean says nothing, but a high one is a lower bound.
    return figures.meanMmHg > limits.etco2HighMmHg ? ETCO2_HIGH : passed;
  }
  if (etco2MmHg < limits.etco2LowMmHg) passed |= ETCO2_LOW;
  if (figures.ratePerMin > limits.rateHigh + 0.5) passed |= RATE_HIGH;
  if (figures.ratePerMin < limits.rateLow - 0.5) passed |= RATE_LOW;
  if (figures.fico2MmHg > limits.fico2HighMmHg) passed |= REBREATHING;
  if (baselineS < BASELINE_S) {
    if (etco2MmHg) {
      baselineSumMmHg += etco2MmHg;
      baselineS++;
    }
  } else if (etco2MmHg > baselineSumMmHg / BASELINE_S + limits.riseMmHg) {
    passed |= ETCO2_RISE;
  }
  return passed;
}

export function patientAlarms(state: State, settings: Settings): number {
  // A limit alarm starts after three seconds past the limit, and ends after three within it.
  const now = compareWithLimits(state.figures, state.ventilation.isOscillating, settings);
  limitsPassed = (now & oneSecondAgo & twoSecondsAgo) | (limitsPassed & (now | oneSecondAgo | twoSecondsAgo));
  twoSecondsAgo = oneSecondAgo;
  oneSecondAgo = now;

  // The clock is stopped, not reset: a fault that comes and goes must not hide an apnoea for ever. It runs on
  // through blinks, missed samples and glitches, since no urgent alarm of their own would sound in its place.
  const block = state.block;
  if (state.ventilation.ventilatedMs > silentSinceMs) silentSinceMs = state.ventilation.ventilatedMs;
  if (block.fault || block.isWarmingUp) silentSinceMs += 1000;
  const silentMs = block.endMs - silentSinceMs;
  if (silentMs > NEW_PATIENT_MS) restartBaseline();
  return silentMs > settings.noBreathS * 1000 + REPORT_DELAY_MS ? limitsPassed | NO_BREATH : limitsPassed;
}
