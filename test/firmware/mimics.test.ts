// Seeded sweeps, over rate, size and noise, of the capnograms that mislead a breath detector.
import { replayTrace } from "../../host/simulation/replay";
import { KINDS, OSCILLATING_KINDS } from "../support/capnograms";
import { play } from "../support/mimics";
import { rig } from "../support/rig";

const SEEDS = [1, 2];

const cases = (kinds, pattern) =>
  Object.keys(kinds)
    .filter((name) => pattern.test(name))
    .flatMap((name) => SEEDS.map((seed) => [name, seed]));

test.each(cases(KINDS, /^apnoea/))("%s (%i) is alarmed on time and to the end", async (name, seed) => {
  const { truth, of, alarms } = await play(KINDS[name], seed);
  expect(alarms("no-breath")).toMatchObject([{ active: true }]);
  expect(Math.abs(alarms("no-breath")[0].t - truth.apnoeaS - 21)).toBeLessThan(2.5);
  // The last inspiration is followed by an expiration that the truth never sees the end of.
  expect([0, 1]).toContain(of("breath").length - truth.breaths.length);
});

test.each(cases(KINDS, /^(?!apnoea)/))("%s (%i): each breath is found once", async (name, seed) => {
  const { truth, of, alarms } = await play(KINDS[name], seed);
  const whole = truth.breaths.filter(({ timeS }) => timeS < truth.co2MmHg.length / 100 - 1);
  const found = of("breath").filter(({ t }) => t < whole.at(-1).timeS + 0.15);
  expect(found).toHaveLength(whole.length);
  for (let at = 1; at < whole.length; at++) {
    expect(Math.abs(found[at].etco2 - whole[at].etco2MmHg)).toBeLessThan(2);
    if (truth.isTimed) expect(Math.abs(found[at].t - whole[at].timeS)).toBeLessThan(0.2);
  }
  const [last, before] = [whole.at(-1), whole.at(-3)];
  expect(Math.abs((found.at(-1).rr * (last.timeS - before.timeS)) / 120 - 1)).toBeLessThan(0.1);
  expect([...alarms("no-breath"), ...of("hfv")]).toEqual([]);
  expect(alarms("rebreathing")).toHaveLength(name === "heavy rebreathing" ? 1 : 0);
});

test.each(cases(OSCILLATING_KINDS, /./))("an oscillation %s (%i) is followed", async (name, seed) => {
  const { truth, of } = await play(OSCILLATING_KINDS[name], seed);
  expect(of("hfv").filter(({ hz }) => Math.abs(hz - truth.hz) < 0.2).length).toBeGreaterThanOrEqual(50);
  expect(of("alarm").filter(({ id }) => id === "no-breath")).toEqual([]);
});

test("an oesophageal tube's first breath is found, and its last traces do not hold off the alarm", async () => {
  const { events, runUntil } = await rig("oesophageal");
  runUntil(47);
  expect(events("breath").map(({ t }) => Math.round(t))).toEqual([5, 10, 15, 20, 25]);
  expect(events("alarm")).toContainEqual(expect.objectContaining({ id: "no-breath", active: true }));
});

