// Where the CO2 falls, against the starts of the inspirations.
import { durationOf } from "../../signal/gaps";
import { median } from "../../signal/statistics";
import {
  crossing,
  curveAt,
  endOf,
  extremeIndex,
  indexAt,
  stretchAt,
  timeAt,
  typicalHz,
  valueAt,
  type Stretch,
} from "../signal";
import { isBreath, type FlowCycle } from "./flow";

export const EARLIEST_S = -1;
export const LATEST_S = 6;
/** A first-order lag takes ln 9 of its time constant to rise from 10 to 90 %. */
export const RISE_IN_LAGS = Math.log(9);
/** No sensor is quicker than this, so signals that lie closer were sampled together, or aligned. */
export const QUICKEST_S = 0.03;
const SEARCH_STEP_S = 0.004;
const SMALLEST_FALL_MMHG = 0.2;

/** Short enough to lie inside one phase of the CO2. */
export function reachOf(cycle: FlowCycle): number {
  const { startS, turnS, endS } = cycle;
  return isBreath(cycle) ? Math.min(0.3, (turnS - startS) / 2, (endS - turnS) / 3) : (endS - startS) / 3;
}

/** For each delay, how far the CO2 falls, on average, across the start of an inspiration. */
function fallsByDelay(co2: Stretch[], cycles: FlowCycle[]): Float64Array {
  const count = Math.round((LATEST_S - EARLIEST_S) / SEARCH_STEP_S);
  const [sums, counts] = [new Float64Array(count), new Float64Array(count)];
  for (const cycle of cycles) {
    const reach = Math.max(1, Math.round(reachOf(cycle) / SEARCH_STEP_S));
    // Running sums, with the places that a gap hides counted beside them.
    const [areas, holes] = [0, 1].map(() => new Float64Array(count + 2 * reach + 1));
    for (let i = 0; i < count + 2 * reach; i++) {
      const t = cycle.startS + EARLIEST_S + (i + 0.5 - reach) * SEARCH_STEP_S;
      const stretch = stretchAt(co2, t);
      areas[i + 1] = areas[i] + (stretch ? curveAt(stretch, t) : 0);
      holes[i + 1] = holes[i] + (stretch ? 0 : 1);
    }
    for (let i = 0; i < count; i++) {
      if (holes[i + 2 * reach] > holes[i]) continue;
      sums[i] += (2 * areas[i + reach] - areas[i] - areas[i + 2 * reach]) / reach;
      counts[i]++;
    }
  }
  return sums.map((sum, i) => (counts[i] >= cycles.length / 2 ? sum / counts[i] : 0));
}

/** Each delay at which the CO2 falls further than at those beside it. */
export function roughFalls(co2: Stretch[], cycles: FlowCycle[]): { roughS: number; fallMmHg: number }[] {
  const falls = fallsByDelay(co2, cycles);
  return Array.from(falls).flatMap((fall, i) => {
    if (!(fall > SMALLEST_FALL_MMHG && fall > falls[i - 1] && fall >= falls[i + 1])) return [];
    const shift = (falls[i + 1] - falls[i - 1]) / (2 * (2 * fall - falls[i - 1] - falls[i + 1]));
    return { roughS: EARLIEST_S + (i + shift) * SEARCH_STEP_S, fallMmHg: fall };
  });
}

/** The mean CO2 of the cycles, against the time since their inspirations began. */
function meanCycle(co2: Stretch[], cycles: FlowCycle[], fromS: number, toS: number): Stretch {
  const hz = 4 * typicalHz(co2);
  const values = new Float64Array(Math.ceil((toS - fromS) * hz));
  let count = 0;
  for (const cycle of cycles) {
    const stretch = stretchAt(co2, cycle.startS + fromS);
    if (!stretch || endOf(stretch) < cycle.startS + toS) continue;
    // A curve would overshoot a breath's sharp edge, and a straight line would cut an oscillation's peak.
    const at = (t: number): number => (isBreath(cycle) ? valueAt(co2, t) : curveAt(stretch, t));
    for (let i = 0; i < values.length; i++) values[i] += at(cycle.startS + fromS + i / hz);
    count++;
  }
  return { startS: fromS, hz, values: values.map((sum) => sum / count) };
}

/** When the CO2 has fallen by 10, 50 and 90 %, and when it has risen again by 50 and 90 %. */
function edgesOf(cycle: Stretch, roughS: number): number[] {
  const { values } = cycle;
  const last = values.length - 1;
  const middle = indexAt(cycle, roughS);
  const [peak, trough] = [extremeIndex(values, 0, middle, 1), extremeIndex(values, middle, last, -1)];
  const level = (share: number): number => values[peak] + share * (values[trough] - values[peak]);
  const half = crossing(values, peak, trough, level(0.5));
  return [
    crossing(values, Math.ceil(half), peak, level(0.1)),
    half,
    crossing(values, Math.floor(half), trough, level(0.9)),
    crossing(values, trough, last, level(0.5)),
    crossing(values, trough, last, level(0.1)),
  ].map((index) => timeAt(cycle, index));
}

/**
 * Carries a fall back to its start. A washout at a steady flow is exp(-t), and one at a flow that grows
 * from zero exp(-t^2): the fall's lopsidedness says where between the two it lies.
 */
function startOfFall([earlyS, halfS, lateS]: number[], spreadS: number): number {
  const lopsided = (lateS - halfS) / (halfS - earlyS);
  const towardsSquare = Math.max(0, Math.min(1, (2.74 - lopsided) / (2.74 - 1.35)));
  const power = 1 + towardsSquare ** 2;
  const [early, half] = [0.1, 0.5].map((share) => (-Math.log(1 - share)) ** (1 / power));
  return halfS - (spreadS * half) / (half - early);
}

/** In seconds after an inspiration's start. Any may be NaN. */
export interface Fall {
  startS: number;
  /** When it has gone 10, 50 and 90 % of its way. */
  earlyS: number;
  halfS: number;
  lateS: number;
  /** When the CO2 is half-way up again. */
  riseS: number;
  /** A slower sensor could not have risen as quickly: it takes ln 5 of its lag from 50 to 90 %. A tenth is spared. */
  mostLagS: number;
}

export function fallNear(co2: Stretch[], cycles: FlowCycle[], roughS: number, blurS: number): Fall {
  const [reachS, cycleS] = [median(cycles.map(reachOf)), median(cycles.map(durationOf))];
  const edges = edgesOf(meanCycle(co2, cycles, roughS - 1.2 * reachS, roughS + 0.8 * cycleS), roughS);
  const [earlyS, halfS, lateS, riseS, risenS] = edges;
  // Sampling spreads even a sudden fall over `blurS`, which is no part of its own length.
  const spreadS = (halfS - earlyS) * Math.sqrt(Math.max(0, 1 - ((1.2 * blurS) / (lateS - earlyS)) ** 2));
  const mostLagS = (1.1 * (risenS - riseS)) / Math.log(5) || Infinity;
  return { startS: startOfFall(edges, spreadS), earlyS, halfS, lateS, riseS, mostLagS };
}
