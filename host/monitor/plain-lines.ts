// What a pipe or a log gets in place of the live view.
import { DEFAULT_DISPLAY, UNIT_NAMES, formatCo2, type Display } from "../device/units";
import type { EventSink, StatusEvent, WaveEvent } from "../protocol/events";
import { LiveAirway, type AirwayReading } from "./airway";
import { airwayFigures, airwayTroubles } from "./airway-words";
import { describeEvent, printable } from "./lines";
import { WAVE_DOUBTS, doubtOf, withheldWords } from "./trust-words";

/** Without breaths there would be nothing to show that the device is alive, or what a steady gas reads. */
function describeLevel(waves: WaveEvent[], { warming }: StatusEvent, display: Display): string {
  const doubt = doubtOf(waves);
  if (doubt === "uncalibrated") return WAVE_DOUBTS[doubt];
  const known = waves.flatMap(({ co2 }) => co2).filter((sample) => sample !== null);
  const mean = known.length ? known.reduce((total, sample) => total + sample) / known.length : null;
  const level = `${formatCo2(mean, display)} ${UNIT_NAMES[display.unit]}, mean of the last second`;
  return `${level}${warming ? ", still warming" : ""}${doubt ? `. ${WAVE_DOUBTS[doubt]}` : ""}`;
}

/** Leaves out the figures that are not known. */
function describeAirway(reading: AirwayReading): string {
  return airwayFigures(reading)
    .filter(({ value }) => value !== "--")
    .map(({ name, value, unit }) => `${name} ${value} ${unit}`)
    .join("  ");
}

export function plainLines(print: (line: string) => void): EventSink {
  const airway = new LiveAirway();
  let display: Display = DEFAULT_DISPLAY;
  let waves: WaveEvent[] = [];
  let advised: string[] = [];
  const say = (t: number, kind: string, text: string | null): void =>
    void (text !== null && print(printable(`${t.toFixed(2).padStart(9)} s  ${kind.padEnd(6)}  ${text}`)));

  function endSecond(status: StatusEvent): void {
    const { t, mode, etco2 } = status;
    if (mode !== "hfv" && etco2 === null)
      say(t, "co2", mode === "breaths" ? describeLevel(waves, status, display) : mode);
    waves = [];
    const { reading } = airway;
    if (reading) say(t, "airway", describeAirway(reading) || null);
    // Advice is given once, when its cause begins, however its figures change.
    const words = withheldWords(status);
    const advice = reading ? airwayTroubles(reading) : [];
    if (words) advice.push(`Withheld: ${words.join(". ")}.`);
    const kinds = advice.map((text) => text.replace(/\d+/g, ""));
    for (const [at, text] of advice.entries()) if (!advised.includes(kinds[at])) say(t, "advice", text);
    advised = kinds;
  }

  return (event) => {
    airway.take(event);
    if (event.type === "config") display = event.settings;
    if (event.type === "wave") waves.push(event);
    if (event.type === "status") endSecond(event);
    if ("t" in event) say(event.t, event.type, describeEvent(event, display));
  };
}
