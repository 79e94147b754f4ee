import { populationTargets, scorePopulation } from "../../host/bench/population";
import { scoreSpecimen } from "../../host/bench/specimen";

test("200 specimens meet the targets through every disturbance", async () => {
  const population = await scorePopulation(Array.from({ length: 200 }, (_, at) => at + 1));
  expect(new Set(population.scores.map(({ subject }) => subject)).size).toBe(200);
  expect(populationTargets(population).filter(({ isMet }) => !isMet)).toEqual([]);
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

test("a noisy specimen that reads fresh gas high still shows its source's cooling", async () => {
  const [{ figures }] = await scoreSpecimen(5057, ["ageing-source"]);
  const within = figures.filter(({ errorMmHg, uncertaintyMmHg }) => Math.abs(errorMmHg) <= uncertaintyMmHg);
  expect(within.length / figures.length).toBeGreaterThan(0.9);
});
