// Seeded capnograms of the kinds that mislead a breath detector, each with its truth.
import { dropouts, humps, wander } from "../../sim/lungs/artefacts";
import { Lungs } from "../../sim/lungs/lungs";
import { ADULT_LUNG, TERM_LUNG } from "../../sim/lungs/patients";
import { gaussianSource } from "../../sim/random";

const ventilator = (ratePerMin, pressureCmH2O = 12, share = 0.33) => ({
  ratePerMin,
  pressureCmH2O,
  inspirationS: Math.min(1.2, (share * 60) / ratePerMin),
});

function breathing(ratePerMin, levelMmHg, changes = {}) {
  const tauS = Math.min(0.15, 2.7 / ratePerMin);
  const shape = { inspiredMmHg: 0.3, expiryRatio: 2, tauExS: tauS, tauInS: tauS, slope: 0.03 };
  return { kind: "breathing", ratePerMin, levelMmHg, ...shape, ...changes };
}

/** Straight lines through these shares of the EtCO2, at equal steps of the expiration. */
const through = (corners) => (progress) => {
  const place = progress * (corners.length - 1);
  const at = Math.min(Math.floor(place), corners.length - 2);
  return corners[at] + (corners[at + 1] - corners[at]) * (place - at);
};

const still = (levelMmHg, tauS = 0.04) => ({ kind: "still", levelMmHg, tauS });

const steady = (pattern, rest = {}) => ({ stages: [{ fromS: 0, pattern, ...rest }] });

/** Breaths for 10 s or so, and then gas that moves as `mmHgAt` has it, given the seconds since and the EtCO2. */
function apnoea(pick, mmHgAt) {
  const [ratePerMin, levelMmHg] = [pick(12, 50), pick(30, 50)];
  const stopS = (Math.ceil(ratePerMin / 6) * 60) / ratePerMin;
  const artefact = (_, timeS) => mmHgAt(timeS, levelMmHg);
  return {
    stages: [
      { fromS: 0, pattern: breathing(ratePerMin, levelMmHg) },
      { fromS: stopS, pattern: still(0.3), artefact },
    ],
    apnoeaS: stopS,
  };
}

