import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { Worker } from "node:worker_threads";
import watchForLeaks from "./leaks";

const FOR_EVER = "setInterval(() => {}, 1000)";

test.each([
  ["Timeout", () => setTimeout(() => {}, 60000), clearTimeout],
  ["TCPSERVERWRAP", () => createServer().listen(0, "127.0.0.1"), (server) => server.close()],
  [
    "PROCESSWRAP",
    () => spawn(process.execPath, ["-e", FOR_EVER], { stdio: "ignore" }),
    (child) => child.kill() && once(child, "close"),
  ],
  ["WORKER", () => new Worker(FOR_EVER, { eval: true }), (worker) => worker.terminate()],
])("a %s is a leak until it is closed", async (kind, open, close) => {
  const [whileOpen, onceClosed] = [watchForLeaks(), watchForLeaks()];
  const opened = open();
  const leaks = await whileOpen(0);
  await close(opened);
  expect(leaks.map(({ message }) => message)).toContain(`A ${kind} was left open.`);
  expect(await onceClosed()).toEqual([]);
});

test("so is a loop that sets each timer from the last", async () => {
  const findLeaks = watchForLeaks();
  let timer;
  const again = () => (timer = setTimeout(again, 20));
  again();
  const leaks = await findLeaks(100);
  clearTimeout(timer);
  expect(leaks.map(({ message }) => message)).toContain("A Timeout was left open.");
});
