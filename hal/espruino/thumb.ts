// Thumb's opcodes, from the ARMv7-M Architecture Reference Manual. The build folds each use to one number.

// A register at bit 0, a base register at bit 3, and at bit 6 an offset in words, or for STRH in halves.
export const LDR = 0x6800;
export const STR = 0x6000;
export const STRH = 0x8000;

// The result's register at bit 0, the first operand's at bit 3, and the second, a register or a number, at bit 6.
export const ADDS = 0x1800;
export const SUBS = 0x1a00;
export const LSLS_NUMBER = 0x0000;
export const LSRS_NUMBER = 0x0800;

// The first operand's register, which takes the result, at bit 0, and the second's at bit 3.
export const MOVS = 0x0000;
/** It moves r0 to itself. */
export const NOP = MOVS;
export const LSRS = 0x40c0;
export const CMP = 0x4280;
export const MULS = 0x4340;

// A register at bit 8, and a number of 8 bits.
export const MOVS_NUMBER = 0x2000;
export const CMP_NUMBER = 0x2800;
export const ADDS_NUMBER = 0x3000;
export const SUBS_NUMBER = 0x3800;

// How many halves to go on by, from the instruction after the next.
export const B = 0xe000;
export const BLT = 0xdb00;
export const BGT = 0xdc00;
export const BLE = 0xdd00;
/** It calls the address in the register at bit 3. */
export const BLX = 0x4780;

/** The two halves of one instruction, with the divisor's register at bit 0. */
export const SDIV_R0 = 0xfb90;
export const SDIV_INTO_R0 = 0xf0f0;

/** With the return address. Six registers keep the stack aligned to 8 bytes. */
export const PUSH_R3_TO_R7 = 0xb5f8;
export const POP_R3_TO_R7 = 0xbdf8;