/** Each takes a function that picks a number between two. `apnoeaS` is when the last inspiration is over. */
export const KINDS = {
  "apnoea on a wandering level"(pick) {
    const [ratePerMin, levelMmHg] = [pick(10, 50), pick(35, 60)];
    const stopS = (Math.ceil(ratePerMin / 4) * 60) / ratePerMin;
    const lasting = (mmHg, seconds) => ({ ...still(mmHg, seconds / 6), seconds });
    const inspirationS = 20 / ratePerMin;
    const ripple = { hz: pick(1, 2.8), swingMmHg: pick(1, 4) };
    const artefact = wander(pick(2, 6), pick(0.1, 0.25) * levelMmHg, pick(6, 18));
    return {
      stages: [
        { fromS: 0, pattern: breathing(ratePerMin, levelMmHg) },
        { fromS: stopS, pattern: lasting(0.3, inspirationS) },
        { fromS: stopS + inspirationS, pattern: lasting(pick(0.45, 0.7) * levelMmHg, 1), ripple, artefact },
      ],
      apnoeaS: stopS + inspirationS,
    };
  },
  "apnoea with a large heartbeat"(pick) {
    const lung = { ...TERM_LUNG, heart: { hz: pick(1.5, 3.2), strokeMl: pick(0.4, 2) } };
    const breaths = ventilator(pick(25, 65));
    const periodS = 60 / breaths.ratePerMin;
    const stopS = Math.ceil(15 / periodS) * periodS;
    return {
      stages: [
        { fromS: 0, pattern: { ...lung, ventilator: breaths } },
        { fromS: stopS - 0.1, pattern: lung },
      ],
      apnoeaS: stopS - periodS + breaths.inspirationS,
    };
  },
  "apnoea with ripples that reach the baseline"(pick) {
    const swingMmHg = pick(3, 11);
    const pattern = { kind: "still", levelMmHg: pick(1, 1.5) * swingMmHg, tauS: 0.1 };
    const ratePerMin = pick(12, 50);
    const stopS = (Math.ceil(ratePerMin / 4) * 60) / ratePerMin;
    return {
      stages: [
        { fromS: 0, pattern: breathing(ratePerMin, pick(40, 55)) },
        { fromS: stopS, pattern, ripple: { hz: pick(1, 3.5), swingMmHg } },
      ],
      apnoeaS: stopS,
    };
  },
  "apnoea with lone, low humps"(pick) {
    const [ratePerMin, heightMmHg, everyS, widthS] = [
      pick(12, 50),
      pick(6, 19),
      pick(14, 26),
      pick(0.4, 1.2),
    ];
    const stopS = (Math.ceil(ratePerMin / 6) * 60) / ratePerMin;
    const artefact = (mmHg, timeS) =>
      mmHg + heightMmHg * Math.exp(-((((timeS % everyS) - everyS + 3) / widthS) ** 2));
    return {
      stages: [
        { fromS: 0, pattern: breathing(ratePerMin, pick(35, 60)) },
        {
          fromS: stopS,
          pattern: still(pick(1, 3)),
          ripple: { hz: pick(1, 2.5), swingMmHg: pick(0, 1) },
          artefact,
        },
      ],
      apnoeaS: stopS,
    };
  },
  "humps in the pause": (pick) =>
    steady(
      breathing(pick(7, 20), pick(35, 60), {
        expiryRatio: 4,
        distort: humps(pick(0.16, 0.35), pick(0.4, 0.62)),
      }),
    ),
  "a hump before any fresh gas has settled"(pick) {
    const [dip, hump] = [pick(0.13, 0.3), pick(0.4, 0.62)];
    const distort = through([1, 1, 1, 1, 1, dip, hump]);
    return steady(breathing(pick(8, 20), pick(35, 60), { expiryRatio: pick(2, 3), distort }));
  },
  "a leaking tube": (pick) =>
    steady({
      ...TERM_LUNG,
      mechanics: { ...TERM_LUNG.mechanics, leakMlPerSPerCmH2O: pick(0.1, 1) },
      ventilator: ventilator(pick(30, 80), pick(10, 16)),
      heart: { hz: pick(2, 3), strokeMl: pick(0, 0.3) },
    }),
  "chest compressions": (pick) =>
    steady({
      ...ADULT_LUNG,
      venousMmHg: pick(20, 50),
      ventilator: ventilator(pick(6, 20), 12, 0.25),
      heart: { hz: pick(90, 140) / 60, strokeMl: pick(15, 60) },
    }),
  "chest compressions on the whole plateau"(pick) {
    const [ratePerMin, hz, depth] = [pick(6, 20), pick(90, 140) / 60, pick(0.3, 0.9)];
    const artefact = (mmHg, timeS) => mmHg * (1 - depth * Math.sin(Math.PI * hz * timeS) ** 2);
    const pattern = breathing(ratePerMin, pick(15, 45), { expiryRatio: 50 / ratePerMin - 1, slope: 0 });
    return steady(pattern, { artefact });
  },
  "a slow plateau that sags"(pick) {
    const [ratePerMin, sag] = [pick(3.5, 12), pick(0, 0.25)];
    const shape = { expiryRatio: 45 / ratePerMin, slope: 0, distort: (progress) => 1 - sag * progress };
    return { ...steady(breathing(ratePerMin, pick(25, 60), shape)), isTimed: true };
  },
  dropouts: (pick) =>
    steady(breathing(pick(10, 70), pick(25, 60), { inspiredMmHg: pick(0, 4) }), {
      artefact: dropouts(pick(0.01, 0.05), pick(1.5, 5)),
    }),
  spikes(pick) {
    const [gate, spikeMmHg] = [dropouts(pick(0.01, 0.05), pick(1.5, 5)), pick(5, 40)];
    return steady(breathing(pick(10, 70), pick(25, 60)), {
      artefact: (mmHg, timeS) => mmHg + spikeMmHg * (1 - gate(1, timeS)),
    });
  },
  "small breaths between large ones": (pick) =>
    steady({
      ...TERM_LUNG,
      ventilator: { ratePerMin: pick(12, 25), inspirationS: 0.35, pressureCmH2O: 10, synchronised: true },
      effort: { ratePerMin: pick(50, 75), inspirationS: 0.35, pressureCmH2O: pick(4.5, 8) },
    }),
  "heavy rebreathing"(pick) {
    const inspiredMmHg = pick(10, 35);
    return {
      stages: [
        { fromS: 0, pattern: { kind: "still", levelMmHg: inspiredMmHg, tauS: 1e-6 } },
        { fromS: 0.1, pattern: breathing(pick(8, 80), inspiredMmHg + pick(15, 35), { inspiredMmHg }) },
      ],
    };
  },
  "sudden fast breathing"(pick) {
    const slow = ventilator(pick(12, 40));
    return {
      stages: [
        { fromS: 0, pattern: { ...TERM_LUNG, ventilator: slow } },
        {
          fromS: (Math.ceil(slow.ratePerMin / 4) * 60) / slow.ratePerMin,
          pattern: { ...TERM_LUNG, ventilator: ventilator(pick(80, 150), pick(8, 14), 0.45) },
        },
      ],
    };
  },
};

