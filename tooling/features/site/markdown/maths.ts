// Formulas are lifted out before parsing, because TeX is full of what Markdown would take for its own.
import { VERBATIM } from '../../../core/note/comments.js';
import { loadBundle } from '../../../core/package.js';
import { escapeHtml } from './html.js';

const ADDRESS = String.raw`\]\([^\n)]{0,500}\)|https?://\S+|\[\[[^\n\]]{0,500}\]\]`;
const DISPLAY = String.raw`\$\$(?!\$)[^${'`'}]{1,5000}?\$\$`;
/** "$5 and $10" is money: no space may stand inside the signs, and no digit after them. */
const INLINE = String.raw`(?<![\w$])\$(?![\s$])(?:\\.|(?! \| )[^\n$\\${'`'}]){1,500}(?<!\s)\$(?![\d{A-Z_])`;
/** What chat models write. `\[1\]` is only an escaped bracket. */
const BRACKETED = String.raw`\\\([^\n]{1,500}?\\\)|\\\[(?![\w ,.-]{0,80}\\\])[^]{1,5000}?\\\]`;

const patternFor = (formula: string): RegExp =>
  new RegExp(`${VERBATIM}|${ADDRESS}|(?<formula>${DISPLAY}|${formula})`, 'gm');
const PATTERNS = { note: patternFor(INLINE), message: patternFor(BRACKETED) };

/** Stands for a piece that was lifted out, by its number. */
export const PLACEHOLDER = /\ufdd0(\d+)\ufdd1/g;
export const placeholder = (number: number): string => `\ufdd0${number}\ufdd1`;

export interface Lifted {
  source: string;
  html(): string;
}

export function liftMaths(markdown: string, kind: keyof typeof PATTERNS, lifted: Lifted[]): string {
  const text = markdown.replace(/[\ufdd0\ufdd1]/g, '\ufffd');
  if (!/\$|\\[([]/.test(text)) return text;
  return text.replace(PATTERNS[kind], (source, _fence, _ticks, formula) => {
    if (formula === undefined) return source;
    const edge = /^\$[^$]/.test(source) ? 1 : 2;
    const html = (): string =>
      mathHtml(source.slice(edge, -edge).replace(/\n[ \t]*>[ \t>]*/g, '\n'), /^(?:\$\$|\\\[)/.test(source), source);
    return placeholder(lifted.push({ source, html }) - 1);
  });
}

/** MathML, which a browser sets without a script. A formula with a mistake is shown as it was typed. */
export function mathHtml(tex: string, displayMode: boolean, source = tex): string {
  try {
    const math = loadBundle<typeof import('./maths-library.js')>('maths').temml.renderToString(tex, {
      displayMode,
      throwOnError: true,
      trust: false,
      maxSize: [20, 200],
    });
    return displayMode ? `<span class="formula" tabindex="0">${math}</span>` : math;
  } catch {
    return `<code>${escapeHtml(source)}</code>`;
  }
}
