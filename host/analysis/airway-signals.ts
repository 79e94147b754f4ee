// The flow and the pressure of an analysis: a file's own columns, or another instrument's file.
import type { Warn } from "../files/options";
import type { TraceFile } from "../files/read-trace";
import type { ConfigEvent } from "../protocol/events";
import type { Span } from "../signal/gaps";
import { joinFlow, type Co2, type FlowJoin, type OtherFlow } from "./flow-file";
import { knownStretches, sampledTime, within, type Stretch } from "./signal";
import { ownTiming, type FlowOptions } from "./volumetric/timing";

/** Two crystals may differ by this much. */
const CRYSTAL_SHARE = 5e-5;

/** Only what lies in `co2.asked` is kept. `timing` is what is known of the flow's, with whatever the user gave. */
export function airwaySignals(
  file: TraceFile,
  co2: Co2 & { path: string; configs: ConfigEvent[]; asked: Span },
  other: OtherFlow | null,
  options: FlowOptions,
  warn: Warn,
): { flow: Stretch[]; pressure: Stretch[]; join: FlowJoin | null; timing: FlowOptions } {
  const timesS = file.trace.map(({ timeS }) => timeS);
  const own = (column?: Float64Array[] | null): Stretch[] => (column ? knownStretches(timesS, column) : []);
  const { join = null, pressureDelayS, ...joined } = other ? joinFlow(co2, other, options, warn) : {};
  const flow = within(joined.flow ?? file.inputs?.flow ?? own(file.flowLPerMin), co2.asked);
  const pressure = within(
    joined.pressure ?? file.inputs?.pressure ?? own(file.airwayPressureCmH2O),
    co2.asked,
  );
  const flags = {
    "--flow-delay": pressure.length > 0 ? undefined : options.flowDelayS,
    "--flow-delay-error": options.flowDelayErrorS,
    "--expiration": options.expiration,
    "--rise-time": options.riseTimeS,
  };
  for (const [flag, value] of Object.entries(flags))
    if (flow.length === 0 && value !== undefined)
      warn(
        `${co2.path}: ${flag} has no effect, since it serves the volumes, and there is no flow. --flow-file adds one.`,
      );
  // Two instruments' clocks drift apart, however well the delay was known at the start.
  const timing = joined.flow
    ? { isJoined: true, flowDelayErrorS: options.flowDelayErrorS ?? CRYSTAL_SHARE * sampledTime(flow) }
    : file.inputs?.flow && ownTiming(co2.configs, options);
  return { flow, pressure, join, timing: { ...timing, pressureDelayS } };
}
