type Values = ArrayLike<number> & Iterable<number>;

/** NaN for no values, as for everything here that has no answer. `rounded` turns that into null. */
export function mean(values: Values): number {
  return meanIn(values, 0, values.length);
}

/** Of the values from one index up to another, without the cost of a view. */
export function meanIn(values: Values, from: number, to: number): number {
  let sum = 0;
  for (let i = from; i < to; i++) sum += values[i];
  return to > from ? sum / (to - from) : NaN;
}

export function dot(a: Values, b: Values): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export function standardDeviation(values: Values): number {
  const centre = mean(values);
  let sum = 0;
  for (const value of values) sum += (value - centre) ** 2;
  return values.length > 1 ? Math.sqrt(sum / (values.length - 1)) : NaN;
}

/** Hoare's selection: moves the value of this rank to its place, with none larger before it and none smaller after. */
function select(values: Float64Array, count: number, rank: number): void {
  let low = 0;
  let high = count - 1;
  for (let rounds = 0; low < high; rounds++) {
    // A regular wave can defeat any simple choice of pivot.
    if (rounds === 64) return void values.subarray(low, high + 1).sort();
    const pivot = values[rank];
    let i = low;
    let k = high;
    while (i <= k) {
      while (values[i] < pivot) i++;
      while (values[k] > pivot) k--;
      if (i > k) break;
      const held = values[i];
      values[i++] = values[k];
      values[k--] = held;
    }
    if (k < rank) low = i;
    if (rank < i) high = k;
  }
}

/** Moves the numbers to the front, and counts them. */
function dropNaNs(values: Float64Array, length: number): number {
  let count = 0;
  for (let i = 0; i < length; i++) if (!Number.isNaN(values[i])) values[count++] = values[i];
  return count;
}

function lowestOf(values: Float64Array, from: number, to: number): number {
  let lowest = Infinity;
  for (let i = from; i < to; i++) if (values[i] < lowest) lowest = values[i];
  return lowest;
}

/** Each breath takes several working arrays, and a new one would cost more than its use. */
const ROOM = 16384;
const freeRooms: Float64Array[] = [];

/** Lends an array of at least that length, which nothing else gets until `use` has returned. */
export function withRoom<T>(length: number, use: (room: Float64Array) => T): T {
  if (length > ROOM) return use(new Float64Array(length));
  const room = freeRooms.pop() ?? new Float64Array(ROOM);
  const result = use(room);
  freeRooms.push(room);
  return result;
}

/** NaNs count as the highest values. */
export const quantile = (values: Values, fraction: number): number =>
  withRoom(values.length, (copy) => {
    copy.set(values);
    return quantileIn(copy, values.length, fraction);
  });

/** Of the first values, which it reorders. It has no loop of its own, since Node 20 then deoptimises it at every call. */
export function quantileIn(copy: Float64Array, length: number, fraction: number): number {
  const count = dropNaNs(copy, length);
  const place = (length - 1) * fraction;
  const rank = Math.floor(place);
  if (!(rank >= 0 && place <= count - 1)) return NaN;
  select(copy, count, rank);
  const below = copy[rank];
  return place > rank ? below + (lowestOf(copy, rank + 1, count) - below) * (place - rank) : below;
}

export const median = (values: Values): number => quantile(values, 0.5);

export function known(values: (number | null | undefined)[]): number[] {
  return values.filter((value): value is number => Number.isFinite(value));
}

const POWERS_OF_TEN = [1, 10, 100, 1000];

export function rounded(value: number | null | undefined, decimals: number): number | null {
  if (typeof value !== "number" || !Number.isFinite(value)) return null;
  const scale = POWERS_OF_TEN[decimals] ?? 10 ** decimals;
  // Adding zero turns -0 into 0.
  return Math.round(value * scale) / scale + 0;
}

export interface Line {
  /** The value at an index of the array that was fitted. */
  at(index: number): number;
  /** Change a sample. */
  slope: number;
  slopeError: number;
}

/** The least-squares line through the samples from `first` to `last`. It needs three. */
export function fitLine(values: Float64Array, first: number, last: number): Line {
  const count = last - first + 1;
  const middle = (first + last) / 2;
  const level = count >= 3 ? meanIn(values, first, last + 1) : NaN;
  const spread = (count * (count * count - 1)) / 12;
  let product = 0;
  let squares = 0;
  for (let i = first; i <= last; i++) {
    product += (i - middle) * (values[i] - level);
    squares += (values[i] - level) ** 2;
  }
  const slope = count >= 3 ? product / spread : NaN;
  return {
    at: (index) => level + slope * (index - middle),
    slope,
    slopeError: Math.sqrt(Math.max(0, squares - slope * product) / (count - 2) / spread),
  };
}

/** The first index at which a test that is false, then true, holds. `length` if it never does. */
export function firstIndex(length: number, test: (index: number) => boolean): number {
  let low = 0;
  let high = length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Places from 0 to 1, by steps of the golden ratio. An even stride could fall into step with the breaths. */
export const spreadPlace = (index: number): number => (index * 0.6180339887) % 1;

/** Chooses a share of the indexes. */
export const isSpreadOver = (index: number, share: number): boolean => spreadPlace(index) < share;
