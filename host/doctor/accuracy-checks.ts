// The sensor's drift, the accuracy to expect of it, and what would improve that.
import { rounded } from "../signal/statistics";
import { check, grade, withoutVerdict, type Check } from "./check";
import { errorOf, improvementsOf, LEVEL_MMHG, partsOf, type Findings } from "./error-budget";
import { isVentilated, type Channels, type Examination } from "./examine";
import { findingsOf, groundsOf } from "./findings";

/** A typical sensor that is warm does better than this. */
const GOOD_MMHG = 2.5;
const DRIFT_MMHG_PER_MIN = 1;
/** With these the light is not the sensor's usual one. */
const BLINDING = /^(co2-|ref-|source-|adapter-)/;

const ASSUMED = "so its curve is not known, and the least sensitive is assumed. Run `capno calibrate` first.";
/** A drift that is known no better than this, a minute, could be any that matters. */
const MOST_DRIFT_ERROR_PERCENT = 30;

/**
 * Gain hides the thermopile's own volts, but its noise is fixed, so this share of it means under 0.35 mV of light. The
 * usual offset for 1 K a minute, 10 uV, then costs the figures.
 */
const DIM_REFERENCE_NOISE = 0.002;
const OFTEN_WITHHELD =
  "Its reference is so dim or noisy that figures will often be withheld as `offset` while the head's temperature moves. " +
  "Raise the light (clean the windows, aim the reflector, check the source's power), and keep draughts off the head.";

const UNKNOWN = {
  nothing: `It has no calibration, ${ASSUMED}`,
  zero: `It has only been zeroed, ${ASSUMED}`,
  factory: "This holds for the published prototype alone, whose curve it uses. Run `capno calibrate` first.",
  curve: null,
};

function driftCheck({ ratio }: Channels, { driftShare, perShareMmHg }: Findings): Check {
  const [percentPerMin, errorPercentPerMin] = [100 * ratio.sharePerMin, 200 * ratio.errorPerMin];
  const isKnown = errorPercentPerMin < MOST_DRIFT_ERROR_PERCENT;
  return check(
    "drift",
    isKnown ? grade(driftShare * perShareMmHg, DRIFT_MMHG_PER_MIN, Infinity) : "warn",
    isKnown
      ? `${percentPerMin.toFixed(2)} ±${errorPercentPerMin.toFixed(2)} % a minute, in the channels' ratio`
      : "not known: the channels' ratio is too unsteady to show it",
    "The head's temperature or the gas is changing. Let both settle.",
    { percentPerMin, errorPercentPerMin },
  );
}

function accuracyCheck(examination: Examination, { ref }: Channels, found: Findings): Check {
  const grounds = groundsOf(examination);
  const rangeMmHg = examination.configuration.calibration.rangeDeciMmHg / 10;
  const unknown = [
    UNKNOWN[grounds],
    grounds === "curve" &&
      rangeMmHg < LEVEL_MMHG - 1 &&
      `Its calibration ends at ${rangeMmHg} mmHg, so the curve here is a guess. Calibrate with a stronger gas.`,
    found.isWarming &&
      "The head is still warming, and breath may fog its windows, which room air cannot show.",
  ].filter((text) => typeof text === "string");
  // Only a device with every part withholds its figures for an offset.
  const isOftenWithheld =
    found.isBlinking && found.hasHeater && ref.noiseVolts / ref.volts > DIM_REFERENCE_NOISE;
  const errorMmHg = errorOf(found);
  const parts = Object.entries(partsOf(found)).map(([name, mmHg]) => [name, rounded(mmHg, 2)]);
  const improvements = improvementsOf(found);
  const when = grounds === "nothing" || grounds === "zero" ? "once calibrated, about" : "expect";
  const advice = [
    ...unknown,
    ...(isOftenWithheld ? [OFTEN_WITHHELD] : []),
    ...improvements.map(({ gainMmHg, advice: text }) => `${gainMmHg.toFixed(1)} mmHg better: ${text}`),
  ];
  return {
    name: "accuracy",
    verdict: unknown.length > 0 || isOftenWithheld ? "warn" : grade(errorMmHg, GOOD_MMHG, Infinity),
    found: `${when} ±${errorMmHg.toFixed(1)} mmHg at ${LEVEL_MMHG} mmHg, with clear windows`,
    advice: advice.join("\n") || null,
    figures: { errorMmHg, partsMmHg: Object.fromEntries(parts), improvements, unknown, isOftenWithheld },
  };
}

/** Takes the sensor's other checks, since a broken channel says nothing of accuracy. */
export function accuracyChecks(examination: Examination, others: Check[]): Check[] {
  const { channels, status } = examination;
  const unjudged = (reason: string): Check[] =>
    ["drift", "accuracy"].map((name) => withoutVerdict(check(name, "none", "not known", "", {}), reason));
  const isBroken =
    others.some(({ name, verdict }) => verdict === "fail" && /level|circuit/.test(name)) ||
    status.alarms.some(({ id }) => BLINDING.test(id));
  if (!channels || isBroken) return unjudged("Mend what failed first.");
  if (isVentilated(status)) return unjudged("Breathing hides it. Repeat in room air.");
  const found = findingsOf(examination, channels);
  return [driftCheck(channels, found), accuracyCheck(examination, channels, found)];
}
