// One scenario's figures three ways: as the device gave them, as the analysis does, and from the lungs themselves.
import { analyze } from "../../../host/analysis/analyze";
import { known, mean, median } from "../../../host/signal/statistics";
import { Lungs } from "../../../sim/lungs/lungs";
import { SCENARIOS } from "../../../sim/scenarios";
import { rig } from "../../support/rig";
import { scratch } from "../files/scratch";
import { every, recordingOf } from "./waves";

/** Each lies within one stage of every scenario. */
const STEPS = [
  [4, 19],
  [24, 39],
];
const SETTLE_S = 3;

/** The manual's definition, on the gas itself at 1 kHz. */
export function truthOf(scenario, fromS, toS) {
  const lungs = new Lungs(scenario.stages);
  const gas = every(0, 0.001, 1000 * toS).map((t) => lungs.co2MmHg(t));
  const edge = (extreme) =>
    median(
      every(1000 * fromS, 1000, toS - fromS).map((ms) =>
        median([0, 400, 600].map((partMs) => extreme(...gas.slice(ms + partMs, ms + partMs + 400)))),
      ),
    );
  const [max, min] = [edge(Math.max), edge(Math.min)];
  const etco2 = median(lungs.breaths.filter(({ timeS }) => timeS > fromS).map(({ etco2MmHg }) => etco2MmHg));
  return { mean: mean(gas.slice(1000 * fromS)), max, min, swing: (max - min) / 2, etco2 };
}

export function analysisOf(device, marks = []) {
  const events = ["wave", "breath", "hfv", "status"].flatMap((type) => device.events(type));
  const config = { type: "config", t: 0, info: {}, settings: {}, calibration: {} };
  const recording = recordingOf({ values: [] }, [config, ...events, ...marks]);
  return analyze(scratch(recording), { settleS: SETTLE_S });
}

async function figuresOf(scenario, { afterS = 0, ...sensor }) {
  const device = await rig(scenario, sensor);
  device.runUntil(afterS + 40);
  const spans = STEPS.map((span) => span.map((t) => afterS + t));
  const marks = spans.flat().map((t) => ({ type: "mark", t, text: "" }));
  const { steps } = await analysisOf(device, marks);
  return spans.map(([markS, toS], i) => {
    const fromS = markS + SETTLE_S;
    // An `hfv` event comes just after its second.
    const shown = (type, field, lateS = type === "hfv" ? 0.5 : 0) =>
      known(
        device
          .events(type)
          .map((event) => (event.t > fromS + lateS && event.t <= toS + lateS ? event[field] : null)),
      );
    const [max, min] = [median(shown("hfv", "max")), median(shown("hfv", "min"))];
    return {
      truth: truthOf(SCENARIOS[scenario] ?? scenario, fromS, toS),
      analysis: steps[2 * i],
      device: {
        mean: mean(shown("hfv", "mean")),
        max,
        min,
        swing: (max - min) / 2,
        etco2: median(shown("breath", "etco2")),
        uncertainty: {
          etco2: median(shown("breath", "uncertainty")),
          hfv: median(shown("hfv", "uncertainty")),
        },
      },
    };
  });
}

function shownIn({ analysis, device }) {
  if (analysis.mean === null) return "nothing";
  return Number.isFinite(device.swing) ? "oscillation" : Number.isFinite(device.etco2) ? "breaths" : "mean";
}

/**
 * The device's own targets: EtCO2 within 2 mmHg or 5 %, and an oscillation's levels within 1 mmHg or 10 % of its swing.
 * The truth may lie as far off as the device's own uncertainty, where that is wider. `shows` is what each step must give:
 * an `oscillation`, `breaths`, a `mean` alone, or `nothing`.
 */
export async function expectAgreement(scenario, shows, options = {}) {
  const steps = await figuresOf(scenario, options);
  for (const { truth, analysis, device } of steps) {
    const misses = [];
    const check = (field, name, other, limit) => {
      if (!(Math.abs((analysis[field] ?? NaN) - other[field]) <= limit))
        misses.push(`${field}: ${analysis[field]}, ${name} ${other[field]}, limit ${limit}`);
    };
    const checkBoth = (field, limit, uncertainty) => {
      check(field, "device", device, limit);
      check(field, "truth", truth, Math.max(limit, uncertainty || 0));
    };
    const { etco2: ofBreaths, hfv: ofSeconds } = device.uncertainty;
    if (analysis.mean !== null)
      check("mean", "truth", truth, Math.max(1, 0.05 * truth.mean, ofSeconds || ofBreaths || 0));
    if (Number.isFinite(device.swing)) {
      checkBoth("mean", 1, ofSeconds);
      const limit = Math.max(1, 0.1 * truth.swing);
      checkBoth("swing", limit, ofSeconds);
      // The device and the analysis share the sensor's error, so they get no allowance for it against each other.
      for (const field of ["max", "min"]) {
        check(field, "device", device, 1);
        check(field, "truth", truth, Math.max(limit, ofSeconds || 0));
      }
    } else if (Number.isFinite(device.etco2)) {
      checkBoth("etco2", Math.max(2, 0.05 * truth.etco2), ofBreaths);
    } else {
      expect(analysis.etco2).toBeNull();
    }
    expect(misses).toEqual([]);
  }
  expect(steps.map(shownIn)).toEqual(shows);
  return steps;
}
