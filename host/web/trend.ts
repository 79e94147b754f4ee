// The whole run, by the wall clock, since the device's own time begins again when it restarts.
import type { CapnoEvent, Priority } from "../protocol/events";
import type { Reading, Readings } from "../monitor/readings";

export type Measure = "etco2" | "fico2" | "rr" | "mean" | "max" | "min";

/** A second, or in a long run several: their last readings, the oscillation's extremes, and every alarm. */
export interface TrendPoint extends Record<Measure, number | null> {
  fromMs: number;
  wallMs: number;
  priorities: Priority[];
  followsBreak: boolean;
  /** For how long the last breath's figures have only been held. */
  heldS: number;
}

export interface Mark {
  wallMs: number;
  text: string;
}

export interface TrendData {
  points: TrendPoint[];
  marks: Mark[];
}

/** More than a screen has pixels across. */
export const MAX_POINTS = 3600;
const MAX_MARKS = 2000;
/** One lost status is bridged. A longer silence is a break. */
const BREAK_MS = 2500;
/** A breath is in a status this long after its end. */
const REPORTED_S = 2;
/** One breath may be missed, or hidden by a blink. */
const OVERDUE_BREATHS = 2;
/** Stands in for a rate that is not known yet. */
const SLOW_PER_MIN = 12;

const NO_BREATH = { etco2: null, fico2: null, rr: null };

function extreme(pick: (...values: number[]) => number, ...values: (number | null)[]): number | null {
  const known = values.filter((value) => value !== null);
  return known.length ? pick(...known) : null;
}

function merge(early: TrendPoint, late: TrendPoint): TrendPoint {
  return {
    ...late,
    fromMs: early.fromMs,
    followsBreak: early.followsBreak,
    max: extreme(Math.max, early.max, late.max),
    min: extreme(Math.min, early.min, late.min),
    priorities: [...new Set([...early.priorities, ...late.priorities])],
  };
}

/** Moves every time, for a page whose clock is not the server's. */
export function shifted({ points, marks }: TrendData, byMs: number): TrendData {
  return {
    points: points.map((point) => ({ ...point, fromMs: point.fromMs + byMs, wallMs: point.wallMs + byMs })),
    marks: marks.map((mark) => ({ ...mark, wallMs: mark.wallMs + byMs })),
  };
}

export class Trend implements TrendData {
  constructor(
    public points: TrendPoint[] = [],
    public marks: Mark[] = [],
  ) {}

  /** `readings` has already taken the event, at `atMs` of its own clock. */
  take(event: CapnoEvent, readings: Readings, atMs: number, wallMs: number): void {
    const reading = event.type === "status" && readings.at(atMs);
    if (reading) this.add(reading, wallMs);
    if (event.type === "mark") this.marks = [...this.marks, { wallMs, text: event.text }].slice(-MAX_MARKS);
  }

  add({ status, hfv, sinceBreathS }: Reading, wallMs: number): void {
    if (wallMs < (this.points.at(-1)?.wallMs ?? wallMs)) this.forgetAfter(wallMs);
    const { etco2, fico2, rr, alarms } = status;
    const { mean = null, max = null, min = null } = hfv ?? {};
    const priorities = alarms.map(({ priority }) => priority);
    const followsBreak = wallMs - (this.points.at(-1)?.wallMs ?? wallMs) > BREAK_MS;
    const heldS = sinceBreathS - REPORTED_S;
    const figures = { etco2, fico2, rr, mean, max, min };
    this.points.push({ fromMs: wallMs, wallMs, ...figures, priorities, followsBreak, heldS });
    const isOverdue = heldS > (OVERDUE_BREATHS * 60) / (rr ?? SLOW_PER_MIN);
    const isHeld = (etco2 ?? fico2 ?? rr) !== null;
    if (isHeld ? isOverdue : (this.points.at(-2)?.etco2 ?? null) !== null)
      this.eraseFiguresAfter(wallMs - 1000 * heldS);
    if (this.points.length > MAX_POINTS) this.thin();
  }

  /** What to draw: a breath's lines reach the next breath only once that has come. */
  get shown(): TrendPoint[] {
    const { wallMs = 0, heldS = 0 } = this.points.at(-1) ?? {};
    return this.points.map((point) =>
      point.wallMs > wallMs - 1000 * heldS ? { ...point, ...NO_BREATH } : point,
    );
  }

  /** The device holds a breath's figures for some seconds more, but the lines must end where the breaths did. */
  private eraseFiguresAfter(wallMs: number): void {
    for (let at = this.points.length - 1; this.points[at]?.wallMs > wallMs; at--)
      Object.assign(this.points[at], NO_BREATH);
  }

  /** The clock has been set back. */
  private forgetAfter(wallMs: number): void {
    this.points = this.points.filter((point) => point.wallMs <= wallMs);
    this.marks = this.marks.filter((mark) => mark.wallMs <= wallMs);
  }

  /** Leaves about half of the points, evenly spread. */
  private thin(): void {
    const [{ fromMs }] = this.points;
    const stepMs = (2 * (this.points[this.points.length - 1].wallMs - fromMs + 1)) / MAX_POINTS;
    const steps = new Map<number, TrendPoint>();
    for (const point of this.points) {
      const step = Math.floor((point.wallMs - fromMs) / stepMs);
      const earlier = steps.get(step);
      steps.set(step, earlier ? merge(earlier, point) : point);
    }
    this.points = [...steps.values()];
  }
}
