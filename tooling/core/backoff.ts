export interface Backoff {
  /** The wait after the first failure. It doubles with each further one. */
  firstMs: number;
  maxMs: number;
  /** The share of the wait that is left to chance, so that several who failed together do not try again together. */
  jitter: number;
}

/** How long to wait after so many failures in a row. */
export function backoffMs(failures: number, { firstMs, maxMs, jitter }: Backoff): number {
  return Math.min(maxMs, firstMs * 2 ** (failures - 1)) * (1 - jitter * Math.random());
}
