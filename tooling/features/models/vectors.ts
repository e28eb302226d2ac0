import fs from 'node:fs';
import { sha256 } from '../../core/hash.js';
import { Database, isDamaged } from '../../core/index/database.js';
import { firstPassageId } from '../../core/index/schema.js';
import type { Endpoint } from '../../core/settings/sections/models.js';
import { piecesWithoutPrivate, withoutPrivate } from '../../core/text/private.js';
import { ensureCacheFolder } from '../../core/vault/cache-folder.js';
import { statIfPresent } from '../../core/vault/files.js';
import { diskPath } from '../../core/vault/paths.js';
import type { Vault } from '../../core/vault/vault.js';
import type { Models } from './models.js';

const BATCH = 64;

const SCHEMA = `
  PRAGMA synchronous = OFF;
  -- By the hash of a passage's text, so that an edit embeds only what it changed.
  CREATE TABLE IF NOT EXISTS vectors (hash TEXT PRIMARY KEY, vector BLOB NOT NULL);
  -- The passages of each version of a note, by the hash of its file. A note is listed once all are embedded.
  CREATE TABLE IF NOT EXISTS notes (note TEXT PRIMARY KEY, passages TEXT NOT NULL) WITHOUT ROWID;
`;

interface Pending {
  note: string;
  texts: string[];
}

const asBlob = (vector: readonly number[]): Buffer => Buffer.from(Float32Array.from(vector).buffer);

/** The cached embeddings of the vault's passages. Each model has a file of its own, so that no two are ever compared. */
export class Vectors {
  private readonly db: Database;

  constructor(
    private readonly vault: Vault,
    { provider, url, model }: Endpoint,
  ) {
    const file = diskPath(
      ensureCacheFolder(vault.root),
      `vectors-${sha256(`${provider} ${url} ${model}`).slice(0, 12)}.db`,
    );
    if (statIfPresent(file)?.isFile() === false) fs.rmSync(file, { recursive: true });
    this.db = new Database(file);
    try {
      this.db.exec(SCHEMA);
    } catch (error) {
      if (!isDamaged(error)) throw error;
      fs.rmSync(file);
      this.db = new Database(file);
      this.db.exec(SCHEMA);
    }
  }

  close(): void {
    this.db.close();
  }

  /** Embeds the notes that lack vectors, the newest first, up to a number of passages. */
  async catchUp(models: Models, limit: number): Promise<{ embedded: number; missing: number }> {
    const known = new Set<string>(
      JSON.parse(this.db.column<string>('SELECT json_group_array(note) FROM notes')[0] ?? '[]'),
    );
    const missing = (await this.liveNotes()).filter((note) => !known.has(note));
    let embedded = 0;
    let done = 0;
    while (done < missing.length && embedded < limit) {
      const batch = await this.textsOf(missing.slice(done, done + BATCH));
      const texts = new Map(batch.flatMap((note) => note.texts.map((text) => [sha256(text), text] as const)));
      const wanted = [...texts].filter(([hash]) => !this.db.first('SELECT 1 FROM vectors WHERE hash = ?', hash));
      for (let at = 0; at < wanted.length; at += BATCH) {
        const part = wanted.slice(at, at + BATCH);
        const vectors = embedded < limit && (await models.embed(part.map(([, text]) => text)));
        if (!vectors) return { embedded, missing: missing.length - done };
        for (const [n, [hash]] of part.entries())
          this.db.run('INSERT OR REPLACE INTO vectors VALUES (?, ?)', hash, asBlob(vectors[n] ?? []));
        embedded += part.length;
      }
      for (const { note, texts: own } of batch)
        this.db.run('INSERT OR REPLACE INTO notes VALUES (?, ?)', note, JSON.stringify(own.map(sha256)));
      done += batch.length;
      this.vault.progress('Embedding', done, missing.length);
    }
    return { embedded, missing: missing.length - done };
  }

  /** Of the notes with these hashes, the nearest first, each with the place of its nearest passage. */
  nearest(vector: readonly number[], notes: readonly string[], limit: number): { note: string; place: number }[] {
    return this.db.all(
      `SELECT note, passage.key AS place, min(vector_distance_cos(vector, ?1)) AS distance
       FROM json_each(?2) AS wanted CROSS JOIN notes ON note = wanted.value CROSS JOIN json_each(passages) AS passage
       CROSS JOIN vectors ON hash = passage.value WHERE length(vector) = length(?1)
       GROUP BY note HAVING distance < 1 ORDER BY distance, note LIMIT ?3`,
      asBlob(vector),
      JSON.stringify(notes),
      limit,
    );
  }

  /** Drops what no note holds any more. */
  async prune(): Promise<void> {
    this.db.run(
      'DELETE FROM notes WHERE note NOT IN (SELECT value FROM json_each(?))',
      JSON.stringify(await this.liveNotes()),
    );
    this.db.run('DELETE FROM vectors WHERE hash NOT IN (SELECT value FROM notes, json_each(passages))');
  }

  private async liveNotes(): Promise<string[]> {
    const sql = `SELECT json_group_array(hash) FROM (
      SELECT DISTINCT hash FROM notes JOIN files ON files.id = file WHERE NOT archived ORDER BY changed DESC)`;
    return JSON.parse(await this.vault.index.read((db) => db.column<string>(sql)[0] ?? '[]', { refresh: false }));
  }

  /** The first of these notes that fill a batch. Each passage is embedded under its note's title. */
  private textsOf(notes: readonly string[]): Promise<Pending[]> {
    const read = (db: Database): Pending[] => {
      const rows = db.all<{ hash: string; file: number; title: string }>(
        'SELECT hash, file, title FROM notes JOIN files ON files.id = file WHERE hash IN (SELECT value FROM json_each(?))',
        JSON.stringify(notes),
      );
      const batch: Pending[] = [];
      for (let count = 0; count < BATCH && batch.length < notes.length; ) {
        const note = notes[batch.length] ?? '';
        const { file = -1, title = '' } = rows.find(({ hash }) => hash === note) ?? {};
        const range = [firstPassageId(file), firstPassageId(file + 1)];
        const passages = db.column<string>('SELECT text FROM passages WHERE id >= ? AND id < ? ORDER BY id', ...range);
        batch.push({
          note,
          texts: piecesWithoutPrivate(passages).map((text) => `${withoutPrivate(title, true)}\n${text}`),
        });
        count += passages.length;
      }
      return batch;
    };
    return this.vault.index.read(read, { refresh: false });
  }
}
