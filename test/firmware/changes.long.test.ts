import { unfollowedChanges } from "../support/changes";

// The aim is every change. Noise can still hide a breath of 7 mmHg, so no choice of seeds is relied on to miss none.
test("breaths are followed after every change of ventilation, but for 2 at most in 250 series", async () => {
  const unfollowed = [];
  for (let seed = 1000; seed < 1250; seed++) unfollowed.push(...(await unfollowedChanges(seed)));
  expect(unfollowed.slice(2)).toEqual([]);
  expect(unfollowed.filter((change) => change.includes("no-breath"))).toEqual([]);
}, 300000);
