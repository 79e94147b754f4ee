// The device's own alarm conditions, evaluated once a second.
import { memory, samplerState, startCause } from "../../hal/hardware";
import { LOW_MEMORY, MISSED_SAMPLES, RESTARTED } from "../bits";

/** About twice what the longest command needs. */
const LOW_MEMORY_VARIABLES = 300;
/** In two seconds: one short gap, which is counted and costs no breath. */
const HARMLESS_SAMPLES = 5;
const MISSED_HOLD_MS = 1500;
const RESTART_NOTICE_MS = 10000;
const EXCUSED_S = 3;

/** One and two seconds ago. */
let missedBefore = 0;
let missedEarlier = 0;
let missedUntilMs = 0;
/** At the start, for a sampler that has to be replaced. Nothing is shown that early. */
let excusedS = EXCUSED_S;

/** Erasing flash holds up the portable sampler. Those samples are null and counted, but they are no fault. */
export function excuseMissedSamples(): void {
  excusedS = EXCUSED_S;
}

export function deviceAlarms(nowMs: number): number {
  const missedSamples = samplerState().missedSamples;
  if (excusedS) excusedS--;
  else if (missedSamples - missedEarlier > HARMLESS_SAMPLES) missedUntilMs = nowMs + MISSED_HOLD_MS;
  missedEarlier = excusedS ? missedSamples : missedBefore;
  missedBefore = missedSamples;
  return (
    (memory().free < LOW_MEMORY_VARIABLES ? LOW_MEMORY : 0) |
    (nowMs < missedUntilMs ? MISSED_SAMPLES : 0) |
    (nowMs < RESTART_NOTICE_MS && startCause() !== "power-on" ? RESTARTED : 0)
  );
}
