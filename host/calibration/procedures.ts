// The guided calibrations. Each changes the device in one last command, so one that is refused or
// interrupted leaves the old calibration in force.
import { CALIBRATION, ROOM_AIR_PERCENT } from "../../firmware/vocabulary";
import {
  NO_ROOM_FOR_RECORD,
  describeRecord,
  fromNote,
  toNote,
  type CalibrationRecord,
} from "../device/calibration-record";
import { readCalibration, writeCalibration } from "../device/configuration";
import type { Device } from "../device/device";
import { Refusal } from "../device/refusal";
import { numberTable } from "../device/text-table";
import { Failure } from "../errors";
import type { Calibration, RawEvent } from "../protocol/events";
import { fitCurve, type Point, type Residual } from "./curve";
import { CURVE_PARAMETERS } from "./gases";
import { fitLag, marginSamples, storedLag } from "./lag";
import { measureSteady, ratios, withRawSamples } from "./steady";

/** Whoever turns the taps: a person, or the simulator. */
export interface Operator {
  /** Resolves once this vol% of CO2 flows through the adapter. */
  supply(percent: number): Promise<void>;
  /** Asks for a sudden change to room air. It does not wait for it. */
  releaseStep(): void;
  /** Called just before the device is changed. It is the last moment to call that off, by throwing. */
  commit?(): void;
  progress(message: string): void;
  result(text: string): void;
}

interface GasOptions {
  percents: number[];
  pressureMmHg: number;
  /** Without it, the temperature correction is off. */
  gasTempC?: number;
  /** Stored with the gases, where the firmware can. */
  record?: Omit<CalibrationRecord, "gasesPercent">;
}

export { CURVE_GASES } from "./gases";

/** The published prototype reaches 0 V at 5.7 %, and would read every stronger gas alike. */
const EXHAUSTED_VOLTS = 0.02;
const STEP_TRIES = 3;
const STEP_TIMEOUT_S = 60;
const ZERO_TIMEOUT_S = 10;

export async function zero(device: Device, operator: Operator): Promise<void> {
  await operator.supply(ROOM_AIR_PERCENT);
  operator.commit?.();
  await device.command("zero");
  operator.progress("Zeroing. Keep the adapter still.");
  const result = await device.waitFor(
    (event) => event.type === "zero" && event.result !== "started" && event.result,
    ZERO_TIMEOUT_S,
  );
  if (result !== "done") throw new Refusal("zero", result ?? "it never finished");
  operator.result("The new zero is stored.");
}

/** A fit with as many parameters as gases passes through them all, so its residuals would prove nothing. */
function describeResiduals(residuals: Residual[]): string {
  if (residuals.length === 1)
    return "A line always passes through its one gas, so nothing here checks it. Measure another gas to do that.";
  const rows = residuals.map(({ percent, trueMmHg, readMmHg, allowedMmHg }) =>
    [percent, trueMmHg, readMmHg, readMmHg - trueMmHg, allowedMmHg].map((value) => value.toFixed(2)),
  );
  const table = numberTable(["gas %", "true mmHg", "fit mmHg", "residual", "allowed"], rows);
  if (residuals.length > CURVE_PARAMETERS) return table;
  return `${table}\nThe curve can bend to fit three gases, so small residuals prove little. A fourth gas would check it.`;
}

export function checkLimits(calibration: Calibration): void {
  for (const [name, lowest, highest] of CALIBRATION) {
    if (!(calibration[name] >= lowest && calibration[name] <= highest)) {
      throw new Failure(
        `implausible: ${name} comes out as ${calibration[name]}, outside ${lowest} to ${highest}.`,
      );
    }
  }
}

