// Plays recorded CO2 through the simulated optics and the firmware.
import { VirtualBoard } from "../../sim/board/virtual-board";
import type { MonitorRole } from "../../sim/bundle";
import { INFANT_MONITORS, outputVolts, type Monitors, type Motion } from "../../sim/monitors";
import { USUAL_CONDITIONS } from "../../sim/sensor/conditions";
import { DEFAULT_SENSOR, Sensor, type Airway, type SensorOptions } from "../../sim/sensor/optics";
import type { BuildOptions } from "../build/options";
import { setCommand } from "../device/configuration";
import { limitOf } from "../device/input-scales";
import { AlarmTracker } from "../protocol/alarms";
import { Decoder } from "../protocol/decoder";
import type { CapnoEvent, EventSink, Settings } from "../protocol/events";
import { commission, firmwareFor } from "./commission";
import { inputCommands } from "./inputs";
import { SampleClock } from "./sample-clock";
import { runEngine, type Engine, type Run } from "./engine";
import { segmentStarts } from "../signal/sampling";
import { firstIndex } from "../signal/statistics";
import type { Segment, Trace } from "../signal/trace";

type Columns = Partial<Record<MonitorRole, Float64Array[]>>;

interface ReplayOptions
  extends
    Pick<Run, "pace" | "signal">,
    Partial<SensorOptions>,
    Partial<Pick<BuildOptions, "board" | "sampleHz">> {
  pressureMmHg?: number;
  preset?: "neonatal" | "paediatric" | "adult";
  settings?: Partial<Settings>;
  /** Beside each segment's samples, in L/min and cmH2O. The device samples those that are given. */
  inputs?: Columns;
  engine?: Engine;
}

/** The warm-up, in whole blocks, so that a wave event starts with the trace. */
const LEAD_IN_S = 2.4;
/** A breath is reported this long after it ends, at most. */
const RUN_OUT_S = 1.8;
const OFFSET_MMHG = 3;
const PEAK_VOLTS = 8;

/** A little below zero is the other instrument's offset. Far below it, the firmware should see a fault. */
function forgiveOffset(mmHg: number): number {
  return mmHg < 0 ? Math.min(0, mmHg + OFFSET_MMHG) : mmHg;
}

function airwayOf({ timeS, co2MmHg }: Segment, fileTimeS: (boardS: number) => number): Airway {
  let at = 0;
  const interpolate = (t: number): number => {
    while (at < timeS.length && timeS[at] <= t) at++;
    if (at === 0 || at === timeS.length) return co2MmHg[Math.max(0, at - 1)];
    return (
      co2MmHg[at - 1] + ((co2MmHg[at] - co2MmHg[at - 1]) * (t - timeS[at - 1])) / (timeS[at] - timeS[at - 1])
    );
  };
  return {
    conditions: () => USUAL_CONDITIONS,
    co2MmHg: (boardS) => forgiveOffset(interpolate(fileTimeS(boardS))),
  };
}

/** Each monitor is set to a range that its column fits. */
function monitorsOf(columns: Columns): Monitors {
  const fitted = (role: MonitorRole): Monitors[MonitorRole] => {
    let peak = 0;
    for (const values of columns[role] ?? [])
      for (const value of values) peak = Math.max(peak, Math.abs(value) || 0);
    const perVolt = Math.min(limitOf(role, "perVolt"), Math.ceil(peak / PEAK_VOLTS) || 1);
    return { ...INFANT_MONITORS[role], perVolt };
  };
  return { flow: fitted("flow"), paw: fitted("paw") };
}

/** A few missing values are bridged, since a slower signal leaves rows empty. More of them unplug the monitor. */
function columnReader(timeS: Float64Array, values: Float64Array = new Float64Array()): (t: number) => number {
  const times = timeS.filter((_, i) => Number.isFinite(values[i]));
  const known = values.filter(Number.isFinite);
  const starts = new Set(times.length > 1 ? segmentStarts(times) : []);
  return (fileS) => {
    const t = Math.min(timeS[timeS.length - 1], Math.max(timeS[0], fileS));
    const at = firstIndex(times.length, (i) => times[i] >= t);
    if (times[at] === t) return known[at];
    const share = starts.has(at) ? NaN : (t - times[at - 1]) / (times[at] - times[at - 1]);
    return known[at - 1] + (known[at] - known[at - 1]) * share;
  };
}

