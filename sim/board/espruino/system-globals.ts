// Time, modules, `process` and `E`.
import { Crash, Reset } from "../errors";
import type { PortName } from "../transmitter";
import type { Task } from "../utility-timer";
import type { Listener } from "./events";
import { moveConsole } from "./link-globals";
import { ANALOG_READ_VARIABLE, nativeTask } from "./native-task";
import { NATIVES, Uint24Array, toText, type Bytes } from "./natives";
import type { Pin } from "./pin-globals";
import type { Runtime } from "./runtime";
import { storageModules } from "./storage-modules";

/** `E.reboot` first takes the interpreter down, which lets a byte in flight get out. Assumed. */
const SHUTDOWN_S = 0.002;

interface TimerTask {
  type: string;
  fn?: () => void;
  ptr?: number;
  userdata?: number;
  pin?: Pin;
  value?: number;
  time?: number;
  interval?: number;
}

/** src/jswrap_timer.c. */
function timerModule(runtime: Runtime): object {
  const { machine, processor } = runtime;
  function taskOf({ type, fn, ptr, userdata = 0, pin, value = 0 }: TimerTask): Task {
    if (type.toUpperCase() === "SET") {
      if (!pin || !machine.model.pinName.test(pin.name)) throw new Error("`pin` required for SET timer");
      // Only the output's latch, so an input stays as it is.
      return { pin: pin.name, act: () => machine.pins.change(pin.name, { level: value & 1 }) };
    }
    if (type.toUpperCase() !== "EXEC") throw new Error(`Unsupported timer type "${type}"`);
    if (typeof fn === "function") return { act: () => processor.queueTick(fn) };
    if (!ptr) throw new Error("`ptr` or `fn` required for EXEC timer");
    return { act: nativeTask(runtime, ptr, userdata) };
  }
  return {
    add(given: TimerTask): number {
      const task = taskOf(given);
      processor.pay();
      return machine.timer.add(task, given.time ?? 0, given.interval ?? 0, machine.timeS);
    },
    remove: (id: number) => machine.timer.remove(id),
  };
}

/** Only the Pico has these (src/jswrap_espruino.c). */
function prescalerFunctions({ machine, processor }: Runtime): object {
  const { clock } = machine;
  return {
    getRTCPrescaler: (calibrate: boolean) =>
      processor.answer(
        "getRTCPrescaler",
        calibrate ? clock.suggestedPrescaler(machine.timeS) : clock.prescaler,
      ),
    setRTCPrescaler(prescaler: number): void {
      if (prescaler < 0 || prescaler > 32767) throw new Error("Out of range");
      clock.setPrescaler(Math.trunc(prescaler), machine.timeS);
    },
  };
}

function espruinoObject(runtime: Runtime): object {
  const { machine, processor, emitters } = runtime;
  const { watchdog } = machine;
  return {
    ...NATIVES,
    ...emitters.E.methods,
    ...(machine.nrf52 ? {} : prescalerFunctions(runtime)),
    getAddressOf(value: unknown, wantsData: boolean): number {
      if (!wantsData && (value as { name?: string }).name === "analogRead")
        return processor.answer("getAddressOf", ANALOG_READ_VARIABLE);
      if (!wantsData) throw new Crash("the address of no variable but analogRead's is modelled");
      if (typeof value === "string") {
        const read = [...runtime.textsInFlash.values()].findLast(({ text }) => text === value);
        return processor.answer("getAddressOf", read?.address ?? 0);
      }
      return machine.trouble.fragmented ? 0 : machine.ram.addressOf(value);
    },
    kickWatchdog: () => watchdog.kick(machine.timeS),
    enableWatchdog(timeoutS: number, isAutomatic = true): void {
      if (isAutomatic) throw new Crash("a watchdog that feeds itself is not modelled");
      watchdog.enable(timeoutS, machine.timeS);
    },
    reboot(): void {
      emitters.E.emit("kill");
      processor.wait(SHUTDOWN_S);
      throw new Reset("software");
    },
    setConsole(port: { name: PortName } | null, options?: { force?: boolean }): void {
      processor.pay();
      moveConsole(runtime, port?.name ?? null, options?.force ?? false);
    },
  };
}

export function systemGlobals(runtime: Runtime): object {
  const { machine, processor, intervals, emitters } = runtime;
  const { variables } = machine.bundle.board;
  const libraries: Record<string, object> = { ...storageModules(runtime), timer: timerModule(runtime) };
  const require = (name: string): object => {
    if (!libraries[name]) throw new Crash(`the module "${name}" is not modelled`);
    return libraries[name];
  };
  const addInterval = (repeats: boolean, callback: Listener, ms = 0, ...values: unknown[]): number => {
    processor.pay();
    return intervals.add(callback.bind(undefined, ...values), ms, repeats, machine.timeS);
  };
  const clearInterval = (id?: number): void => intervals.clear(id);
  return {
    Uint24Array,
    btoa: (data: Bytes) => Buffer.from(toText(data), "latin1").toString("base64"),
    getTime(): number {
      processor.poll();
      return processor.answer("getTime", machine.clock.systemS(machine.timeS));
    },
    setInterval: addInterval.bind(null, true),
    setTimeout: addInterval.bind(null, false),
    clearInterval,
    clearTimeout: clearInterval,
    require,
    global: { require },
    process: {
      ...emitters.process.methods,
      version: machine.options.version ?? "virtual",
      // Node cannot count Espruino's variables. Only the real interpreter's figure means anything.
      memory: () => ({ free: machine.trouble.lowMemory ? 100 : variables, total: variables }),
    },
    E: espruinoObject(runtime),
  };
}
