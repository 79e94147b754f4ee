// What casts doubt on the volumes, and which of them a doubtful delay takes away.
import { durationOf } from "../../signal/gaps";
import { isSpreadOver, known, mean, median, quantile } from "../../signal/statistics";
import { typicalHz } from "../signal";
import { MERE_RIPPLE } from "./breath-cycles";
import type { Timing } from "./delay";
import type { Signals } from "./expirogram";
import { QUICKEST_S, RISE_IN_LAGS } from "./falls";
import { delayed, isBreath, LARGE_OFFSET, type FlowCycle } from "./flow";
import { lockedEdgeMl } from "./opening";
import { ofFlow, type Remark } from "./remarks";
import { lostShare, measureCycle, USUAL_IMBALANCE, volumesOf, type MeasuredCycle } from "./volumes";

/** How far the delay may move each figure. The method's own errors take the rest of 10 and 5 %. */
const MOST_MOVED = { deadSpaceMl: 0.08, co2MlPerMin: 0.04 };
/** Fresh gas takes this long through any adapter, so that its fall casts no doubt on a file's own times. */
const WAY_S = 0.011;
/** What is merely possible is warned of once it moves a figure this much further. */
const WARNED_SLACK = 1.5;
const MOST_TRIED = 40;
const GIVE_DELAY = "Give --flow-delay, which is 0 if the two were sampled together.";
/** Of the dead space. */
const MOST_EDGE_SHARE = 0.1;
/** Fewer large breaths than this may be sighs, or a knock. */
const FEWEST_LARGE = 3;
const USUAL_UNMATCHED = 0.1;
/** With fewer samples to a stroke, its volume can read over 10 % low. */
const FEWEST_SAMPLES = 6;
/** With fewer samples to an inspiration, the dead space has left within two, and can be over 10 % off. */
const FEWEST_INSPIRED = 12;
/** A lung takes no CO2 in. If this share of the breaths seem to, by this much of their volume, the signals do not belong together. */
const TAKEN_IN = { share: 0.2, ofVolume: 0.004 };

export type Delicate = keyof typeof MOST_MOVED;

const DELICATE = Object.keys(MOST_MOVED) as Delicate[];

const fewOf = (all: FlowCycle[]): FlowCycle[] =>
  all.filter((_, i) => isSpreadOver(i, MOST_TRIED / all.length));

/** The breaths' figures that would come out too differently, were the CO2 later by any of these. */
function movedBy(signals: Signals, breaths: FlowCycle[], latersS: number[], slack = 1): Delicate[] {
  const [found, ...ends] = [0, ...latersS].map((laterS) => {
    const moved = { ...signals, co2: delayed(signals.co2, -laterS) };
    return volumesOf(fewOf(breaths).flatMap((cycle) => measureCycle(moved, cycle, 1, 0) ?? []));
  });
  return DELICATE.filter((field) =>
    ends.some((end) => Math.abs((found[field] ?? NaN) / (end[field] ?? 0) - 1) > slack * MOST_MOVED[field]),
  );
}

/** The figures that the delay's likely range moves too far. If there is one, the other must stand whatever is possible. */
export function spoiltBy(
  { delayS, rangeS, possibleS }: Timing,
  signals: Signals,
  breaths: FlowCycle[],
): Delicate[] {
  if (!rangeS) return breaths.length > 0 ? DELICATE : [];
  const over = (delaysS: number[]): Delicate[] =>
    movedBy(
      signals,
      breaths,
      delaysS.map((each) => each - delayS),
    );
  return over(rangeS).length > 0 ? over([...rangeS, ...(possibleS ?? [])]) : [];
}

