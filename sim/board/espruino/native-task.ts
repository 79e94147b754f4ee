// A timer's task of machine code, which runs inside the interrupt (src/jstimer.c), and what it can reach.
import { Crash, hex } from "../errors";
import { runThumb, type Bus } from "../thumb";
import { UNITS_A_SECOND } from "../utility-timer";
import { convertPin } from "./analog-read";
import type { Runtime } from "./runtime";

/** Where `analogRead`'s variable and jshPinAnalog are said to lie. */
export const ANALOG_READ_VARIABLE = 0x20003f01;
const PIN_ANALOG = 0x00031235;
/** A JsVarDataNative (src/jsvar.h): the address, and then JSWAT_JSVARFLOAT | JSWAT_PIN << 3 (src/jswrapper.h). */
const [TYPES, OTHER_TYPES] = [7 | (5 << 3), 7 | (5 << 3) | (1 << 6)];
const UNUSED_HALF = 0xa5a50000;
/**
 * What the handler takes, and each reading: what a task that does nothing, or one reading, adds to a busy loop on the
 * emulated MDBT42Q and Pico. The Pico's leaves out the conversion, for which its model waits.
 */
const INSTRUCTIONS = { nrf52: { handler: 390, reading: 540 }, stm32: { handler: 1890, reading: 2270 } };
const SYSTICK_VALUE = 0xe000e018;

/** What lies outside the arrays and the peripherals. Undefined for any other address. */
export function peekAtCore({ machine }: Runtime, address: number): number | undefined {
  if (machine.stm32 && address >>> 0 === SYSTICK_VALUE)
    return 2 ** 24 - 1 - (Math.floor(machine.timeS * machine.model.clockHz) % 2 ** 24);
  const types = machine.trouble.otherAnalogRead ? OTHER_TYPES : TYPES;
  return [PIN_ANALOG, UNUSED_HALF + types][(address - ANALOG_READ_VARIABLE) / 4];
}

export function nativeTask(runtime: Runtime, entry: number, userdata: number): () => void {
  const { machine, processor, pinNames } = runtime;
  const instructions = INSTRUCTIONS[machine.stm32 ? "stm32" : "nrf52"];
  const double = new DataView(new ArrayBuffer(8));
  const bus: Bus = {
    read: (address, bytes) => peekAtCore(runtime, address) ?? machine.ram.read(address, bytes),
    write(address, bytes, value): void {
      const index = machine.ram.write(address, bytes, value);
      // The real interpreter is handed the samples, as it is the DMA's.
      if (bytes === 2) machine.options.tape?.dma(index, value);
    },
    call(address, pin): [number, number] {
      if (address !== PIN_ANALOG || machine.trouble.otherAnalogRead || !pinNames[pin])
        throw new Crash(`machine code calls ${hex(address)} with ${pin}, which is not modelled`);
      processor.spendInInterrupt(instructions.reading);
      double.setFloat64(0, convertPin(runtime, pinNames[pin]));
      return [double.getInt32(4), double.getInt32(0)];
    },
  };
  return () => {
    const time = Math.floor(machine.clock.systemS(machine.timeS) * UNITS_A_SECOND);
    const steps = runThumb(entry, [time, time / 2 ** 32, userdata], bus);
    processor.spendInInterrupt(instructions.handler + steps);
  };
}
