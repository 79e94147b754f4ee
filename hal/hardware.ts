// All that firmware/ sees of the machine under it. They are plain functions, since on Espruino an object that
// held them would cost a hundred variables, and each call through it a look-up.
export type { Readings, SamplerState } from "./espruino/sampling";
export { hasBacklog, samplerState, startSampling, takeBlock } from "./espruino/sampling";
export { setPollingTick, setTimedTick } from "./espruino/ticks";
export type { Listeners } from "./espruino/start";
export { startCause } from "./espruino/start-cause";
export { offerAux, offerUart, openConsole, restart } from "./espruino/links";
export { eraseLogPage, logPagesAt, readFile, readLog, writeLog } from "./espruino/storage";
export { blink, setBuzzer, setHeater, setLamp } from "./espruino/outputs";
export { cancel, feedWatchdog, interpreter, memory, nowS, repeat } from "./espruino/system";
