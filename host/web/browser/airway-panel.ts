// The volumes and pressures, what is wrong with an input, and CO2 against volume.
import { UNIT_NAMES, perMmHg, type Display } from "../../device/units";
import type { AirwayReading } from "../../monitor/airway";
import { airwayFigures, airwayTroubles } from "../../monitor/airway-words";
import { append, element, setText, themed } from "./dom";
import { axis, fitted } from "./plots";
import { co2Ticks, roundUp } from "./scales";
import { withSubscripts } from "./words";

export class AirwayPanel {
  private ticks: number[] = [];
  private widestMl = 0;
  private shown = { airway: null as AirwayReading | null, isFresh: false };
  private readonly plot = fitted(element("loop"), {
    padding: [10, 14, 0, 0],
    scales: {
      x: { time: false, range: () => [0, this.widestMl || 1] },
      y: { range: () => [0, Math.max(1, ...this.ticks)] },
    },
    axes: [
      axis("faint", {
        size: 28,
        space: 40,
        values: (_plot, splits) => splits.map((ml) => (this.widestMl ? String(ml) : "")),
      }),
      axis("faint", { size: 44, splits: () => this.ticks }),
    ],
    series: [{}, { stroke: themed("co2"), fill: themed("co2-fill"), width: 2, points: { show: false } }],
  });

  /** The panels keep their places while the data has stopped, so that the page does not jump. */
  show(airway: AirwayReading | null, isFresh: boolean, display: Display): void {
    if (airway === this.shown.airway && isFresh === this.shown.isFresh) return;
    this.shown = { airway, isFresh };
    const reading =
      airway && (isFresh ? airway : { ...airway, figures: {}, troubles: [], warnings: [], expirogram: null });
    document.body.dataset.inputs = reading?.inputs.join(" ") ?? "";
    const note = reading ? withSubscripts(airwayTroubles(reading).join(" ")) : "";
    // A link that carries no input has no panel to say so in.
    setText(element("unsent-note"), reading?.inputs.length ? "" : note);
    if (!reading) return;
    const list = element("airway-figures");
    list.replaceChildren();
    for (const { name, value, unit } of airwayFigures(reading)) {
      const item = append(list, "li");
      append(item, "h2", withSubscripts(name));
      append(item, "b", value);
      append(item, "span", ` ${unit.replace("H2O", "H₂O")}`, "unit");
    }
    setText(element("airway-note"), note);
    this.draw(reading, display);
  }

  private draw({ expirogram }: AirwayReading, display: Display): void {
    const { co2MmHg = [], tidalMl = 0 } = expirogram ?? {};
    this.ticks = expirogram ? co2Ticks(Math.max(...co2MmHg), perMmHg(display)) : [];
    this.widestMl = roundUp(tidalMl);
    this.plot.setData([
      co2MmHg.map((_, slice) => ((slice + 0.5) * tidalMl) / co2MmHg.length),
      co2MmHg.map((mmHg) => mmHg * perMmHg(display)),
    ]);
    setText(element("loop-unit"), expirogram ? `${UNIT_NAMES[display.unit]}, mL expired` : "not known");
  }
}
