// The volumes and pressures now in force, from the newest events. The page and the terminal both use it.
import type { Expirogram } from "../analysis/volumetric/expirogram";
import type { Remark } from "../analysis/volumetric/remarks";
import { ownTiming } from "../analysis/volumetric/timing";
import {
  analyseAirway,
  remarkOnUnmoved,
  type AirwayFigures,
  type AirwayResult,
} from "../analysis/volumetric/volumetric";
import { inputsOf } from "../device/input-scales";
import { STANDARD_PRESSURE_MMHG } from "../device/units";
import { InputRuns, type InputRun } from "../files/recording/input-runs";
import type {
  CapnoEvent,
  ConfigEvent,
  HfvEvent,
  InputEvent,
  StatusEvent,
  WaveEvent,
} from "../protocol/events";
import { median } from "../signal/statistics";
import { doubtOf } from "./trust-words";

export type Input = InputEvent["type"];

export interface AirwayReading {
  /** Those that the device samples, unless the link carries none of them. */
  inputs: Input[];
  isOscillating: boolean;
  /** A figure without grounds is null or left out. */
  figures: AirwayFigures;
  /** A typical cycle's CO2 against its expired volume. */
  expirogram: Expirogram | null;
  /** The device's own cause, `missing` lines, an `unsent` input, a `reversed` flow, or a signal that is `still`. */
  troubles: { input: Input; cause: string }[];
  /** What an analysis of the same breaths warns of, beside those. */
  warnings: string[];
}

export const INPUTS: Input[] = ["flow", "pressure"];
/** The window holds this many breaths, within these limits. Under oscillation it is the shortest. */
const BREATHS = 8;
const WINDOW_S = { least: 8, most: 60 };
/** A breath is reported within this time of its end, and an input's line well within it. */
const REPORTED_S = 2;
/** One breath may be missed, or hidden by a blink. */
const OVERDUE_BREATHS = 2;
/** An input's block follows the status that ends its second, and has a delay of its own. */
const LATEST_INPUT_S = 0.8;
const WITHOUT_CO2 = { co2Ml: null, co2MlPerMin: null, co2UncertaintyMlPerMin: null, deadSpaceMl: null };

interface Pace {
  /** Where the window begins. */
  fromS: number;
  /** A breath's length, or 0 under oscillation. */
  periodS: number;
  /** Whether the device still finds breaths or strokes, and whether it gives their CO2. */
  isGoing: boolean;
  hasLevel: boolean;
}

const endOf = ({ t, hz, values }: InputEvent): number => t + values.length / hz;

function joined(blocks: Omit<InputEvent, "type">[]): InputRun[] {
  const runs = new InputRuns();
  for (const block of blocks) runs.add(block);
  return runs.runs() ?? [];
}

/** What has been wrong with an input's blocks since `fromS`. A hole spoils only the cycles that it falls in. */
function inspect(blocks: InputEvent[], fromS: number, nowS: number): { cause?: string; hasHole: boolean } {
  const recent = blocks.filter((block) => endOf(block) > fromS);
  const isLate = !recent.some((block) => endOf(block) > nowS - LATEST_INPUT_S);
  return {
    cause: recent.findLast(({ cause }) => cause)?.cause ?? (isLate ? "missing" : undefined),
    hasHole: blocks.some(({ t, hz }, at) => at > 0 && t > fromS && t - endOf(blocks[at - 1]) > 0.5 / hz),
  };
}

export class LiveAirway {
  private inputs: Input[] = [];
  private configs: ConfigEvent[] = [];
  private waves: WaveEvent[] = [];
  private blocks: InputEvent[] = [];
  private breathsS: number[] = [];
  private oscillation: HfvEvent[] = [];
  private status: StatusEvent | null = null;
  private measured: AirwayReading | null = null;

  /** Null for a device without inputs, and before its first status. It is measured once for each status. */
  get reading(): AirwayReading | null {
    return this.status && this.inputs.length ? (this.measured ??= this.measure(this.status)) : null;
  }

  take(event: CapnoEvent): void {
    switch (event.type) {
      case "config":
        // Bluetooth carries none of an input's lines.
        this.inputs = inputsOf(event.info).map((name) => (name === "paw" ? "pressure" : name));
        return void (this.configs = [event]);
      case "boot":
        return this.forget();
      case "wave":
        // A restart may also have happened unheard.
        if (event.t < (this.waves.at(-1)?.t ?? -Infinity)) this.forget();
        return void this.waves.push(event);
      case "flow":
      case "pressure":
        this.inputs = INPUTS.filter((input) => input === event.type || this.inputs.includes(input));
        return void this.blocks.push(event);
      case "breath":
        return void this.breathsS.push(event.t);
      case "gap":
        // It may have been a breath's line, whose cycle would then pass for a pause.
        return void (this.breathsS = []);
      case "hfv":
        return void this.oscillation.push(event);
      case "status":
        return this.follow(event);
    }
  }

  private forget(): void {
    [this.waves, this.blocks, this.breathsS, this.oscillation] = [[], [], [], []];
    this.status = this.measured = null;
  }

