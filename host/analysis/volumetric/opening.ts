// An expiration whose valve opens between two samples. A preterm's dead space moves by 3 % for each millisecond of that.
import { mean, median } from "../../signal/statistics";
import { crossing, curveAt, extremeIndex, indexAt, stretchAt, timeAt, type Stretch } from "../signal";
import { isBreath, type BreathCycle, type FlowCycle } from "./flow";

/** A Capno's input filter spreads any jump over 1.35 ms, and a valve that passes for sudden over up to 2 more. This is the middle. */
const LAG_S = 0.0024;
/** A smaller share of the jump may be noise. */
const NOISE_SHARE = 0.02;
/** In steps, how far an opening may be misplaced, with its lag known or not. */
const DOUBT_STEPS = { own: 0.3, other: 0.5 };
const MOST_CHECKED = 1000;

/** `before` is the last sample under half of the peak. */
function riseOf(flow: Stretch[], { turnS, endS }: FlowCycle): Stretch & { before: number; peak: number } {
  const stretch = stretchAt(flow, turnS) as Stretch;
  const { values } = stretch;
  const peak = extremeIndex(values, indexAt(stretch, turnS), indexAt(stretch, endS), 1);
  return { ...stretch, before: Math.floor(crossing(values, peak, 0, values[peak] / 2)), peak: values[peak] };
}

/** How long after the middle of a jump a sample was taken, if it still lacks this share of it. */
function sinceJump(lacking: number, stepS: number): number {
  const share = Math.max(0, lacking) + NOISE_SHARE;
  const sinceS = LAG_S * (Math.log(1 / share) - 1);
  // As the noise hides it, the jump may be anywhere back to where the sample before would have shown it.
  return sinceS + ((NOISE_SHARE / share) * Math.max(0, stepS - 2 * LAG_S - sinceS)) / 2;
}

/**
 * A curve through the samples puts a jump half-way between two of them. In a Capno's own flow, the sample that is
 * still on its way shows better when the valve opened. This adds what the curve missed, or takes off its excess.
 */
export function withOpening(flow: Stretch[], cycle: BreathCycle): BreathCycle {
  const { before, peak, ...stretch } = riseOf(flow, cycle);
  const { hz, values } = stretch;
  // The flows before and after are carried on to the two samples between which it jumps.
  const [low, settled] = [(4 * values[before - 1] - values[before - 4]) / 3, values[before + 2]];
  const decayPerS = (hz * Math.log(settled / values[before + 5])) / 3;
  const openAt = (t: number): number => settled * Math.exp(decayPerS * (timeAt(stretch, before + 2) - t));
  const jump = openAt(timeAt(stretch, before + 1)) - low;
  const [begun, lacking] = [(values[before] - low) / jump, 1 - (values[before + 1] - low) / jump];
  // A slower rise is seen well enough. Its second sample still lies under the decay of the later ones.
  const carried = values[before + 3] * Math.cbrt(values[before + 3] / values[before + 6]);
  const isSettled = settled > Math.max(0.7 * peak, 0.985 * carried);
  if (!(isSettled && decayPerS > 0 && Math.min(begun, lacking) < NOISE_SHARE)) return cycle;
  const [index, share] = begun > lacking && begun > NOISE_SHARE ? [before, 1 - begun] : [before + 1, lacking];
  const [openS, byS] = [timeAt(stretch, index) - sinceJump(share, 1 / hz), timeAt(stretch, before + 2)];
  // Simpson's rule. Under a held breath or compressions, the flow may have turned outwards long before.
  const fromS = Math.max(cycle.turnS, timeAt(stretch, before - 1));
  const curve = [0, 0.25, 0.5, 0.75, 1].map((at) => curveAt(stretch, fromS + at * (byS - fromS)));
  const seenMl = ((curve[0] + 4 * curve[1] + 2 * curve[2] + 4 * curve[3] + curve[4]) * (byS - fromS)) / 12;
  const missedMl = Math.max(0, low) * (openS - fromS) + openAt((openS + byS) / 2) * (byS - openS) - seenMl;
  return { ...cycle, missedMl, tidalMl: cycle.tidalMl + missedMl };
}

/** The volume that the openings leave in doubt. It cancels over many breaths, unless they keep step with the samples. */
export function lockedEdgeMl(flow: Stretch[], breaths: FlowCycle[]): number {
  const edges = breaths.slice(0, MOST_CHECKED).map((cycle) => {
    const { before, peak, ...stretch } = riseOf(flow, cycle);
    const { hz, values } = stretch;
    const unseen = Math.max(0, 2 * (values[before + 1] - values[before]) - peak);
    return {
      t: timeAt(stretch, before),
      hz,
      ml: (DOUBT_STEPS[isBreath(cycle) && cycle.missedMl ? "own" : "other"] * unseen) / hz,
    };
  });
  const steps = edges.flatMap(({ t, hz }, k) =>
    k > 0 && breaths[k - 1].endS === breaths[k].startS ? Math.round((t - edges[k - 1].t) * hz) : [],
  );
  const usual = median(steps);
  // A few breaths may slip by most of a step and never a whole one, which their inspirations' starts show.
  const slips = edges.map(({ hz }, k) =>
    Math.cos(2 * Math.PI * hz * (breaths[k].startS - breaths[0].startS)),
  );
  return steps.filter((count) => count !== usual).length < 2 && mean(slips) > 0.5
    ? median(edges.map(({ ml }) => ml))
    : 0;
}
