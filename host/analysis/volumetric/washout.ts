// Tells the CO2's delay, which is a time, from the fresh gas's way to the sensor, which is a volume. A delay moves the
// CO2's fall and leaves its shape. A way spreads it as a row of stirred tanks does, and a slow sensor gives it a tail.
// Each mixture of the two is fitted to the samples of the fall.
import { isSpreadOver, known, mean, median } from "../../signal/statistics";
import { crossing, curveAt, timeAt, valueAt, within, type Stretch } from "../signal";
import type { Fall } from "./falls";
import { delayed, flowOffset, type TimedBreath } from "./flow";

/** No tanks, but paths of every length up to twice the way, which make the CO2 fall in a straight line. */
const UNMIXED = 0;
/** Then from an adapter that mixes its gas wholly, to a filter that hardly does. */
const TANKS = [UNMIXED, 1, 2, 3, 4, 6, 10, 18, 36];
/** Of the lag that would explain the whole fall. */
const LAG_SHARES = [0.3, 0.45, 0.6, 0.72, 0.83, 0.92, 1];
/** No sensor is quicker than this, unless its lag has been undone. */
const LEAST_LAG_S = 0.008;
/** As shares of a breath. */
const WAY = { least: 2e-5, most: 0.2 };
/**
 * As shares of a fall: no model follows it closer than `least`, or `inOneStep` if it is that quick, and one that misses
 * by `most` is wrong. So many `samples` err apart.
 */
const MISS = { least: 0.002, inOneStep: 0.012, samples: 20, most: 0.04 };
/** In steps, how well one inspiration's start is known, and that of them all. So many breaths err apart. */
const START = { one: 0.12, all: 0.25, breaths: 6 };
const MOST = { breaths: 12, samples: 24, modelSteps: 100 };
const GOLDEN = (Math.sqrt(5) - 1) / 2;

export interface Search {
  /** How far the sampling spreads a sudden fall. */
  blurS: number;
  /** The sensor's, if its rise time was given. */
  knownLagS?: number;
  /** The delay that is expected. */
  givenS?: number;
  /** The two come from different files, so that no delay at all is no likelier than any other. */
  isJoined?: boolean;
  /** An inward flow between the breaths is a leak, and no offset. */
  isInwardReal?: boolean;
}

/** `delayS` comes on top of any that was given. `miss` is a mean square, and `cost` minus the logarithm of its likelihood. */
export type Washout = Record<"tanks" | "wayMl" | "lagS" | "delayS" | "miss" | "cost", number>;

/** What a sensor reads, from 1 down to 0, as the `inspired` mL wash a row of tanks out. */
function modelled(inspired: Stretch, tanks: number, wayMl: number, lagS: number): Stretch {
  const kept = Math.exp(-1 / (lagS * inspired.hz));
  let [gas, read] = [1, 1];
  const values = inspired.values.map((ml) => {
    const [before, fills] = [gas, (tanks * ml) / wayMl];
    let [term, sum] = [1, 1];
    for (let k = 1; k < tanks && gas > 1e-4; k++) sum += term *= fills / k;
    if (tanks === UNMIXED) gas = Math.max(0, 1 - ml / (2 * wayMl));
    else gas = gas > 1e-4 ? sum * Math.exp(-fills) : 0;
    return (read = lagS > 0 ? kept * read + ((1 - kept) * (before + gas)) / 2 : gas);
  });
  return { ...inspired, values };
}

/** Each breath's fall from 1 to 0, against the time since its inspiration began. */
function fallsOf(co2: Stretch[], breaths: TimedBreath[], { earlyS, lateS }: Fall, blurS: number): Stretch[] {
  const marginS = (lateS - earlyS) / 2 + 1.5 * blurS;
  return breaths.flatMap(({ startS }) => {
    const [part] = within(co2, { startS: startS + earlyS - marginS, endS: startS + lateS + marginS });
    if (!part) return [];
    const stride = Math.ceil(part.values.length / MOST.samples);
    const read = part.values.filter((_, i) => i % stride === 0);
    const [top, bottom] = [read[0], read[read.length - 1]];
    const values = read.map((mmHg) => (mmHg - bottom) / (top - bottom));
    return top > bottom ? { startS: part.startS - startS, hz: part.hz / stride, values } : [];
  });
}

