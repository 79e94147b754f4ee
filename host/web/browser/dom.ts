/// <reference lib="dom" />
/// <reference lib="dom.iterable" />
// Small helpers for the page. Text only ever goes in as text.
import { messageOf } from "../../errors";
import { byId } from "../../report/browser/dom";

export { append } from "../../report/browser/dom";

export const element = <Kind extends HTMLElement = HTMLElement>(id: string): Kind => byId(id) as Kind;

/** Leaves unchanged text alone, so that it can be selected and a screen reader does not repeat it. */
export function setText(target: HTMLElement, text: string): void {
  if (target.textContent !== text) target.textContent = text;
}

/** The messages of the command line begin in lower case, to follow its name. */
export function tell(target: HTMLElement, message: string, tone: "plain" | "good" | "bad" = "plain"): void {
  setText(target, message.charAt(0).toUpperCase() + message.slice(1));
  target.dataset.tone = tone;
}

/** Shows in `outcome` why the action failed, if it does. */
export async function attempt(outcome: HTMLElement, action: () => Promise<void>): Promise<void> {
  tell(outcome, "");
  await action().catch((error) => tell(outcome, messageOf(error), "bad"));
}

/** Ties the button `name` to its dialog, which closes once its form has been submitted with success. */
export function offerForm(name: string, submit: () => Promise<void>, prepare?: () => void): void {
  const dialog = element<HTMLDialogElement>(`${name}-dialog`);
  const [form, outcome] = [element<HTMLFormElement>(`${name}-form`), element(`${name}-outcome`)];
  element(name).onclick = () => {
    form.reset();
    prepare?.();
    tell(outcome, "");
    dialog.showModal();
  };
  form.onsubmit = (event) => {
    event.preventDefault();
    return attempt(outcome, () => submit().then(() => dialog.close()));
  };
}

/** A custom property of the style sheet, for what is drawn on a canvas. */
export function themed(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}
