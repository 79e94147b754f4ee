// What the analysis of a flow and a pressure warns of. A file's analysis and the live view share the words.
import type { Warn } from "../../files/options";

export interface Remark {
  /** The signal that is in doubt, or that the flow held no whole cycle. */
  kind: "flow" | "pressure" | "no-cycle";
  text: string;
  /** Which flags of `analyze` would help. */
  advice?: string;
}

export type Note = (remark: Remark) => void;

export const ofFlow = (text: string, advice?: string): Remark => ({ kind: "flow", text, advice });

export const asWarnings =
  (warn: Warn): Note =>
  ({ text, advice }) =>
    warn(advice ? `${text} ${advice}` : text);
