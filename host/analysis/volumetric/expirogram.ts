// The gas that one cycle moves, its curve of CO2 against expired volume, and Fowler's dead space.
import { durationOf, type Span } from "../../signal/gaps";
import { dot, fitLine, mean, meanIn, rounded, withRoom } from "../../signal/statistics";
import { crossing, curveAt, stretchAt, type Stretch } from "../signal";
import { isBreath, type FlowCycle } from "./flow";

export interface Signals {
  flow: Stretch[];
  /** On the flow's time base. */
  co2: Stretch[];
  /** How much later still the CO2's quick changes come, for each hertz. */
  lateSPerHz: number;
}

/** A cycle at equal steps: the volume that passed outwards in each, and its CO2. */
export interface Passage {
  volumesMl: Float64Array;
  co2MmHg: Float64Array;
}

/** A sum over fewer steps would cut the corners of an oscillation's half cycles. */
const FEWEST_STEPS = 32;
const SLICES = 100;
/** A breath's edges are about as steep as a stroke's at this frequency. */
const EDGE_HZ = 4;

function sampled(
  room: Float64Array,
  signal: Stretch,
  startS: number,
  stepS: number,
  gain: number,
): Float64Array {
  for (let i = 0; i < room.length; i++) room[i] = gain * curveAt(signal, startS + (i + 0.5) * stepS);
  return room;
}

/** Lends `read` a part of a cycle. Null if a gap hides any of it. */
export function overPassage<T>(
  signals: Signals,
  cycle: FlowCycle,
  { startS, endS }: Span,
  read: (passage: Passage) => T,
): T | null {
  const lateS = signals.lateSPerHz * (isBreath(cycle) ? EDGE_HZ : 1 / durationOf(cycle));
  const [flow, co2] = [signals.flow, signals.co2].map((stretches) => {
    const stretch = stretchAt(stretches, startS);
    return stretch === stretchAt(stretches, endS) ? stretch : undefined;
  });
  if (!flow || !co2) return null;
  const steps = Math.max(FEWEST_STEPS, Math.ceil(2 * (endS - startS) * flow.hz));
  const stepS = (endS - startS) / steps;
  return withRoom(2 * steps, (room) =>
    read({
      volumesMl: sampled(room.subarray(0, steps), flow, startS, stepS, stepS),
      co2MmHg: sampled(room.subarray(steps, 2 * steps), co2, startS + lateS, stepS, 1),
    }),
  );
}

export const volumeOf = ({ volumesMl }: Passage): number => mean(volumesMl) * volumesMl.length;

/** In mL times mmHg. */
export const co2Of = ({ volumesMl, co2MmHg }: Passage): number => dot(volumesMl, co2MmHg);

/** The mean CO2 of each of the equal slices of a phase's volume. */
function slicesOf(passage: Passage, room: Float64Array): Float64Array {
  const { volumesMl, co2MmHg } = passage;
  const sliceMl = volumeOf(passage) / SLICES;
  const slices = room.subarray(0, SLICES).fill(0);
  let passed = 0;
  let filled = 0;
  for (let i = 0; i < volumesMl.length; i++) {
    // Gas that turns back for a moment is counted once.
    const middle = passed + volumesMl[i] / sliceMl / 2;
    passed = Math.min(SLICES, passed + volumesMl[i] / sliceMl);
    // A quick step fills several slices, which would otherwise be level.
    const rise = i > 0 && i + 1 < co2MmHg.length ? co2MmHg[i + 1] - co2MmHg[i - 1] : 0;
    const perSlice = (rise * sliceMl) / 2 / volumesMl[i] || 0;
    while (filled < passed) {
      const slice = Math.floor(filled);
      const next = Math.min(passed, slice + 1);
      slices[slice] += (next - filled) * (co2MmHg[i] + perSlice * ((filled + next) / 2 - middle));
      filled = next;
    }
  }
  return slices;
}

/** In slices of the expired volume, and mmHg. */
interface Fowler {
  deadSlices: number;
  /** The plateau's line, at the dead space and at the end of the expiration. */
  plateauMmHg: [number, number];
}

/**
 * Fowler's dead space is where a sudden front, rising to the plateau's line, would have carried as much CO2 as
 * the true one did. Null if the expiration ends before its plateau, as a very small breath's does.
 */
function fowlerOf(slices: Float64Array, inspiredMmHg: number): Fowler | null {
  const last = SLICES - 1;
  const height = meanIn(slices, SLICES - 8, SLICES - 3) - inspiredMmHg;
  const [quarter, half] = [0.25, 0.5].map((share) =>
    crossing(slices, 0, last, inspiredMmHg + share * height),
  );
  if (!(height > 1 && half < 0.85 * SLICES)) return null;
  // The last slices are left out: the flow is nearly still there, so they follow the timing's errors.
  const line = fitLine(slices, Math.ceil(half + 0.45 * (last - half)), last - 3);
  if (!(line.slope < height / 16 / (half - (quarter || 0)))) return null;

  const endMmHg = line.at(SLICES - 0.5);
  const top = endMmHg - inspiredMmHg;
  const area = (mean(slices) - inspiredMmHg) * SLICES;
  // The area under the line's last x slices is top x - slope x^2 / 2.
  const alveolar = (2 * area) / (top + Math.sqrt(top * top - 2 * line.slope * area));
  if (!(alveolar > 0 && alveolar < SLICES)) return null;
  return { deadSlices: SLICES - alveolar, plateauMmHg: [endMmHg - line.slope * alveolar, endMmHg] };
}

/** CO2 in equal slices of one breath's expired volume, with the plateau's line from the dead space on. */
export interface Expirogram {
  tidalMl: number;
  co2MmHg: number[];
  deadSpaceMl: number | null;
  plateauMmHg: number[] | null;
}

const tidy = (value: number): number => rounded(value, 3) as number;

/** Only a few breaths keep their slices. For the others, `co2MmHg` is empty. */
export function expirogramOf(signals: Signals, cycle: FlowCycle, keepsSlices = true): Expirogram | null {
  const { startS, turnS } = cycle;
  const { emptyS = cycle.endS, missedMl = 0 } = isBreath(cycle) ? cycle : {};
  return withRoom(SLICES, (room) => {
    const inspiredMmHg = overPassage(signals, cycle, { startS, endS: turnS }, (inspiration) =>
      meanIn(slicesOf(inspiration, room), SLICES - 15, SLICES - 3),
    );
    if (inspiredMmHg === null) return null;
    return overPassage(signals, cycle, { startS: turnS, endS: emptyS }, (expiration) => {
      expiration.volumesMl[0] += missedMl;
      const [tidalMl, slices] = [volumeOf(expiration), slicesOf(expiration, room)];
      const fowler = isBreath(cycle) ? fowlerOf(slices, inspiredMmHg) : null;
      return {
        tidalMl: tidy(tidalMl),
        co2MmHg: keepsSlices ? Array.from(slices, tidy) : [],
        deadSpaceMl: fowler && tidy((fowler.deadSlices * tidalMl) / SLICES),
        plateauMmHg: fowler && fowler.plateauMmHg.map(tidy),
      };
    });
  });
}