/** `unmatched` cycles of the flow had no breath in the CO2. The offset `mayLeak` if no pressure shows that it is no CPAP's leak. */
export function remarksOn(
  cycles: MeasuredCycle[],
  signals: Signals,
  timing: Timing,
  {
    unmatched,
    offset,
    spoilt,
    mayLeak,
  }: { unmatched: number; offset: number; spoilt: Delicate[]; mayLeak: boolean },
): (Remark | false)[] {
  const { flow, co2 } = signals;
  const [breaths, strokes] = [cycles.filter(isBreath), cycles.filter((cycle) => !isBreath(cycle))];
  const expiredShare = 1 - lostShare(breaths);
  const offsetShare = Math.abs(offset) * mean(breaths.map((each) => durationOf(each) / each.tidalMl));
  const takers = breaths.filter(({ co2Ml, tidalMl }) => co2Ml < -TAKEN_IN.ofVolume * tidalMl);
  const edgeShare = lockedEdgeMl(flow, breaths) / median(known(breaths.map((each) => each.deadSpaceMl)));
  const { rangeS, possibleS = [], delayS, lagS = 0 } = timing;
  const inMs = (delaysS: number[]): string => delaysS.map((each) => Math.round(1000 * each)).join(" to ");
  const cause = rangeS
    ? `the CO2's delay may be from ${inMs(timing.possibleS ?? rangeS)} ms, as the fresh gas's way or a slow sensor passes for one`
    : "the breaths do not show the CO2's delay, which a leak, a heartbeat or chest compressions can hide";
  const lost = spoilt.map((field) => (field === "deadSpaceMl" ? "dead space" : "CO2 eliminated"));
  const sizesMl = breaths.map(({ tidalMl }) => tidalMl);
  const matters = (laterS: number): boolean =>
    spoilt.length === 0 && movedBy(signals, breaths, [laterS], WARNED_SLACK).length > 0;
  const inspiredS = median(breaths.map(({ startS, turnS }) => turnS - startS));
  return [
    cycles.length === 0 && {
      kind: "no-cycle",
      text: "the flow holds no whole breath or stroke beside the CO2, so there are no volumes.",
    },
    Math.abs(expiredShare - 1) > USUAL_IMBALANCE &&
      ofFlow(
        `the expired volume is ${Math.round(100 * expiredShare)} % of the inspired. Look for a leak, or zero the flow sensor.`,
      ),
    offsetShare > (mayLeak ? MOST_MOVED.co2MlPerMin : LARGE_OFFSET) &&
      ofFlow(
        `the offset taken from the flow is ${Math.round(100 * offsetShare)} % of the minute volume. If the sensor reads 0 at rest, the volumes and the leak are wrong.`,
      ),
    unmatched > 1 + USUAL_UNMATCHED * breaths.length &&
      ofFlow(
        `${unmatched} cycles of the flow show no breath in the CO2, and are left out of the tidal and minute volumes.`,
      ),
    takers.length > Math.max(2, TAKEN_IN.share * breaths.length) &&
      ofFlow(
        "many breaths seem to take CO2 in, so the flow is out of step with the CO2, or reversed. The dead space and the CO2 eliminated are then wrong.",
        "Check --flow-delay, --expiration and any --flow-file-offset.",
      ),
    spoilt.length > 0 && ofFlow(`${cause}. So it gives no ${lost.join(" and no ")}.`, GIVE_DELAY),
    possibleS.some((each) => (delayS !== 0 || each > WAY_S) && matters(each - delayS)) &&
      ofFlow(
        `the CO2's delay is taken as ${inMs([delayS])} ms, but the breaths leave ${inMs(possibleS)} ms open, which would move the dead space or the CO2 eliminated.`,
        GIVE_DELAY,
      ),
    timing.from === "given" &&
      RISE_IN_LAGS * lagS > QUICKEST_S &&
      matters(lagS) &&
      ofFlow(
        `the CO2 falls as if its sensor had a rise time of ${inMs([RISE_IN_LAGS * lagS])} ms. If so, the dead space is too high and the CO2 eliminated too low.`,
        "Give its data sheet's figure as --rise-time, or 0 for none.",
      ),
    inspiredS * Math.min(typicalHz(flow), typicalHz(co2)) < FEWEST_INSPIRED &&
      ofFlow(
        `there are under ${FEWEST_INSPIRED} samples to an inspiration, so the dead space and the tidal volume may read low.`,
      ),
    edgeShare > MOST_EDGE_SHARE &&
      ofFlow(
        `each expiration starts at the same place between two samples, so the dead space may be ${Math.round(100 * edgeShare)} % off. Change the ventilator's rate by one, or sample faster.`,
      ),
    median(sizesMl) < MERE_RIPPLE.most * quantile(sizesMl, 1 - FEWEST_LARGE / sizesMl.length) &&
      ofFlow(
        "most of the breaths are tiny beside the largest, and may be a heartbeat or chest compressions.",
        "The volumes are theirs: choose the ventilated part with --from and --to.",
      ),
    quantile(strokes.map(durationOf), 0.05) * typicalHz(flow) < FEWEST_SAMPLES - 0.2 &&
      ofFlow(
        `the flow has under ${FEWEST_SAMPLES} samples to a stroke, so the stroke volume and DCO2 may read low.`,
      ),
  ];
}
