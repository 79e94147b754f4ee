// Answers commands, one a block. Input is only ever compared with a table, and never echoed.
import { hasBacklog, openConsole, setBuzzer, setLamp } from "../../hal/hardware";
import type { State } from "../state";
import { revokeRadio } from "./access";
import { unseal } from "../checksum";
import { runCommand } from "./commands";
import { OVERFLOW, receive, takeLine, type Client } from "./inbox";
import { sendTo, setStream } from "./lines";
import { AUX, EVENT_BACKLOG, UART, setAuxConnected, unsent } from "./outbox";
import { wantRaw } from "./raw";
import { ACK } from "../vocabulary";

/** Commands wait while this much is unsent, so a flood of them cannot crowd out the stream for long. */
const BUSY_BACKLOG = 700;

const uartClient: Client = { link: UART, input: "" };
const auxClient: Client = { link: AUX, input: "" };
let lastClient = auxClient;
let mayHaveLine = false;

export function receiveFromAux(data: string): void {
  // Clients written for the first release acknowledge what they receive.
  receive(auxClient, data.indexOf(ACK) < 0 ? data : data.split(ACK).join(""));
  mayHaveLine = true;
}

export function receiveFromUart(data: string): void {
  receive(uartClient, data);
  mayHaveLine = true;
}

/** When a client comes or goes, nothing of the last one stays. */
export function resetAux(connected: boolean): void {
  setAuxConnected(connected);
  revokeRadio();
  auxClient.input = "";
  wantRaw(AUX, false);
  setStream(AUX, " on");
}

export function unlock(link: number): void {
  setBuzzer(0);
  setLamp(0);
  openConsole(link === AUX, unsent(link));
}

function answer(line: string, link: number, state: State): string {
  if (line[0] === OVERFLOW) return "refused - cause=too-long";
  // The checksum is optional, so that a person can type commands.
  const request = line.indexOf("*") < 0 ? line : unseal(line);
  if (!request) return "refused - cause=checksum";
  const end = (request + " ").indexOf(" ");
  const name = request.substr(0, end);
  const result = runCommand(name, request.substr(end), link, state);
  if (result === undefined) return "refused - cause=unknown-command try=help";
  return result[0] === "!" ? "refused " + name + " cause=" + result.substr(1) : "ok " + name + result;
}

function nextLine(client: Client): string {
  return client.input && unsent(client.link).length < BUSY_BACKLOG ? takeLine(client) : "";
}

export function mayHaveCommand(): boolean {
  return mayHaveLine;
}

/** The links take turns, so one cannot shut the other out. */
export function serve(state: State): void {
  // A command can take longer than a block, so it waits until the samples have been caught up with.
  if (hasBacklog()) return;
  let client = lastClient === auxClient ? uartClient : auxClient;
  const line = nextLine(client) || nextLine((client = lastClient));
  mayHaveLine = !!(uartClient.input || auxClient.input);
  if (!line) return;
  lastClient = client;
  const reply = answer(line, client.link, state);
  sendTo(reply, EVENT_BACKLOG, client.link);
  if (reply === "ok unlock") unlock(client.link);
}