/** The event on the file's time base, or null if it lies outside the segment. */
function place(event: CapnoEvent, startS: number, endS: number): CapnoEvent | null {
  if (!("t" in event) || event.t < LEAD_IN_S) return null;
  event.t = Math.round((event.t - LEAD_IN_S + startS) * 1e4) / 1e4;
  if (event.t > endS) return null;
  if (event.type === "wave" || "values" in event)
    (event.type === "wave" ? event.co2 : event.values).splice(
      Math.floor((endS - event.t) * event.hz + 1.001),
    );
  return event;
}

/** The device starts afresh after each gap, so that a gap can become neither a breath nor an apnoea. */
export async function replayTrace(trace: Trace, options: ReplayOptions, sink: EventSink): Promise<void> {
  const { sensor = DEFAULT_SENSOR.sensor, specimen, lagMs, noise = 1, seed = 1, inputs = {} } = options;
  const monitors = monitorsOf(inputs);
  // With no switch it never blinks, and a replayed head has no warmth to follow.
  const build = {
    switch: false,
    thermistor: false,
    board: options.board,
    sampleHz: options.sampleHz,
    flow: !!inputs.flow,
    airwayPressure: !!inputs.paw,
  };
  const firmware = await firmwareFor({ sensor }, build);
  const commands = [
    `preset ${options.preset ?? "neonatal"}`,
    setCommand({ pressureMmHg: Math.round(options.pressureMmHg ?? 760), ...options.settings }),
    ...inputCommands(build, monitors),
  ];
  const { files, config } = await commission(firmware, { sensor, specimen, lagMs, noise, seed }, commands);
  const spans = trace.map(({ timeS }) => [timeS[0], timeS[timeS.length - 1]]);
  const alarms = new AlarmTracker();
  sink({ ...config, t: spans[0]?.[0] ?? 0 });

  for (const [index, [startS, endS]] of spans.entries()) {
    const settings = { ...firmware.options, sensor, specimen, lagMs, noise, seed: seed + index };
    const clock = new SampleClock(firmware.options.sampleHz);
    const fileTimeS = (boardS: number): number => startS - LEAD_IN_S + clock.deviceS(boardS);
    const [flow, paw] = [inputs.flow, inputs.paw].map((column) =>
      columnReader(trace[index].timeS, column?.[index]),
    );
    const motionAt = (t: number): Motion => ({ flow: flow(t), paw: paw(t) });
    const airway: Airway = {
      ...airwayOf(trace[index], fileTimeS),
      monitorVolts: (role, boardS) => outputVolts(monitors, role, motionAt, fileTimeS(boardS)),
    };
    const board = new VirtualBoard(firmware, clock.watch(new Sensor(airway, settings)), {
      ...settings,
      files,
    });
    const run = {
      firmware,
      pace: options.pace,
      signal: options.signal,
      board,
      advance: (toS: number) => {
        board.runUntil(toS);
        if (!toS) clock.start(board.timeS);
      },
      seconds: LEAD_IN_S + endS - startS + RUN_OUT_S,
    };
    const decoder = new Decoder();
    await runEngine(options.engine ?? "virtual", run, (data) => {
      for (const decoded of decoder.push(data)) {
        const event = place(decoded, startS, endS);
        if (event?.type === "alarm") alarms.change(event.t, event.id, event.active);
        if (event) sink(event);
      }
    });
    if (options.signal?.aborted) return;
    if (index + 1 < spans.length) {
      alarms.match(endS, []).forEach(sink);
      sink({
        type: "gap",
        t: endS,
        cause: "file",
        seconds: Math.round((spans[index + 1][0] - endS) * 1e4) / 1e4,
      });
    }
  }
}
