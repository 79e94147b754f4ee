// Runs every build on Espruino's own images in an emulator, and holds what it costs against the budget.
import { availableParallelism } from "node:os";
import { SCENARIOS, adjust, flowDriven, type Scenario } from "../../sim/scenarios";
import { boardNames, readBoard } from "../build/boards";
import { loadFirmware } from "../build/firmware";
import {
  BOTH_INPUTS_HZ,
  CAPNOSTAT_HZ,
  CIRCUITS,
  PROTOCOLS,
  SAMPLERS,
  SAMPLE_RATES,
  type BuildOptions,
} from "../build/options";
import { Failure } from "../errors";
import { PACKAGE_ROOT } from "../package-root";
import { measureLoad, type Load, type Workload } from "./board-load";
import { emulatorCommand } from "./emulator";
import { markdownTable, thousands, verdict } from "./table";

const BUDGET = { instructions: 140000, busyPercent: 50, freeVariables: 400, freeStackBytes: 1500 };
/** The rows that the limit on instructions is for. */
const COUNTED = /^mdbt42q hardware \S+ native 100Hz (45\/min|15Hz)$/;

const WORKLOADS: Workload[] = [
  { name: "45/min", scenario: SCENARIOS.neonate, breathsPerMin: 45, isBuiltIn: true },
  { name: "150/min", scenario: SCENARIOS.fast, breathsPerMin: 150 },
  { name: "15Hz", scenario: adjust(SCENARIOS.oscillation, { ratePerMin: 900 }) },
];

const withFlow = (name: string): Scenario => flowDriven(SCENARIOS[name]) as Scenario;
const FLOW_WORKLOADS: Workload[] = [
  { name: "45/min", scenario: withFlow("neonate"), breathsPerMin: 45 },
  { name: "150/min", scenario: adjust(withFlow("preterm"), { ratePerMin: 150 }), breathsPerMin: 150 },
  { name: "15Hz", scenario: adjust(withFlow("oscillation"), { ratePerMin: 900 }) },
];

interface Row {
  name: string;
  build: Partial<BuildOptions>;
  workload: Workload;
}

/** A build that cannot be made, calibrated or run has no load, and that is its miss. */
interface Result {
  name: string;
  load?: Load & { storedBytes: number };
  misses: string[];
}

function allRows(): Row[] {
  const rows: Row[] = [];
  for (const board of boardNames(PACKAGE_ROOT)) {
    const rates = SAMPLE_RATES.filter((hz) => hz <= readBoard(board, PACKAGE_ROOT).maxSampleHz);
    for (const sampler of SAMPLERS)
      for (const circuit of CIRCUITS)
        for (const protocol of PROTOCOLS)
          for (const sampleHz of protocol === "capnostat" ? [CAPNOSTAT_HZ] : rates)
            for (const workload of WORKLOADS) {
              const name = `${board} ${sampler} circuit-${circuit} ${protocol} ${sampleHz}Hz ${workload.name}`;
              rows.push({ name, build: { board, sampler, circuit, protocol, sampleHz }, workload });
            }
    for (const sampleHz of rates.filter((hz) => hz <= BOTH_INPUTS_HZ))
      for (const workload of FLOW_WORKLOADS) {
        const name = `${board} hardware circuit-2 native ${sampleHz}Hz inputs ${workload.name}`;
        rows.push({
          name,
          build: { board, circuit: 2, sampleHz, flow: true, airwayPressure: true },
          workload,
        });
      }
  }
  return rows;
}

function missesOf({ name }: Row, load: Load): string[] {
  const checks = {
    instructions: !COUNTED.test(name) || load.instructions <= BUDGET.instructions,
    busy: load.busyPercent <= BUDGET.busyPercent,
    // A build that could have been asked, and did not answer, has missed it too.
    variables:
      load.freeVariables === null ? load.missed === null : load.freeVariables >= BUDGET.freeVariables,
    stack: load.freeStackBytes >= BUDGET.freeStackBytes,
    samples: !load.missed,
    // One may fall on the window's edge.
    breaths: Math.abs(load.found - load.expected) <= 1,
    inputs: load.inputsPercent === null || load.inputsPercent >= 98,
    restarts: !load.resets,
  };
  return Object.entries(checks).flatMap(([check, isMet]) => (isMet ? [] : check));
}

async function measureRow(row: Row): Promise<Result> {
  try {
    const firmware = await loadFirmware(row.build);
    const load = await measureLoad(firmware, row.workload);
    const storedBytes = (firmware.stored ?? firmware.code).length;
    return { name: row.name, load: { ...load, storedBytes }, misses: missesOf(row, load) };
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    return { name: row.name, misses: [error.message.replace(/\s+/g, " ")] };
  }
}

function cellsOf(load: Result["load"]): string[] {
  if (!load) return Array(7).fill("");
  const counts = [load.freeVariables, load.freeStackBytes, load.storedBytes, load.missed];
  return [
    thousands(load.instructions),
    `${load.busyPercent} %`,
    ...counts.map((value) => (value === null ? "unknown" : thousands(value))),
    `${load.found} of ${load.expected}`,
  ];
}

/** Of the rows whose names have all these words. */
async function measureAll(words: string[]): Promise<Result[]> {
  const rows = allRows().filter(({ name }) => words.every((word) => name.split(" ").includes(word)));
  if (!rows.length)
    throw new Failure(`no row has the words "${words.join(" ")}". The first is "${allRows()[0].name}".`);
  emulatorCommand();
  const queue = rows.entries();
  const results: Result[] = [];
  const work = async (): Promise<void> => {
    for (const [at, row] of queue) {
      results[at] = await measureRow(row);
      console.error(`${at + 1} of ${rows.length}: ${row.name}`);
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  return results;
}

export async function benchBoardsJson(words: string[]): Promise<string> {
  const rows = await measureAll(words);
  if (rows.some(({ misses }) => misses.length)) process.exitCode = 1;
  return JSON.stringify({ budget: BUDGET, rows });
}

export async function benchBoards(words: string[]): Promise<string> {
  const headings = ["build and workload", "instructions a sample", "busy", "free variables", "free stack"];
  return markdownTable(
    [...headings, "stored bytes", "samples missed", "found", "budget"],
    (await measureAll(words)).map((row) => [
      row.name,
      ...cellsOf(row.load),
      `${verdict(!row.misses.length)} ${row.misses.join(", ")}`.trim(),
    ]),
  );
}
