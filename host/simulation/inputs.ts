// What a bench needs once its firmware samples flow or airway pressure.
import type { Bench } from "../../sim/bench";
import type { Monitors } from "../../sim/monitors";
import type { BuildOptions } from "../build/options";
import type { InputOperator } from "../calibration/inputs";
import { storedScale } from "../device/input-scales";
import { inputsCommand } from "../device/configuration";

export const hasInputs = (build: Partial<BuildOptions> = {}): boolean =>
  !!(build.flow || build.airwayPressure);

/** An owner types in each gain and delay from the monitor's manual, and takes its zero. */
export function inputCommands(build: Partial<BuildOptions>, { flow, paw }: Monitors): string[] {
  return hasInputs(build)
    ? [inputsCommand({ ...storedScale("flow", flow), ...storedScale("paw", paw) })]
    : [];
}

const REACTION_S = 1;
const PUSH_S = 1;

/** Works a simulated syringe and manometer, unless the monitors are in a breathing circuit. */
export function virtualInputOperator(
  { bench, isVentilated }: { bench: Bench; isVentilated: boolean },
  say: (message: string) => void,
): Pick<InputOperator, "hold" | "push"> {
  const act = async (deed: string, motion: Bench["motion"]): Promise<void> => {
    say(isVentilated ? "The simulated monitors stay in the breathing circuit." : `The simulator ${deed}.`);
    if (!isVentilated) bench.motion = motion;
  };
  return {
    hold: (cmH2O) => act(`holds ${cmH2O} cmH2O, with no flow`, () => ({ flow: 0, paw: cmH2O })),
    push(syringeMl) {
      const fromS = bench.board.timeS + REACTION_S;
      const peakLPerMin = (0.06 * Math.PI * syringeMl) / 2 / PUSH_S;
      return act(`empties a syringe of ${syringeMl} mL`, (timeS) => {
        const progress = Math.min(1, Math.max(0, (timeS - fromS) / PUSH_S));
        return { flow: peakLPerMin * Math.sin(Math.PI * progress), paw: 0 };
      });
    },
  };
}
