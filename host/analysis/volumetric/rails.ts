// Where a flow or a pressure was clipped. A ventilator also holds them level, so flatness alone shows nothing.
import type { Span } from "../../signal/gaps";
import { extremeIndex, timeAt, type Stretch } from "../signal";

const FEWEST_FLAT = 3;
/** A valve lets go within this share of the time that it held. A clipped wave takes longer to fall by a third. */
const VALVE_SHARE = 0.07;
/** A rounded peak is flat too, but hides less than this share of the rail's level. */
const LEAST_HIDDEN = 0.08;
/** Noise turns twice running at 4 samples in 10, and a smooth wave at none. */
const NOISY_SHARE = 0.1;

function isNoisy(values: Float64Array): boolean {
  const turns = (i: number): boolean => (values[i] - values[i - 1]) * (values[i + 1] - values[i]) < 0;
  return values.filter((_, i) => turns(i) && turns(i + 1)).length > NOISY_SHARE * values.length;
}

/** Whether the samples leave a rail at a corner, and go on as a wave does or `mayJump`. `step` leads away from it. */
function isCut(values: Float64Array, end: number, step: 1 | -1, count: number, mayJump = false): boolean {
  const away = (samples: number): number => Math.abs(values[end + step * samples] / values[end] - 1);
  const isGradual = away(Math.ceil(VALVE_SHARE * count)) < 1 / 3 || (count < 6 && away(3) !== away(2));
  return (isGradual ? away(2) > away(1) : mayJump) && (away(2) / 2) * count > LEAST_HIDDEN;
}

/** At the upper rail (`sign` 1) or the lower. What a ventilator holds, it nears without a corner. A flow may jump to its rail. */
export function clippedAt(signal: Stretch[], sign: 1 | -1, isPressure = false): Span[] {
  const tops = signal.map(({ values }) => sign * values[extremeIndex(values, 0, values.length - 1, sign)]);
  const rail = tops.reduce((a, b) => Math.max(a, b), -Infinity) - 1e-9;
  const spans: Span[] = [];
  let [flat, cut] = [0, 0];
  for (const stretch of signal)
    for (let { values } = stretch, first = 0, last = 0; first < values.length; first = ++last) {
      if (sign * values[first] < rail) continue;
      while (sign * values[last + 1] >= rail) last++;
      spans.push({ startS: timeAt(stretch, first), endS: timeAt(stretch, last) });
      const count = last + 1 - first;
      if (count < FEWEST_FLAT) continue;
      flat++;
      if (isCut(values, last, 1, count) && isCut(values, first, -1, count, !isPressure)) cut++;
    }
  const isStill = flat > Math.max(2, spans.length / 2) && isNoisy(signal[0].values.subarray(0, 20000));
  return isStill || cut > flat / 3 ? spans : [];
}
