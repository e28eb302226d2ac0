import { unescapeText } from '../../../core/conversation/markup.js';
import { trimBlankLines } from '../../../core/text/lines.js';
import type { ShownNote } from '../../../features/notes/index.js';
import { addReadingCommand, type Register } from '../command.js';
import { inert, paint } from '../terminal.js';

export const show: Register = (program, session) => {
  addReadingCommand(program, {
    usage: 'show <note>',
    summary: 'print a note, with its links and backlinks',
    examples: ['cairn show projects/ledger.md', 'cairn show "Ledger Core" --json'],
  })
    .option('--at <date|rev>', 'as it was then')
    .action(async (note: string, options: { at?: string; refresh: boolean }) => {
      const { showAcross } = await import('../../../features/federation/vaults/index.js');
      session.answer(await showAcross(await session.vault(), { note, ...options }), describeNote);
    });
};

function describeNote({ title, path, type, tags, frontmatter, body, links, backlinks, messages }: ShownNote): string[] {
  const section = (heading: string, items: string[]): string[] =>
    items.length > 0 ? ['', paint.bold(heading), ...[...new Set(items)].map((item) => `  ${inert(item)}`)] : [];
  const properties = Object.entries(frontmatter)
    .filter(([key, value]) => !/^(?:title|tags|type)$/i.test(key) && value !== null && String(value) !== '')
    .map(([key, value]) => `${key}: ${typeof value === 'object' ? JSON.stringify(value) : value}`);
  return [
    paint.bold(inert(title)),
    ...[[path, type, ...tags.map((tag) => `#${tag}`)].join('  '), ...properties].map((line) => paint.dim(inert(line))),
    ...(body.trim() === ''
      ? []
      : ['', inert(messages?.length || frontmatter.third_party ? withoutMarkers(body) : trimBlankLines(body))]),
    ...section(
      'Links',
      links.map((link) => link.path ?? `${link.target} (not found)`),
    ),
    ...section('Linked from', backlinks),
  ];
}

/** A transcript as a reader sees it: without its markers, and with each fold closed. */
function withoutMarkers(body: string): string {
  const closed = body.replace(
    /^<details><summary>(.*)<\/summary>$[\s\S]*?^<\/details>$/gm,
    (_fold, summary) => `▸ ${unescapeText(summary)}`,
  );
  return trimBlankLines(closed.replace(/^<!-- cairn:.*\n+/gm, ''));
}
