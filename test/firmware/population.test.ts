// A few of the sensors that could really be built. population.long.test.ts has 200.
import { populationTargets, typicalTargets } from "../../host/bench/population";
import { scoreSpecimen } from "../../host/bench/specimen";

const missed = (targets) => targets.filter(({ isMet }) => !isMet);

test("two specimens meet the targets through every disturbance", async () => {
  const scores = [...(await scoreSpecimen(1)), ...(await scoreSpecimen(2))];
  expect(scores.flatMap(({ figures }) => figures).length).toBeGreaterThan(3000);
  expect(missed(populationTargets({ scores, failures: [] }))).toEqual([]);
});

test("the typical specimen meets its own", async () => {
  const targets = await typicalTargets();
  expect([targets.length, missed(targets)]).toEqual([2, []]);
});
