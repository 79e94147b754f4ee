// What the virtual board gave the firmware, to be given again to the real interpreter. The sensor answers to the
// firmware's blinks and heating, so its readings cannot be prepared beforehand. If the two engines ever decide
// differently, their output differs too.
import type { Answer, Tape } from "../board/options";

/** A record is one of these, a count, and that many 16-bit words. */
export const RECORD = { dma: 0, timeout: 1, interval: 2 };

interface Chunk {
  /** What the UART receives first. */
  input: string;
  /** JSON: for each question, its answers in order. A text is in Base64, and null stands for undefined. */
  answers: string;
  records: Buffer;
}

export interface Recording {
  /** The start-up's. */
  startAnswers: string;
  /** One a second. */
  chunks: Chunk[];
}

/** Espruino reads decimals with an error in the last place, so a time or a reading goes as its eight bytes. */
function encoded(question: string, value: Answer): Answer {
  if (question === "getTime" || question === "analogRead")
    return Buffer.from(Float64Array.of(Number(value)).buffer).toString("base64");
  return typeof value === "string" ? btoa(value) : value;
}

export class TapeRecorder implements Tape {
  readonly recording: Recording = { startAnswers: "{}", chunks: [] };
  private words: number[] = [];
  private dmaRun: number[] = [];
  private answers: Record<string, Answer[]> = {};

  callback(kind: "timeout" | "interval"): void {
    this.finishDma();
    this.words.push(RECORD[kind], 0);
  }

  dma(index: number, value: number): void {
    if (index !== this.dmaRun[0] + this.dmaRun.length - 1) {
      this.finishDma();
      this.dmaRun = [index];
    }
    this.dmaRun.push(value);
  }

  answer(question: string, value: Answer): void {
    (this.answers[question] ??= []).push(encoded(question, value));
  }

  endStartUp(): void {
    this.recording.startAnswers = this.takeAnswers();
  }

  endSecond(input = ""): void {
    this.finishDma();
    const records = Buffer.from(Int16Array.from(this.words.splice(0)).buffer);
    this.recording.chunks.push({ input, answers: this.takeAnswers(), records });
  }

  private takeAnswers(): string {
    const json = JSON.stringify(this.answers);
    this.answers = {};
    return json;
  }

  private finishDma(): void {
    if (this.dmaRun.length) this.words.push(RECORD.dma, this.dmaRun.length, ...this.dmaRun.splice(0));
  }
}
