// `analogRead`: jshPinAnalog, in targets/nrf5x and targets/stm32.
import { analogRoleOf } from "../adc";
import { ANALOG_PINS as NRF52_PINS } from "../nrf52/saadc-scan";
import { ANALOG_PINS as STM32_PINS } from "../stm32/adc";
import type { Stm32 } from "../stm32/chip";
import type { Runtime } from "./runtime";

/** WAIT_UNTIL gives up after this long, as emulated. */
const STM32_TIMEOUT_S = 0.396;

function readOnNrf52({ machine }: Runtime, pin: string): number {
  if (!NRF52_PINS.includes(pin)) return NaN;
  machine.nrf52?.saadc.lendToAnalogRead(machine.timeS);
  return machine.adc(analogRoleOf(pin, machine.pins.roleOf(pin)), machine.timeS);
}

/** It goes through ADC1's registers as it finds them, and takes the result for a left-aligned one. */
function readOnStm32({ machine, processor }: Runtime, { adc, rcc }: Stm32, pin: string): number {
  const { pins } = machine;
  if (!STM32_PINS.includes(pin)) throw new Error(`Pin ${pin} is not capable of Analog Input`);
  if (!pins.stateOf(pin).isManual) pins.change(pin, { isOutput: false, isAnalog: true, pull: null });
  if (rcc.runs("adc")) adc.startAnalogRead(STM32_PINS.indexOf(pin), machine.timeS);
  while (!adc.hasResult && adc.nextS < Infinity) machine.passTime(adc.nextS);
  if (adc.hasResult) return adc.takeResult() / 2 ** 16;
  processor.wait(STM32_TIMEOUT_S);
  throw new Error("Timeout on ADC");
}

export function convertPin(runtime: Runtime, pin: string): number {
  const { stm32 } = runtime.machine;
  return stm32 ? readOnStm32(runtime, stm32, pin) : readOnNrf52(runtime, pin);
}