/** As they are by hand: uneven in pace and depth, with troughs that often reach a third of the peak or less. */
export function realCompressions(pick) {
  const [ratePerMin, periodS, deepest] = [pick(6, 22), 60 / pick(95, 135), pick(0.7, 1)];
  const strokes = [];
  for (let fromS = 0; fromS < 61; fromS += strokes.at(-1).lengthS)
    strokes.push({
      fromS,
      lengthS: periodS * pick(0.75, 1.3),
      depth: pick(0.35, deepest),
      power: pick(1, 3),
    });
  const artefact = (mmHg, timeS) => {
    const { fromS, lengthS, depth, power } = strokes.findLast((stroke) => stroke.fromS <= timeS);
    return mmHg * (1 - depth * Math.sin((Math.PI * (timeS - fromS)) / lengthS) ** power);
  };
  return steady(breathing(ratePerMin, pick(15, 60), { expiryRatio: 60 / ratePerMin / pick(0.8, 1.2) - 1 }), {
    artefact,
  });
}

/** An apnoea with low humps, or with dips in a held level, at the pace of slow breathing. */
export function regularHumps(pick) {
  const [ratePerMin, levelMmHg, everyS, widthS] = [pick(12, 60), pick(28, 55), pick(7, 20), pick(0.4, 1.5)];
  const isDip = pick(0, 1) < 0.5;
  const heldMmHg = isDip ? pick(0.5, 0.8) * levelMmHg : pick(0.3, 4);
  const heightMmHg = isDip ? -pick(0.1, 0.4) * heldMmHg : pick(3, 0.3 * levelMmHg);
  const stopS = (Math.ceil(ratePerMin / 6) * 60) / ratePerMin;
  const artefact = (mmHg, timeS) =>
    mmHg + heightMmHg * Math.exp(-((((timeS % everyS) - everyS / 2) / widthS) ** 2));
  const ripple = { hz: pick(1, 2.5), swingMmHg: pick(0, 1) };
  return {
    stages: [
      { fromS: 0, pattern: breathing(ratePerMin, levelMmHg) },
      { fromS: stopS, pattern: still(heldMmHg), ripple, artefact },
    ],
    apnoeaS: stopS,
  };
}

/** More apnoeas, whose swings may be reported as breaths but must not hold off the alarm. */
export const STIRRED_APNOEAS = {
  "regular humps or dips": regularHumps,
  "a wandering level": KINDS["apnoea on a wandering level"],
  "brief humps"(pick) {
    const [everyS, heightMmHg, widthS] = [pick(6, 15), pick(3, 14), pick(0.15, 0.4)];
    return apnoea(pick, (t) => 1 + heightMmHg * Math.exp(-((((t % everyS) - everyS / 2) / widthS) ** 2)));
  },
  "lone, flat humps"(pick) {
    const [everyS, share, widthS] = [pick(12, 25), pick(0.2, 0.45), pick(0.5, 2)];
    return apnoea(pick, (t, mmHg) => 0.3 + (Math.abs((t % everyS) - 7) < widthS / 2 ? share * mmHg : 0));
  },
  "a drift under small ripples"(pick) {
    const [heightMmHg, hz, rippleHz] = [pick(3, 10), pick(0.07, 0.16), pick(1, 2)];
    return apnoea(
      pick,
      (t) => 1 + heightMmHg * Math.sin(Math.PI * hz * t) ** 2 + 0.4 * Math.sin(2 * Math.PI * rippleHz * t),
    );
  },
  "a heart under 60 a minute"(pick) {
    const [hz, swingMmHg, share, ebbS] = [pick(0.7, 1), pick(0.5, 4), pick(0.3, 0.8), pick(10, 200)];
    return apnoea(
      pick,
      (t, mmHg) => share * mmHg * Math.exp(-t / ebbS) + swingMmHg * (1 + Math.sin(2 * Math.PI * hz * t)),
    );
  },
  "even chest compressions"(pick) {
    const [hz, depth] = [pick(100, 120) / 60, pick(0.2, 0.6)];
    return apnoea(pick, (t, mmHg) => mmHg * (1 - depth * Math.sin(Math.PI * hz * t) ** 2));
  },
};

/** Each compression draws fresh gas past the sensor, so that the plateau is cut by steep notches. */
export function deepCompressions(pick) {
  const [ratePerMin, periodS, depth] = [pick(8, 14), 60 / pick(100, 120), pick(0.8, 1)];
  const strokes = [];
  for (let fromS = 0; fromS < 61; fromS += periodS * pick(0.8, 1.2))
    strokes.push({ fromS, lengthS: periodS * pick(0.45, 0.8), share: Math.min(1, depth * pick(0.6, 1.25)) });
  const artefact = (mmHg, timeS) => {
    const { fromS, lengthS, share } = strokes.findLast((stroke) => stroke.fromS <= timeS);
    return mmHg * (1 - share * Math.sin(Math.PI * Math.min(1, (timeS - fromS) / lengthS)) ** 2);
  };
  return steady(breathing(ratePerMin, pick(20, 45), { expiryRatio: pick(2.5, 4.5) }), { artefact });
}

