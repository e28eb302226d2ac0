// Each device writes its decision into a file of its own, so that two never conflict in git.

import * as z from 'zod';
import { namesIn, readJsonIfValid } from '../../../core/vault/files.js';
import { identity, isSignedBy, sign } from '../../../core/vault/identity.js';
import { type DiskPath, diskPath, toDisk, writablePath } from '../../../core/vault/paths.js';
import { writeAtomically } from '../../../core/vault/write.js';
import { enrolledKeys, publishKey } from './devices.js';
import { digestOf, type Request } from './request.js';

export const decisionSchema = z.object({
  /** The digest of the request. */
  request: z.string(),
  state: z.enum(['approved', 'denied']),
  /** With `session`, the same may be done again in that session for an hour. */
  scope: z.enum(['once', 'session']),
  device: z.string(),
  by: z.string(),
  time: z.iso.datetime(),
  comment: z.string(),
});
export type Decision = z.output<typeof decisionSchema>;

const signedText = (decision: Decision): string =>
  `cairn approval 1\n${JSON.stringify(decisionSchema.parse(decision))}`;

export function writeDecision(
  root: DiskPath,
  request: Request,
  choice: Pick<Decision, 'state' | 'scope' | 'by' | 'comment'>,
): void {
  const decision = decisionSchema.parse({
    ...choice,
    request: digestOf(request),
    device: identity().name,
    time: new Date().toISOString(),
  });
  publishKey(root);
  const file = toDisk(root, writablePath(root, `approvals/${request.id}/${decision.device}.json`));
  writeAtomically(file, `${JSON.stringify({ ...decision, signature: sign(signedText(decision)) }, null, 2)}\n`);
}

/** No device decides twice, or after it has seen a decision. So two that count were made at once, and the denial wins. */
export function readDecision(root: DiskPath, request: Request): { decision?: Decision; ignored: string[] } {
  const names = namesIn(diskPath(root, `approvals/${request.id}`));
  const keys = names.length > 0 ? enrolledKeys(root) : undefined;
  const ignored: string[] = [];
  const valid = names.flatMap((name) => {
    const found = decisionSchema
      .extend({ signature: z.string() })
      .safeParse(readJsonIfValid(diskPath(root, 'approvals', request.id, name))).data;
    const key = found && keys?.get(found.device);
    const fault =
      (!found && 'is not a signed decision') ||
      (!key && 'is from a device that is not enrolled here; see `cairn trust`') ||
      (found && !isSignedBy(key ?? '', signedText(found), found.signature) && 'has been altered') ||
      (found?.request !== digestOf(request) && 'is about another request') ||
      (found && found.time > request.deadline && 'came after the deadline');
    if (fault) ignored.push(`${name} ${fault}`);
    return found && !fault ? [decisionSchema.parse(found)] : [];
  });
  valid.sort((a, b) => Number(b.state === 'denied') - Number(a.state === 'denied') || (a.time < b.time ? -1 : 1));
  return { decision: valid[0], ignored };
}

/** So that a plain `git push` carries it to the device that asked. If git refuses, the next sync commits it. */
export async function commitDecision(root: DiskPath, id: string): Promise<void> {
  const { tryGit } = await import('../../../core/git/run.js');
  const paths = [id, 'devices'].map((folder) => `approvals/${folder}/${identity().name}.json`);
  if ((await tryGit(root, ['add', '--', ...paths])).code === 0)
    await tryGit(root, ['commit', '--quiet', '-m', `Decide the request ${id}`, '--', ...paths]);
}
