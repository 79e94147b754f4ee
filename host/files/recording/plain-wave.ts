// Nearly all of a recording is wave lines, for which JSON.parse and a schema take four times as long as this.
import type { WaveEvent } from "../../protocol/events";

/**
 * As the recorder writes one with no mark and no unknown sample. Whatever matches is valid JSON and passes the schema,
 * and its numbers are so short that their digits over a power of ten are just what JSON.parse gives.
 */
const PLAIN =
  /^\{"type":"wave","t":(?:0|[1-9]\d{0,8})(?:\.\d{1,6})?,"hz":[1-9]\d{0,4},"co2":\[(?:-?(?:0|[1-9]\d{0,3})(?:\.\d{1,4})?(?:,(?!\])|(?=\]))){1,1000}\]\}$/;

const [MINUS, POINT, ZERO, NINE] = [..."-.09"].map((character) => character.charCodeAt(0));

/** Reads numbers from a line that has been checked. */
class Numbers {
  at = 0;

  constructor(private readonly text: string) {}

  /** The one that follows so many other characters. */
  after(skipped: number): number {
    const { text } = this;
    let at = this.at + skipped;
    let code = text.charCodeAt(at);
    const sign = code === MINUS ? -1 : 1;
    if (sign < 0) code = text.charCodeAt(++at);
    let digits = 0;
    let scale = 1;
    for (; code >= ZERO && code <= NINE; code = text.charCodeAt(++at)) digits = 10 * digits + code - ZERO;
    if (code === POINT) {
      for (; (code = text.charCodeAt(++at)) >= ZERO && code <= NINE; scale *= 10)
        digits = 10 * digits + code - ZERO;
    }
    this.at = at;
    return (sign * digits) / scale;
  }
}

/** Undefined for any other line, which is then read in full. */
export function plainWave(text: string): WaveEvent | undefined {
  if (!PLAIN.test(text)) return undefined;
  const numbers = new Numbers(text);
  const t = numbers.after('{"type":"wave","t":'.length);
  const hz = numbers.after(',"hz":'.length);
  const co2 = [numbers.after(',"co2":['.length)];
  while (numbers.at < text.length - "]}".length) co2.push(numbers.after(",".length));
  return { type: "wave", t, hz, co2 };
}
