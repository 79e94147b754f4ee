// The flow of each breath that the CO2 showed. It goes by the lung's volume, in which a heartbeat or a chest
// compression is a small ripple, however often it reverses the flow.
import { firstIndex } from "../../signal/statistics";
import { REACH_S } from "../breath-windows";
import { crossing, endOf, extremeIndex, indexAt, timeAt, type Stretch } from "../signal";
import { onsetOf, type BreathCycle, type TimedBreath } from "./flow";

/** The lung has turned once it has moved back by this share of what the breath expired... */
const TURN_SHARE = 0.35;
/** ...and by this share of the largest breath nearby, since the CO2 may have taken a ripple for a breath. */
const LEAST_SHARE = 0.2;
const BLOCK_S = 6;
/** A smaller ripple, as a share of a turn, is noise. */
const RIPPLE_SHARE = 0.03;
/** What lies between the fresh gas and a sensor is taken to hold no more of a breath than this, or two ripples. */
const ADAPTER_SHARE = 0.1;
/** What moves between these shares of the breaths around it is a ripple. With less, the flow sensor may be off. */
export const MERE_RIPPLE = { least: 0.01, most: 0.15 };
/** A breath is reported this long after it ends, at most. */
export const REPORTED_S = 1.8;
const FRESH_AT = [0.5, 0.7, 0.9];
const EXHALED_AT = [0.75, 0.85, 0.95];

/** What the lung holds above its first sample. */
export function volumeIn({ hz, values }: Stretch): Float64Array {
  const volume = new Float64Array(values.length);
  for (let i = 1; i < values.length; i++) volume[i] = volume[i - 1] - (values[i - 1] + values[i]) / 2 / hz;
  return volume;
}

/** The largest fall (`sign` 1) or rise (-1) from one index to another. */
function largestMove(volume: Float64Array, from: number, to: number, sign: 1 | -1): number {
  let extreme = -Infinity;
  let move = 0;
  for (let i = from; i <= to; i++) {
    const ml = sign * volume[i];
    if (ml > extreme) extreme = ml;
    else if (extreme - ml > move) move = extreme - ml;
  }
  return move;
}

/** Gives the size of the largest breath or stroke near each sample. A drift adds only to the rises or to the falls. */
export function sizesNear(volume: Float64Array, hz: number): (index: number) => number {
  const size = Math.ceil(BLOCK_S * hz);
  const sizes = Array.from({ length: Math.ceil(volume.length / size) }, (_, k) => {
    const [from, to] = [Math.max(0, (k - 1) * size), Math.min(volume.length - 1, (k + 2) * size)];
    return Math.min(largestMove(volume, from, to, 1), largestMove(volume, from, to, -1));
  });
  return (index) => sizes[Math.floor(index / size)];
}

interface Turn {
  /** 1 where the lung is fullest, and -1 where it is emptiest. */
  sign: 1 | -1;
  index: number;
  /** Where it has moved back by `turnMl`. */
  sure: number;
  turnMl: number;
}

/** `ends` are the indexes of the end-tidal instants. */
function turnsOf(volume: Float64Array, ends: number[], hz: number): Turn[] {
  const sizeNear = sizesNear(volume, hz);
  const turnsMl = ends.map((end, k) => {
    const from = Math.max(ends[k - 1] ?? 0, end - Math.round(REACH_S * hz));
    return Math.max(TURN_SHARE * largestMove(volume, from, end, 1), LEAST_SHARE * sizeNear(end));
  });
  const turns: Turn[] = [];
  let sign: 1 | -1 = -1;
  for (let i = 0, k = 0, index = 0; i < volume.length && ends.length > 0; i++) {
    if (i > ends[k] && k + 1 < ends.length) k++;
    const backMl = sign * (volume[index] - volume[i]);
    if (backMl < 0) index = i;
    if (!(backMl > turnsMl[k])) continue;
    turns.push({ sign, index, sure: i, turnMl: turnsMl[k] });
    [sign, index] = [sign > 0 ? -1 : 1, i];
  }
  return turns;
}

/** How far the lung moves against its course, on the way to a turn and away from it. */
function rippleAt(volume: Float64Array, { sign, index, sure, turnMl }: Turn): number {
  const near = Math.ceil(crossing(volume, index, 0, volume[index] - sign * turnMl)) || 0;
  return Math.max(
    largestMove(volume, near, index, sign),
    largestMove(volume, index, sure, sign > 0 ? -1 : 1),
  );
}

/** NaN for an inspiration that is under way when the samples begin. */
function startOf({ values }: Stretch, bottom: Turn, top: number): number {
  const peak = extremeIndex(values, bottom.index, top, -1);
  let from = Math.min(peak, bottom.sure);
  while (from >= 0 && values[from] <= 0.1 * values[peak]) from--;
  return from < 0 ? NaN : onsetOf(values, from, from + 1, top);
}

