import type { Bench } from "../../sim/bench";
import type { Operator } from "../calibration/procedures";
import type { Link } from "../links/link";

/** A link in virtual time: waiting on it is what runs the bench. */
export function virtualLink(bench: Bench): Link {
  const { board } = bench;
  return {
    write: (data) => board.send("uart", data),
    onData: (listener) => {
      const others = board.onData;
      board.onData = (from, data, timeS) => (from === "uart" ? listener(data) : others(from, data, timeS));
    },
    onLost: () => {},
    wait: async (ms) => bench.runFor(ms / 1000),
    close: async () => {},
  };
}

/** Turns the simulated taps. */
export function virtualOperator(
  bench: Bench,
  pressureMmHg: number,
  voice?: Pick<Operator, "progress" | "result">,
): Operator {
  const { progress = () => {}, result = () => {} } = voice ?? {};
  const flow = (percent: number): void => {
    progress(`The simulator supplies ${percent} % CO2.`);
    bench.gasMmHg = (percent * pressureMmHg) / 100;
  };
  return { supply: async (percent) => flow(percent), releaseStep: () => flow(0.04), progress, result };
}