/** One gas makes a line, and several a curve. */
export async function calibrateGases(device: Device, operator: Operator, options: GasOptions): Promise<void> {
  const { calibration: old } = await readCalibration(device);
  const points: Point[] = [];
  await withRawSamples(device, async () => {
    for (const percent of [ROOM_AIR_PERCENT, ...options.percents.toSorted((a, b) => a - b)]) {
      await operator.supply(percent);
      operator.progress("Waiting for a steady signal...");
      const level = await measureSteady(device);
      operator.progress(
        `Steady: CO2 ${(level.ratio * level.refVolts).toFixed(4)} V, reference ${level.refVolts.toFixed(4)} V.`,
      );
      if (percent > ROOM_AIR_PERCENT && level.ratio * level.refVolts < EXHAUSTED_VOLTS) {
        throw new Failure(
          `${percent} % is beyond this sensor: its CO2 channel has no signal left. Use weaker gases, or \`capno calibrate line\`.`,
        );
      }
      points.push({ ...level, percent });
    }
  });
  const { curve, residuals } = fitCurve(points, options.pressureMmHg);
  operator.result(describeResiduals(residuals));
  const misfit = residuals.find(
    ({ trueMmHg, readMmHg, allowedMmHg }) => !(Math.abs(readMmHg - trueMmHg) <= allowedMmHg),
  );
  if (misfit)
    throw new Failure(
      `implausible: no curve passes through these gases, ${misfit.percent} % among them. Check each bottle's label.`,
    );
  const gasTempDeciK = options.gasTempC === undefined ? 0 : Math.round((options.gasTempC + 273.15) * 10);
  const gasesPercent = residuals.map(({ percent }) => percent);
  const note = options.record && toNote({ ...options.record, gasesPercent });
  // A new zero is of this circuit, and the device adds its temperature.
  const extras = old.extras && { circuit: Number((await device.command("info")).circuit) };
  const calibration = {
    ...old,
    ...curve,
    gasTempDeciK,
    extras,
    note: old.note === undefined ? undefined : note,
  };
  checkLimits(calibration);
  operator.commit?.();
  await writeCalibration(device, calibration);
  operator.result(
    `The ${residuals.length > 1 ? "curve" : "line"} is stored. It is calibrated to ${curve.rangeDeciMmHg / 10} mmHg.`,
  );
  const record = fromNote(note);
  if (record) operator.result(describeRecord(record));
  if (record && !calibration.note) operator.progress(NO_ROOM_FOR_RECORD);
}

interface Step {
  step: number[];
  hz: number;
}

/** "hidden" if it came in a gap, such as a blink leaves. */
async function captureStep(device: Device, operator: Operator, threshold: number): Promise<Step | "hidden"> {
  let samples: number[] = [];
  let last: RawEvent | undefined;
  let released = false;
  const captured = await device.waitFor<Step | "hidden">((event) => {
    if (event.type !== "raw") return false;
    // Over a slow link blocks are dropped, and only an unbroken run will do.
    if (last && Math.abs(event.t - last.t - last.co2Volts.length / last.hz) > 1e-3) samples = [];
    last = event;
    samples.push(...ratios(event));
    const margin = marginSamples(event.hz);
    if (!released && samples.length > margin) operator.releaseStep();
    released ||= samples.length > margin;
    const middle = samples.findIndex((_, at) =>
      samples.slice(at, at + 5).every((ratio) => ratio > threshold),
    );
    if (released && middle >= 0 && middle < margin) return "hidden";
    const isWhole = middle >= margin && samples.length >= middle + margin;
    return isWhole && { step: samples.slice(middle - margin, middle + margin), hz: event.hz };
  }, STEP_TIMEOUT_S);
  if (!captured)
    throw new Failure(
      `no whole step was seen in ${STEP_TIMEOUT_S} s. It needs the UART: Bluetooth and USB drop raw samples.`,
    );
  return captured;
}

/** For a change to one part. Storing that over a damaged calibration would pass the factory's curve off as the sensor's. */
export async function readSoundCalibration(device: Device): Promise<Calibration> {
  const { state, calibration } = await readCalibration(device);
  if (state === "damaged")
    throw new Failure("the device's calibration is damaged. Run `capno calibrate` first.");
  return calibration;
}

export async function calibrateLag(device: Device, operator: Operator, percent: number): Promise<void> {
  const calibration = await readSoundCalibration(device);
  const { poleMs } = await device.command("info");
  const airRatio = calibration.zeroRatioPpm / 1e6;
  const { step, hz } = await withRawSamples(device, async () => {
    for (let tries = 0; tries < STEP_TRIES; tries++) {
      if (tries) operator.progress("A gap in the samples hid the step, so it must be made again.");
      await operator.supply(percent);
      operator.progress("Waiting for a steady signal...");
      const { ratio } = await measureSteady(device);
      if (ratio > 0.97 * airRatio)
        throw new Failure("the gas reads as room air. Check it, and calibrate the curve first.");
      const captured = await captureStep(device, operator, (ratio + airRatio) / 2);
      if (captured !== "hidden") return captured;
    }
    throw new Failure(`gaps in the samples hid ${STEP_TRIES} steps. Let the head settle, and use the UART.`);
  });
  const { lagMs, errorMs } = fitLag(step, hz, Number(poleMs));
  operator.commit?.();
  const lagDeciMs = storedLag(lagMs);
  await writeCalibration(device, { ...calibration, lagDeciMs });
  operator.result(
    `The time constant is stored: ${(lagDeciMs / 10).toFixed(1)} ms, give or take ${errorMs.toFixed(1)}.`,
  );
}