/** One breath after another, each with the changes that `shapeOf` gives for its number. */
function breathByBreath(ratePerMin, levelMmHg, shapeOf) {
  const stage = (_, at) => ({
    fromS: (at * 60) / ratePerMin,
    pattern: breathing(ratePerMin, levelMmHg, shapeOf(at)),
  });
  return { stages: Array.from({ length: Math.ceil(ratePerMin) }, stage) };
}

/** Breathing of which a few breaths may be lost. */
export const UNEVEN_KINDS = {
  "shallow breaths amid full ones"(pick) {
    const levelMmHg = pick(30, 50);
    return breathByBreath(pick(12, 30), levelMmHg, (at) =>
      at % 3 === 2 ? { inspiredMmHg: pick(0.15, 0.35) * levelMmHg } : {},
    );
  },
  "breaths that fade"(pick) {
    const [levelMmHg, leastMmHg] = [pick(30, 50), pick(3, 6)];
    return breathByBreath(pick(20, 50), levelMmHg, (at) => ({
      levelMmHg: leastMmHg + levelMmHg * 0.7 ** at,
    }));
  },
  "a sudden change"(pick) {
    const first = plainBreaths(pick);
    const fromS = (Math.ceil(first.ratePerMin / 2) * 60) / first.ratePerMin;
    return {
      stages: [
        { fromS: 0, pattern: first },
        { fromS, pattern: plainBreaths(pick) },
      ],
    };
  },
  "a risen baseline under slow breaths"(pick) {
    const [ratePerMin, levelMmHg] = [pick(6, 10), pick(35, 60)];
    const inspiredMmHg = levelMmHg - pick(8, 25);
    return breathByBreath(ratePerMin, levelMmHg, (at) => (at < 2 ? {} : { inspiredMmHg }));
  },
  "fast breaths that a slow sensor has rounded"(pick) {
    const ratePerMin = pick(55, 110);
    const shape = { expiryRatio: 1, tauExS: 9 / ratePerMin, tauInS: 9 / ratePerMin };
    return steady(breathing(ratePerMin, pick(35, 50), shape));
  },
  "uneven compressions": realCompressions,
  "deep compressions": deepCompressions,
};

/** Any plain, square breathing that a patient could change to. */
export function plainBreaths(pick) {
  const [ratePerMin, levelMmHg] = [pick(12, 100), pick(15, 75)];
  const inspiredMmHg = Math.min(levelMmHg - 7, Math.max(0.3, pick(-0.4, 1.2) * levelMmHg));
  const tauS = pick(1.5, 4.5) / ratePerMin;
  const shape = {
    inspiredMmHg,
    expiryRatio: pick(1, 2.5),
    tauExS: tauS,
    tauInS: tauS * pick(0.6, 1),
    slope: pick(0, 0.05),
  };
  return breathing(ratePerMin, levelMmHg, shape);
}

export function picker(seed) {
  const gaussian = gaussianSource(seed);
  return (low, high) => low + (high - low) * (Math.abs(1000 * gaussian()) % 1);
}

export const OSCILLATING_KINDS = {
  "in the flow lung"(pick) {
    const [hz, ratePerMin] = [pick(5, 15), pick(25, 70)];
    const effort = { ratePerMin, inspirationS: 22 / ratePerMin, pressureCmH2O: pick(1, 14) };
    return { ...steady({ ...TERM_LUNG, oscillator: { hz, strokeMl: pick(2, 6) }, effort }), hz };
  },
  "added to its breaths"(pick) {
    const [hz, swingMmHg] = [pick(6, 15), pick(4, 10)];
    const pattern = breathing(pick(25, 70), swingMmHg + pick(8, 35), { inspiredMmHg: swingMmHg });
    return { ...steady(pattern, { ripple: { hz, swingMmHg } }), hz };
  },
  "that shows only in exhaled gas"(pick) {
    const [hz, share] = [pick(5, 15), pick(0.08, 0.25)];
    const artefact = (mmHg, timeS) => mmHg * (1 + share * Math.sin(2 * Math.PI * hz * timeS));
    return { ...steady(breathing(pick(25, 70), pick(30, 50)), { artefact }), hz };
  },
};

/** A minute at 100 Hz, with the true breaths, and a noise for the sensor as a multiple of its usual one. */
export function capnogram(kind, seed) {
  const pick = picker(seed);
  const { stages, ...truth } = kind(pick);
  const lungs = new Lungs(stages);
  const co2MmHg = Float64Array.from({ length: 6000 }, (_, at) => lungs.co2MmHg((at + 0.01) / 100));
  return { ...truth, stages, co2MmHg, breaths: lungs.breaths, noise: pick(0.5, 1.5) };
}
