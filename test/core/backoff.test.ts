import { expect, test } from 'vitest';
import { backoffMs } from '../../tooling/core/backoff.js';

test('the wait doubles up to its limit', () => {
  const waits = [1, 2, 3, 4, 5000].map((failures) => backoffMs(failures, { firstMs: 100, maxMs: 500, jitter: 0 }));
  expect(waits).toEqual([100, 200, 400, 500, 500]);
});

test('chance shortens it by its share at most', () => {
  const waits = Array.from({ length: 200 }, () => backoffMs(1, { firstMs: 100, maxMs: 500, jitter: 0.25 }));
  expect(Math.min(...waits)).toBeGreaterThanOrEqual(75);
  expect(Math.max(...waits)).toBeLessThanOrEqual(100);
  expect(new Set(waits).size).toBeGreaterThan(1);
});
