export const SAMPLE_RATES = [50, 100, 200] as const;
export const BAUD_RATES = [19200, 38400, 57600, 115200, 230400] as const;
export const PROTOCOLS = ["native", "capnostat"] as const;
export const SAMPLERS = ["hardware", "portable"] as const;
export const CIRCUITS = [1, 2] as const;
/** Circuit 2's optional parts. */
export const PARTS = ["switch", "thermistor", "heater"] as const;
export const CAPNOSTAT_BAUD = 19200;
export const CAPNOSTAT_HZ = 100;
/** The highest sample rate at which a board has time for flow and pressure together. */
export const BOTH_INPUTS_HZ = 100;

type Protocol = (typeof PROTOCOLS)[number];

export interface BuildOptions {
  board: string;
  sampleHz: number;
  /** Of the native protocol. The Capnostat protocol has its own. */
  baud: number;
  protocol: Protocol;
  sampler: (typeof SAMPLERS)[number];
  circuit: (typeof CIRCUITS)[number];
  /** Circuit 2's optional parts. */
  switch: boolean;
  thermistor: boolean;
  heater: boolean;
  /** The inputs for a flow monitor's and a pressure monitor's volts. */
  flow: boolean;
  airwayPressure: boolean;
}

/** The simulated bench's. */
export const DEFAULT_BUILD: BuildOptions = {
  board: "mdbt42q",
  sampleHz: 100,
  baud: 115200,
  protocol: "native",
  sampler: "hardware",
  circuit: 2,
  switch: true,
  thermistor: true,
  heater: true,
  flow: false,
  airwayPressure: false,
};

/** A board that was wired before there was a choice must get its own circuit's firmware from the same command. */
export const FLASHED_CIRCUIT = 1;

/** Fills in the defaults, and leaves out the parts that this circuit cannot use. */
export function completeBuild(chosen: Partial<BuildOptions>): BuildOptions {
  const pick = <Key extends keyof BuildOptions>(key: Key): BuildOptions[Key] =>
    chosen[key] ?? DEFAULT_BUILD[key];
  const circuit = pick("circuit");
  const thermistor = circuit === 2 && pick("thermistor");
  return {
    board: pick("board"),
    sampleHz: pick("sampleHz"),
    baud: pick("baud"),
    protocol: pick("protocol"),
    sampler: pick("sampler"),
    circuit,
    switch: circuit === 2 && pick("switch"),
    thermistor,
    // With no thermistor, the cut-out would be the heater's only control.
    heater: thermistor && pick("heater"),
    flow: pick("flow"),
    airwayPressure: pick("airwayPressure"),
  };
}

export function uartBaud(options: Pick<BuildOptions, "baud" | "protocol">): number {
  return options.protocol === "capnostat" ? CAPNOSTAT_BAUD : options.baud;
}
