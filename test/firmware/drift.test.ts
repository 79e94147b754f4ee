import { NOMINAL } from "../../host/bench/accuracy";
import { createObserver } from "../../host/bench/observe";
import { SCENARIOS, adjust } from "../../sim/scenarios";
import { measureDrift } from "../support/drift";
import { rig } from "../support/rig";

let observe;
beforeAll(async () => (observe = await createObserver(NOMINAL)));

const raised = (seen) => seen.of("alarm").flatMap(({ id, active }) => (active ? id : []));

describe.each(["thermal-offset", "warm-up"])("%s", (name) => {
  test("leaves every EtCO2 within 2 mmHg, and once warm nine breaths in ten have one", () => {
    const { worstMmHg, shown, blinked } = measureDrift(observe, SCENARIOS[name], 620);
    expect(Math.abs(worstMmHg)).toBeLessThanOrEqual(2);
    expect(shown).toBeGreaterThanOrEqual(0.9);
    expect(blinked).toBeLessThanOrEqual(0.02);
  });

  test("leaves the mean of an oscillation within 1.5 mmHg", () => {
    const { worstMmHg, shown } = measureDrift(observe, SCENARIOS[`${name}-oscillation`], 620);
    expect(Math.abs(worstMmHg)).toBeLessThanOrEqual(1.5);
    expect(shown).toBeGreaterThan(0.75);
  });
});

test("a thermal offset that is not blinked for is named before EtCO2 is 4 mmHg off", () => {
  const { named } = measureDrift(observe, SCENARIOS["thermal-offset"], 320, "set blink=0");
  expect(Math.abs(named.worstMmHg)).toBeLessThan(4);
});

test.each([
  ["condensation", "adapter-fogged", 100],
  ["temperature-drift", "zero-drift", 150],
])("%s is named %s before EtCO2 is 4 mmHg off", (name, id, seconds) => {
  const { named, worstMmHg } = measureDrift(observe, SCENARIOS[name], seconds);
  expect(named.id).toBe(id);
  expect(Math.abs(worstMmHg)).toBeLessThan(4);
});

test.each([{}, { specimen: 6 }, { specimen: 7 }])(
  "a slow drift of %j stays within the uncertainty, and once it is named it stays so",
  async (sensor) => {
    const device = await rig("temperature-drift", { sensor: "typical", ...sensor });
    device.runUntil(200);
    const shown = device.events("breath").filter(({ etco2 }) => etco2 !== null);
    const within = shown.filter(({ etco2, uncertainty }) => Math.abs(etco2 - 38) <= uncertainty + 1e-9);
    expect([shown.length > 20, within.length]).toEqual([true, shown.length]);
    expect(device.events("alarm")).toMatchObject([{ id: "zero-drift", active: true }]);
  },
);

test.each([
  ["warm-up", "breath", 3],
  ["warm-up-oscillation", "hfv", 3],
])("in %s, the thickest fog hides no ventilation, and raises no alarm", async (name, type, specimen) => {
  const device = await rig(name, { specimen });
  device.runUntil(180);
  const timesS = device.events(type).flatMap(({ t, hz }) => (hz === null ? [] : t));
  expect(Math.max(...[...timesS, 180].map((t, at) => t - (timesS[at - 1] ?? 0)))).toBeLessThan(15);
  expect(device.events("alarm")).toEqual([]);
});

describe("in an incubator, the offset that the heater's start makes", () => {
  async function causesOn(sensor) {
    const device = await rig("incubator", sensor);
    device.runUntil(40);
    return device.events("breath").flatMap(({ withheld }) => withheld ?? []);
  }

  test("costs the typical sensor two breaths at most", async () => {
    const causes = await causesOn({});
    expect(causes.length).toBeLessThanOrEqual(2);
    expect(causes).not.toContain("light");
  });

  test("is not named as lost light where it is larger", async () => {
    expect(await causesOn({ specimen: 3 })).not.toContain("light");
  });
});

test("the heater keeps saturated gas from fogging the windows", () => {
  const { named, worstMmHg } = measureDrift(observe, SCENARIOS.humidified, 120);
  expect(named).toBeNull();
  expect(Math.abs(worstMmHg)).toBeLessThan(1.5);
});

