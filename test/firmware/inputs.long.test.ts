// The whole path of flow and pressure on other boards, sensors and lungs.
import {
  analyzed,
  driven,
  expectBreaths,
  expectStrokes,
  heardBy,
  expectShare,
  inputRig,
  measuredAhead,
  truthOf,
  varied,
  withFlow,
} from "../support/inputs";

async function heard(scenario, seconds, options) {
  const bench = await inputRig(scenario, options);
  bench.runUntil(seconds + 14);
  return heardBy(bench);
}

const measured = async (scenario, seconds, options) =>
  [await analyzed(await heard(scenario, seconds, options)), truthOf(scenario, 12, seconds)] as const;

describe.each([
  { board: "joltjs", sensor: "typical" },
  { board: "pico", sensor: "typical" },
  { sensor: "typical" },
  { specimen: 1 },
  { specimen: 2 },
])("with %j", (options) => {
  test.each(["neonate", "preterm", "normal"])("the breaths of %s are the lung's own", async (name) => {
    expectBreaths(...(await measured(driven(name), name === "normal" ? 60 : 20, options)));
  });

  test.each([3, 10, 15])("so are strokes at %i Hz", async (hz) => {
    expectStrokes(...(await measured(driven("oscillation", { ratePerMin: 60 * hz }), 10, options)));
  });
});

test.each([
  ["a breath that is held", varied("preterm", { ventilator: { ratePerMin: 30, inspirationS: 1.2 } }), 20],
  ["compressions", driven("compressions"), 60],
])(
  "with %s, which turns the flow before the valve opens, the dead space stands",
  async (_, scenario, seconds) => {
    const [{ volumetric }, truth] = await measured(scenario, seconds, { sensor: "typical" });
    expectShare(volumetric.deadSpaceMl, truth.deadSpaceMl, 0.08);
    expectShare(volumetric.co2MlPerMin, truth.co2MlPerMin, 0.05);
  },
);

// Of twelve specimens, these read the highest and the lowest dead space.
describe.each([{ specimen: 5 }, { specimen: 9 }])("in step with the samples, with %j", (options) => {
  test.each([
    ["preterm", 60, 0.33],
    ["preterm", 120, 0.2],
    ["neonate", 60, 0.4],
  ])(
    "%s at %i a minute has its dead space within 10 %%, wherever the valve opens",
    async (name, ratePerMin, inspirationS) => {
      const scenario = varied(name, { ventilator: { ratePerMin, inspirationS } });
      for (let aheadMs = 0; aheadMs < 10; aheadMs++) {
        expectBreaths(...(await measuredAhead(scenario, aheadMs, 12, options)));
      }
    },
  );
});

describe.each([{ sensor: "typical" }, { specimen: 5 }, { specimen: 7 }])("with %j", (options) => {
  // Each rate fits whole breaths into 20 s, and none keeps step with the samples.
  test.each([
    ["neonate", 33, 0.1],
    ["neonate", 87, 0.4],
    ["preterm", 42, 0.2],
    ["preterm", 117, 0],
    ["normal", 27, 3],
  ])(
    "%s at %i a minute, with a leak of %d mL/s for each cmH2O",
    async (name, ratePerMin, leakMlPerSPerCmH2O) => {
      const ventilator = { ratePerMin, inspirationS: 20 / ratePerMin };
      expectBreaths(
        ...(await measured(varied(name, { ventilator, mechanics: { leakMlPerSPerCmH2O } }), 20, options)),
      );
    },
  );

  test.each([
    [3, 6, false],
    [3, 9, true],
    [5, 9, false],
    [5, 12, true],
    [7, 12, true],
    [10, 9, false],
  ])("at %i Hz and %i mL, no CO2 a minute is outside its uncertainty", async (hz, strokeMl, isGiven) => {
    const scenario = varied("oscillation", { oscillator: { hz, strokeMl } });
    const [events, truth] = [await heard(scenario, 10, options), truthOf(scenario, 12, 10)];
    if (isGiven) expect((await analyzed(events)).volumetric.co2MlPerMin).not.toBeNull();
    // How far the delay that was set is off, and how far the user says that it may be.
    for (const [offMs, saidMs] of [[0, 0], [-0.5], [0.5], [-2, 2], [2, 2]]) {
      const late = withFlow(events, ({ t }) => ({ t: t + offMs / 1000 }));
      expectStrokes(await analyzed(late, { flowDelayErrorS: saidMs && saidMs / 1000 }), truth);
    }
  });
});
