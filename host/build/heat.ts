// Counts how often Espruino would look up each global, by running the code on the virtual board.
import { CALIBRATION, CURVE_SEGMENTS } from "../../firmware/vocabulary";
import { Bench } from "../../sim/bench";
import type { Bundle } from "../../sim/bundle";
import { SCENARIOS } from "../../sim/scenarios";
import { DEFAULT_SENSOR } from "../../sim/sensor/optics";
import { STREAM, encodeFrame } from "../capnostat/frames";
import { edited } from "./edits";
import { isJit, namesIn, parseScript } from "./syntax";

/** Look-ups a second by name, and calls by "name()". What only the start or a command uses has no entry. */
export type Heat = Map<string, number>;

const WARM_UP_S = 5;
/** Breaths, an oscillation, the fastest breaths, since they cost most, and then a fault. */
const FAST_AT_S = 35;
const FAULT_AT_S = 60;
const END_S = 64;

/** A name that `with` is asked for, and does not have, is one that was looked up among the globals. */
function instrument(code: string): string {
  const statements = parseScript(code).body;
  const functions = statements.filter((statement) => statement.type === "FunctionDeclaration");
  const definitions = functions.map((each) => {
    const start = `var ${each.id.name}=function${code.slice(each.id.end, each.body.start)}{"${each.id.name}()" in $counter;`;
    const rest = code.slice(each.body.start + 1, each.end);
    // Compiled code looks up each of its names once, as it is entered.
    const onEntry = `${JSON.stringify([...namesIn(each.body)])}.forEach(function(name){name in $counter});`;
    return isJit(each) ? `${start}${onEntry}${rest};` : `with($counter){${start}${rest}}`;
  });
  const others = statements.filter((statement) => statement.type !== "FunctionDeclaration");
  return [...definitions, ...others.map((statement) => `with($counter){${edited(code, statement)}}`)].join(
    "\n",
  );
}

/** It fits the nominal sensor well enough for breaths to be found. */
function roughCalibration(): string {
  const curve = Array.from({ length: CURVE_SEGMENTS + 1 }, (_, at) =>
    Math.round(30 + 150 * at + 1.5 * at ** 3),
  );
  const chosen: Record<string, number> = {
    zeroRatioPpm: 994000,
    refMilliVolts: 2800,
    spanPpm: 440000,
    rangeDeciMmHg: 1500,
  };
  return [...CALIBRATION.map(([name, , , usual]) => chosen[name] ?? usual), ...curve].join();
}

/** Takes ES5 whose local names hide no global. */
export function measureHeat(code: string, target: Omit<Bundle, "code">): Heat {
  const heat: Heat = new Map();
  const has = (_: object, name: string): boolean =>
    !heat.set(name, (heat.get(name) ?? 0) + 1 / (END_S - WARM_UP_S));
  const stages = [
    ...SCENARIOS["mode-change"].stages.filter(({ fromS }) => fromS < FAST_AT_S),
    { ...SCENARIOS.fast.stages[0], fromS: FAST_AT_S },
  ];
  const bench = new Bench(
    { ...target, code: instrument(code) },
    { about: "a busy minute", stages },
    {
      ...DEFAULT_SENSOR,
      sensor: "nominal",
      faults: [{ name: "ref-open", fromS: FAULT_AT_S, toS: Infinity }],
      extraGlobals: { $counter: new Proxy({}, { has }) },
    },
  );
  const { board } = bench;
  board.connectAux(true);
  bench.runUntil(1.2);
  // The second link speaks the native protocol in every build. One press pauses the alarm, and one lets it in.
  board.releaseButton(0.1);
  board.releaseButton(0.1);
  board.send("aux", `calibrate ${roughCalibration()}\nset rateHigh=40\n`);
  board.send("uart", `${encodeFrame(STREAM, [0])}\n`);
  bench.runUntil(WARM_UP_S);
  heat.clear();
  bench.runUntil(END_S);
  return heat;
}
