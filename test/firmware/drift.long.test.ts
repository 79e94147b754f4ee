// Fog and drift on the builds that lack a part, and on dim or noisy sensors. Each needs its own calibration.
import { scoreSpecimen } from "../../host/bench/specimen";
import { SCENARIOS } from "../../sim/scenarios";
import { rig } from "../support/rig";

const LESSER_BUILDS = [
  { circuit: 1 },
  { heater: false },
  { switch: false },
  { switch: false, heater: false },
];

test.each(LESSER_BUILDS)(
  "a build of %j, which withholds nothing, names fog before EtCO2 is 2.5 mmHg off",
  async (build) => {
    const device = await rig("condensation", { sensor: "nominal", build });
    device.runUntil(40);
    expect(Math.max(...device.events("breath").map(({ etco2 }) => etco2))).toBeLessThan(38 + 2.5);
    expect(device.events("alarm")).toMatchObject([{ id: "adapter-fogged", active: true }]);
  },
);

test.each(LESSER_BUILDS)(
  "a build of %j does not take rebreathing for fog while the light dims",
  async (build) => {
    const [{ pattern }] = SCENARIOS.neonate.stages;
    const stages = [
      { fromS: 0, pattern },
      { fromS: 30, pattern: { ...pattern, inspiredMmHg: 12, levelMmHg: 46 } },
    ];
    for (const lost of [0.01, 0.05]) {
      const conditions = (timeS) => ({ light: 1 - lost * Math.min(1, timeS / 60) });
      const device = await rig({ about: "", stages, conditions }, { sensor: "nominal", build });
      device.runUntil(140);
      const changes = device.events("alarm").filter(({ id }) => id !== "light-changed");
      expect(changes).toMatchObject([{ id: "rebreathing", active: true }]);
      expect(device.events("breath").at(-1).etco2).toBeCloseTo(46, -0.4);
    }
  },
);

test.each([
  [{ switch: false }, "warm-up", 220, 2.5],
  [{ heater: false }, "ageing-source", 90, 3],
])("a build of %j stays as near in %s as the release's", async (build, name, seconds, mostMmHg) => {
  const device = await rig(name, { sensor: "nominal", build });
  device.runUntil(seconds);
  const errors = device.events("breath").flatMap(({ etco2 }) => (etco2 === null ? [] : Math.abs(etco2 - 38)));
  expect(errors.length).toBeGreaterThan(30);
  expect(Math.max(...errors)).toBeLessThan(mostMmHg);
});

test("a steady offset costs a dim specimen few of its figures", async () => {
  const [{ given, due }] = await scoreSpecimen(1003, ["thermal-offset"]);
  expect(given / due).toBeGreaterThan(0.8);
});

test("the prototype's noise does not keep zero-drift on once the offset has ebbed", async () => {
  const device = await rig("thermal-offset", { sensor: "prototype" });
  device.runUntil(540);
  expect(device.events("alarm").at(-1)).toMatchObject({ id: "zero-drift", active: false });
  expect(device.events("breath").filter(({ t, etco2 }) => t > 510 && etco2).length).toBeGreaterThan(18);
});
