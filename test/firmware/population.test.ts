// A few of the sensors that could really be built. population.long.test.ts has 200.
import { populationTargets, typicalTargets } from "../../host/bench/population";
import { scoreSpecimen } from "../../host/bench/specimen";

const missed = (targets) => targets.filter(({ isMet }) => !isMet);

test("two specimens meet the targets through every disturbance", async () => {
  const scores = [...(await scoreSpecimen(1)), ...(await scoreSpecimen(2))];
  expect(scores.flatMap(({ figures }) => figures).length).toBeGreaterThan(3000);
  expect(missed(populationTargets({ scores, failures: [] }))).toEqual([]);
});

test.each([
  [77, "condensation"],
  [1046, "condensation"],
  [1150, "condensation"],
  [1021, "ageing-source"],
  [129, "ageing-source"],
  [183, "ageing-source"],
  [1012, "ageing-source"],
])("specimen %i's moving offset does not hide the light that it loses in %s", async (specimen, run) => {
  const [{ worst, falseFaults }] = await scoreSpecimen(specimen, [run]);
  expect(Math.abs(worst.errorMmHg)).toBeLessThan(6);
  expect(falseFaults).toEqual([]);
});

test("the typical specimen meets its own", async () => {
  const targets = await typicalTargets();
  expect([targets.length, missed(targets)]).toEqual([2, []]);
});

test("a noisy specimen that reads fresh gas high still shows its source's cooling", async () => {
  const [{ figures }] = await scoreSpecimen(5057, ["ageing-source"]);
  const within = figures.filter(({ errorMmHg, uncertaintyMmHg }) => Math.abs(errorMmHg) <= uncertaintyMmHg);
  expect(within.length / figures.length).toBeGreaterThan(0.9);
});
