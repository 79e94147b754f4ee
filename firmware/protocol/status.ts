// The lines that say how things stand: each change of an alarm, and once a second everything.
import { samplerState } from "../../hal/hardware";
import { pausedS } from "../alarms/annunciator";
import { configurationRevision } from "../control/apply";
import type { Inspected } from "../signal/block";
import type { State } from "../state";
import { tenths } from "./lines";
import { shedLines } from "./outbox";
import { describeFigures, marks, send, sendNews } from "./reports";
import { ALARMS, FAULTS, PROTOCOL_VERSION } from "../vocabulary";

let announcedAlarms = 0;
let announcedFaults = 0;
/** Each with a comma before it. */
let announcedIds = "";

/** Takes the names of a mask's bits, which the build has folded into one text so that they stay in flash. */
function sendChanges(ids: string, changed: number, isActive: number, nowMs: number): void {
  for (let start = 0; changed; changed >>= 1) {
    const end = ids.indexOf(",", start + 1);
    if (changed & 1) {
      const id = ids.substring(start, end);
      announcedIds = isActive ? announcedIds + id : announcedIds.replace(id, "");
      sendNews("alarm ", nowMs, " id=" + id.substr(1) + " active=" + isActive);
    }
    start = end;
  }
}

function sendAllChanges(alarms: number, faults: number, nowMs: number): void {
  // Starts come before ends, so that a renamed fault leaves no moment without an alarm.
  for (let isActive = 1; isActive >= 0; isActive--) {
    sendChanges(
      "," + ALARMS.join() + ",",
      (alarms ^ announcedAlarms) & (isActive ? alarms : ~alarms),
      isActive,
      nowMs,
    );
    sendChanges(
      "," + FAULTS.join() + ",",
      (faults ^ announcedFaults) & (isActive ? faults : ~faults),
      isActive,
      nowMs,
    );
  }
  announcedAlarms = alarms;
  announcedFaults = faults;
}

export function sendAlarmChanges(state: State, block: Inspected): void {
  if (state.alarms !== announcedAlarms || block.fault !== announcedFaults)
    sendAllChanges(state.alarms, block.fault, block.endMs);
}

export function sendStatus(state: State): void {
  const sampler = samplerState();
  const block = state.block;
  const etco2MmHg = state.figures.shownEtco2MmHg;
  const paused = pausedS(block.endMs);
  const shed = shedLines();
  let fields = " v=" + PROTOCOL_VERSION + " rev=" + configurationRevision();
  fields += block.isWarmingUp
    ? " mode=warm-up"
    : state.ventilation.isOscillating
      ? " mode=hfv"
      : " mode=breaths";
  fields +=
    describeFigures(etco2MmHg, state.figures.fico2MmHg, state.figures.ratePerMin) +
    marks(etco2MmHg && state.figures.uncertaintyMmHg, etco2MmHg, state);
  if (state.head.celsius) fields += " head=" + tenths(state.head.celsius);
  if (announcedIds) fields += " alarms=" + announcedIds.substr(1);
  if (paused) fields += " paused=" + paused;
  if (sampler.lateSamples || sampler.missedSamples)
    fields += " late=" + sampler.lateSamples + " missed=" + sampler.missedSamples;
  if (shed) fields += " shed=" + shed;
  send("status ", block.endMs, fields);
}
