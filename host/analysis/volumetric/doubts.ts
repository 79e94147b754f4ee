// What casts doubt on the volumes, and which of them a doubtful delay takes away.
import { durationOf } from "../../signal/gaps";
import { isSpreadOver, known, mean, median, quantile } from "../../signal/statistics";
import { typicalHz } from "../signal";
import { MERE_RIPPLE } from "./breath-cycles";
import { isHidden, QUICKEST_S, type Timing } from "./delay";
import type { Signals } from "./expirogram";
import { lagOf, RISE_IN_LAGS } from "./falls";
import { delayed, isBreath, LARGE_OFFSET, type FlowCycle } from "./flow";
import { lockedEdgeMl } from "./opening";
import { lostShare, measureCycle, USUAL_IMBALANCE, volumesOf, type MeasuredCycle } from "./volumes";

/** How far the delay may move each figure. The method's own errors take the rest of 10 and 5 %. */
const MOST_MOVED = { deadSpaceMl: 0.08, co2MlPerMin: 0.04 };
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

const fewOf = (all: FlowCycle[]): FlowCycle[] =>
  all.filter((_, i) => isSpreadOver(i, MOST_TRIED / all.length));

/** The breaths' figures that would come out too differently, were the CO2 later by any of these. */
export function movedBy(signals: Signals, breaths: FlowCycle[], latersS: number[]): Delicate[] {
  const fields = breaths.length > 0 ? (Object.keys(MOST_MOVED) as Delicate[]) : [];
  if (latersS.includes(Infinity)) return fields;
  const [found, ...ends] = [0, ...latersS].map((laterS) => {
    const moved = { ...signals, co2: delayed(signals.co2, -laterS) };
    return volumesOf(fewOf(breaths).flatMap((cycle) => measureCycle(moved, cycle, 1, 0) ?? []));
  });
  return fields.filter((field) =>
    ends.some((end) => Math.abs((found[field] ?? NaN) / (end[field] ?? 0) - 1) > MOST_MOVED[field]),
  );
}

/** `unmatched` cycles of the flow had no breath in the CO2. */
export function remarksOn(
  cycles: MeasuredCycle[],
  signals: Signals,
  timing: Timing & { riseTimeS: number | null },
  { unmatched, offset, spoilt }: { unmatched: number; offset: number; spoilt: Delicate[] },
): (string | false)[] {
  const { flow, co2 } = signals;
  const [breaths, strokes] = [cycles.filter(isBreath), cycles.filter((cycle) => !isBreath(cycle))];
  const expiredShare = 1 - lostShare(breaths);
  const offsetShare = Math.abs(offset) * mean(breaths.map((each) => durationOf(each) / each.tidalMl));
  const takers = breaths.filter(({ co2Ml, tidalMl }) => co2Ml < -TAKEN_IN.ofVolume * tidalMl);
  const edgeShare = lockedEdgeMl(flow, breaths) / median(known(breaths.map((each) => each.deadSpaceMl)));
  const { rangeS, unseenS = 0 } = timing;
  const [least, most] = rangeS.map((delayS) => Math.round(1000 * (delayS + unseenS)));
  const cause = isHidden(timing)
    ? "its breaths do not show the CO2's delay, which a leak, a heartbeat or chest compressions can hide"
    : `its CO2's delay may be from ${least} to ${most} ms, as the fresh gas's way or a slow sensor passes for one`;
  const lost = spoilt.map((field) => (field === "deadSpaceMl" ? "dead space" : "CO2 eliminated"));
  const sizesMl = breaths.map(({ tidalMl }) => tidalMl);
  const matters = (laterS: number): boolean =>
    movedBy(signals, breaths, [laterS]).some((field) => !spoilt.includes(field));
  const lagS = timing.riseTimeS === null && !timing.lagS && breaths[0] ? lagOf(co2, fewOf(breaths)) : 0;
  const inspiredS = median(breaths.map(({ startS, turnS }) => turnS - startS));
  return [
    cycles.length === 0 &&
      "its flow holds no whole breath or stroke beside the CO2, so there are no volumes.",
    Math.abs(expiredShare - 1) > USUAL_IMBALANCE &&
      `the expired volume is ${Math.round(100 * expiredShare)} % of the inspired. Look for a leak, or zero the flow sensor.`,
    offsetShare > LARGE_OFFSET &&
      `the offset taken from its flow is ${Math.round(100 * offsetShare)} % of the minute volume. ` +
        "If the sensor reads 0 at rest, the volumes and the leak are wrong.",
    unmatched > 1 + USUAL_UNMATCHED * breaths.length &&
      `${unmatched} cycles of its flow show no breath in the CO2, and are left out of the tidal and minute volumes.`,
    takers.length > Math.max(2, TAKEN_IN.share * breaths.length) &&
      "many of its breaths seem to take CO2 in, so its flow is out of step with the CO2, or reversed. The dead space " +
        "and the CO2 eliminated are then wrong: check --flow-delay, --expiration and any --flow-file-offset.",
    spoilt.length > 0 && `${cause}. So it gives no ${lost.join(" and no ")}. ${GIVE_DELAY}`,
    timing.from === "breaths" &&
      timing.delayS !== 0 &&
      spoilt.length < 2 &&
      "its CO2's delay was found as if fresh gas reached the sensor at once. Any tube before the sensor makes the " +
        "dead space too low, by up to three times that tube's volume, and the CO2 eliminated too high. Give --flow-delay.",
    unseenS * typicalHz(co2) > 0.5 &&
      matters(unseenS) &&
      `its CO2 is taken as sampled with its flow, but its breaths would hide a delay of ${most} ms. ${GIVE_DELAY}`,
    RISE_IN_LAGS * lagS > QUICKEST_S &&
      matters(lagS) &&
      `its CO2 falls as if its sensor had a rise time of ${Math.round(1000 * RISE_IN_LAGS * lagS)} ms. If so, the dead space is ` +
        "too high and the CO2 eliminated too low. Give its data sheet's figure as --rise-time, or 0 for none.",
    inspiredS * Math.min(typicalHz(flow), typicalHz(co2)) < FEWEST_INSPIRED &&
      `it has under ${FEWEST_INSPIRED} samples to an inspiration, so the dead space and the tidal volume may read low.`,
    edgeShare > MOST_EDGE_SHARE &&
      "each of its expirations starts at the same place between two samples, so the dead space may be " +
        `${Math.round(100 * edgeShare)} % off. Change the ventilator's rate by one, or sample faster.`,
    median(sizesMl) < MERE_RIPPLE.most * quantile(sizesMl, 1 - FEWEST_LARGE / sizesMl.length) &&
      "most of its breaths are tiny beside its largest, and may be a heartbeat or chest compressions. " +
        "The volumes are theirs: choose the ventilated part with --from and --to.",
    quantile(strokes.map(durationOf), 0.05) * typicalHz(flow) < FEWEST_SAMPLES - 0.2 &&
      `its flow has under ${FEWEST_SAMPLES} samples to a stroke, so the stroke volume and DCO2 may read low.`,
  ];
}
