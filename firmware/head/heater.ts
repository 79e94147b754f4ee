// Holds the head warm enough that its windows do not fog. The circuit's own cut-outs guard against overheating.
import { max, min } from "../../hal/maths";
import { HEAD_HOT, HEATER_FAILED, HEATER_STUCK } from "../bits";
import { HAS_HEATER } from "../options";
import { thermistorCelsius, thermistorFault } from "./thermistor";

export interface Head {
  /** The thermopiles', which follow the thermistor. NaN if not known. */
  celsius: number;
  /** The heater has yet to bring it to temperature. */
  isWarming: boolean;
  /** It is doing so from cold, or did too lately for the windows to have dried. */
  isCold: boolean;
  /** They are likely to be wet. */
  isWet: boolean;
  /** The source must go dark too. The first circuit 2 has no cut-out for that. */
  isOverheated: boolean;
  duty: number;
  fault: number;
}

const TARGET_C = 42;
const WARM_C = 41;
/** Windows that have been colder than this may have fogged. */
const FOGGING_C = 38;
const DRYING_S = 120;
// Gentle, since the thermopiles read each change of power as an offset.
const DUTY_PER_K = 0.3;
const DUTY_PER_K_S = 0.006;
/** In an incubator it needs far less power than it starts with. */
const OVERSHOT_DUTY_PER_K_S = 0.06;
const OVERSHOT_C = 42.6;
/** What holds the target in a room at 23 C. */
const USUAL_DUTY = 0.6;
/** The thermopiles' can is taken to follow the head this slowly. The trend is how far it lags. */
const CAN_LAG_S = 10;
/** A head settles at about its temperature and this many trends, which at full power is at least that. */
const SETTLING_TRENDS = 20;
const LEAST_HEATED_C = 37;
/** In cold air it may settle short of the target. */
const SETTLED_K = 0.05;
const LASTING_S = 20;
/** Warm air holds a head steady, but a cut-out that works against a stuck heater saws by this much. */
const SAWING_K = 0.12;
/** Between the heater's cut-out and the source's. */
const HOT_C = 43.7;
const OVERHEATED_C = 44.3;

const head: Head = {
  celsius: NaN,
  isWarming: false,
  isCold: false,
  isWet: false,
  isOverheated: false,
  duty: 0,
  fault: 0,
};
let integral = USUAL_DUTY;
let dryingS = 0;
let wetS = 0;
let settledS = 0;
let failingS = 0;
/** While the heater is off, the head has fallen (1), and then risen (2). */
let sawing = 0;

function regulate(celsius: number): number {
  const wanted = integral + DUTY_PER_K * (TARGET_C - celsius);
  if (wanted > 0 && wanted < 1)
    integral += (celsius > OVERSHOT_C ? OVERSHOT_DUTY_PER_K_S : DUTY_PER_K_S) * (TARGET_C - celsius);
  return max(0, min(1, wanted));
}

function heat(celsius: number, trendK: number): void {
  const isFull = head.duty === 1;
  settledS = isFull && trendK < SETTLED_K ? settledS + 1 : 0;
  // It stays failed, and off, since a heater that has come loose would only heat itself.
  if (failingS <= LASTING_S)
    failingS = isFull && celsius + SETTLING_TRENDS * trendK < LEAST_HEATED_C ? failingS + 1 : 0;
  if (head.duty || !(celsius > OVERSHOT_C)) sawing = 0;
  else if (sawing < 2 && (sawing ? trendK : -trendK) > SAWING_K) sawing++;
  head.fault = head.fault || (failingS > LASTING_S ? HEATER_FAILED : sawing > 1 ? HEATER_STUCK : 0);
  head.duty = head.fault & ~HEATER_STUCK ? 0 : regulate(celsius);
  head.isWarming = celsius < WARM_C && settledS < LASTING_S && !head.fault;
  dryingS = head.isWarming && (dryingS === DRYING_S || celsius < FOGGING_C) ? DRYING_S : max(0, dryingS - 1);
  head.isCold = dryingS > 0;
  wetS = head.isWarming && celsius < FOGGING_C ? DRYING_S / 2 : wetS - 1;
  head.isWet = wetS > 0;
}

export function currentHead(): Head {
  return head;
}

/** Once a second. */
export function regulateHead(counts: number): void {
  const hotC = head.fault & HEAD_HOT ? HOT_C - 0.3 : HOT_C;
  const fault = thermistorFault(counts);
  const celsius = fault ? NaN : thermistorCelsius(counts);
  const trendK = celsius - head.celsius || 0;
  head.celsius = celsius - trendK * (1 - 1 / CAN_LAG_S);
  head.fault = head.celsius > hotC ? HEAD_HOT : fault;
  head.isOverheated = head.celsius > OVERHEATED_C;
  if (HAS_HEATER) heat(celsius, trendK);
}
