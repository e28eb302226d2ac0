// Pairs of statements on one subject that may contradict each other. Both are believed until the person settles it.

import * as z from 'zod';
import { addTo, compare } from '../../../core/collections.js';
import { sha256 } from '../../../core/hash.js';
import type { Database } from '../../../core/index/database.js';
import { DeviceState } from '../../../core/vault/device-state.js';
import type { DiskPath } from '../../../core/vault/paths.js';
import { lastSaid, type StoredFact } from '../facts/store.js';
import { subjectOf } from '../facts/subject.js';
import { conflicts } from '../facts/succession.js';

export interface Rivals {
  id: string;
  later: StoredFact;
  earlier: StoredFact;
}

/** A word that so many statements have is no subject. */
const COMMON = 50;

/** The pairs of which the person has said that both hold. */
export const settledPairs = (root: DiskPath): DeviceState<boolean> => new DeviceState(root, 'pair', z.boolean());

/** Statements of one day are in the order of their conversations and messages. One with no such source counts as the last. */
function whenSaid(db: Database, fact: StoredFact): string {
  const day = lastSaid(fact);
  const [, note, message = ''] =
    /^\[\[(.+)#message-(\d+)/.exec(fact.sources.at(day === fact.created ? 0 : -1) ?? '') ?? [];
  const [started] = note
    ? db.column<string>('SELECT started FROM sessions JOIN notes USING (file) WHERE path = ?', `${note}.md`)
    : [];
  return `${day} ${started ?? 'z'} ${message.padStart(8, '0')}`;
}

export function findRivals(db: Database, root: DiskPath, statements: readonly StoredFact[]): Rivals[] {
  const settled = settledPairs(root).all();
  const byWord = new Map<string, StoredFact[]>();
  const inOrder = statements
    .filter(({ category }) => category !== 'error')
    .map((fact) => ({ fact, when: whenSaid(db, fact) }))
    .sort((a, b) => compare(a.when, b.when) || a.fact.file - b.fact.file)
    .map(({ fact }) => fact);
  return inOrder.flatMap((later) => {
    const words = [...subjectOf(later.text)];
    const related = new Set(
      words.map((word) => byWord.get(word) ?? []).flatMap((some) => (some.length < COMMON ? some : [])),
    );
    for (const word of words) addTo(byWord, word, later);
    return [...related].flatMap((earlier) => {
      const id = sha256([later.key, earlier.key].sort().join()).slice(0, 8);
      return conflicts(later, earlier) && !settled.has(id) ? [{ id, later, earlier }] : [];
    });
  });
}
