// The airway pressure of each breath, and of a run of breaths or of oscillation.
import type { Span } from "../../signal/gaps";
import { isSpreadOver, mean, median, quantile, rounded } from "../../signal/statistics";
import { REACH_S } from "../breath-windows";
import { figuresOf } from "../oscillation/oscillation";
import type { Second } from "../oscillation/seconds";
import { crossing, extremeIndex, meanLevel, quiet, slice, stretchAt, timeAt, type Stretch } from "../signal";

export interface Pressures {
  /** Medians of the breaths. The peak is of a ventilator's, if there are any among an infant's own. */
  peakPressureCmH2O: number | null;
  peepCmH2O: number | null;
  /** The mean of the samples. */
  meanPressureCmH2O: number | null;
  /** An oscillation's, from trough to peak. */
  amplitudeCmH2O: number | null;
}

type BreathPressure = Span & { peakCmH2O: number; peepCmH2O: number; isOpen: boolean };

/** PEEP is the median over this share of a breath, before an inspiration. A dip that triggers one hardly moves it. */
const PEEP_SHARE = 0.15;
const LEAST_DRIVE_CMH2O = 3;
const MOST_READ = 997;
const NOISE_CMH2O = 0.1;
const PEAK_IN_NOISES = 3;
/** An open tube's pressure stays within this, whatever the breaths do. */
const OPEN_CMH2O = 0.8;

const isOpen = (values: Float64Array): boolean => values.every((cmH2O) => Math.abs(cmH2O) < OPEN_CMH2O);

/** Whether the monitor's tube is off, or the monitor stuck. A steady CPAP has some noise. */
export const isDead = ({ values }: Stretch): boolean =>
  values.every((cmH2O) => cmH2O === values[0]) || isOpen(quiet(values, 1, NOISE_CMH2O, values.length).values);

/** What would drive a leak: nothing, a CPAP, or a ventilator's breaths. Null without a pressure. */
export function driveOf(pressure: Stretch[]): "none" | "steady" | "varying" | null {
  const some = pressure.flatMap(({ values }) => [
    ...values.filter((_, i) => isSpreadOver(i, MOST_READ / values.length)),
  ]);
  const [low, high] = [quantile(some, 0.05), quantile(some, 0.95)];
  return pressure.length === 0
    ? null
    : high - low > LEAST_DRIVE_CMH2O
      ? "varying"
      : low > OPEN_CMH2O
        ? "steady"
        : "none";
}

function upstrokeOf(breath: Stretch): number {
  const { values } = breath;
  const peak = extremeIndex(values, 0, values.length - 1, 1);
  const low = quantile(values, 0.2);
  return timeAt(breath, crossing(values, peak, 0, low + 0.1 * (values[peak] - low)) || 0);
}

/**
 * Under a steady flow the pressure climbs until the valve opens, between the highest sample and the next. This is what
 * it gains by then: in half a step, or as the next two samples' decay shows.
 */
function lastClimb(values: Float64Array, peak: number, restCmH2O: number): number {
  const climb = Math.min(...[0, 1, 2].map((back) => values[peak - back] - values[peak - back - 1]));
  if (!(climb > 0 && values[peak] - values[peak + 2] > 4 * climb)) return 0;
  const [first, second] = [1, 2].map((on) => Math.max(0, values[peak + on] - restCmH2O));
  const [left, kept] = [first / (values[peak] + climb - restCmH2O), second / first];
  return climb * (kept > 0 && kept < 1 ? median([0, 1 - Math.log(left) / Math.log(kept), 1]) : 0.5);
}

/** A flow's cycle ends as the next inspiration begins. An end-tidal instant may come after that, hence `earlierS`. */
export function ofBreath(pressure: Stretch[], { startS, endS }: Span, earlierS = 0): BreathPressure[] {
  const stretch = stretchAt(pressure, startS - earlierS);
  if (!stretch || stretch !== stretchAt(pressure, endS - earlierS)) return [];
  const breath = slice(stretch, startS - earlierS, endS - earlierS);
  const { values, noise } = quiet(breath.values, 1, NOISE_CMH2O, breath.values.length / 20);
  const risesS = earlierS ? upstrokeOf({ ...breath, values }) : endS;
  const peepCmH2O = median(slice(stretch, risesS - PEEP_SHARE * (endS - startS), risesS).values);
  const peak = extremeIndex(values, 0, values.length - 1, 1);
  const climb = lastClimb(values, peak, peepCmH2O);
  // The highest sample of a plateau is the one with the most noise on it.
  const top = values.filter((value) => value >= values[peak] - PEAK_IN_NOISES * noise);
  const peakCmH2O = climb > 0 ? values[peak] + climb : mean(top);
  return [{ startS, endS, peakCmH2O, peepCmH2O, isOpen: isOpen(values) }];
}

/** Without a flow, a breath runs from one end-tidal instant to the next. */
export const ofInstants = (pressure: Stretch[], breathsS: number[]): BreathPressure[] =>
  breathsS.flatMap((endS, i) => {
    const startS = breathsS[i - 1];
    return endS - startS < REACH_S ? ofBreath(pressure, { startS, endS }, 0.1 * (endS - startS)) : [];
  });

export function pressuresOf(samples: Stretch[], breaths: BreathPressure[], seconds: Second[]): Pressures {
  const driven = breaths.filter(({ peakCmH2O, peepCmH2O }) => peakCmH2O - peepCmH2O > LEAST_DRIVE_CMH2O);
  const peaks = (driven.length > 0 ? driven : breaths).map(({ peakCmH2O }) => peakCmH2O);
  const { max, min } = figuresOf(seconds);
  return {
    peakPressureCmH2O: rounded(median(peaks), 2),
    peepCmH2O: rounded(median(breaths.map(({ peepCmH2O }) => peepCmH2O)), 2),
    meanPressureCmH2O: rounded(meanLevel(samples), 2),
    amplitudeCmH2O: rounded((max ?? NaN) - (min ?? NaN), 2),
  };
}
