import * as z from 'zod';
import { messageOf } from '../../../core/errors.js';
import { Database } from '../../../core/index/database.js';
import { isProperties } from '../../../core/note/properties.js';
import { redactSecrets } from '../../../core/text/secrets.js';
import { describeIssue } from '../../../core/validate.js';
import { Expansion } from '../files/expansion.js';
import { type JsonValue, readValues } from '../files/json-values.js';
import type { SourceFile } from '../files/source-file.js';
import { temporaryCopy } from '../files/temporary-copy.js';
import { openZip } from '../files/zip.js';
import type { Conversation } from './conversation.js';
import type { KnownParent } from './importer.js';
import { IMPORTERS } from './importers/index.js';

export interface Skipped {
  file: string;
  reason: string;
}

export interface ReadListener {
  onSkipped(skipped: Skipped): void;
  /** A session file in which nothing was ever said. */
  onEmpty?(file: string): void;
  /** How much more of the outermost file is done, in its own bytes. */
  onBytes(count: number): void;
  knownParent: KnownParent;
  /** Returns true for a file of another kind, which it has then read. */
  claim?(file: SourceFile, onBytes: (count: number) => void): Promise<boolean>;
  /** Of a database, only this session is wanted. */
  session?: string;
}

const MAX_ZIP_DEPTH = 3;
/** A log may open with bookkeeping that says nothing of its format. */
const ROWS_TO_DETECT = 200;
const UNKNOWN_SHAPE = 'JSON of no known conversation format';

/** How the clients name a session's file. Any other empty file is more likely an export that failed. */
const SESSION_FILE = /(?:\.jsonl(?:\.zst)?|\/(?:session|rollout)-[^/]*\.json)$/;

/** A row that a client writes about a session, before anything is said in it. */
const isBookkeeping = ({ value }: JsonValue): boolean =>
  isProperties(value) && 'sessionId' in value && 'type' in value && !('message' in value || 'content' in value);

export const isCompanion = (path: string): boolean => IMPORTERS.some(({ companions }) => companions?.test(path));

/** Finds out what a file is by its content, and yields its conversations. Whatever fails is reported and passed over. */
export async function* readConversations(
  file: SourceFile,
  listener: ReadListener,
  around?: { expansion: Expansion; depth: number },
): AsyncGenerator<Conversation> {
  const skip = (reason: string): void => listener.onSkipped({ file: file.path, reason: redactSecrets(reason).text });
  try {
    if (file.size === 0 && SESSION_FILE.test(file.path)) return listener.onEmpty?.(file.path);
    const magic = await firstBytes(file);
    if (magic.startsWith('PK\x03\x04') || magic.startsWith('PK\x05\x06')) yield* readZip(file, listener, around);
    else if (magic.startsWith('SQLite format 3')) yield* readDatabase(file, skip, listener.session);
    else if (!(await listener.claim?.(file, listener.onBytes))) yield* readJsonFile(file, listener, skip);
  } catch (error) {
    skip(reasonOf(error));
  }
}

function reasonOf(error: unknown): string {
  return error instanceof z.ZodError ? error.issues.slice(0, 3).map(describeIssue).join('; ') : messageOf(error);
}

async function firstBytes(file: SourceFile): Promise<string> {
  for await (const chunk of await file.open(16)) return (chunk as Buffer).toString('latin1', 0, 16);
  return '';
}

async function* readZip(
  file: SourceFile,
  listener: ReadListener,
  { expansion, depth } = { expansion: new Expansion(file.size), depth: 1 },
): AsyncGenerator<Conversation> {
  if (depth > MAX_ZIP_DEPTH)
    throw new Error(`refused as a zip bomb: the limit is ${MAX_ZIP_DEPTH} zips inside one another`);
  const zip = await openZip(file, expansion);
  try {
    for (const path of zip.refused)
      listener.onSkipped({ file: path, reason: 'the entry is a link, or its name leads out of the zip' });
    const files = zip.files.filter(({ path }) => !isCompanion(path));
    if (files.length === 0) throw new Error('the zip holds no conversations');
    const scale = file.size / files.reduce((sum, { size }) => sum + size, 1);
    const inner = { ...listener, onBytes: (count: number): void => listener.onBytes(count * scale) };
    for (const entry of files) yield* readConversations(entry, inner, { expansion, depth: depth + 1 });
  } finally {
    zip.close();
  }
}

