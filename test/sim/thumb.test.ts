// The halves are what GNU's assembler makes of the instructions beside them.
import fc from "fast-check";
import { Ram } from "../../sim/board/ram";
import { runThumb } from "../../sim/board/thumb";

const [PUSH, POP] = [0xb510, 0xbd10]; // push {r4, lr}; pop {r4, pc}
const ARITHMETIC = [
  ...[0x6804, 0x6841, 0x2200], // ldr r4, [r0]; ldr r1, [r0, #4]; movs r2, #0
  ...[0x1912, 0x3901, 0x2900, 0xdcfb], // 1: adds r2, r2, r4; subs r1, #1; cmp r1, #0; bgt 1b
  ...[0x2307, 0xfb92, 0xf2f3, 0x4362, 0x6082], // movs r3, #7; sdiv r2, r2, r3; muls r2, r4; str r2, [r0, #8]
  ...[0x00d2, 0x0f12, 0x8182], // lsls r2, r2, #3; lsrs r2, r2, #28; strh r2, [r0, #12]
];

function run(halves, given = [], entryBit = 1) {
  const ram = new Ram();
  const [code, words] = [new Uint16Array(32), new Int32Array(8)];
  code.set(halves);
  words.set(given);
  const bus = { read: ram.read.bind(ram), write: ram.write.bind(ram), call: () => [0, 0] };
  runThumb(ram.addressOf(code) + entryBit, [ram.addressOf(words)], bus);
  return words;
}

test("its arithmetic wraps and rounds as the processor's does", () => {
  const property = fc.property(fc.integer(), fc.integer({ min: 1, max: 50 }), (value, times) => {
    const wrap = (big) => BigInt.asIntN(32, big);
    const product = wrap((wrap(BigInt(value) * BigInt(times)) / 7n) * BigInt(value));
    const words = run([PUSH, ...ARITHMETIC, POP], [value, times]);
    expect([words[2], words[3]]).toEqual([Number(product), Number(BigInt.asUintN(4, product >> 25n))]);
  });
  fc.assert(property, { seed: 1 });
});

test.each([
  ["an even address", [PUSH, POP], /is even/, 0],
  ["a register that is not put back", [PUSH, 0x2500, POP], /putting back/], // movs r5, #0
  ["a store past its array", [PUSH, 0x6204, POP], /lies in no array/], // str r4, [r0, #32]
  ["a call with the stack out of alignment", [0xb500, 0x4780, 0xbd00], /alignment/], // push {lr}; blx r0
  ["a loop without end", [0xe7fe], /does not return/], // b .
  ["an instruction that it lacks", [0xbf30], /not modelled/], // wfi
])("%s stops the simulation", (_, halves, message, ...entryBit) => {
  expect(() => run(halves, [], ...entryBit)).toThrow(message);
});
