// Finds the thermopile's time constant from a step of gas.
import { levenbergMarquardt } from "ml-levenberg-marquardt";
import { Failure } from "../errors";
import { FACTORY_LAG_DECI_MS } from "../protocol/factory";
import { mean, standardDeviation } from "../signal/statistics";

/** The T11722-01 is given as 20 ms, and 30 at most. A much longer step is the gas's, not the sensor's. */
const PLAUSIBLE_MS = [8, 40];
const WORST_ERROR_MS = 2.5;
const FITTED_S = 0.2;
const LEVEL_S = 0.4;

/** How many samples must lie on each side of the step's middle. */
export function marginSamples(hz: number): number {
  return Math.round((FITTED_S + LEVEL_S) * hz);
}

/** The nearest that a calibration can hold, other than the factory's figure, which means that none was measured. */
export function storedLag(lagMs: number): number {
  const deciMs = Math.round(10 * lagMs);
  return deciMs === FACTORY_LAG_DECI_MS ? deciMs + (10 * lagMs < deciMs ? -1 : 1) : deciMs;
}

function stepResponse(afterMs: number, lagMs: number, poleMs: number): number {
  if (afterMs <= 0) return 0;
  return 1 - (lagMs * Math.exp(-afterMs / lagMs) - poleMs * Math.exp(-afterMs / poleMs)) / (lagMs - poleMs);
}

/** Takes the raw ratio, with the step in the middle. */
export function fitLag(ratios: number[], hz: number, poleMs: number): { lagMs: number; errorMs: number } {
  const edge = Math.round(LEVEL_S * hz);
  const [before, after] = [mean(ratios.slice(0, edge)), mean(ratios.slice(-edge))];
  const y = ratios.slice(edge, -edge).map((ratio) => (ratio - before) / (after - before));
  const x = y.map((_, at) => ((at - y.length / 2) * 1000) / hz);
  const model =
    ([startMs, lagMs]: number[]) =>
    (ms: number) =>
      stepResponse(ms - startMs, lagMs, poleMs);
  const { parameterValues } = levenbergMarquardt({ x, y }, model, {
    initialValues: [-20, 25],
    minValues: [-200, poleMs + 0.5],
    maxValues: [100, 500],
    damping: 0.01,
    gradientDifference: 1e-3,
    errorTolerance: 1e-12,
    maxIterations: 200,
  });
  const lagMs = parameterValues[1];
  const scatter = standardDeviation(y.map((value, at) => value - model(parameterValues)(x[at])));
  // The standard error of an exponential's time constant when its start is fitted too.
  const errorMs = scatter * Math.sqrt((8 * lagMs * 1000) / hz);
  if (lagMs < PLAUSIBLE_MS[0] || lagMs > PLAUSIBLE_MS[1]) {
    throw new Failure(
      `implausible: the time constant came out as ${lagMs.toFixed(1)} ms, outside ${PLAUSIBLE_MS.join("-")} ms. ` +
        "The gas must change within a few milliseconds: use a fast valve and a high flow.",
    );
  }
  if (!(errorMs < WORST_ERROR_MS)) {
    throw new Failure(
      `the step is too noisy or uneven: ${lagMs.toFixed(1)} ms, give or take ${errorMs.toFixed(1)}.`,
    );
  }
  return { lagMs, errorMs };
}
