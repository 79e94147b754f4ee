import { unfollowedChanges } from "../support/changes";

test("breaths are followed after every change of ventilation, in 250 series", async () => {
  const unfollowed = [];
  for (let seed = 1000; seed < 1250; seed++) unfollowed.push(...(await unfollowedChanges(seed)));
  expect(unfollowed).toEqual([]);
}, 300000);
