import type { Figures } from "./figures";
import type { Head } from "./head/heater";
import type { Inspected } from "./signal/block";
import type { Ventilation } from "./ventilation";

export interface Trust {
  /** The share by which the ratio may be wrong. */
  doubt: number;
  /** Whether that is too much for an ordinary EtCO2. */
  isUnsure: boolean;
  alarm: number;
  /** Of the level last weighed: each way, and why it is withheld, or "". */
  uncertaintyMmHg: number;
  withheld: string;
}

/** What the stages made of the newest block. Reports and commands work from it. */
export interface State {
  block: Inspected;
  ventilation: Ventilation;
  figures: Figures;
  head: Head;
  trust: Trust;
  /** A bit for each that is active, but for the block's faults. */
  alarms: number;
}
