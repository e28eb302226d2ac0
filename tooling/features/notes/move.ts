import fs from 'node:fs';
import * as z from 'zod';
import { CairnError, messageOf } from '../../core/errors.js';
import { UNLOCK } from '../../core/git/git-crypt.js';
import { findNote } from '../../core/index/catalog.js';
import type { Database } from '../../core/index/database.js';
import { LinkGraph } from '../../core/index/link-graph.js';
import { joinTarget } from '../../core/index/link-keys.js';
import { editNote } from '../../core/note/edit.js';
import { readNote } from '../../core/note/read.js';
import { defineOperation } from '../../core/operation.js';
import type { AddedRule } from '../../core/protection/guard.js';
import { keepProtection, withRules } from '../../core/protection/keep.js';
import { moveFile, removeEmptyFolders } from '../../core/vault/archive.js';
import { statIfPresent } from '../../core/vault/files.js';
import {
  childOf,
  type DiskPath,
  folderOf,
  isNotePath,
  nameOf,
  toDisk,
  type VaultPath,
  writablePath,
} from '../../core/vault/paths.js';
import { type Moves, retargeter } from './retarget.js';

export interface MoveReport {
  from: string;
  to: string;
  /** The notes whose links were rewritten. */
  updated: string[];
  /** Notes that link to it and could not be changed. */
  skipped: { file: string; reason: string }[];
  /** The rules that were added to keep what moved protected. */
  rules?: AddedRule[];
  dryRun: boolean;
}

export const moveNote = defineOperation(
  z.strictObject({
    from: z.string().min(1).describe('A note, an attachment or a folder'),
    to: z.string().min(1),
    dryRun: z.boolean().default(false),
  }),
  async (vault, input): Promise<MoveReport> => {
    const { root } = vault;
    const { dryRun } = input;
    const [{ rewriteLinks }, { isLocked, readPolicy }] = await Promise.all([
      import('../../core/note/relink.js'),
      import('./check/index.js'),
    ]);
    const policy = readPolicy(root);
    await vault.index.refresh();
    const { from, to, moves } = await vault.index.read(
      (db) => {
        const plan = planMoves(root, db, input.from, input.to);
        const locked = [...plan.moves.keys()].find(
          (path) => db.first('SELECT 1 FROM notes WHERE path = ?', path) && isLocked(policy, readNote(root, path)),
        );
        if (locked) throw new CairnError('blocked', `${locked} is locked. Unlock it first.`);
        return plan;
      },
      { refresh: false },
    );
    const rules = await keepProtection(root, [[from, to]], { dryRun });
    const report = await vault.index.read(
      (db): MoveReport => {
        const graph = new LinkGraph(db);
        const retarget = retargeter(graph, moves);
        // A link to another note of the new name could be captured by this one.
        const targets = [
          ...moves.keys(),
          ...[...moves.values()].flatMap((path) => graph.candidates(nameOf(path)).slice(0, 100)),
        ];
        const links = [
          ...[...new Set(targets)].flatMap((path) => graph.linksTo(path)),
          ...[...moves.keys()].flatMap((path) => graph.linksFrom(path)),
        ];
        const sources = new Set(
          links.filter((link) => retarget(link.from, link) !== undefined).map((link) => link.from),
        );

        const result: MoveReport = { from, to, updated: [], skipped: unreadableNotes(db), ...withRules(rules), dryRun };
        if (!dryRun) moveFile(root, from, to);
        for (const source of [...sources].sort()) {
          const path = moves.get(source) ?? source;
          try {
            const edit: Parameters<typeof editNote>[2] = (text, note) => {
              if (isLocked(policy, note)) throw new Error('it is locked');
              return rewriteLinks(text, note, (link) => retarget(source, link));
            };
            if (editNote(root, dryRun ? source : path, edit, dryRun)) result.updated.push(path);
          } catch (error) {
            result.skipped.push({ file: path, reason: messageOf(error) });
          }
        }
        return result;
      },
      { refresh: false },
    );
    if (dryRun) return report;
    removeEmptyFolders(root, folderOf(report.from));
    await vault.index.refresh({ paths: [report.from, report.to, ...report.updated] as VaultPath[] });
    return report;
  },
);

function planMoves(
  root: DiskPath,
  db: Database,
  source: string,
  wanted: string,
): { from: VaultPath; to: VaultPath; moves: Moves } {
  const given = joinTarget('', source);
  const inside = db.column<VaultPath>(
    'SELECT path FROM files WHERE path = ? OR (path > ? AND path < ?)',
    given,
    `${given}/`,
    `${given}0`,
  );
  const from = inside.length > 0 ? (given as VaultPath) : findNote(db, source);
  const isIntoFolder = wanted.endsWith('/') || statIfPresent(toDisk(root, wanted as VaultPath))?.isDirectory();
  const extension = isNotePath(from) && !isNotePath(wanted) ? from.slice(from.lastIndexOf('.')) : '';
  const spelled = isIntoFolder ? childOf(joinTarget('', wanted), nameOf(from)) : wanted + extension;
  // The folder is checked by its real path. The name keeps its case, which may be all that changes.
  const to = childOf(folderOf(writablePath(root, spelled)), nameOf(spelled));
  const isSameFile = statIfPresent(toDisk(root, to))?.ino === fs.statSync(toDisk(root, from)).ino;
  if (to === from || (statIfPresent(toDisk(root, to)) && !isSameFile))
    throw new CairnError('exists', `${to} already exists. Choose another name.`);
  if (to.startsWith(`${from}/`)) throw new CairnError('usage', `${from} cannot be moved into itself.`);
  if (/[[\]|]|#(?![ .])/.test(to) && !/[[\]|#]/.test(from))
    throw new CairnError('usage', `A wikilink cannot spell ${to}. Leave out [ ] | and #.`);
  return {
    from,
    to,
    moves: new Map(
      (inside.length > 0 ? inside : [from]).map((path) => [path, (to + path.slice(from.length)) as VaultPath]),
    ),
  };
}

/** Nobody can tell whether these link to it. */
function unreadableNotes(db: Database): MoveReport['skipped'] {
  const sql =
    'SELECT path AS file, message AS reason FROM problems JOIN files ON id = file WHERE instr(message, ?) LIMIT 20';
  return db.all(sql, UNLOCK);
}
