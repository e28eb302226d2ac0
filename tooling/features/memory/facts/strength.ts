import { daysBetween, today } from '../../../core/text/dates.js';
import type { Usage } from '../../../core/vault/usage.js';

const HALF_LIFE_DAYS = 30;

/** What is left of 1 after the time since `day`. */
export function decay(day: string): number {
  return 0.5 ** (Math.max(0, daysBetween(day, today())) / HALF_LIFE_DAYS);
}

/** What is pinned, or the person's own word, does not decay. A new fact has strength 1. Each doubling of the days on which it was used adds 1. */
export function strengthOf(created: string, pinned: boolean, usage: Usage | undefined): number {
  const peak = 1 + Math.log2(1 + (usage?.days ?? 0));
  const fresh = usage && usage.last > created ? usage.last : created;
  return Number((pinned ? peak : peak * decay(fresh)).toPrecision(3));
}
