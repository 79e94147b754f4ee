// What the page makes of events, apart from how it draws it.
import { alarmWords } from "../../../host/monitor/alarm-words";
import { Readings } from "../../../host/monitor/readings";
import { AlarmCall } from "../../../host/web/browser/alarm-call";
import { co2Ticks, followVentilation, trendSpanMin } from "../../../host/web/browser/scales";
import { MAX_POINTS, Trend } from "../../../host/web/trend";
import { WaveStore, blinksOf, runsOf } from "../../../host/web/browser/wave-store";

const wave = (t, ...co2) => ({ type: "wave", t, hz: 10, co2 });
const status = (t, rest = {}) => ({ type: "status", t, mode: "breaths", etco2: 38, alarms: [], ...rest });

function runsAfter(...events) {
  const store = new WaveStore();
  for (const event of events) store.take(event, 0);
  const runs = runsOf(store.advance(0).blocks, -Infinity, Infinity);
  const timesS = runs.flat().map(([timeS]) => timeS);
  expect(timesS).toEqual([...new Set(timesS)].sort((a, b) => a - b));
  return runs.map((run) => run.map(([, mmHg]) => mmHg).join(" "));
}

test.each([
  ["the next block", [wave(5.2, 3, 4)], ["1 2 3 4"]],
  ["a null sample", [wave(5.2, 0, null, 4)], ["1 2 0", "4"]],
  ["missing time", [wave(5.4, 3)], ["1 2", "3"]],
  ["a gap", [{ type: "gap" }, wave(5.2, 3)], ["1 2", "3"]],
  ["a restart", [{ type: "boot" }, wave(0, 3), wave(0.1, 4)], ["1 2", "3 4"]],
  ["a restart that was not heard", [wave(1, 3), wave(1.1, 4)], ["1 2", "3 4"]],
])("the trace's runs after %s", (_, later, runs) => {
  expect(runsAfter(wave(5, 1, 2), ...later)).toEqual(runs);
});

test("blinked blocks make one band, and other missing samples none", () => {
  const store = new WaveStore();
  const blink = (t) => ({ ...wave(t, null, null, null, null, null), blink: true });
  for (const event of [wave(0, 1, null, null, 1, 1), blink(0.5), blink(1), wave(1.5, 1), blink(3)])
    store.take(event, 0);
  expect(blinksOf(store.advance(0).blocks, 0, 3.25)).toEqual([
    [0.5, 1.5],
    [3, 3.25],
  ]);
});

test("the pen moves evenly though samples come in blocks, and stops where they do", () => {
  const store = new WaveStore();
  const pensS = Array.from({ length: 500 }, (_, frame) => {
    if (frame % 5 === 0) store.take(wave(frame / 25, 1, 2), 40 * frame);
    return store.advance(0.04).penS;
  });
  for (let frame = 200; frame < 500; frame++) expect(pensS[frame] - pensS[frame - 1]).toBeCloseTo(0.04, 2);
  expect(store.advance(60).penS).toBeCloseTo(20);
});

test("no figure outlives its second, a restart or a lost link", () => {
  const readings = new Readings();
  readings.take({ type: "hfv", t: 10.2, mean: 22 }, 0);
  readings.take(status(10.6, { mode: "hfv" }), 400);
  expect(readings.at(400).hfv.mean).toBe(22);
  for (const event of [{ type: "boot" }, { type: "gap", cause: "disconnected" }]) {
    readings.take(status(11.6, { mode: "hfv" }), 1400);
    expect(readings.at(1400).hfv).toBeNull();
    readings.take(event, 1500);
    expect(readings.at(1500)).toBeNull();
  }
});

test("only a breath during oscillation is a sigh", () => {
  const readings = new Readings();
  const [breath, oscillating] = [{ type: "breath" }, status(0, { mode: "hfv" })];
  const sighs = [status(0), breath, oscillating, breath, oscillating, status(0), oscillating].map((event) => {
    readings.take(event, 0);
    return Number(readings.at(0).hasSighs);
  });
  expect(sighs).toEqual([0, 0, 0, 1, 1, 0, 0]);
});

