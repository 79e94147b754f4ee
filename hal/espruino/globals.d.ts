// What @types/espruino lacks, or declares for an older interpreter. The build shortens no name that stands here.

declare const Pin: new (name: string) => Pin;

declare namespace E {
  function CRC32(data: string): number;
  function FFT(real: Float32Array, imaginary: Float32Array): void;
  function enableWatchdog(timeoutS: number, automatic: boolean): void;
  function getAddressOf(value: unknown, ofItsData: boolean): number;
  function mapInPlace(from: unknown, to: unknown, table: unknown): void;
  function on(event: "errorFlag", listener: (flags: string[]) => void): void;
  function reboot(): void;
  function removeAllListeners(): void;
  function setConsole(device: unknown, options: { force: boolean }): void;
  function toString(bytes: ArrayBuffer): string;
}

declare namespace NRF {
  function on(event: "connect" | "disconnect", listener: () => void): void;
  function removeAllListeners(): void;
  function setAdvertising(data: object, options: { name: string }): void;
  function setConnectionInterval(intervalMs: { minInterval: number; maxInterval: number }): void;
  function setRSSIHandler(listener: (() => void) | undefined): void;
  function updateServices(services: Record<string, Record<string, { value: string; notify: boolean }>>): void;
}

interface Serial {
  flush(): void;
  isConnected(): boolean;
  on(event: "data", listener: (data: string) => void): void;
  removeAllListeners(): void;
}

declare const process: {
  version: string;
  memory(collectGarbage: boolean): { free: number; total: number };
  on(event: "uncaughtException", listener: (error: unknown) => void): void;
  removeAllListeners(): void;
};

declare function require(name: "Storage"): {
  read(name: string): string | undefined;
  write(name: string, text: string, at: number, bytes: number): boolean;
  getFree(): number;
};

declare function require(name: "Flash"): {
  erasePage(address: number): void;
  write(text: string, address: number): void;
};

declare function require(name: "timer"): {
  add(task: {
    type: string;
    ptr?: number;
    userdata?: number;
    pin?: Pin;
    time: number;
    interval: number;
  }): number;
  remove(timer: number): boolean;
};

declare function setInterval(callback: () => void, periodMs: number): number;
declare function setTimeout(callback: () => void, delayMs: number): number;
declare function clearInterval(timer?: number): void;
declare function setWatch(
  listener: (edge: { state: boolean; time: number; lastTime?: number }) => void,
  pin: Pin,
  options: { repeat: boolean; edge: "both"; debounce: number },
): void;
declare function clearWatch(): void;
declare function peek32(address: number): number;
declare function digitalWrite(pins: Pin[], bits: number): void;
declare function btoa(bytes: ArrayBuffer): string;
