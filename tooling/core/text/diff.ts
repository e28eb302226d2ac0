import { structuredPatch } from 'diff';

/** The hunks of a unified diff, without the header. Empty for equal texts. */
export function diffText(before: string, after: string): string {
  const hunks = structuredPatch('', '', before, after, '', '', { context: 2, timeout: 2000 })?.hunks;
  return (
    hunks?.flatMap(({ oldStart, lines }) => [`@@ line ${oldStart} @@`, ...lines]).join('\n') ??
    '(too different to compare)'
  );
}
