import { diffLines } from 'diff';
import * as z from 'zod';
import { CairnError } from '../../../core/errors.js';
import { sha256 } from '../../../core/hash.js';
import { defineOperation } from '../../../core/operation.js';
import { audit } from '../../../core/vault/audit-log.js';
import { requirePerson } from '../../../core/vault/person.js';
import { accept, type Trustable, trusted } from '../../../core/vault/trust.js';
import { keepInstalled } from '../../skills/install/index.js';
import { SUBJECTS } from './subjects.js';

export interface TrustItem {
  id: string;
  /** `ID@HASH` names this exact content. */
  hash: string;
  /** Before this call. */
  status: 'trusted' | 'new' | 'changed';
  /** The content, each line marked with `+`, `-` or a space against what was last accepted. */
  diff: string;
}

export interface TrustReport {
  items: TrustItem[];
  accepted: string[];
  revoked: string[];
}

const hashOf = ({ content }: Trustable): string => sha256(content).slice(0, 16);

export const reviewTrust = defineOperation(
  z.strictObject({
    ids: z.array(z.string().min(1)).default([]).describe('Only these, each as ID or ID@HASH'),
    dryRun: z.boolean().default(false).describe('Only show what waits'),
    revoke: z.boolean().default(false),
  }),
  async (vault, { ids, dryRun, revoke }): Promise<TrustReport> => {
    if (!dryRun) requirePerson('change what is trusted');
    const state = trusted(vault.root);
    const before = state.all();
    const all = (await Promise.all(SUBJECTS.map((list) => list(vault)))).flat();
    if (revoke) {
      const revoked = ids.length > 0 ? ids : [...before.keys()];
      const unknown = revoked.find((id) => !before.has(id));
      if (unknown)
        throw new CairnError('not-found', `${unknown} is not trusted. \`cairn trust --dry-run\` lists the ids.`);
      if (!dryRun) state.update(revoked, () => undefined);
      return { items: [], accepted: [], revoked };
    }
    const chosen = ids.length > 0 ? ids.map((id) => findSubject(all, id)) : all;
    const waiting = dryRun ? [] : chosen.filter(({ id, content }) => before.get(id) !== content);
    for (const subject of waiting) {
      accept(vault.root, subject);
      audit(vault.root, {
        kind: 'trust',
        actor: 'you',
        subject: subject.id,
        outcome: 'trusted',
        detail: hashOf(subject),
      });
    }
    if (waiting.length > 0) await keepInstalled(vault);
    return {
      items: chosen.map((subject) => describe(subject, before.get(subject.id))),
      accepted: waiting.map(({ id }) => id),
      revoked: [],
    };
  },
);

function findSubject(all: readonly Trustable[], reference: string): Trustable {
  const [, id, hash] = /^(.*?)(?:@([\da-f]{16}))?$/s.exec(reference) ?? [];
  const subject = all.find((candidate) => candidate.id === id);
  if (!subject) throw new CairnError('not-found', `Nothing is called ${id}. \`cairn trust --dry-run\` lists the ids.`);
  if (hash && hash !== hashOf(subject))
    throw new CairnError('conflict', `${id} has changed since it was shown. Run \`cairn trust\` again.`);
  return subject;
}

function markOf({ added, removed }: { added: boolean; removed: boolean }): string {
  if (added) return '+';
  return removed ? '-' : ' ';
}

function statusOf({ content }: Trustable, accepted: string | undefined): TrustItem['status'] {
  if (accepted === undefined) return 'new';
  return accepted === content ? 'trusted' : 'changed';
}

function describe(subject: Trustable, accepted: string | undefined): TrustItem {
  const lines = diffLines(accepted ?? '', subject.content).flatMap((part) =>
    part.value
      .replace(/\n$/, '')
      .split('\n')
      .map((line) => `${markOf(part)} ${line}`),
  );
  return { id: subject.id, hash: hashOf(subject), status: statusOf(subject, accepted), diff: lines.join('\n') };
}