describe("drawn from formulas", () => {
  async function playFormula(seconds, co2At) {
    const timeS = Float64Array.from({ length: 100 * seconds }, (_, at) => at / 100);
    const events = [];
    await replayTrace([{ timeS, co2MmHg: timeS.map(co2At) }], {}, (event) => events.push(event));
    const of = (type) => events.filter((event) => event.type === type);
    return { of, noBreath: of("alarm").filter(({ id }) => id === "no-breath") };
  }
  const sine = (hz, timeS) => Math.sin(2 * Math.PI * hz * timeS);
  const square = (hz, timeS) => (1 + Math.tanh(8 * sine(hz, timeS))) / 2;

  test.each([0, 1, 2, 3, 4, 5])(
    "a slow heart's lopsided ripples are no faint breaths (%i)",
    async (phase) => {
      const ripple = (t) => 4 + 3 * sine(1, t) + Math.sin(4 * Math.PI * t + phase);
      const { noBreath } = await playFormula(45, (t) => (t < 15.5 ? 0.3 + 30 * square(0.8, t) : ripple(t)));
      expect(noBreath).toMatchObject([{ active: true }]);
      expect(noBreath[0].t).toBeLessThan(38);
    },
  );

  test("lone humps in an apnoea that was there from the start are no breaths", async () => {
    const { of, noBreath } = await playFormula(70, (t) => 2 + 17 * Math.exp(-((((t % 25) - 18) / 0.6) ** 2)));
    expect([of("breath"), noBreath]).toMatchObject([[], [{ active: true }]]);
  });

  const bump = (everyS, t) => Math.exp(-((((t % everyS) - everyS / 2) / 0.8) ** 2));
  test.each([
    ["round dips in a held level", (t) => 31 - 9 * bump(9.6, t)],
    ["round humps on a raised baseline", (t) => 4 + 9 * bump(10, t)],
    ["low humps at 9 a minute", (t) => 1 + 12 * bump(6.7, t)],
    ["low humps at 5 a minute", (t) => 1 + 14 * bump(12, t)],
  ])("regular %s are no slow breathing", async (_, apnoea) => {
    const { noBreath } = await playFormula(70, (t) => (t < 9.5 ? 0.3 + 45 * square(0.5, t) : apnoea(t)));
    expect(noBreath).toMatchObject([{ active: true }]);
    expect(noBreath[0].t).toBeLessThan(32);
  });

  test("small, square breaths at 6 a minute on a raised baseline are ventilation", async () => {
    const { noBreath } = await playFormula(70, (t) =>
      t < 9.5 ? 0.3 + 45 * square(0.5, t) : 15 + 10 * square(0.1, t),
    );
    expect(noBreath.filter(({ t }) => t > 50)).toEqual([]);
    expect(noBreath.at(-1)?.active).not.toBe(true);
  });

  test.each([
    [25, 42],
    [0.3, 18],
  ])(
    "breaths from %f to %f mmHg whose expiration is a third of the cycle are followed",
    async (low, high) => {
      const { of, noBreath } = await playFormula(70, (t) =>
        t < 9.5 ? 0.3 + 45 * square(0.5, t) : t % 4 > 2.7 ? high : low,
      );
      expect(of("breath").filter(({ t }) => t > 22 && t < 66)).toHaveLength(11);
      expect(noBreath).toEqual([]);
    },
  );

  test("low breaths at 10 a minute, which a slow sensor has rounded, are ventilation", async () => {
    const { noBreath } = await playFormula(50, (t) => 7 + 7 * Math.tanh(3.5 * (sine(1 / 6, t) + 0.3)));
    expect(noBreath).toEqual([]);
  });

  test.each([6.2, 8, 8.4])(
    "large, fast breaths are no riding oscillation once %f Hz has ended",
    async (hz) => {
      const { of } = await playFormula(30, (t) =>
        t < 10 ? 22 + 10 * sine(hz, t) : 38 + 36 * Math.tanh(6 * (sine(1.65, t) + 0.5)),
      );
      expect(of("hfv").at(-1).t).toBeLessThan(15);
      expect(of("breath").filter(({ t }) => t > 15 && t < 29)).toHaveLength(23);
    },
  );

  test.each([6.2, 9.5, 13])(
    "noise on a high level does not carry on a riding %f Hz that has ended",
    async (hz) => {
      const { of, noBreath } = await playFormula(45, (t) =>
        t < 20 ? 7 + 30 * square(0.7, t) + 5 * sine(hz, t) : 65 + 2 * sine(2, t),
      );
      expect(of("hfv").findLast((event) => event.hz).t).toBeCloseTo(20.5, -0.6);
      expect(noBreath).toMatchObject([{ active: true }]);
    },
  );

  test("an oscillation at a heart's rate, but of over twice its size, is ventilation", async () => {
    const { noBreath } = await playFormula(30, (t) => 36 + 10 * sine(3, t));
    expect(noBreath).toEqual([]);
  });

  test("an oscillation that washes out has no minimum below zero", async () => {
    const { of } = await playFormula(20, (t) => 30 * square(11, t));
    expect(of("hfv").length).toBeGreaterThan(15);
    expect(Math.min(...of("hfv").map(({ min }) => min))).toBeGreaterThanOrEqual(0);
  });

  test.each([58, 70])(
    "full breaths at %i a minute that a slow sensor has rounded are found",
    async (rate) => {
      const { of, noBreath } = await playFormula(40, (t) => 24 + 16 * sine(rate / 60, t) + 3 * sine(0.17, t));
      const late = of("breath").filter(({ t }) => t > 5 && t < 35);
      expect(Math.abs(late.length - rate / 2)).toBeLessThanOrEqual(1);
      expect(noBreath).toEqual([]);
    },
  );

  test.each([7.6, 12.6])("an oscillation of %f Hz under breaths is found in 50 s of 60", async (hz) => {
    const { of } = await playFormula(60, (t) => 7 + 22 * square(0.7, t) + 6 * sine(hz, t));
    expect(of("hfv").filter((event) => Math.abs(event.hz - hz) < 0.2).length).toBeGreaterThanOrEqual(50);
  });
});
