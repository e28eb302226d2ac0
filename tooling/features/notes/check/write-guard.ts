import { CairnError } from '../../../core/errors.js';
import { formatProblem, type Problem } from '../../../core/problem.js';
import type { VaultPath } from '../../../core/vault/paths.js';
import type { Vault } from '../../../core/vault/vault.js';
import { readSubject } from './checked-file.js';
import { judge } from './judge.js';
import { levelOf, parsePolicy, readPolicy } from './policy.js';
import { isListed, isLocked } from './rules/locked.js';

/**
 * Holds a write to the rules of a commit. Null stands for no file. What was wrong before does not stop it,
 * and unlike a commit it cannot unlock a note.
 */
export async function refuseHarmfulWrite(
  vault: Vault,
  path: VaultPath,
  before: Buffer | null,
  after: Buffer | null,
): Promise<void> {
  const policy = readPolicy(vault.root);
  if (before && levelOf(policy, 'locked') === 'error') {
    const { note } = readSubject({ path, size: before.length, bytes: before });
    if (note ? isLocked(policy, note) : isListed(policy, path))
      throw new CairnError('blocked', `${path} is locked. Only its owner can unlock it, by editing it or policy.yaml.`);
  }
  const errorsIn = async (bytes: Buffer | null): Promise<Problem[]> =>
    bytes
      ? judge([{ path, size: bytes.length, bytes }], {
          policy,
          errorsOnly: true,
          withIndex: (query) => vault.index.read(query, { refresh: true }),
        })
      : [];
  const errors = await errorsIn(after);
  if (errors.length === 0) return;
  const old = new Set((await errorsIn(before)).map(({ message }) => message));
  const problems = errors.filter(({ message }) => !old.has(message));
  if (problems.length === 0) return;
  // A file's name may be made from the very text that is refused.
  const lines = problems.map((problem) => (before ? formatProblem(problem) : `${problem.rule}: ${problem.message}`));
  throw new CairnError('blocked', ['Nothing was written, because a commit would refuse it.', ...lines].join('\n'));
}

/** Whatever a policy allows or switches off. */
export async function hasSecret(path: VaultPath, bytes: Buffer): Promise<boolean> {
  const problems = await judge([{ path, size: bytes.length, bytes }], {
    policy: parsePolicy(null),
    errorsOnly: true,
    withIndex: () => Promise.reject(new Error('no default error needs the index')),
  });
  return problems.some(({ rule }) => rule === 'secrets');
}
