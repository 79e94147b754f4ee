import { replayTrace } from "../../host/simulation/replay";
import { unfollowedChanges } from "../support/changes";

test.each([1, 2, 3, 4, 5, 6])(
  "breaths are followed after any change of ventilation (seed %i)",
  async (seed) => {
    expect(await unfollowedChanges(seed)).toEqual([]);
  },
);

test.each([6, 10])(
  "at %i a minute, square breaths are followed onto a risen baseline",
  async (ratePerMin) => {
    const [period, stepAt] = [6000 / ratePerMin, (6 * 6000) / ratePerMin];
    const level = (_, at) => (at % period >= 0.4 * period ? 45 : at < stepAt ? 0 : 37);
    const co2MmHg = Float64Array.from({ length: 18 * period + 200 }, level);
    const events = [];
    await replayTrace([{ timeS: co2MmHg.map((_, at) => at / 100), co2MmHg }], {}, (event) =>
      events.push(event),
    );
    expect(events.filter(({ type }) => type === "breath").length).toBeGreaterThanOrEqual(16);
    expect(events.filter(({ type }) => type === "alarm").map(({ id }) => id)).not.toContain("no-breath");
  },
);
