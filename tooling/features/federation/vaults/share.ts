import * as z from 'zod';
import { CairnError } from '../../../core/errors.js';
import { sha256 } from '../../../core/hash.js';
import { findNote } from '../../../core/index/catalog.js';
import { LinkGraph } from '../../../core/index/link-graph.js';
import { decodeText } from '../../../core/note/decode.js';
import { parseNote } from '../../../core/note/parse.js';
import { readNoteBytes } from '../../../core/note/read.js';
import { defineOperation } from '../../../core/operation.js';
import { refuseExposureIn } from '../../../core/protection/exposure.js';
import { withoutPrivate } from '../../../core/text/private.js';
import { redactSecrets } from '../../../core/text/secrets.js';
import { audit } from '../../../core/vault/audit-log.js';
import { places } from '../../../core/vault/members.js';
import { isNotePath, toDisk, writablePath } from '../../../core/vault/paths.js';
import { ACTOR_VARIABLE } from '../../../core/vault/person.js';
import { hasSecret } from '../../notes/check/index.js';
import { Writer, writing } from '../../notes/index.js';
import { inVaultAt, requireMember } from '../searching/index.js';
import { syncVaults } from './registry.js';
import { requirePermissionIn } from './tiers.js';

export interface Shared {
  from: string;
  vault: string;
  path: string;
  status: 'created' | 'changed' | 'unchanged';
  /** The targets of its links that lead nowhere there. */
  dangling: string[];
  warnings: string[];
  dryRun: boolean;
}

export const shareNote = defineOperation(
  z.strictObject({
    note: z.string().min(1),
    to: z.string().min(1),
    as: z.string().min(1).optional().describe('Its path there'),
    overwrite: z.boolean().default(false),
    plain: z.boolean().default(false).describe('Share it although git encrypts or ignores it here'),
    dryRun: z.boolean().default(false),
  }),
  async (vault, { note, to, as, overwrite, plain, dryRun }): Promise<Shared> => {
    const member = requireMember(vault.root, to, 'write');
    const from = await vault.index.read((db) => findNote(db, note), { refresh: true });
    const original = readNoteBytes(vault.root, from);
    const whole = decodeText(original).text;
    const text = withoutPrivate(whole, true);
    // Whatever either policy allows: a secret that is tolerated here was never meant for there.
    if (redactSecrets(text).count > 0 || (await hasSecret(from, Buffer.from(text))))
      throw new CairnError(
        'blocked',
        `${from} holds a secret, so it was not shared. Take it out, or put it in <private> tags.`,
      );
    const bytes = text === whole ? original : Buffer.from(text);
    const path = writablePath(member.folder, as === undefined || isNotePath(as) ? (as ?? from) : `${as}.md`);
    if (/^(?:jobs|approvals)\//i.test(path)) throw new CairnError('blocked', 'Jobs and approvals belong to one vault.');
    // Only the person may decide that.
    if (!plain || process.env[ACTOR_VARIABLE])
      await refuseExposureIn(vault.root, member.folder, {
        sources: [from],
        target: toDisk(member.folder, path),
        advice: 'To share it all the same, pass --plain yourself.',
      });
    const warnings = text === whole ? [] : ['Its <private> text was left out.'];

    const result = await inVaultAt(member.folder, async (other) => {
      const there = new Writer(other, true).read(path)?.bytes;
      const status: Shared['status'] = !there ? 'created' : there.equals(bytes) ? 'unchanged' : 'changed';
      if (status === 'changed' && !overwrite)
        throw new CairnError('exists', `${to} has another ${path}. Pass --overwrite, or --as with a new path.`);
      const actor = process.env[ACTOR_VARIABLE];
      if (actor && !dryRun)
        await requirePermissionIn(
          vault,
          member,
          { tool: 'share', paths: [path], input: { from, hash: sha256(bytes) }, overwrites: status === 'changed' },
          { name: actor },
        );
      if (status !== 'unchanged')
        await writing(other, (writer) => writer.keepUnlessCommitted(path).then(() => writer.put(path, bytes)), dryRun);
      const { links } = parseNote(path, bytes);
      const dangling = await other.index.read(
        (db) => links.filter((link) => !new LinkGraph(db).resolve(path, link)).map(({ target }) => target),
        { refresh: true },
      );
      return { status, dangling: [...new Set(dangling)] };
    });
    if (!dryRun)
      audit(vault.root, {
        kind: 'share',
        actor: process.env[ACTOR_VARIABLE] || 'you',
        subject: from,
        outcome: result.status,
        detail: `${to}:${path}`,
      });
    const [{ problem = null } = {}] =
      !dryRun && places(vault.root).get(to)?.isClone ? (await syncVaults(vault, { names: [to] })).vaults : [];
    return {
      from,
      vault: to,
      path,
      ...result,
      warnings: [...warnings, ...(problem ? [`It is not pushed yet: ${problem}`] : [])],
      dryRun,
    };
  },
);
