export const MINUTE_MS = 60_000;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;

/** A time far ahead is not recent either, since it is left from before the clock was set back. */
export const isRecent = (time: number, withinMs: number): boolean => Math.abs(Date.now() - time) < withinMs;
