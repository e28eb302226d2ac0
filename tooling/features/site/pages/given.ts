import { localTime } from '../../../core/text/dates.js';
import { plural } from '../../../core/text/lines.js';
import { givenTo } from '../../memory/context/index.js';
import type { GivenView } from '../model.js';
import type { Scope } from '../scope.js';

const OCCASIONS = { start: 'At the start', prompt: 'With a prompt' };

/** What the hooks gave the session of this conversation. It is this device's record, so no build has it. */
export function givenViews(scope: Scope, path: string): GivenView[] {
  if (!scope.options.live) return [];
  const ids = scope.db.column<string>('SELECT sessions.id FROM sessions JOIN notes USING (file) WHERE path = ?', path);
  return ids
    .flatMap((id) => givenTo(scope.vault.root, id))
    .map(({ time, kind, text, reasons }) => ({
      occasion: OCCASIONS[kind],
      detail: [localTime(time), reasons.length > 0 && plural(reasons.length, 'piece')].filter(Boolean).join(' · '),
      pieces: reasons.map(({ source, why }) => {
        const note = scope.note(source);
        return { text: note?.title ?? source, url: note?.url ?? '', reason: why };
      }),
      text,
    }));
}
