import { SCENARIOS, adjust } from "../../sim/scenarios";
import {
  AIR,
  NEONATE,
  changes,
  expectOnTime,
  latenessS,
  patternOf,
  staged,
  sweepAlarms,
} from "../support/alarms";
import { rig } from "../support/rig";

const starts = (device) => device.events("alarm").filter((alarm) => alarm.active);
const activeIds = (status) => status.alarms.map((alarm) => alarm.id);

/** The lamp and the buzzer every 10 ms, as runs of [state, ms]. */
function watch(device, seconds) {
  const runs = { lamp: [], buzzerHz: [] };
  for (let step = 0; step < seconds * 100; step++) {
    device.runFor(0.01);
    for (const [name, list] of Object.entries(runs)) {
      if (list.at(-1)?.[0] === device.board[name]) list.at(-1)[1] += 10;
      else list.push([device.board[name], 10]);
    }
  }
  return runs;
}

const sounds = (device, seconds) => watch(device, seconds).buzzerHz.some(([hz]) => hz);

describe("limit alarms", () => {
  test.each([
    ["etco2-high", { levelMmHg: 64 }],
    ["etco2-low", { levelMmHg: 17 }],
    ["rate-high", patternOf("neonate", { ratePerMin: 110 })],
    ["rate-low", { ratePerMin: 17 }],
    ["rebreathing", { inspiredMmHg: 7 }],
  ])("%s starts past its limit and ends within it", async (id, change) => {
    const device = await rig(
      staged(NEONATE, { fromS: 15, pattern: { ...NEONATE, ...change } }, { fromS: 40, pattern: NEONATE }),
    );
    device.runUntil(60);
    expect(device.events("alarm")).toMatchObject([
      { id, active: true, priority: "medium" },
      { id, active: false },
    ]);
    const [start, end] = device.events("alarm");
    expect(start.atS).toBeGreaterThan(15);
    expect(start.atS).toBeLessThan(30);
    expect(end.atS).toBeGreaterThan(40);
  });

  test.each([
    { levelMmHg: 57 },
    { levelMmHg: 22 },
    patternOf("neonate", { ratePerMin: 100 }),
    { ratePerMin: 20 },
    { inspiredMmHg: 4 },
  ])("none starts just within a limit (%#)", async (change) => {
    const device = await rig(staged({ ...NEONATE, ...change }));
    device.runUntil(60);
    expect(changes(device)).toEqual([]);
  });

  test("etco2-rise follows the patient's own baseline, until a new one is asked for", async () => {
    const level = (fromS, levelMmHg) => ({ fromS, pattern: { ...NEONATE, levelMmHg } });
    const device = await rig(staged({ ...NEONATE, levelMmHg: 30 }, level(80, 47), level(100, 53)));
    device.runUntil(100);
    expect(changes(device)).toEqual([]);
    device.runUntil(110);
    expect(changes(device)).toEqual(["etco2-rise on"]);
    device.ask("baseline");
    device.runUntil(200);
    expect(changes(device)).toEqual(["etco2-rise on", "etco2-rise off"]);
  });

  test("a high mean under oscillation raises etco2-high", async () => {
    const device = await rig(adjust(SCENARIOS.oscillation, { levelMmHg: 65 }));
    device.runUntil(20);
    expect(changes(device)).toEqual(["etco2-high on"]);
  });

  test.each([
    ["neonatal", 12, ["rate-low"]],
    ["neonatal", 80, []],
    ["paediatric", 8, ["rate-low"]],
    ["paediatric", 45, []],
    ["paediatric", 80, ["rate-high"]],
    ["adult", 8, []],
    ["adult", 45, ["rate-high"]],
  ])("the %s preset at %d a minute raises %j", async (preset, ratePerMin, ids) => {
    const device = await rig(staged(patternOf("neonate", { ratePerMin })));
    device.runUntil(0);
    expect(device.ask(`preset ${preset}`).error).toBeNull();
    device.runUntil(45);
    expect(starts(device).map((alarm) => alarm.id)).toEqual(ids);
  });
});

