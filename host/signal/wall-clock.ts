// The time of day that goes with a file's seconds.

export interface WallClock {
  /** Unix time, in ms, of the file's second 0. */
  zeroMs: number;
  /** How far the times of day are ahead of UTC. One offset serves a whole file, so that they never jump. */
  utcOffsetMin: number;
  /** False for a table that gives times of day alone. */
  hasDate: boolean;
}

/** In this computer's time zone, as it was at the file's second `startS`. */
export function wallClock(zeroMs: number, startS: number, hasDate = true): WallClock {
  const utcOffsetMin = 0 - new Date(zeroMs + 1000 * startS).getTimezoneOffset();
  return { zeroMs: Math.round(zeroMs), utcOffsetMin, hasDate };
}

/** Such as 2026-03-01 14:05:07.250, which a spreadsheet reads as a time. */
export function clockText({ zeroMs, utcOffsetMin, hasDate }: WallClock, timeS: number): string {
  const shifted = new Date(Math.round(zeroMs + 60000 * utcOffsetMin + 1000 * timeS));
  return shifted
    .toISOString()
    .slice(hasDate ? 0 : 11, 23)
    .replace("T", " ");
}

/** Such as 14:05:07. */
export const timeOfDay = (clock: WallClock, timeS: number): string => clockText(clock, timeS).slice(-12, -4);

/** Such as 2026-03-01 14:05:07, here and now. */
export const localTime = (): string => clockText(wallClock(Date.now(), 0), 0).slice(0, -4);
