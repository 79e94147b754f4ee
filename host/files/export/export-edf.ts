// EDF+ (Kemp and Olivan, 2003). The file is marked continuous, as common readers refuse the other kind.
// So a gap is filled with the signal's lowest value, which no gas gives, and is annotated.
import { Failure } from "../../errors";
import type { Exported } from "./excerpt";
import { cut, segmentStarts, typicalStepS } from "../../signal/sampling";
import { printable } from "../line-problems";

const DIGITAL_MIN = -32768;
const DIGITAL_MAX = 32767;
const MAX_DAYS = 31;
const MAX_NOTE_CHARS = 200;
const RECORDS_A_BATCH = 256;
const MONTHS = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".split(" ");

interface Signal {
  label: string;
  unit: string;
  range: [number, number];
  segments: { timeS: Float64Array; values: Float64Array }[];
}

// Each range gives a round step: 0.005 mmHg, 0.002 %, 0.01 L/min, 0.01 cmH2O and 0.4 mV.
function signalsOf({
  trace,
  o2Percent,
  flowLPerMin,
  airwayPressureCmH2O,
  raw,
  shapeOnly,
}: Exported): Signal[] {
  const beside = (times: Float64Array[], values: Float64Array[]): Signal["segments"] =>
    times.map((timeS, i) => ({ timeS, values: values[i] }));
  const times = trace.map(({ timeS }) => timeS);
  const columns: [string, string, Signal["range"], Float64Array[] | null | undefined][] = [
    ["CO2", "mmHg", [-50, 277.675], trace.map(({ co2MmHg }) => co2MmHg)],
    ["O2", "%", [-10, 121.07], o2Percent],
    ["Flow", "L/min", [-327.68, 327.67], flowLPerMin],
    ["Paw", "cmH2O", [-327.68, 327.67], airwayPressureCmH2O],
    ["Shape only", "", [-50, 277.675], shapeOnly],
  ];
  const signals = columns.flatMap(([label, unit, range, values]): Signal[] =>
    values ? [{ label, unit, range, segments: beside(times, values) }] : [],
  );
  if (raw) {
    const starts = segmentStarts(raw.timeS);
    for (const [label, volts] of [
      ["CO2 channel", raw.co2Volts],
      ["Ref channel", raw.refVolts],
    ] as const) {
      signals.push({
        label,
        unit: "V",
        range: [-13, 13.214],
        segments: beside(cut(raw.timeS, starts), cut(volts, starts)),
      });
    }
  }
  return signals;
}

/** Gives a signal's digital value at times that never go back. */
function sampler({ segments, range: [min, max] }: Signal, stepS: number): (t: number) => number {
  let [segment, i] = [0, 0];
  return (t) => {
    while (segment < segments.length && t > (segments[segment].timeS.at(-1) as number) + stepS / 2)
      [segment, i] = [segment + 1, 0];
    if (segment === segments.length || t < segments[segment].timeS[0] - stepS / 2) return DIGITAL_MIN;
    const { timeS, values } = segments[segment];
    while (timeS[i + 1] <= t + 1e-7) i++;
    const share = (t - timeS[i]) / (timeS[i + 1] - timeS[i]);
    const value = share > 1e-4 ? values[i] + share * (values[i + 1] - values[i]) : values[i];
    const steps = Math.round(((value - min) / (max - min)) * (DIGITAL_MAX - DIGITAL_MIN));
    return Number.isNaN(value)
      ? DIGITAL_MIN
      : Math.max(DIGITAL_MIN + 1, Math.min(DIGITAL_MAX, DIGITAL_MIN + steps));
  };
}

/** A time-stamped annotation list. */
function annotation(onsetS: number, durationS: number | null, text: string): Buffer {
  const onset = `${onsetS < 0 ? "-" : "+"}${Number(Math.abs(onsetS).toFixed(4))}`;
  const plain = [...printable(text)].slice(0, MAX_NOTE_CHARS).join("");
  return Buffer.from(`${onset}${durationS === null ? "" : `\x15${durationS}`}\x14${plain}\x14\0`);
}

