import { diffLines } from 'diff';
import hljs from 'highlight.js/lib/common';
import { escapeHtml } from './html.js';

const MAX_HIGHLIGHTED_CHARS = 30_000;

/** `language` may be a file's extension. Nothing is guessed. */
export function highlighted(code: string, language = ''): string {
  const name = [language, language.split(/[-{:,]/)[0] ?? ''].find(
    (known) => /^[\w+#-]+$/.test(known) && hljs.getLanguage(known),
  );
  if (/^(?:diff|patch)$/.test(language)) return diffHtml(code.split('\n'));
  if (!name || code.length > MAX_HIGHLIGHTED_CHARS) return escapeHtml(code);
  return hljs.highlight(code, { language: name, ignoreIllegals: true }).value;
}

function diffHtml(lines: readonly string[]): string {
  const html = lines.map((line) => {
    const tag = /^(?:\+{3} |-{3} |@@|\*{3} )/.test(line)
      ? 'b'
      : line.startsWith('+')
        ? 'ins'
        : line.startsWith('-')
          ? 'del'
          : 'span';
    return `<${tag}>${escapeHtml(line)}\n</${tag}>`;
  });
  return `<span class="diff">${html.join('')}</span>`;
}

export function changeHtml(before: string, after: string): string {
  const changes = diffLines(`${before}\n`, `${after}\n`, { maxEditLength: 500 }) ?? [
    { value: `${before}\n`, removed: true, added: false },
    { value: `${after}\n`, removed: false, added: true },
  ];
  return diffHtml(
    changes.flatMap(({ value, added, removed }) =>
      value
        .slice(0, -1)
        .split('\n')
        .map((line) => `${added ? '+' : removed ? '-' : ' '} ${line}`),
    ),
  );
}
