import type { RawVolts } from "../recording/read-recording";
import { csvText, withClock, type Cell } from "./csv";
import type { Exported } from "./excerpt";
import { printable } from "../line-problems";

const tidy = (value: number): number | null => (Number.isNaN(value) ? null : Math.round(value * 1e6) / 1e6);

/** Gives the text of the marks up to a time, each once. */
function markReader({ log }: Exported): (t: number) => string {
  const marks = log.filter(({ type }) => type === "mark");
  let next = 0;
  return (t) => {
    const first = next;
    while (marks[next]?.t <= t + 1e-6) next++;
    return next > first
      ? marks
          .slice(first, next)
          .map(({ text }) => printable(text))
          .join("; ")
      : "";
  };
}

export function waveCsv(file: Exported, extras: { clock?: boolean; marks?: boolean }): Iterable<string> {
  const { trace, o2Percent, flowLPerMin, airwayPressureCmH2O } = file;
  const columns = Object.entries({
    co2_mmHg: trace.map(({ co2MmHg }) => co2MmHg),
    o2_percent: o2Percent,
    flow_l_min: flowLPerMin,
    airway_pressure_cmH2O: airwayPressureCmH2O,
    shape_only: file.shapeOnly,
  }).flatMap(([heading, values]) => (values ? [{ heading, values }] : []));
  const headings = ["time_s", ...columns.map(({ heading }) => heading), ...(extras.marks ? ["mark"] : [])];
  const markAt = markReader(file);
  function* rows(): Generator<Cell[]> {
    for (const [segment, { timeS }] of trace.entries()) {
      // A row without a value makes a spreadsheet's plot break at the gap.
      const gapS = ((trace[segment - 1]?.timeS.at(-1) ?? NaN) + timeS[0]) / 2;
      if (segment > 0) yield headings.map((_, i) => (i === 0 ? tidy(gapS) : null));
      for (let i = 0; i < timeS.length; i++) {
        const row: Cell[] = [tidy(timeS[i])];
        for (const { values } of columns) row.push(tidy(values[segment][i]));
        if (extras.marks) row.push(markAt(timeS[i]));
        yield row;
      }
    }
  }
  return csvText(...withClock(extras.clock ? file.clock : null, headings, rows()));
}

function* rawRows({ timeS, co2Volts, refVolts }: RawVolts): Generator<Cell[]> {
  for (let i = 0; i < timeS.length; i++) yield [timeS[i], co2Volts[i], refVolts[i]];
}

export function rawCsv(raw: RawVolts): Iterable<string> {
  return csvText(["time_s", "co2_volts", "ref_volts"], rawRows(raw));
}

export function eventsCsv({ log, clock }: Exported): Iterable<string> {
  const rows = log.map(({ t, durationS, type, text }) => [t, durationS, type, text]);
  return csvText(...withClock(clock, ["time_s", "duration_s", "type", "text"], rows));
}
