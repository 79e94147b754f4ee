// Joins a page to a station. It runs in the server, and in a page that has a link of its own.
import type { Station } from "../monitor/station";
import type { Past, Request, Update } from "./messages";
import { localTime } from "../signal/wall-clock";

/** Greets a page and keeps it up to date. Gives a function that ends this. */
export function relayUpdates(
  station: Station,
  { past, mayControl }: { past: Past; mayControl: boolean },
  send: (update: Update) => void,
): () => void {
  const config = station.config ? [{ ageMs: 0, event: station.config }] : [];
  send({
    kind: "hello",
    mayControl,
    past: { ...past, events: [...config, ...past.events] },
  });

  const tellState = (): void => {
    const { title, recordingPath, isSimulated, steering } = station;
    send({
      kind: "state",
      title,
      recording: recordingPath,
      isSimulated,
      scenarios: steering?.scenarios ?? [],
    });
  };
  const stops = [
    station.onState(tellState),
    station.listen((event) => event.type !== "raw" && send({ kind: "event", event })),
    station.onNotice((text) => send({ kind: "notice", text })),
  ];
  tellState();
  return () => stops.forEach((stop) => stop());
}

/** Such as capno-2026-01-31-142507.capno, in local time. */
function recordingName(isTaken: (name: string) => boolean): string {
  const stem = `capno-${localTime().replace(" ", "-").replaceAll(":", "")}`;
  let name = `${stem}.capno`;
  for (let count = 2; isTaken(name); count++) name = `${stem}-${count}.capno`;
  return name;
}

export async function perform(
  station: Station,
  request: Request,
  isTaken: (name: string) => boolean = () => false,
): Promise<void> {
  if (request.kind === "command") await station.command(request.text);
  else if (request.kind === "mark") station.mark(request.text);
  else if (request.kind === "steer") station.steer(request.change);
  else if (request.on) station.startRecording(recordingName(isTaken));
  else station.stopRecording();
}
