import { CairnError } from '../../../core/errors.js';
import { type Change, isRegularFile } from '../../../core/git/changes.js';
import { blobSizes } from '../../../core/git/objects.js';
import { ScratchTree } from '../../../core/git/scratch-tree.js';
import type { Problem } from '../../../core/problem.js';
import { clip } from '../../../core/text/lines.js';
import { notSynced } from '../commit/not-synced.js';
import type { Remote } from '../remote.js';
import { speaksOf } from '../remote-errors.js';
import type { Workspace } from '../workspace.js';
import type { Outgoing } from './outgoing.js';

type Refusal = [change: Change, reason: string];

const TOO_LARGE = /.*(?:exceeds (?:the )?(?:maximum )?allowed size|too large|\b(?:HTTP|error:) 413\b|size limit).*/i;
/** No server refuses a push for the size of smaller files. */
const LEAST_LARGE_BYTES = 64 * 1024;

/** Returns the files that the other end would not take, where that can be told. */
export async function push(
  workspace: Workspace,
  remote: Remote,
  outgoing: Outgoing,
): Promise<'pushed' | 'overtaken' | Problem[]> {
  const { prefix, state } = workspace;
  const changes = outgoing.changes.filter(({ path }) => path.startsWith(prefix));
  const result =
    (await uploadRefusals(workspace, remote, outgoing, changes)) ??
    (await pushRefusals(workspace, remote, outgoing.tip, changes));
  if (typeof result === 'string') return result;
  const refused = result.map(([{ path, after }, reason]) => ({
    path,
    id: after?.id ?? '',
    message: `${reason}, so it stays on this device`,
    time: Date.now(),
  }));
  // Of several versions, only an earlier one may be at fault.
  const certain = refused.filter(({ path }) => changes.filter((change) => change.path === path).length === 1);
  state.update({
    refused: [
      ...state.values.refused.filter(({ path }) => !changes.some((change) => change.path === path)),
      ...certain,
    ],
  });
  return [
    ...new Map(refused.map(({ path, message }) => [path, notSynced(workspace, path, message, 'error')])).values(),
  ];
}

async function uploadRefusals(
  workspace: Workspace,
  remote: Remote,
  { tip, theirs }: Outgoing,
  changes: readonly Change[],
): Promise<Refusal[] | null> {
  const failure = await remote.uploadLargeFiles(tip, theirs);
  if (failure === null) return null;
  const filters = await (await ScratchTree.of(workspace, tip)).filters(changes.map(({ path }) => path));
  const large = changes.filter(({ path, after }) => after && filters.get(path) === 'lfs');
  if (large.length > 0) return large.map((change) => [change, `Git LFS could not upload it (${failure})`]);
  throw new CairnError(
    'remote-failed',
    `Git LFS could not upload to ${remote.name}. Your work is committed here.\n${failure}`,
  );
}

async function pushRefusals(
  { top, prefix }: Workspace,
  remote: Remote,
  tip: string,
  changes: readonly Change[],
): Promise<'pushed' | 'overtaken' | Refusal[]> {
  try {
    return (await remote.push(tip)) ? 'pushed' : 'overtaken';
  } catch (error) {
    if (!(error instanceof CairnError)) throw error;
    const refusal = (change: Change, line: string): Refusal => [
      change,
      `${remote.name} refused it (${clip(line.replace(/^remote: */, '').trim(), 300)})`,
    ];
    const said = error.code === 'blocked' ? (error.message.match(/(?<=^remote: ).*/gm) ?? []) : [];
    const named = changes.flatMap((change): Refusal[] => {
      const { path, after } = change;
      const line = said.find(
        (one) => speaksOf(one, path) || speaksOf(one, path.slice(prefix.length)) || (after && one.includes(after.id)),
      );
      return line ? [refusal(change, line)] : [];
    });
    const forSize = TOO_LARGE.exec(error.message)?.[0];
    const found =
      named.length > 0 || !forSize
        ? named
        : (await largestHalf(top, changes)).map((change) => refusal(change, forSize));
    if (found.length === 0) throw error;
    return found;
  }
}

/** The largest files, up to half of all the bytes. The next try shows whether that was enough. */
async function largestHalf(top: string, changes: readonly Change[]): Promise<Change[]> {
  const files = changes.filter(({ after }) => isRegularFile(after));
  const sizes = await blobSizes(
    top,
    files.map(({ after }) => after?.id ?? ''),
  );
  let wanted = sizes.reduce((sum, size) => sum + size, 0) / 2;
  const chosen: Change[] = [];
  for (const [size, change] of files.map((one, at) => [sizes[at] ?? 0, one] as const).sort(([a], [b]) => b - a)) {
    if (wanted > 0 && size >= LEAST_LARGE_BYTES) chosen.push(change);
    wanted -= size;
  }
  return chosen;
}
