import { SCENARIOS, adjust } from "../../sim/scenarios";
import { coldStart } from "../../sim/sensor/disturbances";
import { alarmsFromCold, apnoeaIn, expectAlarmHolds } from "../support/cold-head";
import { rig } from "../support/rig";

test.each([
  ["warm-up-oscillation", 1002, 60, 22],
  ["warm-up-oscillation", 1015, 60, 22],
  ["warm-up", 1015, 30, 38],
])("in %s, specimen %i's blinks make no step in still gas, and no-breath holds", async (...apnoea) => {
  const seen = await apnoeaIn(...apnoea, 230);
  expectAlarmHolds(seen);
  expect(seen.stepsMmHg.length).toBeGreaterThan(8);
  expect(Math.max(...seen.stepsMmHg)).toBeLessThan(4);
});

describe.each([
  ["dry", coldStart, 60],
  ["fogged", SCENARIOS["warm-up"].conditions, 90],
])("a cold head that is %s", (_, conditions, seconds) => {
  test.each([
    [80, [{ id: "etco2-high", active: true }]],
    [57, []],
  ])("withholds an EtCO2 of %i, but alarms if it is surely high", async (levelMmHg, alarms) => {
    expect(await alarmsFromCold(1015, levelMmHg, conditions, seconds)).toMatchObject(alarms);
  });
});

test.each([
  [1002, 4],
  [1015, 5],
])("specimen %i's blinks raise no false no-breath at %i a minute", async (specimen, ratePerMin) => {
  const { events, runUntil } = await rig(adjust(SCENARIOS["warm-up"], { ratePerMin }), { specimen });
  runUntil(130);
  expect(events("breath").length).toBeGreaterThan(6);
  expect(events("alarm").filter(({ id }) => id === "no-breath")).toEqual([]);
});
