import fs from 'node:fs';
import { CairnError } from '../../core/errors.js';
import { type Change, isSubmodule, parseRawDiff, RAW_DIFF } from '../../core/git/changes.js';
import { whenUnlocked } from '../../core/git/index-lock.js';
import { commitOf, fileAt, updateIndex } from '../../core/git/objects.js';
import { diffWithRenames } from '../../core/git/renames.js';
import { pathspec } from '../../core/git/repository.js';
import { git, tryGit } from '../../core/git/run.js';
import type { Problem } from '../../core/problem.js';
import { plural } from '../../core/text/lines.js';
import { diskPath, POLICY_FILE, stemOf } from '../../core/vault/paths.js';
import type { Vault } from '../../core/vault/vault.js';
import { checkChanges, policyOrDefault, readPolicy } from '../notes/check/index.js';
import type { Workspace } from './workspace.js';

export interface Committed {
  /** The new commit, if there was anything to commit. */
  commit: string | null;
  /** Why files were held back. They stay on disk as they are. */
  problems: Problem[];
  changedPolicy: boolean;
}

const NAMED_IN_SUBJECT = 3;
const NAMED_IN_BODY = 100;

/** Commits the vault's changes, apart from the files that the policy blocks, and those with a `known` problem. */
export async function commitVault(
  vault: Vault,
  workspace: Workspace,
  known: readonly Problem[] = [],
): Promise<Committed> {
  const { top, prefix } = workspace;
  const problems = [...known, ...(await stageVault(workspace))];
  const staged = parseRawDiff(await git(top, ['diff', '--cached', ...RAW_DIFF]));
  const changes = staged.filter(({ path }) => path.startsWith(prefix));
  const changedPolicy = changes.some(({ path }) => path === prefix + POLICY_FILE);
  // The server goes by the policy that it has, so a change must pass the old one as well as the new.
  const policies =
    changes.length > 0
      ? [
          readPolicy(vault.root),
          ...(changedPolicy ? [policyOrDefault(await fileAt(top, 'HEAD', prefix + POLICY_FILE))] : []),
        ]
      : [];
  for (const policy of policies) {
    const found = await checkChanges(vault, workspace, changes, { policy, errorsOnly: true });
    problems.push(...found.filter(({ path }) => !problems.some((problem) => problem.path === path)));
  }
  const hasSubmodules = fs.existsSync(diskPath(top, '.gitmodules'));
  for (const { path } of changes.filter(({ before, after }) => !before && isSubmodule(after) && !hasSubmodules)) {
    problems.push(notSynced(path.slice(prefix.length), 'it is a git repository of its own'));
  }

  problems.push(...(await otherHalves(workspace, problems)));
  const blocked = new Set(problems.map(({ path }) => prefix + path));
  const held = changes.filter(({ path }) => blocked.has(path));
  if (held.length > 0)
    await updateIndex(
      top,
      held.map(({ path, before }) => [path, before]),
    );
  const accepted = changes.filter(({ path }) => !blocked.has(path));
  if (accepted.length === 0) return { commit: null, problems, changedPolicy: false };

  // What the person staged outside the vault must stay staged, and out of this commit.
  const env = staged.length > changes.length ? { GIT_INDEX_FILE: await indexWithOnly(workspace, accepted) } : {};
  const mayHoldMoves = accepted.some(({ before }) => !before) && accepted.some(({ after }) => !after);
  const described = mayHoldMoves
    ? await diffWithRenames(top, ['diff', '--cached'], '--', pathspec(workspace))
    : accepted;
  await whenUnlocked(() =>
    git(top, ['commit', '--quiet', '--file=-'], {
      input: messageFor(described, prefix),
      env: { ...workspace.env, ...env },
    }),
  );
  return { commit: await commitOf(top, 'HEAD'), problems, changedPolicy };
}

function notSynced(path: string, reason: string): Problem {
  return { path, line: 1, rule: 'not-synced', severity: 'warning', message: `${reason}, so it stays on this device` };
}

/** A file that git cannot add stops no other. */
async function stageVault(workspace: Workspace): Promise<Problem[]> {
  // An editor's temporary file can vanish between git's listing and its reading.
  for (let attemptsLeft = 3; ; attemptsLeft--) {
    const stderr = await whenUnlocked(async () => {
      const result = await tryGit(workspace.top, [
        '-c',
        'core.quotePath=false',
        'add',
        '--all',
        '--ignore-errors',
        '--',
        pathspec(workspace),
      ]);
      if (/\.lock': File exists/.test(result.stderr)) throw new Error(result.stderr);
      return result.code === 0 ? '' : result.stderr;
    });
    if (/No such file or directory|short read/.test(stderr) && attemptsLeft > 0) continue;
    const refused = [
      ...stderr.matchAll(/^error: (?:unable to index file '(.+)'|'(.+)\/' does not have a commit checked out)$/gm),
    ];
    if (/^fatal:/m.test(stderr) || (stderr !== '' && refused.length === 0))
      throw new CairnError('git-failed', `git add failed: ${stderr}`);
    return refused.map(([, file, folder = '']) =>
      notSynced(
        (file ?? folder).slice(workspace.prefix.length),
        file ? 'git cannot read it' : 'it is a git repository of its own',
      ),
    );
  }
}

/** Committing half of a move would take the note from the other devices, or leave them with two. */
async function otherHalves(workspace: Workspace, blocked: readonly Problem[]): Promise<Problem[]> {
  if (blocked.length === 0) return [];
  const { top, prefix } = workspace;
  const paths = new Set(blocked.map(({ path }) => path));
  // Even a faint likeness counts, since a wrong guess only delays a deletion.
  const changes = await diffWithRenames(top, ['diff', '--cached'], '-M05', '--', pathspec(workspace));
  return changes.flatMap(({ from, path: to }) => {
    const halves = from === undefined ? [] : [from, to].map((path) => path.slice(prefix.length));
    const held = halves.find((path) => paths.has(path));
    const other = halves.find((path) => !paths.has(path));
    return held && other ? [notSynced(other, `this change is part of one move with ${held}`)] : [];
  });
}

async function indexWithOnly({ top, scratch }: Workspace, changes: readonly Change[]): Promise<string> {
  const file = scratch('commit-index');
  await git(top, ['read-tree', (await commitOf(top, 'HEAD')) ?? '--empty'], { env: { GIT_INDEX_FILE: file } });
  await updateIndex(
    top,
    changes.map(({ path, after }) => [path, after]),
    file,
  );
  return file;
}

/** Such as "Add Trip; update Budget, 2025-03-03", with every path below it. */
function messageFor(changes: readonly Change[], prefix: string): string {
  const verbOf = ({ from, before, after }: Change): string =>
    from ? 'move' : before && after ? 'update' : after ? 'add' : 'remove';
  const clauses = ['add', 'update', 'move', 'remove'].flatMap((verb) => {
    const names = changes
      .filter((change) => verbOf(change) === verb)
      .map(({ path }) => stemOf(path).replace(/\s+/g, ' '));
    const isShort = changes.length <= NAMED_IN_SUBJECT && names.join(', ').length <= 60;
    return names.length === 0 ? [] : [`${verb} ${isShort ? names.join(', ') : plural(names.length, 'file')}`];
  });
  const body = changes.slice(0, NAMED_IN_BODY).map((change) => `${verbOf(change)} ${change.path.slice(prefix.length)}`);
  return `${clauses.join('; ').replace(/^./, (letter) => letter.toUpperCase())}\n\n${body.join('\n')}\n`;
}
