import { onTestFinished, vi } from 'vitest';

/** Sets the date for this process until the test ends. Timers keep running. */
export function travelTo(time) {
  vi.useFakeTimers({ toFake: ['Date'], now: new Date(time) });
  onTestFinished(() => vi.useRealTimers());
}
