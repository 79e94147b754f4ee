// The volumes and pressures, and what is wrong with an input, as a person would write them.
import type { AirwayFigures } from "../analysis/volumetric/volumetric";
import { INPUT_WORDS } from "../device/input-scales";
import type { AirwayReading, Input } from "./airway";

type Shown = Record<"name" | "value" | "unit", string>;
type Row = [field: keyof AirwayFigures, name: string, unit: string];

const CO2_A_MINUTE: Row = ["co2MlPerMin", "CO2 out", "mL/min"];
const OF_BREATHS: Record<Input, Row[]> = {
  flow: [
    ["tidalMl", "Tidal volume", "mL"],
    ["minuteVolumeLPerMin", "Minute volume", "L/min"],
    ["leakPercent", "Leak", "%"],
    CO2_A_MINUTE,
    ["deadSpaceMl", "Dead space", "mL"],
  ],
  pressure: [
    ["peakPressureCmH2O", "Peak pressure", "cmH2O"],
    ["peepCmH2O", "PEEP", "cmH2O"],
  ],
};
const OF_OSCILLATION: Record<Input, Row[]> = {
  flow: [["strokeMl", "Stroke volume", "mL"], ["dco2Ml2PerS", "DCO2", "mL²/s"], CO2_A_MINUTE],
  pressure: [
    ["meanPressureCmH2O", "Mean pressure", "cmH2O"],
    ["amplitudeCmH2O", "Amplitude", "cmH2O"],
  ],
};

/** A leak is known to no better than 1 %, and a pressure than 0.1 cmH2O. The rest have about three figures. */
function digitsOf(value: number, unit: string): number {
  if (unit === "%") return 0;
  return unit === "cmH2O" ? 1 : value < 10 ? 2 : value < 100 ? 1 : 0;
}

/** A figure that is not known is dashes. */
export function airwayFigures({ inputs, isOscillating, figures }: AirwayReading): Shown[] {
  const rows = inputs.flatMap((input) => (isOscillating ? OF_OSCILLATION : OF_BREATHS)[input]);
  return rows.map(([field, name, unit]) => {
    const figure = figures[field] ?? null;
    const isDoubted = field === "co2MlPerMin" && figures.strokeMl;
    if (figure === null) return { name, value: "--", unit: isDoubted ? "too uncertain" : unit };
    const digits = digitsOf(figure, unit);
    const uncertainty = field === "co2MlPerMin" && figures.co2UncertaintyMlPerMin;
    const bound = uncertainty ? ` ±${uncertainty.toFixed(digits)}` : "";
    return { name, value: Number(figure.toFixed(digits)).toFixed(digits) + bound, unit };
  });
}

const NAMES = { flow: "Flow", pressure: "Pressure" };

export function airwayTroubles({ troubles, warnings }: AirwayReading): string[] {
  if (troubles[0]?.cause === "unsent") {
    const names = troubles.map(({ input }) => input).join(" or ");
    return [`No ${names} comes over this link. Bluetooth carries only the CO2: connect by the UART.`];
  }
  const named = troubles.map(({ input, cause }) => {
    const calibrate = `capno calibrate ${INPUT_WORDS[input === "flow" ? input : "paw"].flag}`;
    const words = new Map([
      ["open", "input is open. Check its cable and its monitor"],
      ["at-rail", "input is at its rail. Check its divider, or widen its monitor's range"],
      ["unscaled", `input has no scale. Run ${calibrate}`],
      ["unsampled", "input is not being sampled. Run capno doctor"],
      ["missing", "samples are being lost. Use a faster link or a lower sample rate"],
      ["still", "does not follow the ventilation. Check its monitor's tube"],
      ["reversed", `runs against the CO2. Check its sign and delay with ${calibrate}`],
    ]);
    return `${NAMES[input]} ${words.get(cause) ?? `input reports ${cause}`}.`;
  });
  return [...named, ...warnings.map((text) => text[0].toUpperCase() + text.slice(1))];
}
