// A plain `git pull` or `git switch` between two syncs can take away a rule as well as a sync can.
import { commitOf } from '../../../core/git/objects.js';
import { ATTRIBUTES_FILE, ruleChangesBetween } from '../../../core/git/rules.js';
import { gitOrNull } from '../../../core/git/run.js';
import { ScratchTree } from '../../../core/git/scratch-tree.js';
import { nameOf } from '../../../core/vault/paths.js';
import { keepOnceIgnored } from '../checkout/kept-here.js';
import type { Workspace } from '../workspace.js';
import { lostEncryption } from './losses.js';
import { CHOICES, waitForChoice } from './waiting.js';

/** Returns what the person should know. What they changed in unpushed commits is their own decision. */
export async function reviewPulledRules(workspace: Workspace, accept: boolean): Promise<string[]> {
  const { top, state } = workspace;
  const last = state.values.head;
  const head = last && (await commitOf(top, 'HEAD'));
  if (!last || !head || head === last || !(await commitOf(top, last))) return [];
  const hasSwitched = (await gitOrNull(top, ['merge-base', last, head])) !== last;
  const pulled = hasSwitched ? head : await gitOrNull(top, ['merge-base', 'HEAD', '@{upstream}']);
  if (!pulled || (!hasSwitched && (await gitOrNull(top, ['merge-base', last, pulled])) === pulled)) return [];
  const changed = (await ruleChangesBetween(top, last, pulled)).map(({ path }) => path);
  if (changed.length === 0) return [];
  const [before, after] = await Promise.all([ScratchTree.of(workspace, last), ScratchTree.of(workspace, pulled)]);
  const notices = await keepOnceIgnored(workspace, before, after);
  const attributes = changed.filter((path) => nameOf(path) === ATTRIBUTES_FILE);
  const loss = attributes.length > 0 && !accept ? await lostEncryption(workspace, last, head, attributes) : null;
  if (loss)
    waitForChoice(
      workspace,
      { before: last, paths: loss.paths },
      ...notices,
      `A change that git pulled ${loss.what}.`,
      `Nothing was committed. ${CHOICES}`,
    );
  return notices;
}
