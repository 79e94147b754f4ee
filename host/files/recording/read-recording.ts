import type { InputEvent, RawEvent, WaveEvent } from "../../protocol/events";
import type { Trace } from "../../signal/trace";
import { NumberList } from "../number-list";
import type { Warn } from "../options";
import { InputRuns, type InputRun } from "./input-runs";
import { forEachEvent, recordingHeader, type TimedEvent } from "./recording-events";
import type { RecordingHeader } from "./recording-schema";
import { cut } from "../../signal/sampling";
import type { TextFile } from "../text-file";
import { WithheldFinder, type WithheldEvent } from "./withheld";

/** What happened, as against the samples. */
export type Occurrence = Exclude<TimedEvent, WaveEvent | RawEvent | InputEvent> | WithheldEvent;

/** In L/min and cmH2O, on the waveform's clock. Null for an input that the device did not send. */
export type RecordedInputs = Record<InputEvent["type"], InputRun[] | null>;

export interface RawVolts {
  timeS: Float64Array;
  co2Volts: Float64Array;
  refVolts: Float64Array;
}

interface Recording {
  header: RecordingHeader;
  /** A value that the device did not know is a gap here. */
  trace: Trace;
  /** Of the status events, only those that change the mode or the alarms, and the last. */
  events: Occurrence[];
  /** A time inside each of the sensor's own checks of its zero, which blank the wave. */
  blinksS: number[];
  /** Null unless it was both recorded and asked for. */
  raw: RawVolts | null;
  inputs: RecordedInputs;
}

const sampleTimeS = (event: WaveEvent | RawEvent, i: number): number =>
  Math.round((event.t + i / event.hz) * 1e6) / 1e6;

const isInput = (event: TimedEvent): event is InputEvent =>
  event.type === "flow" || event.type === "pressure";

/** `starts` gains the index of each sample that follows a gap. */
function addSamples(wave: WaveEvent, timeS: NumberList, co2MmHg: NumberList, starts: number[]): void {
  const { co2 } = wave;
  const longestS = 1.5 / wave.hz;
  let lastS = timeS.last();
  for (let i = 0; i < co2.length; i++) {
    // With brackets, one line with a null would make V8 box the numbers of every later line.
    const value = co2.at(i) as number | null;
    const t = sampleTimeS(wave, i);
    if (value === null || t <= lastS) continue;
    if (t - lastS > longestS) starts.push(timeS.length);
    timeS.push((lastS = t));
    co2MmHg.push(value);
  }
}

export async function readRecording(file: TextFile, warn: Warn, withRaw = false): Promise<Recording> {
  const header = recordingHeader(file);
  const [timeS, co2MmHg, rawTimeS, co2Volts, refVolts] = Array.from({ length: 5 }, () => new NumberList());
  const starts: number[] = [];
  const blinksS: number[] = [];
  const events: Occurrence[] = [];
  const withheld = new WithheldFinder();
  const inputs = { flow: new InputRuns(), pressure: new InputRuns() };
  const sampled = new Set<string>();
  let waveS = 0;
  let state = "";
  let repeated: Occurrence | undefined;

  await forEachEvent(file, warn, (event) => {
    withheld.add(event);
    if (event.type === "wave") {
      waveS += event.co2.length / event.hz;
      if ("blink" in event && event.blink) blinksS.push(sampleTimeS(event, event.co2.indexOf(null)));
      addSamples(event, timeS, co2MmHg, starts);
    } else if (event.type === "raw") {
      for (let i = 0; withRaw && i < Math.min(event.co2Volts.length, event.refVolts.length); i++) {
        if (sampleTimeS(event, i) <= rawTimeS.last()) continue;
        rawTimeS.push(sampleTimeS(event, i));
        co2Volts.push(event.co2Volts[i]);
        refVolts.push(event.refVolts[i]);
      }
    } else if (isInput(event)) {
      sampled.add(event.type);
      inputs[event.type].add(event);
    } else if (event.type === "status") {
      const next = JSON.stringify([event.mode, event.alarms]);
      repeated = next === state ? event : undefined;
      if (next !== state) events.push(event);
      state = next;
    } else {
      // After these, even an unchanged status is news.
      if (event.type === "boot" || event.type === "gap" || event.type === "alarm") state = "";
      // A slow link may shed every one of an input's lines.
      if (event.type === "config" && typeof event.info?.inputs === "string")
        for (const name of event.info.inputs.split(",")) sampled.add(name === "paw" ? "pressure" : name);
      events.push(event);
    }
  });
  for (const [name, input] of Object.entries(inputs)) {
    const troubles = sampled.has(name) ? input.troubles(waveS) : [];
    if (troubles.length)
      warn(`${file.path}: the ${name} input ${troubles.join(", and ")}. That time gives no figures.`);
  }
  if (repeated) events.push(repeated);
  for (const span of withheld.events(timeS.view()[0])) events.push(span);

  const values = cut(co2MmHg.view(), starts);
  return {
    header,
    trace: cut(timeS.view(), starts).map((times, i) => ({ timeS: times, co2MmHg: values[i] })),
    events,
    blinksS,
    inputs: { flow: inputs.flow.runs(), pressure: inputs.pressure.runs() },
    raw:
      rawTimeS.length > 0
        ? { timeS: rawTimeS.view(), co2Volts: co2Volts.view(), refVolts: refVolts.view() }
        : null,
  };
}
