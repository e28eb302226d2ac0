import { messageOf } from '../../../../core/errors.js';
import { clip } from '../../../../core/text/lines.js';
import { notInstalledFor } from '../../../skills/install/index.js';
import type { Piece, Request } from '../section.js';

const HOW =
  'Before a task that one of these fits, load it: `cairn skill show NAME`, or `cairn agent show NAME --full`, or the view_skill tool.';

/** The list for a client that has no folder for skills or agents. */
export function skillsPieces({ vault, project, warnings }: Request, client: string | undefined): Piece[] {
  try {
    const lines = notInstalledFor(vault, client, project?.root ?? null).map(
      ({ kind, id, description }) => `- ${kind} ${id}: ${clip(description, 160)}`,
    );
    return lines.length > 0
      ? [{ source: 'cairn.yaml', about: 'skills and agents', text: [HOW, '', ...lines].join('\n') }]
      : [];
  } catch (error) {
    warnings.push(messageOf(error));
    return [];
  }
}
