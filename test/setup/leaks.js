// Finds the timers, sockets, processes and threads that would keep Node alive after a test file.
const { createHook } = require("node:async_hooks");
const { setTimeout: sleep } = require("node:timers/promises");

/** What has been closed takes a few turns to go, and a process that is ending may take longer. */
const CLOSING_MS = 2000;
const POLL_MS = 10;

/** Gives a function that ends the watch. That gives an error for each thing that stays open, with where it was opened. */
module.exports = function watchForLeaks() {
  // Node opens these on first use, and keeps them.
  void [process.stdin, process.stdout, process.stderr];
  const opened = [];
  const hook = createHook({
    init(_id, kind, _trigger, resource) {
      if (kind !== "PROMISE" && resource.hasRef)
        opened.push({ resource, error: new Error(`A ${kind} was left open.`) });
    },
  }).enable();
  // A timer that has ended keeps its ref.
  const stillOpen = () => opened.filter(({ resource }) => resource.hasRef() && !resource._destroyed);
  return async (closingMs = CLOSING_MS) => {
    // A server, for one, opens only on the next turn.
    await sleep(0);
    // Turns are counted, not timed, so that a stalled machine fails nothing.
    for (let ms = 0; ms < closingMs && stillOpen().length > 0; ms += POLL_MS) await sleep(POLL_MS);
    // Only now, since a loop of timers ends each one as it sets the next.
    hook.disable();
    return stillOpen().map(({ error }) => error);
  };
};
