// What casts doubt on the volumes, and which of them a doubtful delay takes away.
import { durationOf } from "../../signal/gaps";
import { isSpreadOver, known, mean, median, quantile } from "../../signal/statistics";
import { typicalHz, type Stretch } from "../signal";
import { MERE_RIPPLE } from "./breath-cycles";
import { isHidden, type Timing } from "./delay";
import type { Signals } from "./expirogram";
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
/** A lung takes no CO2 in. If this share of the breaths seem to, by this much of their volume, the signals do not belong together. */
const TAKEN_IN = { share: 0.2, ofVolume: 0.004 };

export type Delicate = keyof typeof MOST_MOVED;

/** The breaths' figures that would come out too differently at either end of the delay's range. */
export function spoiltByDelay(signals: Signals, breaths: FlowCycle[], timing: Timing): Delicate[] {
  const tried = breaths.filter((_, i) => isSpreadOver(i, MOST_TRIED / breaths.length));
  const fields = tried.length > 0 ? (Object.keys(MOST_MOVED) as Delicate[]) : [];
  if (isHidden(timing)) return fields;
  const [found, ...ends] = [timing.delayS, ...timing.rangeS].map((delayS) => {
    const moved = { ...signals, co2: delayed(signals.co2, timing.delayS - delayS) };
    return volumesOf(tried.flatMap((cycle) => measureCycle(moved, cycle, 1, 0) ?? []));
  });
  return fields.filter((field) =>
    ends.some((end) => Math.abs((found[field] ?? NaN) / (end[field] ?? 0) - 1) > MOST_MOVED[field]),
  );
}

/** `unmatched` cycles of the flow had no breath in the CO2. */
export function remarksOn(
  cycles: MeasuredCycle[],
  flow: Stretch[],
  timing: Timing,
  { unmatched, offset, spoilt }: { unmatched: number; offset: number; spoilt: Delicate[] },
): (string | false)[] {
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
      spoilt.length === 0 &&
      "its CO2's delay was found as if fresh gas reached the sensor at once. Any tube before the sensor makes the " +
        "dead space too low, by up to three times that tube's volume, and the CO2 eliminated too high. Give --flow-delay.",
    unseenS > 0 &&
      `its CO2 is taken as sampled with its flow, but a heartbeat or compressions would hide a delay of ${most} ms. ${GIVE_DELAY}`,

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
