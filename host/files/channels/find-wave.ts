// A heading can mislead: a sleep study calls its held number EtCO2, and the wave Cap. Where the channel that the
// headings suggest does not move as breath does, the others that could be the CO2 are read too.
import { Failure } from "../../errors";
import { isTooSlow } from "../../signal/sampling";
import type { FileOptions, Warn } from "../options";
import { co2Candidates, isSlow, rivalsFor, saysAny } from "./choose";
import { isHeld, LEAST_NUMBER_MMHG, LEAST_SWING_MMHG, travelOf } from "./movement";
import { levelsOf } from "./plausibility";
import { readSamples, type Samples } from "./read-samples";
import { listChannels, nameOf, type Channel, type Source } from "./source";

/** Opens the file anew, since a source is read once. It gives nothing for a pipe. */
export type Reopen = <T>(use: (source: Source) => Promise<T>) => Promise<T | undefined>;

const MAX_RIVALS = 8;
/** Five breaths of 20 mmHg a minute travel this far. A held number moves by a few mmHg a breath. */
const BREATHING_MMHG_A_MINUTE = 200;
/** A channel is chosen over another only if it travels this many times as far. */
const CLEARLY = 4;

interface Trial {
  channel: Channel;
  samples: Samples;
  travel: number;
  notices: string[];
}

/** Without CO2 in its heading, a wave must also come down to fresh gas, which no blood pressure does. */
function isCapnogram({ channel, samples }: Trial): boolean {
  const { floor, peak } = levelsOf(samples.co2MmHg);
  return peak > 10 && floor > -10 && (saysAny(channel, "co2") || floor < peak / 4);
}

async function tryChannel(source: Source, channel: Channel, options: FileOptions): Promise<Trial | Failure> {
  const notices: string[] = [];
  try {
    const samples = await readSamples(source, options, (message) => notices.push(message), channel.index);
    // A number can travel as far as a wave, if the breaths are quick and uneven.
    const isNumber =
      saysAny(channel, "endTidal") && levelsOf(samples.co2MmHg).floor > LEAST_NUMBER_MMHG && isHeld(samples);
    return { channel, samples, travel: isNumber ? 0 : travelOf(samples), notices };
  } catch (error) {
    if (error instanceof Failure) return error;
    throw error;
  }
}

/** One row a second of a number that is held from breath to breath: a log of EtCO2, like a monitor's. */
function asLog(samples: Samples): Samples {
  const stride = Math.ceil(samples.origin.hz);
  const thin = (column: Float64Array): Float64Array => column.filter((_, i) => i % stride === 0);
  return { ...samples, timeS: thin(samples.timeS), co2MmHg: thin(samples.co2MmHg) };
}

export async function findWave(
  source: Source,
  reopen: Reopen,
  options: FileOptions,
  warn: Warn,
): Promise<Samples> {
  const { path } = source;
  const candidates = co2Candidates(source, options);
  const rivals =
    options.column === undefined ? rivalsFor(source, candidates).filter((each) => !isSlow(source, each)) : [];
  const tryAll = async (channels: Channel[]): Promise<Trial[]> => {
    const trials: Trial[] = [];
    for (const channel of channels.slice(0, MAX_RIVALS)) {
      const trial = await reopen((again) => tryChannel(again, channel, options));
      if (trial && !(trial instanceof Failure)) trials.push(trial);
    }
    return trials;
  };
  const tell = ({ notices, samples }: Trial): Samples => (notices.forEach((each) => warn(each)), samples);
  const clearWave = (trials: Trial[]): Samples | undefined => {
    const [best, next] = trials.toSorted((a, b) => b.travel - a.travel);
    const least = CLEARLY * Math.max(next?.travel ?? 0, LEAST_SWING_MMHG);
    if (!(best?.travel > least && isCapnogram(best))) return undefined;
    warn(
      `${path}: ${nameOf(best.channel)} was taken for the CO2, as it alone moves like breath. If not, give --column.`,
    );
    return tell(best);
  };

  if (candidates.length !== 1) {
    const trials = await tryAll(candidates);
    // One that could not be read may be the CO2, unless another's name hints at it.
    const isFair = trials.length === candidates.length;
    const wave = clearWave(trials.filter(({ channel }) => isFair || saysAny(channel, "cap")));
    // The question that this raises names them all.
    return wave ?? readSamples(source, options, warn);
  }
  const isNamedNumber = saysAny(candidates[0], "endTidal");
  const isElsewhere = !isNamedNumber && saysAny(candidates[0], "notAirway");
  const first = await tryChannel(source, candidates[0], options);
  if (first instanceof Failure) {
    const wave = isNamedNumber && clearWave(await tryAll(rivals));
    if (wave) return wave;
    throw first;
  }
  if (first.travel > BREATHING_MMHG_A_MINUTE) return tell(first);
  const others = (await tryAll(rivals)).filter(isCapnogram);
  const wave = others.some(({ travel }) => travel > first.travel) && clearWave([first, ...others]);
  if (wave) return wave;

  const samples = tell(first);
  if (isTooSlow(samples.timeS)) return samples;
  // A wave in an apnoea is as still, but rests near zero.
  const { middle, peak } = levelsOf(samples.co2MmHg);
  const isRaised = middle > Math.max(10, 0.6 * peak);
  const isNumber = (isRaised && isNamedNumber) || isHeld(samples);
  if (isNumber && options.isReference && !isElsewhere) {
    if (!isNamedNumber)
      warn(
        `${path}: ${nameOf(first.channel)} was read as a log of EtCO2, since it looks like a held number.`,
      );
    return asLog(samples);
  }
  if (isNumber || (isRaised && isElsewhere)) {
    const what = isElsewhere
      ? "is not the airway's wave, by its name and its samples"
      : "looks like a number that is held from breath to breath, and no wave";
    const advice = rivals.length > 0 ? ` Choose the wave with --column from ${listChannels(rivals)}.` : "";
    warn(`${path}: ${nameOf(first.channel)} ${what}.${advice}`);
  }
  return samples;
}