function header(
  { start, simulated }: { start: Date | null; simulated: boolean },
  records: number,
  recordS: number,
  signals: Omit<Signal, "segments">[],
  counts: number[],
): Buffer {
  const field = (value: string | number, width: number): string => String(value).padEnd(width);
  const each = (
    width: number,
    value: (signal: Omit<Signal, "segments">, i: number) => string | number,
  ): string => signals.map((signal, i) => field(value(signal, i), width)).join("");
  const two = (...parts: number[]): string => parts.map((part) => String(part).padStart(2, "0")).join(".");
  const date = start ? `${two(start.getDate())}-${MONTHS[start.getMonth()]}-${start.getFullYear()}` : "X";
  const text = [
    field("0", 8),
    field("X X X X", 80),
    field(`Startdate ${date} X X Capno${simulated ? " SIMULATED" : ""}`, 80),
    start ? two(start.getDate(), start.getMonth() + 1, start.getFullYear() % 100) : "01.01.85",
    start ? two(start.getHours(), start.getMinutes(), start.getSeconds()) : "00.00.00",
    field(256 * (signals.length + 1), 8),
    field("EDF+C", 44),
    field(records, 8),
    field(recordS, 8),
    field(signals.length, 4),
    each(16, ({ label }) => label),
    each(80, () => ""),
    each(8, ({ unit }) => unit),
    each(8, ({ range }) => range[0]),
    each(8, ({ range }) => range[1]),
    each(8, () => DIGITAL_MIN),
    each(8, () => DIGITAL_MAX),
    each(80, () => ""),
    each(8, (_, i) => counts[i]),
    each(32, () => ""),
  ];
  return Buffer.from(text.join(""), "ascii");
}

/** The file's bytes, in parts. Its time 0 is the first sample. */
export function* edfBytes(file: Exported): Generator<Buffer> {
  const signals = signalsOf(file);
  const startS = Math.min(...signals.map(({ segments }) => segments[0].timeS[0]));
  const endS = Math.max(...signals.map(({ segments }) => segments.at(-1)?.timeS.at(-1) as number));
  if (endS - startS > MAX_DAYS * 86400) {
    throw new Failure(
      `The trace spans more than ${MAX_DAYS} days with its gaps, which is the limit for EDF+. Export it as CSV.`,
    );
  }
  const rates = signals.map(({ segments }) => {
    const longest = segments.reduce((a, b) => (b.timeS.length > a.timeS.length ? b : a));
    return 1 / typicalStepS(longest.timeS) || 1;
  });
  // A record holds a whole number of samples, so 62.5 Hz takes records of 2 s.
  const recordS =
    [1, 2, 4].find((s) => rates.every((hz) => Math.abs(hz * s - Math.round(hz * s)) < 0.01)) ?? 1;
  const counts = rates.map((hz) => Math.max(1, Math.round(hz * recordS)));
  const records = Math.floor((endS - startS) / recordS + 1e-9) + 1;
  const samplers = signals.map((signal, i) => sampler(signal, recordS / counts[i]));

  const notes = file.log.map(({ t, durationS, type, text }) =>
    annotation(t - startS, durationS, `${type}: ${text}`),
  );
  const paddingS = Number((startS + records * recordS - endS - recordS / counts[0]).toFixed(4));
  if (paddingS > 0)
    notes.push(annotation(records * recordS - paddingS, paddingS, "gap: after the last sample"));
  // With room for an even share and the longest besides, filling each record in turn fits them all.
  const share = notes.reduce((sum, note) => sum + note.length, 0) / records;
  const longest = notes.reduce((most, note) => Math.max(most, note.length), 0);
  const noteWords = Math.ceil((annotation(records * recordS, null, "").length + share + longest) / 2);

  const start = file.clock?.hasDate ? new Date(file.clock.zeroMs + 1000 * startS) : null;
  yield header(
    { start, simulated: file.simulated },
    records,
    recordS,
    [...signals, { label: "EDF Annotations", unit: "", range: [-1, 1] }],
    [...counts, noteWords],
  );

  const recordBytes = 2 * counts.reduce((a, b) => a + b, noteWords);
  let nextNote = 0;
  for (let first = 0; first < records; first += RECORDS_A_BATCH) {
    const bytes = Buffer.alloc(Math.min(RECORDS_A_BATCH, records - first) * recordBytes);
    for (let record = first, end = recordBytes; end <= bytes.length; record++, end += recordBytes) {
      let at = end - recordBytes;
      samplers.forEach((sample, signal) => {
        for (let i = 0; i < counts[signal]; i++)
          at = bytes.writeInt16LE(sample(startS + (record + i / counts[signal]) * recordS), at);
      });
      at += annotation(record * recordS, null, "").copy(bytes, at);
      while (at + notes[nextNote]?.length <= end) at += notes[nextNote++].copy(bytes, at);
    }
    yield bytes;
  }
}
