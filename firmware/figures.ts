// The numbers now in force. NaN means not known: it fails every comparison, so it raises no alarm.
import { max, min, sum } from "../hal/maths";
import type { Settings } from "./config/settings";
import type { Inspected, Range } from "./signal/block";
import type { Breath, Ventilation } from "./ventilation";

export interface Figures {
  /** The last breath's. */
  etco2MmHg: number;
  fico2MmHg: number;
  ratePerMin: number;
  /** EtCO2 over the period in the settings. */
  shownEtco2MmHg: number;
  uncertaintyMmHg: number;
  /**
   * The last second's mean under oscillation, for the alarms. If it was withheld, the least that it can be, or the most
   * while `etco2-high` is active.
   */
  meanMmHg: number;
  /** If the last breath's levels were withheld: the high limits that it surely passed, or may have if they are alarming. */
  surelyPassed: number;
}

const LONGEST_AVERAGE_S = 20;
/** A breath's figures stand until this many more are overdue, and for 5 s at least. */
const STALE_PERIODS = 3;
const STALE_MS = 5000;

const figures: Figures = {
  etco2MmHg: NaN,
  fico2MmHg: NaN,
  ratePerMin: NaN,
  shownEtco2MmHg: NaN,
  uncertaintyMmHg: NaN,
  meanMmHg: NaN,
  surelyPassed: 0,
};
const secondSums = new Float32Array(LONGEST_AVERAGE_S);
const secondCounts = new Uint16Array(LONGEST_AVERAGE_S);
let second = 0;
let averagingS = 1;
let staleMs = 0;
let blinkMs = -Infinity;
let standsIn = false;
let wasOscillating = false;

function forgetBreath(): void {
  figures.etco2MmHg = figures.fico2MmHg = figures.ratePerMin = figures.shownEtco2MmHg = NaN;
  figures.surelyPassed = 0;
}

function noteBreath(breath: Breath, range: Range, settings: Settings): void {
  // What a blink has hidden leaves the last figure standing, so that no alarm ends for it.
  const followsBlink = breath.endTidalMs - blinkMs < (breath.periodMs || 0);
  figures.ratePerMin = 60000 / breath.periodMs;
  if (breath.fico2MmHg === breath.fico2MmHg || !followsBlink) figures.fico2MmHg = max(0, breath.fico2MmHg);
  const overdueMs = STALE_MS + STALE_PERIODS * (breath.periodMs || Infinity);
  staleMs = breath.endTidalMs + min(settings.noBreathS * 1000 + 1000, overdueMs);
  // But only for one breath, so that it cannot stand in for figures that are withheld.
  standsIn = !standsIn && !breath.etco2MmHg && followsBlink;
  if (standsIn) return;
  figures.etco2MmHg = breath.etco2MmHg > range.limitMmHg ? NaN : breath.etco2MmHg;
  if (averagingS === 1) {
    figures.shownEtco2MmHg = figures.etco2MmHg;
  } else if (figures.etco2MmHg) {
    secondSums[second] += figures.etco2MmHg;
    secondCounts[second]++;
  }
}

/** Once a block. It returns the same object each time. */
export function holdFigures(
  block: Inspected,
  ventilation: Ventilation,
  breath: Breath | undefined,
  settings: Settings,
): Figures {
  if (breath) noteBreath(breath, block.range, settings);
  if (!block.trustedBlocks) {
    if (block.isBlink) blinkMs = block.endMs;
    else forgetBreath();
  }
  if (ventilation.oscillation) figures.meanMmHg = ventilation.oscillation.meanMmHg;
  return figures;
}

function average(periodS: number): void {
  if (averagingS !== periodS || !figures.etco2MmHg) {
    averagingS = periodS;
    secondSums.fill(0);
    secondCounts.fill(0);
  }
  const count = sum(secondCounts);
  figures.shownEtco2MmHg = count ? sum(secondSums) / count : figures.etco2MmHg;
  second = (second + 1) % averagingS;
  secondSums[second] = secondCounts[second] = 0;
}

/** Once a second. */
export function ageFigures(nowMs: number, isOscillating: boolean, settings: Settings): void {
  if (nowMs > staleMs || isOscillating > wasOscillating) forgetBreath();
  wasOscillating = isOscillating;
  if (averagingS > 1 || settings.etco2PeriodS > 1) average(settings.etco2PeriodS);
}
