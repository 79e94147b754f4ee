// Decodes a file, and hands out its lines in batches, so that a long file is never in memory as text.
import iconv from "iconv-lite";
import { Failure } from "../errors";
import { detectEncoding } from "./input/encoding";
import type { FileOptions, Warn } from "./options";

const MAX_LINE_CHARS = 1e6;
const PIECE_BYTES = 16 * 1024;

export interface TextFile {
  path: string;
  /** The first lines: enough to tell the layout from. */
  head: string[];
  /** Every line, the head's included, with the number of each batch's first. Call it once. */
  forEachBatch(visit: (lines: string[], firstLine: number) => void): Promise<void>;
}

/**
 * Few lines at a time die young, which spares the garbage collector most of its work. The first chunk stays whole,
 * since the layout is told from it, and so does one in which a quoted cell may span lines.
 */
async function* inPieces(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let isFirst = true;
  for await (const chunk of chunks) {
    const size = isFirst || chunk.includes('"') ? chunk.length : PIECE_BYTES;
    for (let at = 0; at < chunk.length; at += size) yield chunk.subarray(at, at + size);
    isFirst = false;
  }
}

async function* readLines(
  path: string,
  chunks: AsyncIterable<Buffer>,
  options: FileOptions,
  warn: Warn,
): AsyncGenerator<string[]> {
  let decoder: ReturnType<typeof iconv.getDecoder> | undefined;
  let rest = "";
  // DOS programs end a file with Ctrl-Z, and a power cut can leave it padded with zeros.
  const lastLines = (text: string): string[] => {
    let end = text.length;
    while (end > 0 && "\x1a\0\r".includes(text[end - 1])) end--;
    return end > 0 ? [text.slice(0, end)] : [];
  };
  const split = (text: string): string[] => text.split(text.includes("\r") ? /\r\r\n|\r\n?|\n/ : "\n");

  let batch: string[] = [];
  for await (const chunk of inPieces(chunks)) {
    if (batch.length > 0) yield batch;
    decoder ??= iconv.getDecoder(detectEncoding(path, chunk, options.encoding, warn) as "utf8");
    // One zero is enough to mark its line as damaged, and a run of them may be longer than any line.
    const whole = rest + decoder.write(chunk);
    const text = whole.includes("\0") ? whole.replace(/\0+/g, "\0") : whole;
    // A CR at the chunk's end may be half of a CR LF.
    const held = /\r{0,2}$/.exec(text.slice(-2))?.[0] ?? "";
    batch = split(text.slice(0, text.length - held.length));
    rest = batch.pop() + held;
    if (rest.length > MAX_LINE_CHARS) {
      throw new Failure(
        `${path} has a line of over ${MAX_LINE_CHARS} characters. Put one sample on each line.`,
      );
    }
  }
  yield [...batch, ...lastLines(rest + (decoder?.end() ?? ""))];
}

export async function openText(
  path: string,
  chunks: AsyncIterable<Buffer>,
  options: FileOptions,
  warn: Warn,
): Promise<TextFile> {
  const batches = readLines(path, chunks, options, warn);
  const head: string[] = (await batches.next()).value;
  if (head.every((line) => line.trim() === "")) throw new Failure(`${path} is empty.`);
  return {
    path,
    head,
    async forEachBatch(visit) {
      visit(head, 1);
      let firstLine = 1 + head.length;
      for await (const lines of batches) {
        visit(lines, firstLine);
        firstLine += lines.length;
      }
    },
  };
}
