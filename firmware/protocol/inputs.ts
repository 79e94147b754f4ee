// The flow and pressure inputs, scaled and sent. Their lines have no number, so older decoders pass over them.
import { samplerState, type Readings } from "../../hal/hardware";
import {
  FLOW_DELAY_MS,
  INPUT_HIGHEST,
  INPUT_LOWEST,
  INPUT_OPEN,
  INPUT_PER_VOLT,
  INPUT_ZERO,
  PAW_DELAY_MS,
} from "../../hal/levels";
import { currentCalibration } from "../config/calibration";
import { currentScales } from "../config/inputs";
import { configurationRevision } from "../control/apply";
import { AUX_IS_RADIO, BLOCK_SAMPLES, HAS_FLOW, HAS_INPUTS, HAS_PAW, UART_BAUD } from "../options";
import { waveDelayMs } from "../signal/converter";
import { BLOCK_MS, FLOW_STEPS, PAW_STEPS } from "../vocabulary";
import { NO_SAMPLES, sendTo, streamingLinks, tenths } from "./lines";
import { INPUT_BACKLOG, UART, flushUart } from "./outbox";

/** A step of the line is gain x counts + origin. Without a gain it is a millivolt, and the line says so. */
interface Scale {
  gain: number;
  origin: number;
  delay: string;
  mark: string;
}

/** Keeps a sum positive, so that cutting it short rounds it. The array drops it again. */
const WRAP = 0x100000000;
/** Then a line has left the UART's buffer by the time that the next is made, and no write has to wait. */
const QUICK_BAUD = 115200;

const steps = (HAS_INPUTS && new Int32Array(BLOCK_SAMPLES)) as Int32Array;
let designedRevision = 0;
let flowScale: Scale, pawScale: Scale;

function scaleOf(stepsPerVolt: number, zeroDeciMv: number, delayMs: number): Scale {
  const gain = (stepsPerVolt || 1000) / INPUT_PER_VOLT;
  const zero = INPUT_ZERO + (stepsPerVolt && (zeroDeciMv / 1e4) * INPUT_PER_VOLT);
  return {
    gain: gain,
    origin: WRAP + 0.5 - gain * zero,
    delay: " delay=" + tenths(delayMs - waveDelayMs(currentCalibration().fields.lagDeciMs)) + " ",
    mark: stepsPerVolt ? "" : " unscaled",
  };
}

/** The calibration counts too, since it moves the waveform's own delay. */
function designScales(): void {
  designedRevision = configurationRevision();
  const set = currentScales();
  if (HAS_FLOW)
    flowScale = scaleOf(
      set.flowMlPerMinPerV * (FLOW_STEPS / 1000),
      set.flowZeroDeciMv,
      set.flowDelayDeciMs / 10 + FLOW_DELAY_MS,
    );
  if (HAS_PAW)
    pawScale = scaleOf(
      set.pawMilliCmH2OPerV * (PAW_STEPS / 1000),
      set.pawZeroDeciMv,
      set.pawDelayDeciMs / 10 + PAW_DELAY_MS,
    );
}

/** Stops at a reading that is no signal's. Gives the last that it read. */
function scaleBlock(counts: Int16Array, gain: number, origin: number): number {
  "jit";
  let at = BLOCK_SAMPLES;
  let reading;
  do steps[--at] = (reading = counts[at]) * gain + origin;
  while (at && reading < INPUT_OPEN && reading > INPUT_LOWEST);
  return reading;
}

function sendInput(start: string, counts: Int16Array, scale: Scale, isSampled: boolean): void {
  const last = scaleBlock(counts, scale.gain, scale.origin);
  start += scale.delay;
  if (!isSampled) start += NO_SAMPLES + " unsampled";
  else if (last < INPUT_OPEN && last > INPUT_LOWEST) start += steps.join() + scale.mark;
  else start += NO_SAMPLES + (last > INPUT_LOWEST && last < INPUT_HIGHEST ? " open" : " at-rail");
  // A radio has no room for the inputs beside the CO2, and drops what it cannot carry without saying which.
  sendTo(start, INPUT_BACKLOG, AUX_IS_RADIO ? streamingLinks() & UART : streamingLinks());
  if (UART_BAUD >= QUICK_BAUD) flushUart();
}

/** Once a block, just after a flush, when only a slow link has much waiting. */
export function sendInputs(readings: Readings, endMs: number): void {
  if (designedRevision !== configurationRevision()) designScales();
  const isSampled = readings.isWhole && samplerState().isHardware;
  if (HAS_FLOW) sendInput("flow t=" + (endMs - BLOCK_MS), readings.flow, flowScale, isSampled);
  if (HAS_PAW) sendInput("paw t=" + (endMs - BLOCK_MS), readings.paw, pawScale, isSampled);
}
