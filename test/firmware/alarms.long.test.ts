import { SCENARIOS } from "../../sim/scenarios";
import { sweepAlarms } from "../support/alarms";
import { rig } from "../support/rig";

sweepAlarms({
  ratesPerMin: [21, 37, 45, 53, 71, 97],
  phasesS: [0, 0.23, 0.45, 0.61, 0.88, 1.1],
  ripplesHz: [1, 1.5, 2, 2.5, 3, 3.5],
  swingsMmHg: [1, 2.5, 4],
  steadyS: 150,
  connectStepS: 0.07,
});

test("an offset that outgrew the light while no blink could measure it leaves no lasting doubt", async () => {
  const { conditions, stages } = SCENARIOS["thermal-offset"];
  const high = { fromS: 720, pattern: { ...stages[0].pattern, levelMmHg: 80 } };
  const faults = [{ name: "switch-stuck-on", fromS: 5, toS: 650 }];
  const device = await rig({ about: "", conditions, stages: [stages[0], high] }, { specimen: 1003, faults });
  device.runUntil(740);
  const { alarms, etco2 } = device.events("status").at(-1);
  expect(alarms.map(({ id }) => id)).toContain("etco2-high");
  expect(Math.abs(etco2 - 80)).toBeLessThan(8);
});
