// A lung of known dead space, from physics. A ventilator's pressure drives gas through a resistance into a
// compliance. The airway is a row of stirred cells, of which the first are the adapter and the rest the dead space. The sensor
// sees the gas that passes between the two. A leak escapes halfway along, and blood adds CO2 beyond the last.
const DEAD_CELLS = 40;
const PRESSURE_MMHG = 760;
export const PEEP_CMH2O = 5;

export const ADULT = { mlPerCmH2O: 50, tauS: 0.4, deadMl: 150, restMl: 2500, co2MlPerMin: 200 };
export const NEONATE = { mlPerCmH2O: 1.2, tauS: 0.1, deadMl: 5, restMl: 80, co2MlPerMin: 18 };

/** Pressure control, in cmH2O above the end-expiratory pressure, with a valve that takes a little time. */
export const pressureControl =
  (ratePerMin, inspiredShare, cmH2O, valveS = 0.04) =>
  (t) => {
    const periodS = 60 / ratePerMin;
    const ramp = (sinceS) => Math.max(0, Math.min(1, sinceS / valveS));
    return cmH2O * (ramp(t % periodS) - ramp((t % periodS) - inspiredShare * periodS));
  };

/** The pressure that drives a steady flow into a lung, until a valve with a lag of `valveS` lets it out. */
export const volumeControl = ({ mlPerCmH2O, tauS }, ratePerMin, inspiredS, tidalMl, valveS = 0.013) => {
  const cmH2OAt = (t) => ((tauS * (1 - Math.exp(-t / 0.013)) + t) * tidalMl) / inspiredS / mlPerCmH2O;
  return (t) => {
    const sinceS = t % (60 / ratePerMin);
    return cmH2OAt(Math.min(sinceS, inspiredS)) * Math.exp(Math.min(0, inspiredS - sinceS) / valveS);
  };
};

export const sinusoid = (hz, cmH2O) => (t) => (cmH2O * (1 - Math.cos(2 * Math.PI * hz * t))) / 2;

/**
 * The flow is positive inwards, as a ventilator has it. The truth is of the time after `leadS`. `ripple` is a heart or
 * a chest compression, as [Hz, mL]. `leak` is in mL/s for each cmH2O. With `isCpap`, the pressure is the patient's own
 * effort, and the airway's stays as it is.
 */
export function ventilate(lung, pressureAt, seconds, options = {}) {
  const { hz = 100, delayS = 0, lagS = 0, leadS = 8, ripple = [0, 0], leak = 0, adapterCells = 1 } = options;
  const stepS = 1 / 4000;
  const cellMl = lung.deadMl / DEAD_CELLS;
  const cells = new Float64Array(adapterCells + DEAD_CELLS);
  const tip = adapterCells + DEAD_CELLS / 2;
  const [flow, co2, pressure] = [[], [], []];
  const passed = { inMl: 0, outMl: 0, co2Ml: 0 };
  let [extraMl, alveolar, sensed] = [0, 0.05, 0];
  for (let i = 0; i < (leadS + seconds) / stepS; i++) {
    const cmH2O = pressureAt(i * stepS);
    const tidalMl = ((lung.mlPerCmH2O * cmH2O - extraMl) / lung.tauS) * stepS;
    const lungMl =
      tidalMl + Math.PI * ripple[0] * ripple[1] * Math.sin(2 * Math.PI * ripple[0] * i * stepS) * stepS;
    const airwayCmH2O = PEEP_CMH2O + (options.isCpap ? 0 : cmH2O);
    const leakMl = leak * airwayCmH2O * stepS;
    const tubeMl = lungMl + leakMl;
    const passing = cells[tubeMl > 0 ? adapterCells - 1 : adapterCells];
    sensed += (passing - sensed) * Math.min(1, stepS / lagS);
    let outer = 0;
    for (let k = 0; k < cells.length; k++) {
      const own = cells[k];
      const inner = k + 1 < cells.length ? cells[k + 1] : alveolar;
      const [fromOuter, fromInner] = [k <= tip ? tubeMl : lungMl, k < tip ? -tubeMl : -lungMl];
      cells[k] += (Math.max(0, fromOuter) * (outer - own) + Math.max(0, fromInner) * (inner - own)) / cellMl;
      outer = own;
    }
    const carriedMl = Math.max(0, lungMl) * (outer - alveolar) + (lung.co2MlPerMin / 60) * stepS;
    alveolar += carriedMl / (lung.restMl + extraMl);
    extraMl += tidalMl;
    flow.push(tubeMl / stepS);
    co2.push(sensed * PRESSURE_MMHG);
    pressure.push(airwayCmH2O);
    if (i * stepS < leadS) continue;
    passed.inMl += Math.max(0, tidalMl + leakMl);
    passed.outMl += Math.max(0, -tidalMl - leakMl);
    passed.co2Ml -= tubeMl * passing;
  }
  const sample = (values, lateS = 0) =>
    Array.from({ length: seconds * hz }, (_, i) => values[Math.round((leadS + i / hz - lateS) / stepS)]);
  return {
    wave: {
      hz,
      co2MmHg: sample(co2, delayS),
      flowLPerMin: sample(flow).map((mlPerS) => 0.06 * mlPerS),
      airwayPressureCmH2O: sample(pressure),
    },
    expiredMlPerMin: (60 * passed.outMl) / seconds,
    co2MlPerMin: (60 * passed.co2Ml) / seconds,
    leakPercent: 100 * (1 - passed.outMl / passed.inMl),
  };
}

/** Volume control at 10 a minute under chest compressions, with gas that moves as a plug: 40 mL clear the adapter. */
export function compressed({ perMin = 100, strokeMl = 32, hz = 50, delayS = 0 } = {}) {
  const ventilatorMl = (t) =>
    t < 1 ? 250 * (1 - Math.cos(Math.PI * t)) : t < 2.6 ? 500 : 500 * Math.exp((2.6 - t) / 0.6);
  const volumeMl = (t) =>
    ventilatorMl((t + 5) % 6) - (strokeMl / 2) * Math.cos((2 * Math.PI * perMin * t) / 60);
  const [flowLPerMin, co2MmHg] = [[], []];
  let [freshMl, sensed, co2Ml] = [0, 38, 0];
  for (let ms = -6000; ms < 48000; ms++) {
    const movedMl = Math.max(-2, volumeMl((ms + 12001) / 1000) - volumeMl((ms + 12000) / 1000));
    freshMl = Math.max(0, Math.min(190, freshMl + movedMl));
    const mmHg = freshMl > 40 ? 0 : 38;
    sensed += (mmHg - sensed) / 20;
    if (ms >= 0) co2Ml -= (movedMl * mmHg) / PRESSURE_MMHG;
    if (ms >= 0 && ms % (1000 / hz) === 0) flowLPerMin.push(60 * movedMl);
    const lateMs = ms + Math.round(1000 * delayS);
    if (lateMs >= 0 && lateMs < 48000 && lateMs % (1000 / hz) === 0) co2MmHg.push(sensed);
  }
  return {
    wave: { hz, flowLPerMin, co2MmHg },
    expiredMlPerMin: 5000,
    co2MlPerMin: co2Ml / 0.8,
    leakPercent: 0,
  };
}
