// Brings the flow into step with the CO2, and says how well that is known.
import { NOISY_SPAN_PPM } from "../../../firmware/vocabulary";
import type { ConfigEvent } from "../../protocol/events";
import { FACTORY_LAG_DECI_MS } from "../../protocol/factory";
import { median } from "../../signal/statistics";
import { typicalHz, type Stretch } from "../signal";
import { findTiming, unknownDelay, type Reading, type Timing } from "./delay";
import { EARLIEST_S, LATEST_S, RISE_IN_LAGS } from "./falls";
import { isBreath, type Sign } from "./flow";
import { ofFlow, type Note } from "./remarks";
import type { Search } from "./washout";

export interface FlowOptions {
  /** How late the CO2 is behind the flow. It is found from the signals unless given. */
  flowDelayS?: number;
  /** How far off `flowDelayS` may be. */
  flowDelayErrorS?: number;
  /** The sign of the flow in expiration. It is found from the CO2 unless given. */
  expiration?: "positive" | "negative";
  /** The CO2 sensor's, from 10 to 90 %. */
  riseTimeS?: number;
  /** How late the CO2 is behind a pressure that is not on the flow's time base. */
  pressureDelayS?: number;
  /** The flow has no delay and inspiration positive, as a Capno's own has, unless its breaths plainly show otherwise. */
  isInStep?: boolean;
  /** The flow is from another file than the CO2. */
  isJoined?: boolean;
}

/**
 * A Capno's waveform has its stated delay only for slow changes. A stroke comes later, by about this much for each
 * hertz. The doubt is of that and of the lag's calibration, over the range of simulated sensors.
 */
export const OWN_LATENESS = { sPerHz: 1.5e-4, doubtS: 1.2e-3 };
/** A manual gives a monitor's delay in whole milliseconds. */
const MONITOR_DELAY_ERROR_S = 5e-4;
const GIVEN_DELAY_ERROR_S = 1e-4;
/** A delay that is found to be longer than this is no error of the finding. */
const PLAIN_DELAY_S = 0.05;
/** No sensor is quite a first-order lag, so this share of its time constant stays in doubt once it is undone. */
const LAG_DOUBT = 0.1;

/** Of a Capno's own flow. Nothing bounds its delay until the sensor's lag is measured, and the monitor's delay set or given. */
export function ownTiming(configs: ConfigEvent[], given: FlowOptions): FlowOptions {
  const isGiven = (given.flowDelayS ?? given.flowDelayErrorS) !== undefined;
  const isKnown = ({ calibration: { lagDeciMs, spanPpm }, inputs }: ConfigEvent): boolean =>
    lagDeciMs !== FACTORY_LAG_DECI_MS && spanPpm <= NOISY_SPAN_PPM && (isGiven || !!inputs?.flowDelayDeciMs);
  const doubtS = configs.length > 0 && configs.every(isKnown) ? OWN_LATENESS.doubtS : Infinity;
  const flowDelayErrorS = doubtS + (given.flowDelayErrorS ?? MONITOR_DELAY_ERROR_S);
  return { isInStep: true, riseTimeS: given.riseTimeS ?? 0, flowDelayErrorS };
}

/** Undoes a first-order lag: the gas is the reading, plus the time constant times its slope. */
export const sharpened = (co2: Stretch[], riseTimeS: number): Stretch[] =>
  co2.map(({ startS, hz, values }) => {
    const gain = ((riseTimeS / RISE_IN_LAGS) * hz) / 2;
    const gas = values.map(
      (value, i) => value + gain * ((values[i + 1] ?? value) - (values[i - 1] ?? value)),
    );
    return { startS, hz, values: gas };
  });

export const signsOf = ({ expiration }: FlowOptions): Sign[] =>
  expiration ? [expiration === "positive" ? 1 : -1] : [-1, 1];

/** `readingUnder` divides the flow, given which of its signs is expiration. Null, with a warning, if nothing fits. */
export function timingOf(
  co2: Stretch[],
  readingUnder: (sign: Sign) => Reading,
  options: FlowOptions & Pick<Search, "isInwardReal">,
  note: Note,
): Timing | null {
  const { flowDelayS: givenS, flowDelayErrorS, riseTimeS, isInStep, isInwardReal } = options;
  const isJoined = options.isJoined && givenS === undefined;
  const signs = signsOf(options);
  const readings = signs.map(readingUnder);
  const knownLagS = riseTimeS === undefined ? undefined : riseTimeS / RISE_IN_LAGS;
  // A stroke's volume needs neither the sign nor the delay.
  const hasStrokes = !readings[0].cycles.every(isBreath);
  const found =
    findTiming(co2, readings, { blurS: 1 / typicalHz(co2), knownLagS, givenS, isJoined, isInwardReal }) ??
    (hasStrokes ? unknownDelay(signs[0]) : null);
  const given = (sign: Sign): Timing => ({
    sign,
    delayS: givenS ?? 0,
    errorS: (flowDelayErrorS ?? GIVEN_DELAY_ERROR_S) + LAG_DOUBT * (knownLagS ?? 0),
    rangeS: [givenS ?? 0, givenS ?? 0],
    from: isInStep && !givenS ? "device" : "given",
    // The delay that was given may hold the lag already.
    lagS: found?.lagS && median([0, found.lagS, found.delayS + found.lagS - (givenS ?? 0)]),
  });
  if (givenS !== undefined && signs.length === 1) return given(signs[0]);
  if (isInStep && !(found && readings.some(({ cycles }) => cycles.some(isBreath)))) return given(signs[0]);
  if (!found) {
    const cause = readings.every(({ cycles }) => cycles.length === 0)
      ? "the flow never goes in and out with a whole breath of the CO2"
      : `the CO2 does not fall within ${EARLIEST_S} to ${LATEST_S} s of each inspiration`;
    note(
      ofFlow(
        `${cause}, so there are no volumes.`,
        "Check --flow-column, or give --flow-delay and --expiration.",
      ),
    );
    return null;
  }
  const { sign, delayS, errorS } = found;
  const [leastS, mostS] = found.possibleS ?? found.rangeS ?? [-Infinity, Infinity];
  // How far the breaths plainly put the delay from the one that was expected.
  const offS = Math.max(leastS - (givenS ?? 0), (givenS ?? 0) - mostS) - PLAIN_DELAY_S;
  const doubt = (cause: string, advice: string, more = ""): void =>
    note(ofFlow(`${cause}. The dead space and the CO2 eliminated may be far off${more}.`, advice));
  if (isInStep && sign !== signs[0])
    note(
      ofFlow(
        "the flow is reversed, and has been turned round. On a device, `capno calibrate flow` mends that.",
      ),
    );
  if (givenS !== undefined) {
    if (offS > errorS)
      doubt(
        `the breaths fit a delay of ${delayS.toFixed(2)} s, and not the ${givenS} s given`,
        "Check --flow-delay, which is in seconds.",
      );
    return given(sign);
  }
  if (signs.length === 1 && delayS < 0 && offS > errorS)
    doubt(
      `the CO2 comes ${-delayS.toFixed(2)} s before the flow`,
      "Unless the clocks differ, --expiration is wrong, and so is the PEEP.",
    );
  if (isInStep && offS <= 0) return given(sign);
  if (isInStep)
    doubt(
      "the flow is out of step with the CO2, so the breaths are used to align it",
      "For this file, give --flow-delay.",
      ": set its delay with `capno calibrate flow --delay`",
    );
  return found;
}