const halfWayS = (fall: Stretch): number =>
  timeAt(fall, crossing(fall.values, fall.values.length - 1, 0, 0.5));

/** Moves a model along one fall, from `delayS` on. Gives the least mean square that it misses by, and at what delay. */
function placed(model: Stretch, { startS, hz, values }: Stretch, delayS: number): number[] {
  const last = values.length - 1;
  let best = [Infinity, delayS];
  for (let turn = 0; turn < 3; turn++) {
    const bottom = curveAt(model, startS - delayS + last / hz);
    const height = curveAt(model, startS - delayS) - bottom;
    let [squares, along, slopes] = [0, 0, 1e-6];
    for (let i = 1; i < last; i++) {
      const read = curveAt(model, startS - delayS + i / hz);
      const miss = values[i] - (read - bottom) / height;
      const slope = (curveAt(model, startS - delayS + (i - 0.01) / hz) - read) / 0.01 / height;
      squares += miss * miss;
      along += miss * slope;
      slopes += slope * slope;
    }
    if (squares / last < best[0]) best = [squares / last, delayS];
    delayS += Math.max(-0.5, Math.min(0.5, along / slopes)) / hz;
  }
  return best;
}

/** The mean volume that has passed inwards since the flow last turned, which a leak or a gentle start makes early. */
function inspiredBy(
  flow: Stretch[],
  offset: number,
  breaths: TimedBreath[],
  untilS: number,
  blurS: number,
): Stretch {
  const hz = MOST.modelSteps / untilS;
  const readAt = (t: number): number =>
    offset - mean(known(breaths.map(({ startS }) => valueAt(flow, startS + t))));
  // The sampling spreads a sudden start into the steps before it, so the flow there is carried on from earlier.
  const [early, earlier] = [readAt(-1.5 * blurS), readAt(-2.5 * blurS)];
  const inwardAt = (t: number): number =>
    Math.min(readAt(t), t < 0 && t > -1.5 * blurS ? early + (early - earlier) * (t / blurS + 1.5) : Infinity);
  const restS = median(breaths.map(({ emptyS, endS }) => endS - emptyS));
  let [startS, ml] = [0, 0];
  while (startS > -restS - untilS && inwardAt(startS - 1 / hz) > 0) startS -= 1 / hz;
  const values = new Float64Array(Math.round((untilS - startS) * hz) || 0).map(
    (_, i) => i && (ml += Math.max(0, inwardAt(startS + (i - 0.5) / hz)) / hz),
  );
  return { startS, hz, values };
}

/** Of the tries between two sizes, the one that `costOf` puts lowest. It is a golden-section search. */
function leastOf(
  tryAt: (size: number) => Washout,
  costOf: (tried: Washout) => number,
  [far, near]: number[],
): Washout {
  let size = far * (near / far) ** GOLDEN;
  let best = tryAt(size);
  for (let turn = 0; turn < 12; turn++) {
    const other = far * (size / far) ** GOLDEN;
    const tried = tryAt(other);
    if (costOf(tried) < costOf(best)) [near, size, best] = [size, other, tried];
    else [far, near] = [near, other];
  }
  return best;
}

/** Those that need no delay, and what lies between two neighbours whose delays have opposite signs. */
const promptAmong = (fits: Washout[], blurS: number): Washout[] =>
  fits.flatMap((one, k) => {
    if (Math.abs(one.delayS) < START.all * blurS) return { ...one, delayS: 0 };
    const other = fits.slice(k + 1, k + 3).find(({ delayS }) => delayS * one.delayS < 0);
    if (!other) return [];
    const share = one.delayS / (one.delayS - other.delayS);
    return { ...(share < 0.5 ? one : other), delayS: 0, cost: one.cost + share * (other.cost - one.cost) };
  });

