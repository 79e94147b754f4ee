// What each command does. It gives the fields of its reply, or "!" and the cause of a refusal.
import { interpreter, samplerState, startCause } from "../../hal/hardware";
import { CO2_DARK, CO2_PER_VOLT, POLE_MS, REF_DARK, REF_PER_VOLT } from "../../hal/levels";
import { pauseAudio } from "../alarms/annunciator";
import { restartBaseline } from "../alarms/patient";
import { commit } from "../control/apply";
import {
  FACTORY,
  changeCalibration,
  currentCalibration,
  describeCalibration,
  loadFactoryCalibration,
} from "../config/calibration";
import { changeScales, describeScales } from "../config/inputs";
import { changeSettings, currentSettings, describeSettings } from "../config/settings";
import { startZero } from "../control/zero";
import { describeLoad } from "../load";
import {
  BOARD_NAME,
  CIRCUIT,
  FIRMWARE_VERSION,
  FULL_SCALE,
  HAS_FLOW,
  HAS_HEATER,
  HAS_INPUTS,
  HAS_PAW,
  HAS_SWITCH,
  HAS_THERMISTOR,
  SAMPLE_HZ,
} from "../options";
import type { State } from "../state";
import { gasPercent } from "../uncertainty";
import { mayChange } from "./access";
import { CHANGES, ORDERS, PRESET_NAMES, QUESTIONS, help, isListed } from "./help";
import { setStream } from "./lines";
import { AUX } from "./outbox";
import { wantRaw } from "./raw";
import { sendZero } from "./reports";
import { PRESETS, PROTOCOL_VERSION } from "../vocabulary";

const PPM_A_COUNT = 1e6 / FULL_SCALE;

function info(): string {
  const sampler = samplerState();
  const options =
    (HAS_SWITCH ? ",switch" : "") + (HAS_THERMISTOR ? ",thermistor" : "") + (HAS_HEATER ? ",heater" : "");
  let fields = " v=" + PROTOCOL_VERSION + " firmware=" + FIRMWARE_VERSION + " sampleHz=" + SAMPLE_HZ;
  fields += " board=" + BOARD_NAME + " interpreter=" + interpreter() + " cause=" + startCause();
  fields += " poleMs=" + POLE_MS + " ack=0 circuit=" + CIRCUIT + " options=" + options.substr(1);
  if (HAS_INPUTS) fields += " inputs=" + ((HAS_FLOW ? ",flow" : "") + (HAS_PAW ? ",paw" : "")).substr(1);
  fields += sampler.isHardware ? " sampler=hardware" : " sampler=portable";
  return sampler.fallback ? fields + " fallback=" + sampler.fallback : fields;
}

/** Gives its " name=value" pairs, or "". */
function preset(words: string): string {
  // Flattened, the table folds into one text, which stays in flash.
  const entries = PRESETS.join().split(",");
  let place = entries.indexOf(words.substr(1));
  if (place < 0 || +words) return "";
  let pairs = "";
  for (const name in currentSettings())
    if (+entries[++place]) pairs += " " + name + "=" + entries[place];
    else break;
  restartBaseline();
  return pairs;
}

/** Gives the cause of a refusal, or "". */
function change(name: string, words: string, headC: number): string {
  if (HAS_INPUTS && name === "inputs") return changeScales(words);
  if (name !== "calibrate") return changeSettings(words);
  if (words !== " factory") return changeCalibration(words.substr(1), CIRCUIT, headC);
  loadFactoryCalibration(FACTORY);
  return "";
}

function raw(words: string, link: number): string {
  if (words !== " on" && words !== " off") return "!on-or-off";
  wantRaw(link, words === " on");
  const dark = ((CO2_DARK * PPM_A_COUNT + 0.5) | 0) + "," + ((REF_DARK * PPM_A_COUNT + 0.5) | 0);
  const perVolt = ((CO2_PER_VOLT * PPM_A_COUNT + 0.5) | 0) + "," + ((REF_PER_VOLT * PPM_A_COUNT + 0.5) | 0);
  return " dark=" + dark + " perVolt=" + perVolt;
}

function stream(words: string, link: number): string {
  if (!isListed(words, " on, off, plot")) return "!unknown-stream allowed=on|off|plot";
  setStream(link, words);
  if (words !== " on") wantRaw(link, false);
  return "";
}

function ask(name: string): string {
  if (name === "settings") return describeSettings();
  if (name === "calibration") {
    const state = ["factory", "stored", "damaged"][currentCalibration().state];
    return " state=" + state + " values=" + describeCalibration();
  }
  return name === "info" ? info() : describeLoad();
}

function act(name: string, state: State): string {
  if (name === "zero") {
    const refusal = startZero(state);
    sendZero(state.block.endMs, refusal || "started");
    return refusal && "!" + refusal;
  }
  if (name === "baseline") restartBaseline();
  // For "unlock", the server opens the console once the reply is out.
  else if (name !== "unlock") pauseAudio(name === "pause", state.block.endMs);
  return "";
}

/** The words come with the space before them. Undefined for a command that does not exist. */
export function runCommand(name: string, words: string, link: number, state: State): string | undefined {
  if (name === "raw") return raw(words, link);
  if (name === "stream") return stream(words, link);
  if (name === "help") return help(words.substr(1));
  if (HAS_INPUTS && name === "inputs" && !words) return describeScales();
  if (isListed(name, QUESTIONS)) {
    if (words) return "!takes-no-words";
    return ask(name);
  }
  if (!isListed(name, ORDERS)) return undefined;
  if (!mayChange(link === AUX, state.block.endMs)) return "!press-button";
  if (name === "preset" && !(words = preset(words))) return "!unknown-preset allowed=" + PRESET_NAMES;
  if (!isListed(name, CHANGES)) return words ? "!takes-no-words" : act(name, state);
  // The save is called from here, since it needs most of the stack.
  let refusal = change(name, words, state.head.celsius);
  if (!refusal) refusal = commit(name === "calibrate");
  if (refusal) return "!" + refusal;
  // Gases and pressure are corrected only as far as they have been fitted, so the reply says what is left.
  return name === "set" && gasPercent() ? " uncorrectedPercent=" + gasPercent() : "";
}
