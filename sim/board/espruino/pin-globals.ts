// Pins and registers: src/jswrap_io.c and src/jspin.c.
import { Crash, hex } from "../errors";
import { Usb } from "../links/usb";
import type { PinState } from "../pins";
import { convertPin } from "./analog-read";
import type { Listener } from "./events";
import { peekAtCore } from "./native-task";
import type { Runtime } from "./runtime";

const MODES: Record<string, Partial<PinState>> = {
  analog: { isOutput: false, isAnalog: true, pull: null },
  input: { isOutput: false, pull: null },
  input_pullup: { isOutput: false, pull: "up" },
  input_pulldown: { isOutput: false, pull: "down" },
  output: { isOutput: true, pull: null },
};
const DEFAULT_PWM_HZ = 1000;
/** The STM32's OTG_FS_DIEPCTL3, for CDC_IN_EP in usbd_cdc_hid.c, and its EPENA. Other bits are not modelled. */
const USB_IN_CONTROL = 0x50000960;
const USB_ENDPOINT_BUSY = 2 ** 31;

export interface Pin {
  name: string;
}

export function pinGlobals(runtime: Runtime): object {
  const { machine, processor, emitters } = runtime;
  const { pins, uart, aux, model } = machine;

  function nameOf(pin: Pin): string {
    if (!model.pinName.test(pin?.name)) throw new Error("Invalid pin");
    return pin.name;
  }

  /** jshPinSetState, which also takes the pin from the peripheral that had it. */
  function setState(name: string, state: Partial<PinState>): void {
    const role = pins.roleOf(name);
    if (role === "tx" || role === "rx") uart.hasPin[role] = false;
    pins.change(name, { isAnalog: false, ...state });
  }

  function output(pin: Pin, level: number, pwmHz = 0): void {
    const name = nameOf(pin);
    if (pins.stateOf(name).isManual) pins.change(name, { level, pwmHz });
    else setState(name, { ...MODES.output, level, pwmHz });
  }

  function peek(address: number): number {
    if (address === machine.resetReasons.address) return machine.resetReasons.flags;
    if (address === USB_IN_CONTROL && aux instanceof Usb) return aux.holdsPacket ? USB_ENDPOINT_BUSY : 0;
    const chip = machine.nrf52 ?? machine.stm32;
    return peekAtCore(runtime, address) ?? chip?.peek(address, machine.timeS) ?? 0;
  }

  return {
    Pin: class implements Pin {
      constructor(readonly name: string) {}

      /** Its number. Any will do that names it again. */
      valueOf(): number {
        return runtime.pinNames.push(this.name) - 1;
      }
    },
    analogRead: (pin: Pin) => processor.answer("analogRead", convertPin(runtime, pin.name)),
    analogWrite: (pin: Pin, duty: number, options?: { freq?: number }) =>
      output(pin, Math.min(1, Math.max(0, duty || 0)), options?.freq ?? DEFAULT_PWM_HZ),
    digitalWrite(target: Pin | Pin[], value: number | boolean): void {
      const bits = value === true ? -1 : Number(value) | 0;
      if (!Array.isArray(target)) output(target, bits ? 1 : 0);
      else target.forEach((pin, at) => output(pin, (bits >> (target.length - 1 - at)) & 1));
    },
    // A pulse that is asked for during another only adds its own end, that much later.
    digitalPulse(pin: Pin, value: number | boolean, ms: number): void {
      if (!(ms > 0)) throw new Crash("digitalPulse is modelled only for one pulse of some length");
      const name = nameOf(pin);
      const busyMs = machine.timer.lastMsOf(name);
      if (busyMs === undefined) output(pin, value ? 1 : 0);
      const act = (): void => pins.change(name, { level: value ? 0 : 1 });
      machine.timer.add({ act, pin: name }, (busyMs ?? 0) + ms, 0, machine.timeS);
    },
    pinMode(pin: Pin, mode = "auto", isAutomatic = false): void {
      if (mode === "auto") return pins.change(nameOf(pin), { isManual: false });
      if (!MODES[mode]) throw new Crash(`the pin mode "${mode}" is not modelled`);
      setState(nameOf(pin), { ...MODES[mode], isManual: !isAutomatic });
    },
    setWatch(listener: Listener, pin: Pin): void {
      if (pins.roleOf(nameOf(pin)) === "button") emitters.button.methods.on("edge", listener);
    },
    clearWatch: () => emitters.button.methods.removeAllListeners(),
    peek32(address: number): number {
      processor.poll();
      return processor.answer(`peek32 ${address}`, peek(address));
    },
    poke32(address: number, value: number): void {
      processor.pay();
      if (typeof value !== "number") throw new Crash(`poke32 writes ${value} to ${hex(address)}`);
      if (address === machine.resetReasons.address) machine.resetReasons.write(value);
      else (machine.nrf52 ?? machine.stm32)?.poke(address, value >>> 0, machine.timeS);
    },
  };
}
