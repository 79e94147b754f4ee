import { apnoeaIn, expectAlarmHolds } from "../support/cold-head";

const APNOEAS = [
  ["warm-up-oscillation", 60, 22],
  ["warm-up-oscillation", 15, 10],
  ["warm-up", 20, 0.3],
  ["warm-up", 30, 38],
  ["warm-up", 140, 60],
  ["thermal-offset", 15, 38],
];
const SPECIMENS = Array.from({ length: 16 }, (_, at) => 1001 + at);

describe.each(APNOEAS)("in %s, an apnoea from %i s that leaves %d mmHg", (name, fromS, levelMmHg) => {
  test.each(SPECIMENS)("is alarmed in time, and stays so, on specimen %i", async (specimen) => {
    expectAlarmHolds(await apnoeaIn(name, specimen, fromS, levelMmHg, 330));
  });
});
