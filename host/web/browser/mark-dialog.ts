// Adds an event mark, and lists those of the trend.
import { MAX_MARK_CHARS } from "../../monitor/station";
import { append, element, offerForm } from "./dom";
import type { Feed } from "./feed";
import type { Mark } from "../trend";
import { clockTime } from "./words";

export function offerMarks(ask: Feed["ask"], marks: () => Mark[]): void {
  const [input, list] = [element<HTMLInputElement>("mark-text"), element("marks")];
  input.maxLength = MAX_MARK_CHARS;
  const listMarks = (): void => {
    list.replaceChildren();
    for (const { wallMs, text } of marks().toReversed()) {
      const item = append(list, "li");
      append(item, "time", clockTime(wallMs));
      append(item, "span", text);
    }
  };
  offerForm("mark", () => ask({ kind: "mark", text: input.value.trim() || "mark" }), listMarks);
}
