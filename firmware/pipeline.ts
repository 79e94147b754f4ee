// A block's way through the stages.
import { blink, feedWatchdog, setHeater, type Readings } from "../hal/hardware";
import { announce } from "./alarms/annunciator";
import { ETCO2_HIGH, REBREATHING, UNCALIBRATED } from "./bits";
import { deviceAlarms } from "./alarms/device";
import { patientAlarms, surelyPassed } from "./alarms/patient";
import { streamCapnostat } from "./capnostat/stream";
import { currentCalibration } from "./config/calibration";
import { currentSettings } from "./config/settings";
import { scheduleBlink } from "./control/blinks";
import { continueZero } from "./control/zero";
import { ageFigures, holdFigures } from "./figures";
import { keepOnCurve, noteInspired } from "./gain";
import { currentHead, regulateHead } from "./head/heater";
import { CAPNOSTAT, CIRCUIT, HAS_HEATER, HAS_INPUTS, HAS_SWITCH, HAS_THERMISTOR } from "./options";
import { sendInputs } from "./protocol/inputs";
import { plottingLinks } from "./protocol/lines";
import { flush, hasReader } from "./protocol/outbox";
import { sendRaw } from "./protocol/raw";
import { sendBreath, sendHfv, sendPlot, sendWave, sendZero } from "./protocol/reports";
import { sendAlarmChanges, sendStatus } from "./protocol/status";
import type { Levels } from "./signal/block";
import { inspectChannels } from "./signal/channels";
import { convert } from "./signal/converter";
import { measureLevels } from "./signal/dark";
import { witness } from "./signal/drift";
import { limitNoise } from "./signal/noise";
import { inspect } from "./signal/quality";
import type { State } from "./state";
import { alarmLevel, currentTrust, weighDoubts, weighLevel } from "./uncertainty";
import { followVentilation, type Breath, type Oscillation } from "./ventilation";

/** Which block of each second does the rare work. The spectrum has the first two. */
const SECOND_ENDS_MS = 800;
/** Nearly until the next second. */
const COOLING_MS = 950;
/** Stands for an EtCO2 that a blink hid, when its inspired level is weighed. */
const USUAL_MMHG = 38;

const settings = currentSettings();
const calibration = currentCalibration();
const head = currentHead();
const state = { head: head, trust: currentTrust(), alarms: 0 } as State;

function eachSecond(readings: Readings, levels: Levels): void {
  const block = state.block;
  const isBlinking = HAS_SWITCH && settings.blink > 0;
  if (HAS_THERMISTOR) regulateHead(readings.thermistor);
  if (HAS_HEATER) setHeater(head.duty);
  if (HAS_SWITCH && head.isOverheated) blink(COOLING_MS);
  const mendable = weighDoubts(state, levels, calibration.extras, isBlinking);
  const switchFault = isBlinking ? scheduleBlink(block, mendable, head.isCold) : 0;
  if (CIRCUIT === 2) limitNoise(readings, levels, +state.ventilation.isOscillating && block.meanMmHg);
  ageFigures(block.endMs, state.ventilation.isOscillating, settings);
  state.alarms =
    patientAlarms(state, settings) |
    deviceAlarms(block.endMs) |
    (block.fault ? 0 : state.trust.alarm) |
    head.fault |
    switchFault |
    (block.range.isAssumed ? UNCALIBRATED : 0);
}

/** Leaves only its time and rate if its levels are too uncertain, and nothing if they show a fault. */
function vetBreath(breath: Breath, levels: Levels): Breath | undefined {
  const doubt = witness(breath.fico2MmHg, state.block, levels);
  if (doubt !== doubt) return undefined;
  const raised = HAS_HEATER && head.isCold ? noteInspired(breath.fico2MmHg, state.block) : 1;
  // An EtCO2 that a blink hid ends no alarm.
  state.figures.surelyPassed = breath.etco2MmHg ? 0 : state.alarms & ETCO2_HIGH;
  if (weighLevel(breath.etco2MmHg || USUAL_MMHG, state.block, doubt)) {
    state.figures.surelyPassed = surelyPassed(
      alarmLevel(breath.etco2MmHg, state.alarms & ETCO2_HIGH, raised),
      alarmLevel(breath.fico2MmHg, state.alarms & REBREATHING, 1),
      settings,
    );
    breath.etco2MmHg = breath.fico2MmHg = NaN;
  }
  return breath;
}

function reportOscillation(found: Oscillation): void {
  if (found.hz && weighLevel(found.meanMmHg, state.block, 0)) {
    state.figures.meanMmHg = alarmLevel(found.meanMmHg, state.alarms & ETCO2_HIGH, 1);
    found.meanMmHg = found.topMmHg = found.bottomMmHg = NaN;
  }
  sendHfv(found, state);
}

// The watchdog is fed here alone, which is reached only if sampling, conversion and alarms all ran.
function finishSecond(): void {
  if (hasReader()) sendStatus(state);
  feedWatchdog();
}

export function processBlock(readings: Readings): State {
  const levels = measureLevels(readings);
  const block = (state.block = convert(readings.co2, levels));
  inspect(block, levels, inspectChannels(readings, levels));
  if (HAS_HEATER && head.isCold && !(levels.isBlink || block.sensorFault)) keepOnCurve(block, levels);
  // At once, since the stages below can take 40 ms.
  if (hasReader()) sendWave(block, state.trust.isUnsure);
  flush();
  if (HAS_INPUTS) sendInputs(readings, block.endMs);

  const ventilation = (state.ventilation = followVentilation(block, settings.mode));
  const breath = ventilation.breath && vetBreath(ventilation.breath, levels);
  state.figures = holdFigures(block, ventilation, breath, settings);
  if (breath && breath.etco2MmHg) state.figures.uncertaintyMmHg = state.trust.uncertaintyMmHg;
  if (breath && hasReader()) sendBreath(breath, state);
  if (ventilation.oscillation) reportOscillation(ventilation.oscillation);

  const endsSecond = block.endMs % 1000 === SECOND_ENDS_MS;
  if (endsSecond) eachSecond(readings, levels);
  announce(state.alarms, block);

  sendAlarmChanges(state, block);
  if (endsSecond) finishSecond();
  if (plottingLinks()) sendPlot(state);
  if (CAPNOSTAT) streamCapnostat(state, settings, !!breath, endsSecond);
  sendRaw(readings, levels, block.endMs);
  const zeroResult = continueZero(readings, levels, state);
  if (zeroResult) sendZero(block.endMs, zeroResult);
  return state;
}
