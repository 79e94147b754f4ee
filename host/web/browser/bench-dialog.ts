// Changes the simulated lungs while they run.
import type { BenchChange } from "../../monitor/steering";
import { element, offerForm } from "./dom";
import type { Feed } from "./feed";

export class BenchDialog {
  private readonly scenario = element<HTMLSelectElement>("bench-scenario");

  constructor(ask: Feed["ask"]) {
    offerForm("bench", () => ask({ kind: "steer", change: this.typed() }));
  }

  /** With no scenarios, there is no bench to change. */
  offer(scenarios: string[]): void {
    element("bench").hidden = !scenarios.length;
    if (this.scenario.length === scenarios.length + 1) return;
    this.scenario.replaceChildren(new Option("unchanged", ""), ...scenarios.map((name) => new Option(name)));
  }

  private typed(): BenchChange {
    const [rate, level] = ["bench-rate", "bench-level"].map((id) => element<HTMLInputElement>(id).value);
    return {
      ...(this.scenario.value && { scenario: this.scenario.value }),
      ...(rate && { [element<HTMLSelectElement>("bench-rate-unit").value]: Number(rate) }),
      ...(level && { level: Number(level) }),
    };
  }
}
