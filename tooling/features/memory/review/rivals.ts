// Pairs of statements on one subject that may contradict each other. Both are believed until the person settles it.
import * as z from 'zod';
import { addTo } from '../../../core/collections.js';
import { sha256 } from '../../../core/hash.js';
import { DeviceState } from '../../../core/vault/device-state.js';
import type { DiskPath } from '../../../core/vault/paths.js';
import { relationOf } from '../facts/reversal.js';
import type { StoredFact } from '../facts/store.js';
import { subjectOf } from '../facts/subject.js';
import { meet } from '../facts/succession.js';

export interface Rivals {
  id: string;
  later: StoredFact;
  earlier: StoredFact;
}

/** A word that so many statements have is no subject. */
const COMMON = 50;

/** The pairs of which the person has said that both hold. */
export const settledPairs = (root: DiskPath): DeviceState<boolean> => new DeviceState(root, 'pair', z.boolean());

export function findRivals(root: DiskPath, statements: readonly StoredFact[]): Rivals[] {
  const settled = settledPairs(root).all();
  const byWord = new Map<string, StoredFact[]>();
  const inOrder = statements
    .filter(({ category }) => category !== 'error')
    .sort((a, b) => a.created.localeCompare(b.created));
  return inOrder.flatMap((later) => {
    const words = [...subjectOf(later.text)];
    const related = new Set(
      words.map((word) => byWord.get(word) ?? []).flatMap((some) => (some.length < COMMON ? some : [])),
    );
    for (const word of words) addTo(byWord, word, later);
    return [...related].flatMap((earlier) => {
      const id = sha256([later.key, earlier.key].sort().join()).slice(0, 8);
      const conflicts =
        meet(later, earlier) && /^(?:reverses|differs)$/.test(relationOf(later.text, earlier.text) ?? '');
      return conflicts && !settled.has(id) ? [{ id, later, earlier }] : [];
    });
  });
}
