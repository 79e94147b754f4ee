// The delay and its range, from every washout that fits. Each has a say by how well it fits, and how likely it is.
import { mean, median } from "../../signal/statistics";
import type { Stretch } from "../signal";
import { QUICKEST_S, type Fall } from "./falls";
import type { TimedBreath } from "./flow";
import { washoutsOf, type Search, type Washout } from "./washout";

/** A likelihood against the best fit's. */
const RULED_OUT = 0.001;
/** The share of the weight that may lie beyond each end of a range, and that bears out a file's own times. */
const WEIGHT = { likely: 0.1, possible: 0.025, together: 0.05 };
/** A way of this share of a breath is none. */
const NO_WAY = 1e-3;

export interface Delay {
  delayS: number;
  /** The least and the most that are likely. Null if the signals hide it. */
  rangeS: number[] | null;
  /** The least and the most that they leave open. */
  possibleS?: number[];
  /** A slow sensor's lag that the breaths show. */
  lagS?: number;
}

/**
 * How likely an adapter and a sensor are, before any fit. A usual adapter mixes its gas well, and holds 1 mL for a neonate and
 * 7 for an adult. No lag at all is as likely as three that are tried.
 */
const chanceOf = ({ tanks, wayMl, lagS }: Washout, tidalMl: number): number =>
  (lagS ? 1 : 3) / Math.max(1, tanks) / (1 + wayMl ** 2 / (0.1 * tidalMl));

/** Of breaths whose plateaus last until `fall`. Null if no washout fits. */
export function delayOf(
  co2: Stretch[],
  flow: Stretch[],
  breaths: TimedBreath[],
  fall: Fall,
  search: Search,
): Delay | null {
  const { blurS, isJoined, knownLagS = 0, givenS = 0 } = search;
  const fits = washoutsOf(co2, flow, breaths, fall, search);
  const leastCost = Math.min(...fits.map(({ cost }) => cost));
  const open = fits.filter(({ cost }) => Math.exp(leastCost - cost) > RULED_OUT);
  if (open.length === 0) return null;
  // CO2 does not come before its flow, unless the signals leave no other choice.
  const late = open.filter(({ delayS }) => isJoined || delayS >= 0);
  const all = late.length > 0 ? late : open;
  const tidalMl = median(breaths.map((each) => each.tidalMl));
  const meanOf = (among: Washout[], part: (each: Washout) => number): number => {
    const weights = among.map((each) => Math.exp(leastCost - each.cost) * chanceOf(each, tidalMl));
    return mean(among.map((each, k) => weights[k] * part(each))) / mean(weights);
  };
  // A file's own times stand if enough of the washouts bear them out, or if the rest differ by under a step.
  const prompt = all.filter(({ delayS }) => delayS === 0);
  const isTogether =
    meanOf(all, ({ delayS }) => Number(delayS === 0)) > WEIGHT.together ||
    (prompt.length > 0 && meanOf(all, ({ delayS }) => delayS) < 0.8 * blurS);
  const kept = isTogether ? prompt : all;
  const [delayS, lagS] = [meanOf(kept, (each) => each.delayS), meanOf(kept, (each) => each.lagS)];
  // A lag that is left in makes the CO2 as late as a delay of its length does.
  const lateOf = (each: Washout): number => each.delayS + each.lagS - lagS;
  const endsOf = (among: Washout[], beyond: number): number[] =>
    [1, -1].map((sign) => {
      const isInside = (s: number): boolean =>
        meanOf(among, (each) => Number(sign * lateOf(each) <= s)) > beyond;
      return sign * Math.min(...among.map((each) => sign * lateOf(each)).filter(isInside));
    });
  const rangeS = endsOf(kept, WEIGHT.likely);
  const latesS = [...endsOf(all, WEIGHT.possible), ...rangeS];
  // A file's own times are no grounds against a long delay that fits too, nor is that against them.
  if (isTogether && latesS[1] > QUICKEST_S) rangeS[1] = latesS[1];
  if (prompt.some(({ cost }) => Math.exp(leastCost - cost) > WEIGHT.likely))
    rangeS[0] = Math.min(0, rangeS[0]);
  // Gas that came unmixed would fall as suddenly after its way as after a delay, though no real tube leaves it so.
  // And a leak that was taken for an offset makes the fall early.
  const isNear = !isJoined && Math.abs(delayS) < median(breaths.map(({ wayS }) => wayS));
  if (
    isNear &&
    (delayS < 0 || meanOf(all, ({ wayMl }) => Number(wayMl < NO_WAY * tidalMl)) > WEIGHT.possible)
  )
    latesS.push(0);
  const possibleS = [Math.min(...latesS, ...rangeS), Math.max(...latesS)].map((s) => s + givenS);
  return {
    delayS: delayS + givenS,
    lagS: Math.max(0, lagS - knownLagS),
    rangeS: rangeS.map((s) => s + givenS),
    possibleS,
  };
}
