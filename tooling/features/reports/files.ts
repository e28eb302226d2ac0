import fs from 'node:fs';
import * as z from 'zod';
import { sha256 } from '../../core/hash.js';
import type { Database } from '../../core/index/database.js';
import { buildId } from '../../core/package.js';
import { weekOf } from '../../core/text/dates.js';
import { cacheFolder, ensureCacheFolder } from '../../core/vault/cache-folder.js';
import { readIfPresent, readJsonIfValid } from '../../core/vault/files.js';
import { type DiskPath, diskPath, withoutNoteExtension } from '../../core/vault/paths.js';
import type { Vault } from '../../core/vault/vault.js';
import { writeAtomically } from '../../core/vault/write.js';
import { computeStats } from './analytics.js';
import { areIndexesCurrent, writeIndexes } from './indexes.js';
import { digestMarkdown, sessionMarkdown, statsMarkdown, threadsMarkdown } from './markdown.js';
import { activeDays, computeDigest } from './period.js';
import { sessionAt } from './store.js';
import { findThreads } from './threads.js';

/** For each conversation's path, the content that its products were made from and the days that it falls on. */
const stateSchema = z.object({
  basis: z.string(),
  sessions: z.record(z.string(), z.object({ hash: z.string(), days: z.array(z.string()) })),
});

const LIVE_SESSIONS = 'FROM sessions JOIN notes USING (file) JOIN files ON files.id = file WHERE NOT archived';

export async function readWithProducts<T>(vault: Vault, refresh: boolean, query: (db: Database) => T): Promise<T> {
  const result = await vault.index.read(query, { refresh });
  if (refresh) await refreshProducts(vault);
  return result;
}

/** Brings the Markdown in `.cairn/products/` in line with the index. It rewrites only what a changed session touches. */
export async function refreshProducts(vault: Vault): Promise<void> {
  const folder = diskPath(cacheFolder(vault.root), 'products');
  const basis = `${buildId()} ${Intl.DateTimeFormat().resolvedOptions().timeZone}`;
  // A changed file gets a higher id, and the newest one's hash tells a rebuilt index from the old.
  const signatureOf = (db: Database): string =>
    sha256(
      basis +
        JSON.stringify(
          db.all(
            'SELECT count(*), total(file), (SELECT hash FROM files WHERE id = (SELECT max(file) FROM sessions)) FROM sessions',
          ),
        ),
    );
  const isCurrent = (db: Database): boolean =>
    fs.existsSync(diskPath(folder, '.signature'))
      ? readIfPresent(diskPath(folder, '.signature'))?.toString() === signatureOf(db)
      : !db.first('SELECT 1 FROM sessions LIMIT 1');
  if (await vault.index.read((db) => isCurrent(db) && areIndexesCurrent(db, folder), { refresh: false })) return;

  const { withLock } = await import('../../core/vault/lock.js');
  await withLock(vault.root, 'products', async () => {
    ensureCacheFolder(vault.root);
    await vault.index.read(
      (db) => {
        if (isCurrent(db)) return;
        writeProducts(db, folder, basis);
        writeAtomically(diskPath(folder, '.signature'), signatureOf(db), { durable: false });
      },
      { refresh: false },
    );
    await writeIndexes(vault, folder);
  });
}

function writeProducts(db: Database, folder: DiskPath, basis: string): void {
  const put = (name: string, lines: string[] | null): void => {
    if (lines) writeAtomically(diskPath(folder, `${name}.md`), `${lines.join('\n')}\n`, { durable: false });
    else fs.rmSync(diskPath(folder, `${name}.md`), { force: true });
  };
  const stored = stateSchema.safeParse(readJsonIfValid(diskPath(folder, '.state.json'))).data;
  if (stored?.basis !== basis) fs.rmSync(folder, { recursive: true, force: true });
  const sessions = new Map(Object.entries(stored?.basis === basis ? stored.sessions : {}));
  const current = new Map(
    db
      .all<{ path: string; hash: string }>(`SELECT notes.path, files.hash ${LIVE_SESSIONS}`)
      .map(({ path, hash }) => [path, hash]),
  );

  const days = new Set<string>();
  for (const path of new Set([...sessions.keys(), ...current.keys()])) {
    const before = sessions.get(path);
    const hash = current.get(path);
    if (before?.hash === hash || path.split('/').includes('..')) continue;
    const session = sessionAt(db, path);
    if (session && hash) sessions.set(path, { hash, days: activeDays(session) });
    else sessions.delete(path);
    for (const day of [...(before?.days ?? []), ...(sessions.get(path)?.days ?? [])]) days.add(day);
    put(
      `sessions/${withoutNoteExtension(path).replace(/^conversations\//, '')}`,
      session ? sessionMarkdown(session) : null,
    );
  }
  for (const [period, starts] of [
    ['day', days],
    ['week', new Set([...days].map((day) => weekOf(day).monday))],
  ] as const) {
    for (const start of starts) {
      const digest = computeDigest(db, period, start);
      put(`${period}s/${digest.name}`, digest.sessions.length > 0 ? digestMarkdown(digest) : null);
    }
  }
  put('threads', threadsMarkdown(findThreads(db)));
  put('stats', statsMarkdown(computeStats(db, { sql: '1', values: [] })));
  writeAtomically(diskPath(folder, '.state.json'), JSON.stringify({ basis, sessions: Object.fromEntries(sessions) }), {
    durable: false,
  });
}
