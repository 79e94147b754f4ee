// The volumes and the pressures in words.
import type { Analysis } from "../analysis/analyze-file";
import type { FlowJoin } from "../analysis/flow-file";
import type { AirwayFigures, Volumetric } from "../analysis/volumetric/volumetric";
import { describeOrigin } from "../files/origin";
import { AIRWAY_COLUMNS, textIn, type AirwayField } from "./columns";
import { figure, volume, when, type Facts } from "./words";

const DELAYS = {
  breaths: "found from the breaths, and removed",
  oscillation: "found roughly from the oscillation, and removed",
  none: "assumed, as the signals do not show it (--flow-delay)",
  given: "as given, and removed",
  device: "since the device brings the two into step",
};
const UNTIMED = "taken as none, but the device needs `capno calibrate lag` or `capno calibrate flow --delay`";
const ADAPTER = "a usual adapter; a long tube or a filter before the sensor would lower the dead space";
const LAG_LEFT = "not undone; a slow one raises the dead space and lowers the CO2 (--rise-time)";

const JOINS: Record<FlowJoin["by"], string> = {
  clocks: "by the two clocks",
  breaths: "by the breaths",
  frequencies: "by the changes of frequency, to about a second",
  ambiguous: "by the breaths, at the smallest of several offsets that fit",
  "own times": "by the files' own times",
  given: "as given",
};

function fact(figures: AirwayFigures | null, field: AirwayField, more = ""): Facts {
  const shown = AIRWAY_COLUMNS[field];
  return when(typeof figures?.[field] === "number", shown.label, textIn(shown, figures?.[field]) + more);
}

function breathFacts({ breaths, needDelay }: Volumetric): Facts {
  if (!breaths?.tidalMl) return [];
  const { count, co2Ml, co2MlPerMin, deadSpaceMl } = breaths;
  const untimed = "unknown: it needs the CO2's delay (--flow-delay)";
  const deadSpace =
    deadSpaceMl === null ? "unknown: the breaths reach no plateau" : `${volume(deadSpaceMl)} mL`;
  const co2 = co2Ml === null ? "unknown" : `${volume(co2Ml)} mL a breath, ${volume(co2MlPerMin)} mL a minute`;
  return [
    ...fact(breaths, "tidalMl", `, expired; the median of ${count} breaths`),
    ...fact(breaths, "minuteVolumeLPerMin"),
    ...fact(breaths, "leakPercent"),
    ["CO2 eliminated", needDelay.includes("co2MlPerMin") ? untimed : co2],
    ["Dead space (Fowler)", needDelay.includes("deadSpaceMl") ? untimed : deadSpace],
  ];
}

const isSwept = ({ hfv, steps }: Analysis): boolean => !!hfv?.rangeHz && steps.length > 0;
const rangeWords = ({ hfv }: Analysis): string => (hfv?.rangeHz ? ", over all the frequencies" : "");

function strokeFacts({ oscillation, delayFrom }: Volumetric, analysis: Analysis): Facts {
  if (!oscillation || !(oscillation.strokeMl || isSwept(analysis))) return [];
  const { co2MlPerMin, co2UncertaintyMlPerMin } = oscillation;
  const [label, over] = ["CO2 under oscillation", rangeWords(analysis)];
  const rows = isSwept(analysis) ? analysis.steps.filter(({ strokeMl }) => strokeMl) : [oscillation];
  const lacking = rows.filter((row) => row.co2MlPerMin === null).length;
  const cause = ["given", "device"].includes(delayFrom)
    ? ", as a small error in the delay moves it far"
    : ". It needs the delay to about a millisecond (--flow-delay)";
  const unknown = `unknown${lacking < rows.length ? " in some steps" : ""}: it may be over 25 % off${cause}`;
  if (isSwept(analysis)) return [["Stroke volume, DCO2", "see the steps"], ...when(lacking, label, unknown)];
  return [
    ...fact(oscillation, "strokeMl", over),
    ...fact(oscillation, "dco2Ml2PerS", over),
    [
      label,
      lacking ? unknown : `${volume(co2MlPerMin)} ±${volume(co2UncertaintyMlPerMin)} mL a minute${over}`,
    ],
  ];
}

function timingFacts(volumetric: Volumetric): Facts {
  const { oscillation, delayS, delayFrom, delayErrorS, expiration, flowOffsetMlPerS, riseTimeS } = volumetric;
  const isOwn = delayFrom === "device";
  const delay = isOwn ? "none" : figure(1000 * delayS, oscillation ? 1 : 0, "ms");
  const flag = isOwn || delayFrom === "given" ? " (--flow-delay-error)" : "";
  const error =
    oscillation && delayErrorS !== null
      ? `; taken as right to ${figure(1000 * delayErrorS, 1, "ms")}${flag}`
      : "";
  const lag =
    volumetric.lagS &&
    `not given; the breaths show a lag of ${figure(1000 * volumetric.lagS, 0, "ms")}, which is allowed for`;
  const rise = riseTimeS ? `${figure(1000 * riseTimeS, 0, "ms")}, undone` : lag || LAG_LEFT;
  return [
    ["CO2's delay", isOwn && delayErrorS === null ? UNTIMED : `${delay}, ${DELAYS[delayFrom]}${error}`],
    ...when(delayFrom === "breaths" && delayS > 0, "Assumed", ADAPTER),
    ...when(riseTimeS !== 0, "Sensor's rise time", rise),
    ["Flow", `${expiration} in expiration; an offset of ${figure(flowOffsetMlPerS, 2, "mL/s")} removed`],
  ];
}

function joinFacts(join: FlowJoin | null): Facts {
  if (!join) return [];
  const drift = join.driftPpm === 0 ? "" : `; a drift of ${join.driftPpm} ppm removed`;
  return [
    ["Flow file", `${join.path}. ${describeOrigin(join.origin)}`],
    ["Joined", `${JOINS[join.by]}, with ${figure(join.offsetS, 3, "s")} added to its times${drift}`],
  ];
}

/** What a table of steps leaves unsaid. */
export const timingRemarks = (analysis: Analysis): Facts =>
  airwayFacts(analysis).filter(([label]) => label === "CO2 under oscillation" || label === "CO2's delay");

export function airwayFacts(analysis: Analysis): Facts {
  const { volumetric, airwayPressure, flowFile, steps } = analysis;
  return [
    ...(volumetric ? breathFacts(volumetric) : []),
    ...fact(airwayPressure, "peakPressureCmH2O"),
    ...fact(airwayPressure, "peepCmH2O"),
    ...(volumetric ? strokeFacts(volumetric, analysis) : []),
    ...fact(airwayPressure, "meanPressureCmH2O", airwayPressure?.amplitudeCmH2O ? ", under oscillation" : ""),
    // The median of a sweep is only that of whichever step lies in the middle.
    ...(isSwept(analysis) && steps.some(({ amplitudeCmH2O }) => amplitudeCmH2O)
      ? when(true, "Amplitude", "see the steps")
      : fact(airwayPressure, "amplitudeCmH2O", `, from trough to peak${rangeWords(analysis)}`)),
    ...(volumetric ? timingFacts(volumetric) : []),
    ...joinFacts(flowFile),
  ];
}