describe("no-breath", () => {
  test("comes on time when the mode is forced to oscillation and only ripples remain", async () => {
    const stage = { ...SCENARIOS.ripples.stages[1], fromS: 12, ripple: { hz: 3.5, swingMmHg: 3 } };
    expectOnTime(await latenessS(patternOf("oscillation"), stage, { commands: ["set mode=2"] }));
  });

  test("is not put off by missed samples, whose own alarm is of low priority", async () => {
    const faults = [{ name: "missed-samples", fromS: 15, toS: 17.5 }];
    expectOnTime(await latenessS(NEONATE, { fromS: 12, pattern: AIR }, { faults }));
  });

  test.each(["neonate", "air"])(
    "gives way to signal-lost when missed samples blind it (%s)",
    async (name) => {
      const device = await rig(name, { faults: [{ name: "missed-samples", fromS: 4, toS: Infinity }] });
      device.runUntil(60);
      const urgent = device.events("alarm").filter(({ priority }) => priority === "high");
      expect(urgent).toMatchObject([{ id: "signal-lost", active: true }]);
      expect(urgent[0].atS).toBeLessThan(20);
    },
  );

  test("outlasts a fault that comes and goes", async () => {
    const faults = [15, 25, 35, 45, 55].map((fromS) => ({ name: "co2-open", fromS, toS: fromS + 1 }));
    const device = await rig(staged(NEONATE, { fromS: 12, pattern: AIR }), { faults });
    device.runUntil(65);
    expect(changes(device).filter((change) => change.startsWith("no-breath"))).toEqual(["no-breath on"]);
  });

  test("comes when there has been no breath since power-up, and ends with the first", async () => {
    const device = await rig(staged(AIR, { fromS: 30, pattern: NEONATE }));
    device.runUntil(34);
    expect(changes(device)).toEqual(["no-breath on", "no-breath off"]);
  });
});

describe("high-frequency ventilation", () => {
  test.each([1, 10])("EtCO2 over %d s is null from the change of mode until a sigh", async (periodS) => {
    const device = await rig(staged(NEONATE, { fromS: 16, pattern: patternOf("jet") }), {
      commands: [`set etco2PeriodS=${periodS}`],
    });
    device.runUntil(35);
    const oscillating = device.events("status").filter((status) => status.mode === "hfv");
    const beforeSigh = oscillating.filter((status) => status.t < 30);
    expect(beforeSigh.length).toBeGreaterThan(8);
    for (const status of beforeSigh) expect(status).toMatchObject({ etco2: null, fico2: null, rr: null });
    expect(oscillating.at(-1)).toMatchObject({ fico2: null, rr: null });
    expect(Math.abs(oscillating.at(-1).etco2 - 40)).toBeLessThan(2);
  });
});

