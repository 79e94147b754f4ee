// Draws the trend, with a strip of alarms under it and the marks across it.
import type uPlot from "uplot";
import { UNIT_NAMES, perMmHg, type Display } from "../../device/units";
import { element, setText, themed } from "./dom";
import { axis, fitted } from "./plots";
import { co2Ticks, trendSpanMin } from "./scales";
import { Trend, type Measure, type TrendPoint } from "../trend";
import { clockTime } from "./words";

/** Each one's colour is the style sheet's property of that name. */
const LINES: { measure: Measure; colour: string; width: number }[] = [
  { measure: "max", colour: "swing", width: 1 },
  { measure: "min", colour: "swing", width: 1 },
  { measure: "rr", colour: "rate", width: 1.5 },
  { measure: "mean", colour: "mean", width: 2 },
  { measure: "fico2", colour: "inspired", width: 1.5 },
  { measure: "etco2", colour: "co2", width: 2 },
];
const RATE_STEPS = [5, 10, 20, 30, 40, 60];
const STRIP_PX = 5;
const STATUS_MS = 1000;
const MINUTE_MS = 60000;
const TIME_STEPS_MS = [0.25, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 240, 360, 720, 1440, 10080].map(
  (minutes) => minutes * MINUTE_MS,
);

export class TrendPlot {
  private readonly plot: uPlot;
  private trend = new Trend();
  private spanMs: [from: number, to: number] = [0, 1];
  private ticks: Record<"y" | "rate", number[]> = { y: [], rate: [] };

  constructor() {
    const range = (scale: "y" | "rate"): uPlot.Scale => ({
      range: () => [0, Math.max(1, ...this.ticks[scale])],
    });
    const times: uPlot.Axis.DynamicValues = (_plot, splits, _axis, _space, stepMs) =>
      splits.map((ms) => clockTime(ms).slice(0, stepMs < MINUTE_MS ? 8 : 5));
    this.plot = fitted(element("trend"), {
      ms: 1,
      padding: [10, 0, 0, 0],
      scales: {
        x: { range: () => this.spanMs },
        y: range("y"),
        rate: range("rate"),
      },
      axes: [
        axis("faint", { size: 28, space: 70, incrs: TIME_STEPS_MS, values: times }),
        axis("faint", { size: 44, splits: () => this.ticks.y }),
        axis("rate", {
          size: 44,
          splits: () => this.ticks.rate,
          scale: "rate",
          side: 1,
          grid: { show: false },
        }),
      ],
      series: [
        {},
        ...LINES.map(({ measure, colour, width }) => ({
          scale: measure === "rr" ? "rate" : "y",
          stroke: themed(colour),
          width,
          points: { show: false },
        })),
      ],
      bands: [{ series: [1, 2], fill: themed("swing") }],
      hooks: { draw: [(plot) => this.annotate(plot)] },
    });
  }

  show(trend: Trend, display: Display, nowMs: number): void {
    this.trend = trend;
    const { shown: points, marks } = trend;
    const startMs = Math.min(nowMs, points[0]?.fromMs ?? nowMs, marks[0]?.wallMs ?? nowMs);
    const spanMin = trendSpanMin(nowMs - startMs);
    this.spanMs = [startMs, startMs + spanMin * MINUTE_MS];
    setText(element("trend-title"), `Trend, ${spanMin < 120 ? `${spanMin} min` : `${spanMin / 60} h`}`);
    const highest = (...measures: Measure[]): number =>
      Math.max(0, ...measures.map((measure) => Math.max(...points.map((point) => point[measure] ?? 0))));
    const y = co2Ticks(highest("etco2", "max"), perMmHg(display));
    // The two scales share their grid lines. With no rate to show, its numbers would be read as CO2.
    const neededStep = highest("rr") / (y.length - 1.5);
    const rateStep = RATE_STEPS.find((each) => each >= neededStep) ?? Math.ceil(neededStep);
    this.ticks = { y, rate: highest("rr") ? y.map((_, at) => at * rateStep) : [] };

    // A point without values breaks the lines.
    const drawn = points.flatMap((point): (Partial<TrendPoint> & { wallMs: number })[] =>
      point.followsBreak ? [{ wallMs: point.fromMs - 1 }, point] : [point],
    );
    const columns = LINES.map(({ measure }) =>
      drawn.map(({ [measure]: value = null }) =>
        value === null || measure === "rr" ? value : value * perMmHg(display),
      ),
    );
    this.plot.setData([drawn.map(({ wallMs }) => wallMs), ...columns]);
    setText(element("trend-unit"), UNIT_NAMES[display.unit]);
    for (const key of element("trend-key").querySelectorAll<HTMLElement>("[data-measure]"))
      key.hidden = !points.some((point) => typeof point[key.dataset.measure as Measure] === "number");
  }

  private annotate(plot: uPlot): void {
    const { ctx: pen, bbox } = plot;
    const x = (wallMs: number): number => plot.valToPos(wallMs, "x", true);
    const px = devicePixelRatio;
    pen.save();
    // The most urgent goes on top.
    for (const priority of ["low", "medium", "high"] as const) {
      pen.fillStyle = themed(priority);
      for (const { fromMs, wallMs, priorities } of this.trend.points) {
        if (!priorities.includes(priority)) continue;
        const widthPx = Math.max(2 * px, x(wallMs + STATUS_MS) - x(fromMs) + px);
        pen.fillRect(x(fromMs), bbox.top + bbox.height + px, widthPx, STRIP_PX * px);
      }
    }
    pen.fillStyle = themed("mark");
    Object.assign(pen, { textAlign: "left", textBaseline: "top", font: `${12 * px}px ${themed("font")}` });
    this.trend.marks.forEach(({ wallMs, text }, at, marks) => {
      pen.fillRect(x(wallMs) - px / 2, bbox.top, px, bbox.height);
      pen.beginPath();
      pen.arc(x(wallMs), bbox.top, 3.5 * px, 0, 2 * Math.PI);
      pen.fill();
      const roomPx = x(marks[at + 1]?.wallMs ?? this.spanMs[1]) - x(wallMs) - 8 * px;
      if (pen.measureText(text).width < roomPx) pen.fillText(text, x(wallMs) + 5 * px, bbox.top + 3 * px);
    });
    pen.restore();
  }
}