  private follow(status: StatusEvent): void {
    const isKept = ({ t }: { t: number }): boolean => t > status.t - WINDOW_S.most;
    // Breaths from before an apnoea or an oscillation say nothing of those after it.
    const isOver = status.alarms.some(({ id }) => id === "no-breath") || status.mode === "hfv";
    this.waves = this.waves.filter(isKept);
    this.blocks = this.blocks.filter(isKept);
    this.oscillation = this.oscillation.filter(isKept);
    this.breathsS = this.breathsS.filter((t) => t > status.t - (isOver ? REPORTED_S : WINDOW_S.most));
    [this.status, this.measured] = [status, null];
  }

  private pace({ t, mode, etco2 }: StatusEvent): Pace {
    if (mode === "hfv") {
      const second = this.oscillation.findLast((each) => Math.abs(t - each.t) < 1);
      const hasLevel = typeof second?.mean === "number";
      return { fromS: t - WINDOW_S.least, periodS: 0, isGoing: !!second?.hz, hasLevel };
    }
    const breathsS = this.breathsS.slice(-BREATHS);
    const periodS = median(breathsS.slice(1).map((each, at) => each - breathsS[at])) || 0;
    return {
      fromS: Math.min(t - WINDOW_S.least, breathsS[0] - periodS / 2),
      periodS,
      isGoing: periodS > 0 && t - breathsS[breathsS.length - 1] < REPORTED_S + OVERDUE_BREATHS * periodS,
      hasLevel: etco2 !== null,
    };
  }

  private measure(status: StatusEvent): AirwayReading {
    const { fromS, periodS, isGoing, hasLevel } = this.pace(status);
    const isOscillating = status.mode === "hfv";
    if (this.blocks.length === 0) {
      const isOverdue = this.waves[0]?.t < status.t - LATEST_INPUT_S;
      const troubles = isOverdue ? this.inputs.map((input) => ({ input, cause: "unsent" })) : [];
      return { inputs: [], isOscillating, figures: {}, expirogram: null, troubles, warnings: [] };
    }
    // An input that reaches its rail once in each breath stays named.
    const states = this.inputs.map((input) => {
      const own = this.blocks.filter(({ type }) => type === input);
      return { input, ...inspect(own, status.t - REPORTED_S - periodS, status.t) };
    });
    const waves = this.waves.filter(({ t }) => t >= fromS);
    const working = states.filter(({ cause }) => !cause).map(({ input }) => input);
    const said: Remark[] = [];
    const result = isGoing && waves.length > 0 ? this.measureSince(waves, working, said) : undefined;
    // A cycle counts once the next is under way. Older ones alone are no grounds for a figure now.
    const startS = status.t - 2 * REPORTED_S - (OVERDUE_BREATHS + 2) * periodS;
    const newest = result?.ofSpan({ startS, endS: status.t + 1 }) ?? {};
    const volumes = newest.tidalMl ? result?.volumetric?.[isOscillating ? "oscillation" : "breaths"] : null;
    const hasPressures = typeof newest[isOscillating ? "amplitudeCmH2O" : "peakPressureCmH2O"] === "number";
    const isNoise = result && result.waves.flow.length > 0 && !result.volumetric;
    // Lungs take up no CO2, so the flow's sign is wrong, and with it every cycle.
    const isReversed = Number(volumes?.co2MlPerMin) < 0 || result?.volumetric?.expiration === "positive";
    const faults = {
      flow: (isReversed && "reversed") || (isNoise && "still"),
      pressure:
        result?.deadPressure.some(({ endS }) => endS > status.t - REPORTED_S - 2 * periodS) && "still",
    };
    const hasCo2 = volumes && !faults.flow && hasLevel && !doubtOf(waves);
    const figures = {
      ...(hasPressures && faults.flow !== "reversed" && !faults.pressure && result?.airwayPressure),
      ...(volumes && !faults.flow && { ...volumes, ...(!hasCo2 && WITHOUT_CO2) }),
    };
    const troubles = states.flatMap(({ input, cause: own, hasHole }) => {
      const cause =
        faults[input] || own || (hasHole && !(input === "flow" ? volumes : hasPressures) && "missing");
      return cause ? { input, cause } : [];
    });
    const expirogram = (hasCo2 && result?.volumetric?.expirograms[0]) || null;
    // A window in which the breaths have only begun holds no whole cycle, which is no fault.
    const warnings = said
      .filter(({ kind }) => kind !== "no-cycle" && !troubles.some(({ input }) => input === kind))
      .map(({ text }) => text);
    return { inputs: this.inputs, isOscillating, figures, expirogram, troubles, warnings };
  }

  private measureSince(waves: WaveEvent[], inputs: Input[], said: Remark[]): AirwayResult {
    const startS = waves[0].t;
    const [flow, pressure] = INPUTS.map((input) =>
      joined(this.blocks.filter(({ type, t }) => type === input && inputs.includes(input) && t >= startS)),
    );
    const co2 = joined(waves.map(({ t, hz, co2 }) => ({ t, hz, values: co2 })));
    const breathsS = this.breathsS.filter((t) => t > startS);
    const { oscillation, configs } = this;
    const pressureMmHg = configs[0]?.settings.pressureMmHg ?? STANDARD_PRESSURE_MMHG;
    const note = (remark: Remark): void => void said.push(remark);
    const result = analyseAirway(
      { co2, flow: co2.length > 0 ? flow : [], pressure, breathsS, oscillation, pressureMmHg },
      ownTiming(configs, {}),
      note,
    );
    const breaths = breathsS.map((t) => ({ t, ...result.ofBreath(t) }));
    remarkOnUnmoved(result, breaths, note);
    return result;
  }
}
