import type { Rule } from '../rule.js';

export const conflictMarkers: Rule = {
  name: 'conflict-markers',
  severity: 'error',
  check: ({ note }) => {
    if (!note) return [];
    const lines = [...findConflicts(note.source ?? '', 2), ...findConflicts(note.body, note.bodyLine)];
    return lines.map((line) => ({
      line,
      message: 'an unresolved git conflict starts here; keep what you want and delete the markers',
    }));
  },
};

/** Where complete sets of markers start. One inside a code fence is taken for an example. */
function findConflicts(text: string, firstLine: number): number[] {
  if (!text.includes('<<<<<<<')) return [];
  const starts: number[] = [];
  let open: number | undefined;
  let divided = false;
  let fence: string | undefined;
  text.split('\n').forEach((line, index) => {
    const marker = /^ {0,3}(`{3,}|~{3,})/.exec(line)?.[1];
    if (marker && open === undefined)
      fence = fence === undefined ? marker : marker.startsWith(fence) ? undefined : fence;
    if (/^<{7}(?: |$)/.test(line) && fence === undefined) [open, divided] = [firstLine + index, false];
    else if (line === '=======') divided = true;
    else if (/^>{7}(?: |$)/.test(line) && open !== undefined && divided) {
      starts.push(open);
      open = undefined;
    }
  });
  return starts;
}
