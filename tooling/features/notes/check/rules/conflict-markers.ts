import { insideFences } from '../../../../core/text/lines.js';
import { isNotePath } from '../../../../core/vault/paths.js';
import type { Complaint, Rule } from '../rule.js';

const MESSAGE = 'an unresolved git conflict starts here; keep what you want and delete the markers';

/** Only a complete set counts, and in a note one that starts inside a code fence is taken for an example. */
export const conflictMarkers: Rule = {
  name: 'conflict-markers',
  check({ path, text }) {
    // An imported tool's output may show a conflict, and must be kept as it was.
    if (!text?.includes('<<<<<<<') || /(?:^|\/)[\da-f]{10}-[^/]+$/.test(path)) return [];
    const lines = text.split('\n');
    const inCode = isNotePath(path) ? insideFences(lines) : [];
    const complaints: Complaint[] = [];
    let open: { line: number; isDivided: boolean } | undefined;
    for (const [at, line] of lines.entries()) {
      if (/^<{7}(?: |$)/.test(line) && !inCode[at]) open = { line: at + 1, isDivided: false };
      else if (open && line === '=======') open.isDivided = true;
      else if (open?.isDivided && /^>{7}(?: |$)/.test(line)) {
        complaints.push({ line: open.line, message: MESSAGE });
        open = undefined;
      }
    }
    return complaints;
  },
};