async function* readDatabase(
  file: SourceFile,
  skip: (reason: string) => void,
  session?: string,
): AsyncGenerator<Conversation> {
  // Even a read-only connection creates `-wal` and `-shm` files. If they are not there, nothing is writing, and a copy is safe.
  const isOpenElsewhere = file.onDisk !== undefined && file.near(`${file.path.split('/').at(-1)}-shm`).length > 0;
  const copy = isOpenElsewhere ? undefined : await temporaryCopy(file, ['-wal']);
  let db: Database | undefined;
  try {
    db = new Database(copy?.path ?? file.onDisk ?? '', { readOnly: !copy });
    const tables = db.column<string>(`SELECT name FROM sqlite_schema WHERE type = 'table'`);
    const importer = IMPORTERS.find(({ database }) =>
      database?.tables.every((table) => tables.includes(table)),
    )?.database;
    if (!importer) throw new Error('a SQLite database of no known conversation format');
    for (const [at, read] of [...importer.read(db, session)].entries())
      yield* attempt(`conversation ${at + 1}`, () => [read()], skip);
  } finally {
    db?.close();
    copy?.remove();
  }
}

async function* attempt(
  place: string,
  read: () => Conversation[] | Promise<Conversation[]>,
  skip: (reason: string) => void,
): AsyncGenerator<Conversation> {
  let conversations: Conversation[] = [];
  try {
    conversations = await read();
  } catch (error) {
    skip(`${place}: ${reasonOf(error)}`);
  }
  yield* conversations;
}

async function* readJsonFile(
  file: SourceFile,
  { onBytes, onEmpty, knownParent }: ReadListener,
  skip: (reason: string) => void,
): AsyncGenerator<Conversation> {
  let hasSaidAnything = false;
  const report = (reason: string): void => {
    hasSaidAnything = true;
    skip(reason);
  };
  const values = unwrapped(readValues(file, { onBroken: report, onBytes }));
  const unclaimed: JsonValue[] = [];
  let hasDocuments = false;
  for await (const { value, place } of values) {
    const object = isProperties(value) ? value : {};
    const document = IMPORTERS.find((importer) => importer.document?.matches(object))?.document;
    const log = hasDocuments ? undefined : IMPORTERS.find((importer) => importer.log?.matches(object))?.log;
    if (document) {
      hasDocuments = true;
      yield* attempt(place, () => document.read(value, file), report);
    } else if (log) {
      yield* await log.read(rowsOf([...unclaimed, { value, place }], values), file, knownParent);
      return;
    } else if (unclaimed.push({ value, place }) > ROWS_TO_DETECT && !hasDocuments) {
      break;
    }
    if (hasDocuments) for (const other of unclaimed.splice(0)) report(`${other.place}: ${UNKNOWN_SHAPE}`);
  }
  const isWhole = !hasDocuments && !hasSaidAnything && unclaimed.length <= ROWS_TO_DETECT;
  if (isWhole && SESSION_FILE.test(file.path) && unclaimed.every(isBookkeeping)) onEmpty?.(file.path);
  else if (unclaimed.length > 0) skip(UNKNOWN_SHAPE);
  else if (!hasDocuments && !hasSaidAnything) skip('the file holds no conversations');
}

/** Some exporters put the list under a `conversations` key. */
async function* unwrapped(values: AsyncIterable<JsonValue>): AsyncGenerator<JsonValue> {
  for await (const item of values) {
    const list = isProperties(item.value) ? item.value.conversations : undefined;
    if (Array.isArray(list)) yield* list.map((value, at) => ({ value, place: `item ${at + 1}` }));
    else yield item;
  }
}

async function* rowsOf(seen: JsonValue[], rest: AsyncIterable<JsonValue>): AsyncGenerator<unknown> {
  for (const { value } of seen) yield value;
  for await (const { value } of rest) yield value;
}
