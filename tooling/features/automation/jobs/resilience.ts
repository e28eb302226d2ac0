import { type CircuitBreakerPolicy, ConsecutiveBreaker, circuitBreaker, handleAll } from 'cockatiel';

export const COOL_DOWN_MS = 30_000;
const TRIPS_AT = 5;

/** One breaker for each thing that jobs depend on, such as a host. After five failures in a row it is left alone for a while. */
export class Breakers {
  private readonly byKey = new Map<string, CircuitBreakerPolicy>();

  /** Throws an error that `isBrokenCircuitError` knows, while the breaker is open. */
  through<T>(key: string, work: () => Promise<T>): Promise<T> {
    const breaker =
      this.byKey.get(key) ??
      circuitBreaker(handleAll, { halfOpenAfter: COOL_DOWN_MS, breaker: new ConsecutiveBreaker(TRIPS_AT) });
    this.byKey.set(key, breaker);
    return breaker.execute(work);
  }
}
