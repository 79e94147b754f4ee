// The guided steps that scale the flow and pressure inputs. Each changes the device in one last command.
import { inputsCommand, readScales } from "../device/configuration";
import type { Device } from "../device/device";
import {
  INPUT_WORDS,
  describeScale,
  inputsOf,
  limitOf,
  scaleOf,
  storedScale,
  type InputName,
  type Scale,
} from "../device/input-scales";
import { Failure } from "../errors";
import { mean, standardDeviation } from "../signal/statistics";
import type { Operator } from "./procedures";

/** Whoever works the syringe and the manometer: a person, or the simulator. */
export interface InputOperator extends Pick<Operator, "commit" | "progress" | "result"> {
  /** Resolves once no gas flows, and the airway has this pressure. */
  hold(cmH2O: number): Promise<void>;
  /** Resolves once the syringe is about to be emptied. */
  push(syringeMl: number): Promise<void>;
}

interface InputRequest extends Partial<Scale> {
  /** Measure the zero, */
  zero: boolean;
  /** and the gain from a syringe of this many mL, or a pressure of this many cmH2O. */
  known?: number;
}

interface Block {
  volts: number[];
  hz: number;
}

/** Gathers blocks until `isEnough`. Undefined if the time runs out. */
type Listen = (isEnough: (blocks: Block[]) => boolean, timeoutS: number) => Promise<Block[] | undefined>;

const STEADY_BLOCKS = 10;
const STEADY_TIMEOUT_S = 20;
const PUSH_TIMEOUT_S = 30;
/** A monitor's noise stays under this, and a ventilator's breaths do not. */
const MOST_RIPPLE_VOLTS = 0.03;
/** With less of a signal, the zero's error would spoil the gain. */
const LEAST_SIGNAL_VOLTS = 0.05;
/** A push is over after a second without flow. */
const QUIET_BLOCKS = 5;
const LEAST_PUSH_SAMPLES = 15;
/** The volts are worked back from values in the old scale, whose steps are too coarse past this. */
const MOST_GAIN_CHANGE = 3;

const TROUBLES: Record<string, string> = {
  open: "is unplugged",
  "at-rail": "is at its rail, so the monitor gives over 10 V",
};

const samplesOf = (blocks: Block[]): number[] => blocks.flatMap(({ volts }) => volts);

function listener(device: Device, input: InputName, { perVolt, zeroVolts }: Scale): Listen {
  const fail = (trouble: string): Failure =>
    new Failure(`the ${INPUT_WORDS[input].name} input ${trouble}. Nothing has changed.`);
  return async (isEnough, timeoutS) => {
    const blocks: Block[] = [];
    let nextS: number | undefined;
    const outcome = await device.waitFor((event) => {
      if (event.type !== (input === "flow" ? "flow" : "pressure") || !("values" in event)) return false;
      const { t, hz, values, cause, volts } = event;
      if (cause && !volts) return fail(TROUBLES[cause] ?? "missed some samples");
      if (nextS !== undefined && t - nextS > 0.5 / hz) return fail("lost some lines: use a faster link");
      nextS = t + values.length / hz;
      blocks.push({ hz, volts: volts ?? values.map((value) => Number(value) / perVolt + zeroVolts) });
      return isEnough(blocks);
    }, timeoutS);
    if (outcome instanceof Failure) throw outcome;
    if (!blocks.length) throw fail("sent nothing: use a faster link");
    return outcome && blocks;
  };
}

async function steadyVolts(listen: Listen): Promise<number> {
  const latest = (blocks: Block[]): number[] => samplesOf(blocks.slice(-STEADY_BLOCKS));
  // The first block may be older than the operator's answer.
  const blocks = await listen(
    (all) => all.length > STEADY_BLOCKS + 1 && standardDeviation(latest(all)) < MOST_RIPPLE_VOLTS,
    STEADY_TIMEOUT_S,
  );
  if (!blocks) throw new Failure(`the input did not settle in ${STEADY_TIMEOUT_S} s. Stop the ventilator.`);
  return mean(latest(blocks));
}

/** The area under one push of the syringe. */
async function pushVoltSeconds(listen: Listen, zeroVolts: number): Promise<number> {
  const isMoving = ({ volts }: Block): boolean => Math.abs(mean(volts) - zeroVolts) > LEAST_SIGNAL_VOLTS / 4;
  const blocks = await listen(
    (all) => all.some(isMoving) && !all.slice(-QUIET_BLOCKS).some(isMoving),
    PUSH_TIMEOUT_S,
  );
  if (!blocks) throw new Failure(`no push of the syringe began and ended in ${PUSH_TIMEOUT_S} s.`);
  const push = blocks.slice(Math.max(0, blocks.findIndex(isMoving) - 2), blocks.findLastIndex(isMoving) + 3);
  const signal = samplesOf(push).map((volts) => volts - zeroVolts);
  const plain = signal.filter((volts) => Math.abs(volts) > LEAST_SIGNAL_VOLTS);
  if (isMoving(blocks[0])) throw new Failure("the push began too soon. Wait until it is asked for.");
  if (plain.length < LEAST_PUSH_SAMPLES)
    throw new Failure("the push was too brief or too faint to measure. Use a larger syringe.");
  if (Math.abs(mean(plain)) < 0.98 * mean(plain.map(Math.abs)))
    throw new Failure("the gas went both ways. Push the syringe once, and do not draw it back.");
  return (mean(signal) * signal.length) / push[0].hz;
}

async function measureGain(
  listen: Listen,
  operator: InputOperator,
  input: InputName,
  { known, zeroVolts }: { known: number; zeroVolts: number },
): Promise<number> {
  if (input === "flow") {
    await operator.push(known);
    return (0.06 * known) / (await pushVoltSeconds(listen, zeroVolts));
  }
  await operator.hold(known);
  const volts = (await steadyVolts(listen)) - zeroVolts;
  if (Math.abs(volts) < LEAST_SIGNAL_VOLTS)
    throw new Failure(
      `${known} cmH2O moved the input by only ${volts.toFixed(3)} V. Check the monitor's tube.`,
    );
  return known / volts;
}

export async function calibrateInput(
  device: Device,
  operator: InputOperator,
  input: InputName,
  { zero, known, ...scale }: InputRequest,
): Promise<void> {
  const { name, flag, unit } = INPUT_WORDS[input];
  if (!inputsOf(await device.command("info")).includes(input))
    throw new Failure(`this firmware does not sample ${name}. Flash it with --${flag}.`);
  const old = scaleOf(input, await readScales(device));
  const listen = listener(device, input, old);
  if (zero) {
    await operator.hold(0);
    const zeroVolts = (scale.zeroVolts = await steadyVolts(listen));
    if (known) scale.perVolt = await measureGain(listen, operator, input, { known, zeroVolts });
  }
  const gain = Math.abs(scale.perVolt ?? 0);
  if (gain > limitOf(input, "perVolt"))
    throw new Failure(
      `${gain.toFixed(0)} ${unit} a volt is more than the device takes. Turn the monitor's output up.`,
    );
  operator.commit?.();
  await device.command(inputsCommand(storedScale(input, scale)));
  operator.result(describeScale(input, await readScales(device)));
  if (zero && old.perVolt && gain > MOST_GAIN_CHANGE * Math.abs(old.perVolt))
    operator.progress("The old gain was far off, which made this measurement coarse. Repeat it.");
  if (known && scale.delayMs === undefined)
    operator.progress(
      "This step does not measure the delay. Take it from the monitor's manual, and give --delay.",
    );
}