describe("rebreathing is not taken for drift", () => {
  const inspiring = (inspiredMmHg) => ({ ...SCENARIOS.neonate.stages[0].pattern, inspiredMmHg });

  test("when it creeps in by 1 mmHg a minute", () => {
    const stages = Array.from({ length: 100 }, (_, at) => ({
      fromS: 4 * at,
      pattern: inspiring(0.3 + at / 15),
    }));
    const seen = observe({ about: "creeping", stages }, 420);
    for (const { t, fico2 } of seen.of("breath", 10).filter(({ fico2 }) => fico2 !== null))
      expect(Math.abs(fico2 - (0.3 + Math.min(t, 396) / 60))).toBeLessThan(0.8);
    expect(raised(seen)).toEqual(["rebreathing"]);
  });

  test("when it is there during a cold start in saturated gas", () => {
    const stages = [{ fromS: 0, pattern: inspiring(8) }];
    const seen = observe({ ...SCENARIOS["warm-up"], stages }, 390);
    const levels = seen.of("breath").flatMap(({ fico2 }) => fico2 ?? []);
    expect(levels.length).toBeGreaterThan(60);
    expect(Math.min(...levels)).toBeGreaterThan(8 - 1.6);
    expect(raised(seen)).toContain("rebreathing");
  });
});

describe("a blink", () => {
  const drifting = (scenario) => ({ ...scenario, conditions: SCENARIOS["thermal-offset"].conditions });
  const blinks = (seen) => seen.of("wave").filter(({ blink }) => blink);

  test.each([12, 45, 100, 140])(
    "blanks 0.6 s, is no fault, and disturbs no breath at %i/min",
    (ratePerMin) => {
      const scenario = adjust(ratePerMin < 25 ? SCENARIOS.normal : SCENARIOS.neonate, { ratePerMin });
      // An offset that keeps to its trend needs few blinks, and one that bends needs many.
      const conditions = (timeS) => ({ offsetVolts: 1e-8 * (timeS + 20) ** 2 });
      const seen = observe({ ...scenario, conditions }, 135, "set rateLow=2 rateHigh=150");
      const blanked = seen.of("wave", 3).filter(({ co2 }) => co2.includes(null));
      expect(blanked.length).toBeGreaterThanOrEqual(12);
      expect(blanked.filter(({ blink }) => !blink)).toEqual([]);
      expect(blanked.length).toBeLessThanOrEqual(18);
      expect(raised(seen)).toEqual([]);
      const breaths = seen.of("breath");
      const toleranceS = Math.min(1, 20 / ratePerMin);
      expect(
        breaths.filter(({ t }) => !seen.truth.some(({ timeS }) => Math.abs(timeS - t) < toleranceS)),
      ).toEqual([]);
      const shown = seen.of("status", 25);
      expect(shown.filter(({ rr, etco2 }) => etco2 === null || !(Math.abs(rr - ratePerMin) <= 1))).toEqual(
        [],
      );
    },
  );

  test("delays no alarm, and invents no breath in an apnoea", () => {
    // These apnoeas begin, and their alarms fall due, all around the blink at 32 s.
    for (const fromS of [11.3, 12, 31.3, 32]) {
      const [breathing, apnoea] = SCENARIOS.apnoea.stages;
      const scenario = drifting({ about: "apnoea", stages: [breathing, { ...apnoea, fromS }] });
      const [blinking, steady] = ["", "set blink=0"].map((command) => observe(scenario, 56, command));
      expect(blinks(blinking).filter(({ t }) => t > 30 && t < 35)).toHaveLength(3);
      const alarmS = (seen) => seen.of("alarm").find(({ id }) => id === "no-breath").t;
      expect(alarmS(blinking)).toBeLessThanOrEqual(alarmS(steady));
      expect(blinking.of("breath", fromS + 1.5)).toEqual([]);
    }
  });

  test("comes at the start, and then only every five minutes while nothing drifts", () => {
    const startsS = blinks(observe(SCENARIOS.neonate, 320)).flatMap(({ t }, at) => (at % 3 ? [] : t));
    expect(startsS).toEqual([expect.closeTo(1, 0), expect.closeTo(301, -1)]);
  });

  test("never comes with the setting off", () => {
    const seen = observe(drifting(SCENARIOS.neonate), 70, "set blink=0");
    expect(seen.of("wave", 2.2).filter(({ co2 }) => co2.includes(null))).toEqual([]);
  });
});
