// Runs each page's commands in order, in a folder of its own, so that a later one finds what an earlier one wrote.
import { once } from "node:events";
import { mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { startCapno } from "../support/command-line";
import { PAGES, blocksOf, commandsOf, isRun } from "./manual";

const LIVE_S = "3";
const CAPNOSTAT_START = Buffer.from([0x80, 0x02, 0x00, 0x7e]);

/** The user's own files that the pages speak of: each one's heading, and its values for 1 mmHg. */
const OWN_FILES = {
  "trace.csv": ["co2_mmHg", 1],
  "analyser.csv": ["co2_V", 1 / 76],
  "monitor.csv": ["co2", 36],
};

function newFolder() {
  const folder = mkdtempSync(join(process.env.CAPNO_TEST_FOLDER, "manual-"));
  for (const [name, [heading, scale]] of Object.entries(OWN_FILES)) {
    const rows = Array.from({ length: 2500 }, (_, at) => `${at / 125},${at % 250 < 125 ? 0 : 38 * scale}`);
    writeFileSync(join(folder, name), [`time_s,${heading}`, ...rows].join("\n"));
  }
  return folder;
}

const simulators = new Map();

/** Starts one simulator of each kind, and gives its address. */
async function addressOf(...flags) {
  const kind = flags.join();
  if (!simulators.has(kind)) {
    const simulator = startCapno(["sim", ...flags]);
    simulators.set(kind, { ...simulator, address: simulator.until(/(tcp|http):\/\/127\.0\.0\.1:\d+\S*/) });
  }
  return (await simulators.get(kind).address)[0];
}

async function capnostatAddress() {
  const address = await addressOf("--protocol", "capnostat", "--listen", 0);
  // As a ventilator would, since a tap sends nothing.
  const ventilator = connect(Number(new URL(address).port), "127.0.0.1");
  ventilator.write(CAPNOSTAT_START);
  await once(ventilator, "data");
  ventilator.destroy();
  return address;
}

/** The command as the page gives it, but for what a test cannot have: a board, a fixed port, or minutes to wait. */
async function withoutHardware([, ...words]) {
  const [name] = words;
  const has = (flag) => words.includes(flag);
  const set = (flag, value) =>
    has(flag) ? (words[words.indexOf(flag) + 1] = value) : words.push(flag, value);
  if (has("--port") && (name === "calibrate" || name === "doctor")) {
    // They need gases, a syringe or still air, which --sim supplies.
    words.splice(words.indexOf("--port"), 2);
    words.push("--sim");
  }
  if (has("--port")) set("--port", await (has("capnostat") ? capnostatAddress() : addressOf("--listen", 0)));
  if (name === "mark") set("--to", await addressOf("--web", 0));
  if (has("--listen")) set("--listen", "0");
  if (name === "monitor" || has("--web") || has("--listen")) set("--seconds", LIVE_S);
  if (has("--settle")) set("--settle", "0");
  return words;
}

/** What each command must print, by the first pattern that its words match. Every command must have one. */
const PRINTS = [
  [/^sim --list$/, /^neonate +a ventilated/m],
  [/^sim --fault co2-open/, /"id":"co2-open","active":true[^]*"id":"co2-open","active":false/],
  [/^replay/, /"type":"breath".*"etco2":3[78]/],
  [/^sim .*--listen/, /tcp:\/\/127\.0\.0\.1:\d+/],
  [/^(sim|monitor) .*--web/, /http:\/\/127\.0\.0\.1:\d+[^]* s {2}\w+/],
  [/^sim (oscillation|jet) --\S+/, / hfv +.*\d Hz/],
  [/^sim warm-up/, /Withheld: /],
  [/^sim/, / breath +EtCO2 3[6-9]\.\d mmHg/],
  [/^monitor/, /Wrote \S+: a Capno recording of [1-9]/],
  [/^mark/, /the mark is shown but not kept/],
  [/^analyze .*--unmark/, /5 Hz, warmed +5\.0/],
  [/^analyze .*higher/, /sweep\.capno +7 Hz +7\.0[^]*higher\.capno +7 Hz +7\.0\d \S+ +26\.\d/],
  [/^analyze sweep/, /3 Hz +3\.0[^]*15 Hz +15\.0/],
  [/^analyze flow/, /Tidal volume +\d/],
  [/^analyze \w+\.csv/, /EtCO2 +38\.0 mmHg\s+Rate +30\.0/],
  [/^analyze bench/, /Length +\d/],
  [/^export/, /^Wrote /m],
  [/^settings export/, /Wrote bench-1\.json/],
  [/^settings set/, /^gasTempDeciC=(370|220)$/m],
  [/^settings preset adult/, /^rateHigh=35$/m],
  [/^settings/, /^noBreathS +\d+ +10 to 60/m],
  [/^calibrate (flow|airway)/, /input reads \d\.\d+ \S+ a volt/],
  [/^calibrate zero/, /The new zero is stored/],
  [/^calibrate/, /The curve is stored[^]*The time constant is stored: (19|20)\./],
  [/^doctor/, /^ok +faults +none/m],
  [/^sound simulate/, /Wrote \w+\/LIST\.csv/],
  [/^sound train/, /Held-out windows/],
  [/^sound predict/, /s {2}4\.0 % inspired CO2/],
];

/** What the file after each flag must hold. */
const WRITES = {
  "--record": /^\{"format":"capno[^]*"type":"wave"/,
  "--report": /^<!doctype html>[^]*<script>/,
  "--steps-csv": /label,start_s/,
  "--csv": /^time_s,.*co2_mmHg.*\s+\d/,
  "--events": /^time_s,/,
  "--edf": /^0 {7}[^]*CO2/,
  "--out": /"version": ?\d/,
};

const figuresIn = (line) => line.match(/\d+(\.\d+)?/g).map(Number);

/** The rows of figures that a page quotes must be printed, each figure within 5 % or 0.2. */
function expectQuotedRows(page, printed) {
  const rowsIn = (text) => text.match(/^ +\d+ Hz +\d.*/gm)?.map(figuresIn) ?? [];
  const isLike = (quoted) => (row) =>
    quoted.every((figure) => row.some((own) => Math.abs(own - figure) <= Math.max(0.2, 0.05 * figure)));
  const rows = rowsIn(printed);
  expect(rowsIn(blocksOf(page, "").join("")).filter((quoted) => !rows.some(isLike(quoted)))).toEqual([]);
}

afterAll(async () => {
  for (const { child } of simulators.values()) child.kill();
  await Promise.all([...simulators.values()].map(({ done }) => done));
});

test.concurrent.each(PAGES.filter((page) => commandsOf(page).some(isRun)))("%s", async (page) => {
  const cwd = newFolder();
  let printed = "";
  for (const words of commandsOf(page).filter(isRun)) {
    const typed = words.slice(1).join(" ");
    const { child, done } = startCapno(await withoutHardware(words), { cwd });
    child.stdin.end();
    const { status, stdout, stderr } = await done;
    expect(status === 0 ? "" : `${typed} exited ${status}: ${stderr}`).toBe("");
    const [, expected = "a line of PRINTS"] = PRINTS.find(([command]) => command.test(typed)) ?? [];
    expect(stderr + stdout).toMatch(expected);
    for (const [i, flag] of words.entries())
      if (WRITES[flag]) expect(readFileSync(join(cwd, words[i + 1]), "latin1")).toMatch(WRITES[flag]);
    printed += stdout;
  }
  expectQuotedRows(page, printed);
});
