// Verdicts on the interpreter, its timing and its resources.
import { OLDEST_INTERPRETER, isOlder } from "../device/interpreter-version";
import { VERSION } from "../package-root";
import { FAULT_ADVICE } from "./advice";
import { check, grade, withoutVerdict, type Check } from "./check";
import type { Examination } from "./examine";

const LATE_PERCENT = 5;
/** At 150 breaths a minute, this is an error of one. */
const CLOCK_PERCENT = { warn: 0.7, fail: 2 };
const BUSY_PERCENT = { warn: 70, fail: 90 };
/** A longer callback holds up the stream, and at 1.2 s samples are lost. */
const LONGEST_MS = { warn: 200, fail: 1000 };
/** The firmware's own alarm is at 300. */
const FREE_VARIABLES = { warn: 400, fail: 300 };
const EMULATED = "emulated MDBT42Q at 100 Hz";
const LIGHTEN = "Flash with a lower --sample-hz, disconnect Bluetooth, or use a faster board.";

function firmwareCheck({ configuration: { info } }: Examination): Check {
  const { firmware, board, sampleHz, circuit = "1", options = "" } = info;
  return check(
    "firmware",
    firmware === VERSION ? "ok" : "warn",
    `Capno ${firmware} for ${board}, ${sampleHz} Hz, circuit ${circuit}${options && ` (${options})`}`,
    `This program is ${VERSION}. \`capno flash\` puts that on the board.`,
    { firmware, board, sampleHz: Number(sampleHz), circuit: Number(circuit) },
  );
}

function interpreterCheck({ configuration, load: { tellsTxFill } }: Examination): Check {
  const version = configuration.info.interpreter;
  return check(
    "interpreter",
    isOlder(version, OLDEST_INTERPRETER) ? "fail" : "ok",
    version,
    `Update Espruino: Capno needs ${OLDEST_INTERPRETER}.`,
    { version, tellsTxFill },
  );
}

function startCheck({ configuration }: Examination): Check {
  const { cause } = configuration.info;
  return check(
    "last start",
    cause === "power-on" ? "ok" : "warn",
    cause,
    "It was restarted. Switch it off and on; if this comes back, keep `capno monitor` running to see why.",
    { cause },
  );
}

function samplingCheck({ configuration, timing: { seconds, late, missed } }: Examination): Check {
  const samples = seconds * Number(configuration.info.sampleHz);
  const verdict = missed ? "fail" : grade((100 * late) / samples, LATE_PERCENT, Infinity);
  const found = `${late} late and ${missed} missed, of ${samples} samples`;
  return check("sampling", verdict, found, LIGHTEN, { samples, late, missed });
}

const FALLBACKS: Record<string, string> = {
  order: "its channels came in the wrong order",
  level: "its readings differed from analogRead's",
  rate: "its rate was wrong",
  stopped: "it stopped",
  // From release 677d404, whose portable sampler did without.
  memory: "there was no memory in one piece for it",
};

/** For these, no sampler runs. */
const HOPELESS: Record<string, string> = {
  fragmented: "there was no memory in one piece for the samples",
  version: "the portable sampler does not know this Espruino's analogRead",
};

/** The first release's firmware names no sampler. */
function samplerCheck({ configuration: { info } }: Examination): Check {
  const { sampler = "portable", fallback } = info;
  const figures = { sampler, fallback: fallback ?? null };
  if (HOPELESS[fallback])
    return check("sampler", "fail", HOPELESS[fallback], "Install Espruino 2v29, and flash again.", figures);
  return check(
    "sampler",
    fallback ? "warn" : "ok",
    fallback
      ? `portable: the hardware sampler was given up, since ${FALLBACKS[fallback] ?? fallback}`
      : sampler,
    "It measures, with more noise. Switch it off and on; if this comes back, please report it.",
    figures,
  );
}

function clockCheck({ timing: { clockPercent } }: Examination): Check {
  return check(
    "clock",
    grade(Math.abs(clockPercent), CLOCK_PERCENT.warn, CLOCK_PERCENT.fail),
    `${Math.abs(clockPercent).toFixed(2)} % ${clockPercent < 0 ? "slower" : "faster"} than this computer's`,
    "Rates are wrong by as much. Repeat over a cable with --seconds 60; if it stays, suspect the board's oscillator.",
    { clockPercent },
  );
}

function linkCheck({ timing: { lostLines } }: Examination): Check {
  const advice = "Use a shorter cable or a lower --baud, or bring a Bluetooth device closer.";
  return check("link", lostLines ? "warn" : "ok", `${lostLines} lines lost or damaged`, advice, {
    lostLines,
  });
}

function loadChecks({ load: { busyPercent, longestMs } }: Examination): Check[] {
  const busy = grade(busyPercent, BUSY_PERCENT.warn, BUSY_PERCENT.fail);
  const longest = grade(longestMs, LONGEST_MS.warn, LONGEST_MS.fail);
  return [
    check("CPU load", busy, `${busyPercent} % (${EMULATED}: about 31 %)`, LIGHTEN, { busyPercent }),
    check("longest callback", longest, `${longestMs.toFixed(1)} ms (${EMULATED}: about 80 ms)`, LIGHTEN, {
      longestMs,
    }),
  ];
}

function memoryCheck({ load: { free, total } }: Examination): Check {
  return check(
    "memory",
    grade(-free, -FREE_VARIABLES.warn, -FREE_VARIABLES.fail),
    `${free} of ${total} variables free (${EMULATED}: about 550 of 2950)`,
    FAULT_ADVICE["low-memory"] as string,
    { free, total },
  );
}

export function boardChecks(examination: Examination): Check[] {
  const isVirtual = examination.configuration.info.interpreter === "virtual";
  // The virtual board has no processor, oscillator or variables. Only a fault that is put into it shows.
  const physical = (each: Check): Check =>
    isVirtual && (each.verdict === "ok" || each.name === "CPU load")
      ? withoutVerdict(each, "This means nothing on the virtual board.")
      : each;
  return [
    firmwareCheck(examination),
    physical(interpreterCheck(examination)),
    startCheck(examination),
    linkCheck(examination),
    samplerCheck(examination),
    ...[
      samplingCheck(examination),
      clockCheck(examination),
      ...loadChecks(examination),
      memoryCheck(examination),
    ].map(physical),
  ];
}