describe("lamp and buzzer", () => {
  /** One whole burst: its pulses' lengths, the gaps within it, and the silence after it. */
  function burstOf(runs) {
    const [first, second] = runs.flatMap(([hz, ms], at) => (!hz && ms > 2000 && at ? [at] : []));
    const burst = runs.slice(first + 1, second);
    const lengths = (isOn) => burst.filter(([hz]) => !!hz === isOn).map(([, ms]) => ms);
    return { hz: burst[0][0], pulses: lengths(true), gaps: lengths(false), restMs: runs[second][1] };
  }
  const steady = (runs) => new Set(runs.slice(1, -1).map(String));

  test("all is well: dark while warming up, then green and silent", async () => {
    const device = await rig("neonate");
    const { lamp, buzzerHz } = watch(device, 10);
    expect(lamp.map(([colour]) => colour)).toEqual(["off", "green"]);
    expect(buzzerHz).toEqual([[0, 10000]]);
  });

  test("high priority: fast red flashes, and bursts of 3 + 2 pulses twice", async () => {
    const device = await rig("air");
    device.runUntil(26);
    const { lamp, buzzerHz } = watch(device, 25);
    expect(steady(lamp)).toEqual(new Set(["red,200", "off,200"]));
    expect(burstOf(buzzerHz)).toEqual({
      hz: 880,
      pulses: Array(10).fill(200),
      gaps: [200, 200, 400, 200, 800, 200, 200, 400, 200],
      restMs: 3200,
    });
  });

  test("medium priority: slow yellow flashes, and bursts of three", async () => {
    const device = await rig("rebreathing");
    device.runUntil(20);
    const { lamp, buzzerHz } = watch(device, 25);
    expect(steady(lamp)).toEqual(new Set(["yellow,1000", "off,1000"]));
    expect(burstOf(buzzerHz)).toEqual({ hz: 880, pulses: [200, 200, 200], gaps: [200, 200], restMs: 7000 });
  });

  test("low priority: steady yellow, and two pulses every 20 s", async () => {
    const device = await rig("neonate", { faults: [{ name: "low-memory", fromS: 0, toS: Infinity }] });
    device.runUntil(5);
    const { lamp, buzzerHz } = watch(device, 60);
    expect(lamp).toEqual([["yellow", 60000]]);
    expect(burstOf(buzzerHz)).toEqual({ hz: 880, pulses: [200, 200], gaps: [200], restMs: 19400 });
  });

  test("the highest priority wins, and both fall quiet when the alarm ends", async () => {
    const device = await rig("apnoea", { faults: [{ name: "low-memory", fromS: 0, toS: 55 }] });
    device.runUntil(45);
    expect(steady(watch(device, 5).lamp)).toEqual(new Set(["red,200", "off,200"]));
    device.runUntil(65);
    expect(watch(device, 10)).toEqual({ lamp: [["green", 10000]], buzzerHz: [[0, 10000]] });
  });
});

describe("the audio pause", () => {
  test.each([
    ["the button", (device) => device.board.releaseButton(0.2)],
    ["a command", (device) => device.ask("pause")],
  ])("from %s lasts 120 s, and hides nothing", async (_, pause) => {
    const device = await rig("air");
    device.runUntil(30);
    pause(device);
    const { lamp, buzzerHz } = watch(device, 119);
    expect(buzzerHz).toEqual([[0, 119000]]);
    expect(lamp.filter(([colour]) => colour === "red").length).toBeGreaterThan(290);
    for (const status of device.events("status").filter(({ t }) => t > 31)) {
      expect(activeIds(status)).toEqual(["no-breath"]);
      expect(Math.abs(status.pausedS - (150 - status.t))).toBeLessThan(1.1);
    }
    expect(sounds(device, 2.2)).toBe(true);
    expect(changes(device)).toEqual(["no-breath on"]);
  });

  test("ends on resume", async () => {
    const device = await rig("air");
    device.runUntil(30);
    device.ask("pause");
    device.ask("resume");
    expect(sounds(device, 1)).toBe(true);
  });

  test("lets a new alarm sound, even one of lower priority", async () => {
    const device = await rig("air", { faults: [{ name: "low-memory", fromS: 40, toS: Infinity }] });
    device.runUntil(30);
    device.ask("pause");
    expect(sounds(device, 9)).toBe(false);
    expect(sounds(device, 3)).toBe(true);
  });

  test("lets an alarm sound that has ended and come back", async () => {
    const device = await rig(staged(AIR, { fromS: 32, pattern: NEONATE }, { fromS: 40, pattern: AIR }));
    device.runUntil(30);
    device.ask("pause");
    expect(sounds(device, 29)).toBe(false);
    expect(sounds(device, 4)).toBe(true);
  });

  test("does not silence an alarm in advance", async () => {
    const device = await rig("air");
    device.runUntil(15);
    device.ask("pause");
    expect(sounds(device, 11)).toBe(true);
  });
});

sweepAlarms({
  ratesPerMin: [21, 53, 97],
  phasesS: [0, 0.45, 0.88],
  ripplesHz: [1, 2, 3, 3.5],
  swingsMmHg: [1, 4],
  steadyS: 70,
  connectStepS: 0.17,
});