/** For each lag and row of tanks, the ways that fit best. Those that need no delay have one of exactly 0. */
export function washoutsOf(
  co2: Stretch[],
  flow: Stretch[],
  all: TimedBreath[],
  fall: Fall,
  search: Search,
): Washout[] {
  const { blurS, knownLagS, isJoined, givenS = 0 } = search;
  const usualS = median(all.map(({ wayS }) => wayS));
  const like = all.filter(({ wayS }) => Math.abs(wayS - usualS) < blurS + 0.2 * usualS);
  const some = like.filter((_, i) => isSpreadOver(i, MOST.breaths / like.length));
  // A volume is placed between two samples better than a valve's opening is.
  const wayS = mean(some.map((each) => each.wayS));
  const breaths = some.map((each) => ({ ...each, startS: each.startS + each.wayS - wayS }));
  const [falls, widthS] = [fallsOf(co2, breaths, fall, blurS), fall.lateS - fall.earlyS];
  if (falls.length === 0) return [];
  const inStep = delayed(co2, -(isJoined ? fall.startS : Math.max(0, fall.startS)));
  const offset = flowOffset(flow, all, inStep, search.isInwardReal);
  const [halvesS, inspired] = [
    falls.map(halfWayS),
    inspiredBy(flow, offset, breaths, 2 * (wayS + widthS), blurS),
  ];
  const tidalMl = median(breaths.map((each) => each.tidalMl));
  // What seeped in long before has left the plateau whole, so the way is longer than that.
  const waysMl = [Math.max(WAY.least * tidalMl, curveAt(inspired, -2 * wayS) / 2), WAY.most * tidalMl];
  const leastMiss = MISS.least ** 2 + (MISS.inOneStep * (blurS / widthS) ** 2) ** 2;

  const tryWith = (gas: Stretch, tanks: number, wayMl: number, lagS: number): Washout => {
    const model = modelled(gas, tanks, wayMl, lagS);
    const halfS = halfWayS(model);
    const places = falls.map((each, k) => placed(model, each, halvesS[k] - halfS));
    const [miss, delayS] = [0, 1].map((k) => mean(places.map((place) => place[k])));
    const scatter = mean(places.map((place) => ((place[1] - delayS) / blurS) ** 2));
    const twice =
      MISS.samples * Math.log(miss + leastMiss) +
      Math.min(falls.length, START.breaths) * Math.log(scatter + START.one ** 2);
    return { tanks, wayMl, lagS, delayS: delayS - givenS, miss, cost: twice / 2 || Infinity };
  };
  const sudden = { ...inspired, values: inspired.values.map((_, i) => (i > 1 ? tidalMl : 0)) };
  const whole = leastOf(
    (lagS) => tryWith(sudden, 1, waysMl[0], lagS),
    ({ cost }) => cost,
    [widthS / 20, widthS],
  );
  const lagsS = LAG_SHARES.map((share) => share * whole.lagS).filter(
    (s) => s > LEAST_LAG_S && s < fall.mostLagS,
  );
  // The shortest and the longest way, which differ if the samples are too few to show the fall, or if gas seeps in.
  const searches = [
    { pull: 0.3, among: waysMl },
    { pull: -0.3, among: [Math.max(waysMl[0], curveAt(inspired, 0)), waysMl[1]] },
  ];
  return (knownLagS === undefined ? [0, ...lagsS] : [knownLagS]).flatMap((lagS) => {
    const fits = TANKS.flatMap((tanks) =>
      searches.map(({ pull, among }) =>
        leastOf(
          (ml) => tryWith(inspired, tanks, ml, lagS),
          ({ cost, wayMl }) => cost + pull * Math.log(wayMl),
          among,
        ),
      ),
    );
    return [...fits, ...(isJoined ? [] : promptAmong(fits, blurS))].filter(
      ({ miss }) => miss < MISS.most ** 2,
    );
  });
}