test("the trend breaks over a silence, and stays in order when the clock is set back", () => {
  const trend = new Trend();
  const add = (...timesS) => timesS.forEach((t) => trend.add({ status: status(t), hfv: null }, 1000 * t));
  add(0, 1, 3, 10, 11);
  expect(trend.points.map(({ followsBreak }) => Number(followsBreak))).toEqual([0, 0, 0, 1, 0]);
  add(10.5);
  expect(trend.points.map(({ wallMs }) => wallMs)).toEqual([0, 1000, 3000, 10000, 10500]);
});

test.each([6, 15, 60])("at %d a minute, the trend's EtCO2 is unbroken, and ends with the breaths", (rr) => {
  const [readings, trend] = [new Readings(), new Trend()];
  for (let t = 0; t < 90; t++) {
    const breaths = t <= 60 && t % (60 / rr) === 0 ? [{ type: "breath", t: t - 0.5 }] : [];
    for (const event of [...breaths, status(t, t < 81 ? { rr } : { etco2: null, rr: null })]) {
      readings.take(event, 1000 * t);
      trend.take(event, readings, 1000 * t, 1000 * t);
    }
    const drawnS = trend.shown.filter(({ etco2 }) => etco2 !== null).map(({ wallMs }) => wallMs / 1000);
    if (t > 60) expect(drawnS).toEqual([...Array(62).keys()]);
  }
});

test("a night's trend is thinned, and keeps its start, one second's alarm and one second's peak", () => {
  const trend = new Trend();
  for (let t = 0; t < 12 * 3600; t++) {
    const alarms = t === 5001 ? [{ id: "no-breath", priority: "high" }] : [];
    trend.add(
      { status: status(t, { alarms }), hfv: { mean: 22, max: t === 777 ? 60 : 32, min: 12 } },
      1000 * t,
    );
  }
  const { points } = trend;
  expect([points.length <= MAX_POINTS, points[0].fromMs, points.at(-1).wallMs]).toEqual([true, 0, 43199000]);
  const near = (timeS) => [{ wallMs: expect.closeTo(1000 * timeS, -5) }];
  expect(points.filter(({ priorities }) => priorities.length)).toMatchObject(near(5001));
  expect(points.filter(({ max }) => max === 60)).toMatchObject(near(777));
});

test("the trend's span holds the run, and the run fills at least half of it", () => {
  for (let runMin = 0.5; runMin < 5000; runMin *= 1.1) {
    expect(trendSpanMin(60000 * runMin)).toBeGreaterThanOrEqual(runMin);
    expect(trendSpanMin(60000 * runMin)).toBeLessThanOrEqual(2 * runMin);
  }
});

test("the page sounds the most urgent alarm that the pause does not cover, and lost data", () => {
  const call = new AlarmCall();
  const [high, medium] = [
    { id: "no-breath", priority: "high" },
    { id: "rate-low", priority: "medium" },
  ];
  const follow = (pausedS, ...alarms) => call.follow(status(0, { pausedS, alarms }), false);
  expect(call.follow(null, false)).toBeNull();
  expect([follow(0), follow(0, medium, high), follow(120, medium, high)]).toEqual([null, "high", null]);
  // An alarm that ends and comes back is a new one.
  expect([follow(119, high), follow(118, high, medium), follow(0, high)]).toEqual([null, "medium", "high"]);
  expect([call.follow(null, true), follow(60, high)]).toEqual(["high", "high"]);
});

test("the sweep holds a few breaths at any rate, and does not hunt", () => {
  for (let rr = 6; rr <= 150; rr++) {
    const spanS = followVentilation(15, status(0, { rr }));
    expect((spanS * rr) / 60).toBeGreaterThanOrEqual(3);
    expect((spanS * rr) / 60).toBeLessThanOrEqual(9);
    const nextS = followVentilation(spanS, status(0, { rr: rr + 1 }));
    expect(followVentilation(nextS, status(0, { rr }))).toBe(nextS);
  }
});

test("the scale is in round numbers of the unit, and clips nothing", () => {
  expect(co2Ticks(38, 1)).toEqual([0, 10, 20, 30, 40, 50]);
  expect(co2Ticks(38, 0.133322)).toEqual([0, 2, 4, 6, 8]);
  expect(co2Ticks(150, 1)).toEqual([0, 50, 100, 150, 200]);
});

test("an alarm of oscillation names no EtCO2, and an unknown one is still shown", () => {
  expect(alarmWords("etco2-high", true).join()).not.toMatch(/EtCO/);
  expect(alarmWords("constructor", false)[0]).toBe("constructor");
});
