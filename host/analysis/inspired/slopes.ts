// Step 1 of the inspired-CO2 procedure: count the breaths, then place their steep slopes.
import { withRoom } from "../../signal/statistics";
import { gaussianMean, movingMean, sumInto, swingOf } from "../signal";

/** The procedure's window is 2 s, five deviations wide, for a breath of 5 s. */
const SIGMA_PER_BREATH = 2 / 5 / 5;
/** The mean is a moving one, so that the baseline and the peaks may drift. */
const MEAN_REACH_BREATHS = 3;
/** In a pause the trace lies on that mean, so a crossing has to go on by this share of the swing. */
const LEAST_EXCURSION = 0.04;
const PLACES_TRIED = 40;

interface Slope {
  /** The first sample after the change. */
  index: number;
  isRising: boolean;
}

function zeroCrossings(values: Float64Array, breathSamples: number, rooms: Float64Array[]): Slope[] {
  const levels = movingMean(values, Math.round(MEAN_REACH_BREATHS * breathSamples), rooms[0]);
  const smooth = gaussianMean(values, SIGMA_PER_BREATH * breathSamples, rooms[1]);
  const least = LEAST_EXCURSION * swingOf(smooth);
  const crossings: Slope[] = [];
  // Smoothing hides a slope at the very start, which the first sample still shows.
  let wasHigh = values[0] > levels[0];
  let crossedAt = 2;
  for (let i = 2; i < smooth.length; i++) {
    const beyond = (wasHigh ? -1 : 1) * (smooth[i] - levels[i]);
    if (beyond <= 0) crossedAt = i + 1;
    if (beyond <= least) continue;
    wasHigh = !wasHigh;
    crossings.push({ index: crossedAt, isRising: wasHigh });
    crossedAt = i + 1;
  }
  return crossings;
}

/** Lends several arrays of one length: new ones for each window would keep the garbage collector busy. */
const withRooms = <T>(count: number, length: number, use: (rooms: Float64Array[]) => T): T =>
  count === 0
    ? use([])
    : withRoom(length, (room) =>
        withRooms(count - 1, length, (rest) => use([room.subarray(0, length), ...rest])),
      );

export function findSlopes(values: Float64Array, breathSamples: number): Slope[] {
  const crossings = withRooms(2, values.length, (rooms) => zeroCrossings(values, breathSamples, rooms));
  return withRoom(values.length + 1, (sums) =>
    withRooms(4, 2 + PLACES_TRIED * crossings.length, (rooms) =>
      placed(crossings, sumInto(sums, values), values.length, rooms),
    ),
  );
}

/**
 * Moves the crossings to the change points that fit the trace best with level pieces, by dynamic programming. The count
 * fixes the contrast's penalty. Each point is sought between the midpoints to the crossings on either side
 * of its own, so that the cost is in proportion to the length.
 */
function placed(crossings: Slope[], sums: Float64Array, length: number, rooms: Float64Array[]): Slope[] {
  // Each place tried ends the best path to it. Its score is the sum over its pieces of (their sum)^2 / length, and the
  // highest leaves the least squared error.
  const [places, previous, scores, totals] = rooms;
  for (const room of rooms) room[0] = 0;
  let first = 0;
  let end = 1;
  let count = 1;
  for (let k = 0; k <= crossings.length; k++) {
    const isEnd = k === crossings.length;
    const index = isEnd ? length : crossings[k].index;
    const from = isEnd ? index : Math.floor(((crossings[k - 1]?.index ?? 0) + index) / 2) + 1;
    const to = Math.floor((index + (crossings[k + 1]?.index ?? length)) / 2);
    const stride = Math.ceil((to - from + 1) / PLACES_TRIED);
    for (let place = from + ((index - from) % stride); place <= to; place += stride) {
      const sum = sums[place];
      let best = -Infinity;
      let bestPath = 0;
      for (let path = first; path < end; path++) {
        const piece = sum - totals[path];
        const score = scores[path] + (piece * piece) / (place - places[path]);
        if (score > best) {
          best = score;
          bestPath = path;
        }
      }
      places[count] = place;
      totals[count] = sum;
      previous[count] = bestPath;
      scores[count++] = best;
    }
    first = end;
    end = count;
  }

  let path = previous[count - 1];
  for (let k = crossings.length - 1; k >= 0 && path > 0; k--, path = previous[path])
    crossings[k].index = places[path];
  return crossings;
}
