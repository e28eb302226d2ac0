import * as z from 'zod';
import { CairnError } from '../../core/errors.js';
import { fieldsOf } from '../../core/guards.js';
import { findKeptLines, type PlacedRecord, readConflictRecords } from '../../core/note/conflict-record.js';
import { editNote, setProperties } from '../../core/note/edit.js';
import { readFrontmatter } from '../../core/note/frontmatter.js';
import { readProperties } from '../../core/note/properties.js';
import { defineOperation } from '../../core/operation.js';
import type { AddedRule } from '../../core/protection/guard.js';
import { keepProtection, withRules } from '../../core/protection/keep.js';
import { archivePath, freePathBeside, moveFile } from '../../core/vault/archive.js';
import { statIfPresent } from '../../core/vault/files.js';
import { type DiskPath, isArchived, toDisk, type VaultPath } from '../../core/vault/paths.js';
import { type Conflict, conflictsOf } from './conflicts.js';

const keepField = z.enum(['current', 'other', 'both']);
type Keep = z.output<typeof keepField>;

export interface Resolution {
  path: string;
  resolved: number;
  /** Files that were given up, and where they are now. */
  archived: string[];
  /** The rules that were added to keep those files protected. */
  rules?: AddedRule[];
}

type Settled = Required<Pick<Resolution, 'archived' | 'rules'>>;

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
    // A refusal must leave the conflict open, so this comes before its record goes.
    const rules = await keepProtection(
      root,
      inNote.flatMap((conflict) => movesFor(root, conflict, keep)),
    );
    if (inNote.length > 0) editNote(root, path, (text) => settleRecords(text, inNote, keep));
    const settled: Settled[] = [];
    for (const conflict of chosen) settled.push(await settleFiles(root, conflict, keep));
    await vault.index.refresh();
    return {
      path,
      resolved: chosen.length,
      archived: settled.flatMap(({ archived }) => archived),
      ...withRules([...rules, ...settled.flatMap((one) => one.rules)]),
    };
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

/** The file that is given up goes first. */
function movesFor(root: DiskPath, { kind, ...conflict }: Conflict, keep: Keep): [VaultPath, VaultPath][] {
  const [path, other] = [conflict.path, conflict.name] as [VaultPath, VaultPath];
  if (kind === 'lines' || kind === 'field') return [];
  const loser = keep === 'other' ? path : keep === 'current' && kind !== 'deleted' ? other : undefined;
  const moves: [VaultPath, VaultPath][] =
    loser && statIfPresent(toDisk(root, loser)) ? [[loser, archivePath(root, loser)]] : [];
  if (kind === 'file' && keep !== 'current') moves.push([other, keep === 'both' ? freePathBeside(root, path) : path]);
  return moves;
}

/** Moves the files of a conflict, which may lie in a hidden folder. */
export async function settleFiles(root: DiskPath, conflict: Conflict, keep: Keep): Promise<Settled> {
  const moves = movesFor(root, conflict, keep);
  const rules = await keepProtection(root, moves);
  for (const [from, to] of moves) moveFile(root, from, to);
  return { archived: moves.map(([, to]) => to).filter(isArchived), rules };
}