function cyclesIn(stretch: Stretch, breathsS: number[], isTimed: boolean): BreathCycle[] {
  const volume = volumeIn(stretch);
  const ends = breathsS.map((t) => indexAt(stretch, t));
  const turns = turnsOf(volume, ends, stretch.hz);
  const startsS = turns.map((turn, k) =>
    turn.sign > 0 ? NaN : timeAt(stretch, startOf(stretch, turn, turns[k + 1]?.index ?? volume.length - 1)),
  );
  const ripplesMl = turns.map((turn) => rippleAt(volume, turn));
  return turns.flatMap((bottom, k): BreathCycle[] => {
    const [top, next] = [turns[k + 1], turns[k + 2]];
    const [startS, endS] = [startsS[k], startsS[k + 2]];
    if (Number.isNaN(startS + endS)) return [];
    const turnS = timeAt(stretch, crossing(stretch.values, top.index - 1, top.index + 1, 0) || top.index);
    if (!(startS < turnS && turnS < endS)) return [];
    const [lowMl, highMl, emptyMl] = [volume[bottom.index], volume[top.index], volume[next.index]];
    const emptyS = timeAt(stretch, next.index);
    const tidalMl = highMl - emptyMl - (ripplesMl[k + 1] + ripplesMl[k + 2]) / 2;
    if (!isTimed) return [{ startS, turnS, emptyS, endS, tidalMl }];

    const passing = (end: Turn, ml: number): number =>
      timeAt(stretch, crossing(volume, top.index, end.index, ml));
    const inspired = (ml: number): number => passing(bottom, lowMl + Math.min(ml, (highMl - lowMl) / 2));
    const startMl = volume[indexAt(stretch, startS - 0.75 / stretch.hz)];
    const cycle: TimedBreath = {
      startS,
      turnS,
      emptyS,
      endS,
      tidalMl,
      pastRipplesS: ripplesMl[k] > RIPPLE_SHARE * bottom.turnMl ? inspired(ripplesMl[k]) : null,
      clearedS: inspired(Math.max(2 * ripplesMl[k], ADAPTER_SHARE * (highMl - lowMl))),
      wayS: passing(bottom, startMl + ADAPTER_SHARE * (highMl - startMl)) - startS,
      freshS: FRESH_AT.map((share) => passing(bottom, lowMl + share * (highMl - lowMl))),
      exhaledS: EXHALED_AT.map((share) => passing(next, highMl - share * (highMl - emptyMl))),
    };
    return [cycle];
  });
}

const timesIn = (stretch: Stretch, timesS: number[]): number[] =>
  timesS.slice(
    firstIndex(timesS.length, (i) => timesS[i] > stretch.startS),
    firstIndex(timesS.length, (i) => timesS[i] > endOf(stretch)),
  );

/** The end-tidal instants before which the gas only rippled, so that the CO2 took a heart or a compression for a breath. */
export function ripplesAmong(flow: Stretch[], breathsS: number[]): number[] {
  return flow.flatMap((stretch) => {
    const volume = volumeIn(stretch);
    const sizeNear = sizesNear(volume, stretch.hz);
    return timesIn(stretch, breathsS).filter((t, k, all) => {
      const [from, to] = [all[k - 1] ?? stretch.startS, t].map((each) => indexAt(stretch, each));
      const shares = ([1, -1] as const).map((sign) => largestMove(volume, from, to, sign) / sizeNear(to));
      return Math.min(...shares) > MERE_RIPPLE.least && Math.max(...shares) < MERE_RIPPLE.most;
    });
  });
}

/** Every cycle that is about as large as the breaths around it. The CO2 need not be in step with the flow yet. */
export const largeCycles = (flow: Stretch[], breathsS: number[], { isTimed = false } = {}): BreathCycle[] =>
  flow.flatMap((stretch) => cyclesIn(stretch, timesIn(stretch, breathsS), isTimed));

/**
 * One cycle for each breath. A small cycle that the CO2 did not show becomes part of the pause before it, unless
 * the samples end before its breath could have been reported. A large one is a missed breath, whose time is left out.
 */
export function ofBreaths(cycles: BreathCycle[], breathsS: number[], samplesEndS: number): BreathCycle[] {
  const turnedBy = (t: number): number => firstIndex(cycles.length, (i) => cycles[i].turnS > t);
  const chosen = new Set(
    breathsS.map((t, k) => {
      const own = cycles.slice(turnedBy(Math.max(breathsS[k - 1] ?? -Infinity, t - REACH_S)), turnedBy(t));
      const largestMl = Math.max(...own.map(({ tidalMl }) => tidalMl));
      return own.findLast(({ tidalMl }) => tidalMl >= largestMl / 2);
    }),
  );
  const breaths: BreathCycle[] = [];
  for (const cycle of cycles) {
    const last = breaths.at(-1);
    if (chosen.has(cycle)) breaths.push({ ...cycle });
    else if (
      last?.endS === cycle.startS &&
      cycle.tidalMl < last.tidalMl / 2 &&
      cycle.endS < samplesEndS - REPORTED_S
    )
      last.endS = cycle.endS;
  }
  return breaths;
}
