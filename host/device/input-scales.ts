// How a device turns its flow and pressure inputs' volts into values.
import { INPUTS, type InputField } from "../../firmware/vocabulary";
import type { InputScales } from "../protocol/events";

/** As the wire names them. */
export type InputName = "flow" | "paw";

/** value = perVolt x (volts - zeroVolts), in L/min or cmH2O. A gain of 0 is not set. */
export interface Scale {
  perVolt: number;
  zeroVolts: number;
  /** Of the monitor's output. */
  delayMs: number;
}

export const INPUT_WORDS = {
  flow: { name: "flow", flag: "flow", unit: "L/min" },
  paw: { name: "airway pressure", flag: "airway-pressure", unit: "cmH2O" },
};

const FIELDS: Record<InputName, Record<keyof Scale, InputField>> = {
  flow: { perVolt: "flowMlPerMinPerV", zeroVolts: "flowZeroDeciMv", delayMs: "flowDelayDeciMs" },
  paw: { perVolt: "pawMilliCmH2OPerV", zeroVolts: "pawZeroDeciMv", delayMs: "pawDelayDeciMs" },
};
const STEPS: Scale = { perVolt: 1000, zeroVolts: 10000, delayMs: 10 };
const PARTS = Object.keys(STEPS) as (keyof Scale)[];

/** Takes the fields of `info`. */
export function inputsOf(info: Record<string, string>): InputName[] {
  return (["flow", "paw"] as const).filter((input) => info.inputs?.split(",").includes(input));
}

export function limitOf(input: InputName, part: keyof Scale): number {
  return Number(INPUTS.find(([name]) => name === FIELDS[input][part])?.[2]) / STEPS[part];
}

export function scaleOf(input: InputName, scales: InputScales): Scale {
  const [perVolt, zeroVolts, delayMs] = PARTS.map((part) => scales[FIELDS[input][part]] / STEPS[part]);
  return { perVolt, zeroVolts, delayMs };
}

export function storedScale(input: InputName, scale: Partial<Scale>): Partial<InputScales> {
  return Object.fromEntries(
    PARTS.flatMap((part) =>
      scale[part] === undefined ? [] : [[FIELDS[input][part], Math.round(scale[part] * STEPS[part])]],
    ),
  );
}

export function describeScale(input: InputName, scales: InputScales): string {
  const { name, flag, unit } = INPUT_WORDS[input];
  const { perVolt, zeroVolts, delayMs } = scaleOf(input, scales);
  return perVolt
    ? `The ${name} input reads ${perVolt} ${unit} a volt from a zero of ${zeroVolts} V, with a delay of ${delayMs} ms.`
    : `The ${name} input has no gain, so it gives no values. \`capno calibrate ${flag}\` sets one.`;
}