describe("withheld levels", () => {
  const rebreathing = { ...NEONATE, levelMmHg: 50, inspiredMmHg: 22 };

  test("still raise the alarms that they pass by more than their uncertainty, and a lasting doubt is named", async () => {
    // No fresh gas vouches for the zero after it has drifted.
    const faults = [{ name: "zero-drift", fromS: 20, toS: 30 }];
    const device = await rig(staged(NEONATE, { fromS: 30, pattern: rebreathing }), { faults });
    device.runUntil(150);
    const status = device.events("status").at(-1);
    expect(status).toMatchObject({ etco2: null, fico2: null, withheld: "light" });
    expect(status.alarms.map(({ id }) => id)).toEqual(["rebreathing", "light-changed"]);
  });

  test("an offset that could hide fog does not hide rebreathing, nor make its alarms flicker", async () => {
    const stages = [
      { fromS: 0, pattern: NEONATE },
      { fromS: 200, pattern: { ...rebreathing, levelMmHg: 80 } },
    ];
    const device = await rig({ ...SCENARIOS["thermal-offset"], stages }, { specimen: 201 });
    device.runUntil(330);
    const changes = device.events("alarm").filter(({ id }) => id !== "etco2-rise");
    // The light is steady and a blink measures the offset, so `light-changed` would be false.
    expect(changes.map(({ id }) => id).sort()).toEqual(["etco2-high", "rebreathing"]);
    expect(changes[1].t).toBeLessThan(220);
  });

  // The second one's offset is rising, which hides the first of the loss.
  test.each([201, 207])(
    "fog under oscillation is withheld before specimen %i is 6 mmHg off",
    async (specimen) => {
      const { conditions } = SCENARIOS.condensation;
      const device = await rig({ ...SCENARIOS.oscillation, conditions }, { specimen });
      device.runUntil(45);
      const means = device.events("hfv").flatMap(({ mean }) => mean ?? []);
      expect(means.length).toBeGreaterThan(8);
      expect(Math.max(...means)).toBeLessThan(22 + 6);
    },
  );

  test.each([
    [85, ["etco2-high"]],
    [60, []],
  ])("so does an oscillation's mean of %i mmHg", async (levelMmHg, alarms) => {
    // Uncorrected O2 leaves too much doubt for any figure.
    const commands = ["set o2Percent=100 pressureMmHg=680"];
    const device = await rig(adjust(SCENARIOS.oscillation, { levelMmHg }), { commands });
    device.runUntil(20);
    expect(device.events("hfv").at(-1)).toMatchObject({ mean: null, withheld: "gas" });
    expect(device.events("alarm").map(({ id }) => id)).toEqual(alarms);
  });
});

test("with the mode forced to oscillation, lone low humps are no sighs, and do not end no-breath", async () => {
  const hump = (fromS) => [
    { fromS, pattern: { kind: "still", levelMmHg: 14, tauS: 0.3 } },
    { fromS: fromS + 2, pattern: AIR },
  ];
  const stages = [{ fromS: 0, pattern: AIR }, ...hump(30), ...hump(55)];
  const device = await rig({ about: "", stages }, { commands: ["set mode=hfv"] });
  device.runUntil(70);
  expect(device.events("alarm")).toMatchObject([{ id: "no-breath", active: true }]);
  expect(device.events("breath")).toEqual([]);
});

test("a blink that hides a slow breath's EtCO2 ends no alarm", async () => {
  // An offset that keeps bending brings many blinks, and so some at each phase of the breath.
  const conditions = (timeS) => ({ offsetVolts: 30e-6 * Math.sin(timeS / 21) });
  const scenario = { ...adjust(SCENARIOS.normal, { ratePerMin: 3, levelMmHg: 80 }), conditions };
  const device = await rig(scenario, { sensor: "nominal" });
  device.runUntil(600);
  expect(device.events("breath").some(({ etco2, withheld }) => etco2 === null && !withheld)).toBe(true);
  expect(device.events("alarm").filter(({ id }) => id === "etco2-high")).toMatchObject([{ active: true }]);
});
