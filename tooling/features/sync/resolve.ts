import fs from 'node:fs';
import * as z from 'zod';
import { CairnError } from '../../core/errors.js';
import { fieldsOf } from '../../core/guards.js';
import { findKeptLines, type PlacedRecord, readConflictRecords } from '../../core/note/conflict-record.js';
import { editNote, setProperties } from '../../core/note/edit.js';
import { readFrontmatter } from '../../core/note/frontmatter.js';
import { readProperties } from '../../core/note/properties.js';
import { defineOperation } from '../../core/operation.js';
import { archivePath, freePath, moveFile } from '../../core/vault/archive.js';
import { type DiskPath, toDisk, type VaultPath } from '../../core/vault/paths.js';
import { type Conflict, conflictsOf } from './conflicts.js';

const keepField = z.enum(['current', 'other', 'both']);
type Keep = z.output<typeof keepField>;

export interface Resolution {
  path: string;
  resolved: number;
  /** Files that were given up, and where they are now. */
  archived: string[];
}

export const resolveConflicts = defineOperation(
  z.strictObject({
    path: z.string().min(1),
    keep: keepField,
    line: z.int().optional().describe('Only the conflict at this line'),
  }),
  async (vault, { path: reference, keep, line }): Promise<Resolution> => {
    const { root } = vault;
    const all = await conflictsOf(vault, reference);
    const chosen = all.filter((conflict) => line === undefined || conflict.line === line);
    const path = all[0]?.path as VaultPath;
    if (chosen.length === 0) throw new CairnError('not-found', `${path} has no conflict at line ${line}.`);
    const inNote = chosen.filter(({ kind }) => kind !== 'file');
    if (inNote.length > 0) editNote(root, path, (text) => settleRecords(text, inNote, keep));
    const archived = chosen.flatMap((conflict) => settleFiles(root, conflict, keep));
    await vault.index.refresh();
    return { path, resolved: chosen.length, archived };
  },
);

function settleRecords(text: string, conflicts: readonly Conflict[], keep: Keep): string {
  const { source, body, bodyLine } = readFrontmatter(text);
  let yaml = source ?? '';
  const lines = body.split('\n');
  const splices: [at: number, count: number, ...lines: string[]][] = [];
  for (const record of readConflictRecords(lines)) {
    const { kind, start, end, count = 0, other } = record;
    const at = findKeptLines(lines, record);
    if (!conflicts.some(({ line }) => line === bodyLine + (at < 0 ? start : at))) continue;
    const gap = lines[start - 1] === '' ? 1 : 0;
    const isMoved = kind === 'lines' && keep !== 'current';
    if (isMoved && at < 0 && keep === 'other') {
      throw new CairnError(
        'conflict',
        'The text in place has been edited since the conflict. Keep both, or settle it by hand.',
      );
    }
    splices.push([start - gap, end - start + gap, ...(isMoved && at < 0 ? ['', ...other] : [])]);
    // Three devices leave two records about the same lines, which are replaced once.
    const replaces = keep === 'other' && !splices.some(([place, removed]) => place === at && removed === count);
    if (isMoved && at >= 0) splices.push(replaces ? [at, count, ...other] : [at + count, 0, ...other]);
    if (kind === 'field' && keep !== 'current') yaml = withOtherValue(yaml, record, keep);
  }
  for (const [at, count, ...added] of splices.reverse().sort((a, b) => b[0] - a[0] || b[1] - a[1]))
    lines.splice(at, count, ...added);
  return (source === null && yaml === '' ? '' : `---\n${yaml}---\n`) + lines.join('\n');
}

/** Keeping both makes a list of the two values. */
function withOtherValue(yaml: string, { name = '', other }: PlacedRecord, keep: Keep): string {
  const current = readProperties(yaml, 2)?.properties ?? {};
  const [theirs] = Object.values(readProperties(`${other.join('\n')}\n`, 1)?.properties ?? {});
  const replace = (value: unknown, [key, ...rest]: string[]): unknown => {
    if (key !== undefined) return { ...fieldsOf(value), [key]: replace(fieldsOf(value)[key], rest) };
    return keep === 'other' ? theirs : theirs === undefined ? value : [value, theirs].flat();
  };
  const [top = name, ...nested] = name in current ? [name] : name.split('.');
  return setProperties(yaml, current, { [top]: replace(current[top], nested) });
}

/** Returns where the files that were given up have gone. */
function settleFiles(root: DiskPath, { kind, ...conflict }: Conflict, keep: Keep): VaultPath[] {
  const [path, other] = [conflict.path, conflict.name] as [VaultPath, VaultPath];
  if (kind === 'lines' || kind === 'field') return [];
  if (keep === 'both' && kind === 'file') moveFile(root, other, freePath(root, path));
  const loser = keep === 'other' ? path : keep === 'current' && kind !== 'deleted' ? other : undefined;
  const archived = loser && fs.existsSync(toDisk(root, loser)) ? archivePath(root, loser) : undefined;
  if (loser && archived) moveFile(root, loser, archived);
  if (keep === 'other' && kind === 'file') moveFile(root, other, path);
  return archived ? [archived] : [];
}
