// Runs a function of machine code, by the ARMv7-M Architecture Reference Manual. It knows Thumb's arithmetic, loads,
// stores and branches on the low registers, and stops the simulation at anything else.
import { Crash, hex } from "./errors";

export interface Bus {
  read(address: number, bytes: 2 | 4): number;
  write(address: number, bytes: 2 | 4, value: number): void;
  /** One of the interpreter's own functions. It takes r0, and gives r0 and r1. */
  call(address: number, r0: number): [number, number];
}

/** No interrupt may take this long. */
const MOST_STEPS = 1e6;
/** What a register holds that the caller has not set, or that a call may have changed. */
const RUBBISH = 0x5a5a5a5b;
const CALLEE_SAVED = [4, 5, 6, 7];

/** Takes the first registers' values. Gives how many instructions it ran. */
export function runThumb(entry: number, given: number[], bus: Bus): number {
  if (!(entry & 1)) throw new Crash(`the processor faults on calling ${hex(entry)}, which is even`);
  const r = new Int32Array(8).fill(RUBBISH);
  r.set(given);
  const stack: number[] = [];
  let pc = entry - 1;
  /** The last comparison's true difference, whose sign is what N, Z and V say together. */
  let compared = NaN;
  const fetch = (): number => bus.read((pc += 2) - 2, 2);
  const listed = (op: number): number[] => [...r.keys()].filter((at) => (op >> at) & 1);

  for (let steps = 1; steps < MOST_STEPS; steps++) {
    const op = fetch();
    const [d, n, m, high] = [op & 7, (op >> 3) & 7, (op >> 6) & 7, (op >> 8) & 7];
    const [five, byte] = [(op >> 6) & 31, op & 0xff];
    const is = (pattern: number, mask: number): boolean => (op & mask) === pattern;
    const flags = compared;
    compared = NaN;
    if (is(0x0000, 0xf800)) r[d] = r[n] << five;
    else if (is(0x0800, 0xf800)) r[d] = five ? r[n] >>> five : 0;
    else if (is(0x1800, 0xfe00)) r[d] = r[n] + r[m];
    else if (is(0x1a00, 0xfe00)) r[d] = r[n] - r[m];
    else if (is(0x2000, 0xf800)) r[high] = byte;
    else if (is(0x2800, 0xf800)) compared = r[high] - byte;
    else if (is(0x3000, 0xf800)) r[high] += byte;
    else if (is(0x3800, 0xf800)) r[high] -= byte;
    else if (is(0x40c0, 0xffc0)) r[d] = (r[n] & 0xff) < 32 ? r[d] >>> r[n] : 0;
    else if (is(0x4280, 0xffc0)) compared = r[d] - r[n];
    else if (is(0x4340, 0xffc0)) r[d] = Math.imul(r[d], r[n]);
    else if (is(0x4780, 0xffc7)) {
      if (!(stack.length % 2)) r.set([...bus.call(r[n], r[0]), RUBBISH, RUBBISH]);
      else throw new Crash("machine code makes a call with its stack out of alignment");
    } else if (is(0x6000, 0xf800)) bus.write(r[n] + 4 * five, 4, r[d]);
    else if (is(0x6800, 0xf800)) r[d] = bus.read(r[n] + 4 * five, 4);
    else if (is(0x8000, 0xf800)) bus.write(r[n] + 2 * five, 2, r[d]);
    else if (is(0xb500, 0xff00)) stack.unshift(...listed(op).map((at) => r[at]), entry);
    else if (is(0xbd00, 0xff00)) {
      for (const at of listed(op)) r[at] = stack.shift() ?? 0;
      if (stack.join() === `${entry}` && CALLEE_SAVED.every((at) => r[at] === RUBBISH)) return steps;
      throw new Crash("machine code returns without putting back its caller's registers");
    } else if (op >= 0xda00 && op < 0xde00 && !Number.isNaN(flags)) {
      if ([flags >= 0, flags < 0, flags > 0, flags <= 0][high - 2]) pc += 2 + ((op << 24) >> 23);
    } else if (is(0xe000, 0xf800)) pc += 2 + ((op << 21) >> 20);
    else if (is(0xfb90, 0xfff8) && (bus.read(pc, 2) & 0xf8f8) === 0xf0f0) {
      const second = fetch();
      r[(second >> 8) & 7] = r[second & 7] && r[d] / r[second & 7];
    } else throw new Crash(`the instruction ${hex(op)} is not modelled there`);
  }
  throw new Crash("machine code does not return");
}
