// A head that is switched on cold in saturated gas, where the firmware's own corrections are at their largest.
import { SCENARIOS, adjust } from "../../sim/scenarios";
import { rig } from "./rig";

/** The ventilation stops at `fromS`, and leaves still gas. Gives what the device made of the time since. */
export async function apnoeaIn(name, specimen, fromS, levelMmHg, seconds) {
  const scenario = SCENARIOS[name];
  const stages = [scenario.stages[0], { fromS, pattern: { kind: "still", levelMmHg, tauS: 0.04 } }];
  const device = await rig({ ...scenario, stages }, { specimen });
  device.runUntil(seconds);
  const waves = device.events("wave").filter(({ t }) => t > fromS + 5);
  // Over 0.6 s, which takes out most of the noise. It is NaN where any of that is blank.
  const meanFrom = (at) => {
    const samples = [0, 1, 2].flatMap((step) => waves[at + step]?.co2 ?? null);
    return samples.reduce((sum, mmHg) => sum + (mmHg ?? NaN), 0) / samples.length;
  };
  return {
    alarms: device.events("alarm").map(({ id, active, t }) => ({ id, active, afterS: t - fromS })),
    /** How far the wave moved across each blink. */
    stepsMmHg: waves
      .flatMap(({ blink }, at) => (blink && !waves[at - 1]?.blink ? meanFrom(at + 3) - meanFrom(at - 3) : []))
      .filter(Number.isFinite)
      .map(Math.abs),
  };
}

export function expectAlarmHolds({ alarms }) {
  const changes = alarms.filter(({ id }) => id === "no-breath");
  expect(changes).toMatchObject([{ active: true }]);
  expect(alarms.filter(({ id, afterS }) => id === "rate-low" && afterS > 30)).toEqual([]);
  expect(changes[0].afterS).toBeLessThan(23);
}

export async function alarmsFromCold(specimen, levelMmHg, conditions, seconds) {
  const device = await rig({ ...adjust(SCENARIOS.neonate, { levelMmHg }), conditions }, { specimen });
  device.runUntil(seconds);
  return device.events("alarm");
}
