// The lines that the device sends as things happen.
import { startCause } from "../../hal/hardware";
import { floor, max } from "../../hal/maths";
import { FIRMWARE_VERSION } from "../options";
import type { Inspected } from "../signal/block";
import type { State } from "../state";
import type { Breath, Oscillation } from "../ventilation";
import {
  ABOVE_RANGE,
  NATIVE_LINKS,
  NO_SAMPLES,
  UNCALIBRATED,
  WARMING,
  nextSequence,
  plottingLinks,
  sendTo,
  streamingLinks,
  tenths,
} from "./lines";
import { EVENT_BACKLOG, WAVE_BACKLOG, enqueue } from "./outbox";
import { BLOCK_MS, HIGH_PRIORITY, PROTOCOL_VERSION } from "../vocabulary";

export function send(kind: string, timeMs: number, fields: string): void {
  sendTo(kind + nextSequence() + " t=" + timeMs + fields, EVENT_BACKLOG, streamingLinks());
}

/** For what a quietened link must hear too. A plotter would draw its numbers. */
export function sendNews(kind: string, timeMs: number, fields: string): void {
  sendTo(kind + nextSequence() + " t=" + timeMs + fields, EVENT_BACKLOG, NATIVE_LINKS & ~plottingLinks());
}

export function sendBoot(): void {
  // What Espruino's console said at its own speed arrives as junk, with no line end.
  enqueue("\r\n", EVENT_BACKLOG, NATIVE_LINKS);
  send("boot ", 0, " v=" + PROTOCOL_VERSION + " firmware=" + FIRMWARE_VERSION + " cause=" + startCause());
}

export function sendError(nowMs: number, message: string): void {
  sendNews("error ", nowMs, " message=" + encodeURIComponent(message.substr(0, 80)));
}

export function sendZero(nowMs: number, result: string): void {
  sendNews("zero ", nowMs, " result=" + result);
}

export function sendWave(block: Inspected, isUnsure: boolean): void {
  let text = "wave " + nextSequence() + " " + (block.endMs - BLOCK_MS) + " ";
  if (block.trustedBlocks) {
    text += block.tenths.join();
    if (block.highMmHg > block.range.topMmHg) text += ABOVE_RANGE;
    if (block.range.isAssumed) text += UNCALIBRATED;
    else if (isUnsure) text += " unsure";
  } else {
    text += block.isBlink ? NO_SAMPLES + " blink" : NO_SAMPLES;
  }
  sendTo(text, WAVE_BACKLOG, streamingLinks());
}

/** A line for each sample, as Arduino's Serial Plotter reads them. An urgent alarm is a series of its own. */
export function sendPlot(state: State): void {
  const block = state.block;
  const alarm = block.fault | (state.alarms & HIGH_PRIORITY) ? "alarm:1" : "";
  const label = block.range.isAssumed ? "uncalibrated:" : "co2:";
  const end = (alarm && "," + alarm) + "\r\n";
  let text = "";
  if (block.trustedBlocks) block.tenths.forEach((value) => (text += label + value / 10 + end));
  enqueue(text || (alarm && alarm + "\r\n"), WAVE_BACKLOG, plottingLinks());
}

/** What qualifies a line, from the uncertainty of its level, which is NaN if it shows none, and its highest figure. */
export function marks(uncertaintyMmHg: number, mmHg: number, state: State): string {
  const trust = state.trust;
  const range = state.block.range;
  const level = range.isAssumed ? UNCALIBRATED : mmHg > range.topMmHg ? ABOVE_RANGE : "";
  // Rounded up, since it is a bound.
  const bound = uncertaintyMmHg
    ? " uncertainty=" + tenths(uncertaintyMmHg + 0.05)
    : trust.withheld && " withheld=" + trust.withheld;
  return state.head.isWarming ? bound + level + WARMING : bound + level;
}

export function describeFigures(etco2MmHg: number, fico2MmHg: number, ratePerMin: number): string {
  return " etco2=" + tenths(etco2MmHg) + " fico2=" + tenths(fico2MmHg) + " rr=" + tenths(ratePerMin);
}

export function sendBreath(breath: Breath, state: State): void {
  const etco2MmHg = breath.etco2MmHg;
  const figures = state.figures;
  // The figures in force may be the last breath's, where a blink hid this one's.
  const fields = describeFigures(
    etco2MmHg && figures.etco2MmHg,
    max(0, breath.fico2MmHg),
    figures.ratePerMin,
  );
  send(
    "breath ",
    breath.endTidalMs,
    fields + marks(etco2MmHg && figures.etco2MmHg && figures.uncertaintyMmHg, etco2MmHg, state),
  );
}

export function sendHfv(oscillation: Oscillation, state: State): void {
  let fields = " hz=" + (oscillation.hz ? floor(oscillation.hz * 100 + 0.5) / 100 : "-");
  fields += " mean=" + tenths(oscillation.meanMmHg) + " max=" + tenths(oscillation.topMmHg);
  fields +=
    " min=" +
    tenths(oscillation.bottomMmHg) +
    marks(oscillation.meanMmHg && state.trust.uncertaintyMmHg, oscillation.topMmHg, state);
  send("hfv ", state.block.endMs, fields);
}
