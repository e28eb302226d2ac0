import fs from 'node:fs';
import { sep } from 'node:path';
import * as z from 'zod';
import { conversationKey } from '../../../core/conversation/model.js';
import { CairnError } from '../../../core/errors.js';
import { defineOperation } from '../../../core/operation.js';
import { keepProtection } from '../../../core/protection/keep.js';
import { archivePath, moveFile } from '../../../core/vault/archive.js';
import { withLock } from '../../../core/vault/lock.js';
import { diskPath, realPath, type VaultPath } from '../../../core/vault/paths.js';
import type { Vault } from '../../../core/vault/vault.js';
import { findSources } from './histories.js';
import { indexIfFew } from './import.js';
import { openStore } from './import-run.js';
import { Ledger, type LedgerEntry } from './ledger.js';
import { BY_ID } from './other-formats.js';
import { readConversations } from './reader.js';
import { moveConversation, movesOf } from './storing/retire.js';

export interface UndoReport {
  archived: number;
  /** Where the notes are now. */
  notes: { path: string; status: 'archived' }[];
  dryRun: boolean;
}

export const undoImport = defineOperation(
  z.strictObject({
    paths: z
      .array(z.string().min(1))
      .default([])
      .describe('The sources; none means the latest import that added anything'),
    dryRun: z.boolean().default(false),
  }),
  (vault, { paths, dryRun }): Promise<UndoReport> =>
    withLock(vault.root, 'import', async () => {
      const ledger = new Ledger(vault.root);
      const entries = await broughtBy(paths, ledger.read());
      const store = await openStore(vault, dryRun);
      const notes: UndoReport['notes'] = [];
      const protectedMoves = new Map<VaultPath, VaultPath>();
      for (const { key } of entries) {
        const stored = store.lookup.get(key);
        const moves = stored ? movesOf(vault.root, stored, 'archive') : await movesById(vault, key);
        for (const [from, to] of moves) protectedMoves.set(from, to);
      }
      await keepProtection(vault.root, [...protectedMoves], { dryRun });
      for (const entry of entries) {
        const stored = store.lookup.get(entry.key);
        const path = stored
          ? await moveConversation(vault.root, store, stored, { way: 'archive', dryRun, protectedMoves })
          : await archiveById(vault, entry.key, dryRun, protectedMoves);
        if (path) notes.push({ path, status: 'archived' });
        if (!dryRun) ledger.append({ ...entry, undone: true });
      }
      if (notes.length === 0)
        throw new CairnError(
          'not-found',
          `Nothing to undo: no live note came from ${paths.join(', ') || 'an import on this device'}.`,
        );
      // A list of links that cannot be rewritten now is mended by the next import.
      store.linkRelatives(() => {});
      await indexIfFew(vault, [...store.written]);
      return { archived: notes.length, notes, dryRun };
    }),
);

async function movesById({ root, index }: Vault, key: string): Promise<[VaultPath, VaultPath][]> {
  const sql = 'SELECT path FROM notes WHERE id = ? AND NOT archived';
  const [path] = key.startsWith(BY_ID)
    ? await index.read((db) => db.column<VaultPath>(sql, key.slice(BY_ID.length)), { refresh: false })
    : [];
  return path ? [[path, archivePath(root, path)]] : [];
}

async function archiveById(
  vault: Vault,
  key: string,
  dryRun: boolean,
  protectedMoves: ReadonlyMap<string, string>,
): Promise<VaultPath | undefined> {
  const [[path, archived] = []] = await movesById(vault, key);
  if (!path || !archived || dryRun) return archived;
  if (protectedMoves.get(path) !== archived) await keepProtection(vault.root, [[path, archived]]);
  moveFile(vault.root, path, archived);
  return archived;
}

async function broughtBy(paths: readonly string[], ledger: LedgerEntry[]): Promise<LedgerEntry[]> {
  const live = ledger.filter(({ undone }) => !undone);
  if (paths.length === 0) return live.filter(({ run }) => run === live.at(-1)?.run);
  const sources = paths.map((path) => realPath(diskPath(path)).split(sep).join('/'));
  const recorded = live.filter(({ source }) =>
    sources.some((given) => source === given || source.startsWith(`${given}/`)),
  );
  const present = paths.filter((path) => fs.existsSync(path));
  if (recorded.length > 0 || present.length === 0) return recorded;

  // It was imported on another device. What another source is known to have brought stays.
  const known = new Set(live.map(({ key }) => key));
  const found: LedgerEntry[] = [];
  for (const file of findSources(present, () => {})) {
    for await (const conversation of readConversations(file, {
      onSkipped: () => {},
      onBytes: () => {},
      knownParent: () => undefined,
    })) {
      if (!known.has(conversationKey(conversation)))
        found.push({ key: conversationKey(conversation), source: file.path, run: '' });
    }
  }
  return found;
}
