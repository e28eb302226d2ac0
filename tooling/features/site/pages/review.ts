import { clip } from '../../../core/text/lines.js';
import type { VaultPath } from '../../../core/vault/paths.js';
import { type Candidate, review as listCandidates } from '../../memory/review/index.js';
import type { Anchor, ReviewPage } from '../model.js';
import type { Scope } from '../scope.js';
import { longDay } from './day-names.js';
import type { Section } from './paging.js';

const SHOWN = 50;

/** A source is a link to a message, or else a note's path, or words such as the name of a client's file. */
function sourceOf(scope: Scope, source: string): Anchor {
  const [, target = source, message] = /^\[\[([^#|\]]+)(?:#\^?([^|\]]+))?/.exec(source) ?? [];
  const note = scope.note(target as VaultPath) ?? scope.note(`${target}.md` as VaultPath);
  if (!note) return { text: target, url: '' };
  return { text: clip(note.title, 70), url: message ? `${note.url}#${encodeURIComponent(message)}` : note.url };
}

function viewOf(
  scope: Scope,
  { id, text, source, date, project, conflictsWith }: Candidate,
): ReviewPage['candidates'][0] {
  return {
    id,
    text,
    detail: [longDay(date), project].filter(Boolean).join(' · '),
    source: sourceOf(scope, source),
    conflict: conflictsWith
      ? { text: conflictsWith.text, url: scope.note(conflictsWith.path)?.url ?? '', day: longDay(conflictsWith.date) }
      : null,
    action: `/review/${encodeURIComponent(id)}`,
  };
}

/** Only `serve` has this page, since the candidates are this device's own. */
export const review: Section = {
  label: ({ options }) => (options.live ? 'Review' : null),
  names: () => [],
  async page(scope, name) {
    if (name !== '' || !scope.options.live) return null;
    const { candidates, total } = await listCandidates(scope.vault, { limit: SHOWN, refresh: false });
    return {
      kind: 'review',
      section: 'review',
      title: 'Review',
      crumbs: [],
      description:
        total > 0
          ? 'These may be worth keeping, the likeliest first. Your agents are given what you keep.'
          : 'Nothing waits for you.',
      candidates: candidates.map((candidate) => viewOf(scope, candidate)),
      more: total - candidates.length,
    };
  },
};
