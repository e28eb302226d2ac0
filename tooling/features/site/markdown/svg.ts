// Writes an SVG anew from what is known to be harmless, since a static host would let one run.
import { type DefaultTreeAdapterTypes, parseFragment } from 'parse5';
import { escapeHtml } from './html.js';

const ELEMENTS =
  /^(?:svg|g|defs|symbol|use|switch|title|desc|style|path|rect|circle|ellipse|line|polyline|polygon|text|tspan|textPath|image|marker|pattern|mask|clipPath|(?:linear|radial)Gradient|stop|filter|fe[A-Z]\w+)$/;
const HARMLESS_ADDRESS = /^\s*(?:#|data:image\/(?:png|jpeg|gif|webp);)/i;
/** An escape in CSS could spell anything. */
const REACHES_OUT = /\\|@import|image-set|url\((?!\s*["']?(?:#|data:(?:image\/(?:png|jpeg|gif|webp)|font\/)))/i;
const NAMESPACE = ' xmlns="http://www.w3.org/2000/svg"';

function write(node: DefaultTreeAdapterTypes.ChildNode, isRoot = false): string {
  if ('value' in node) return escapeHtml(node.value.replace(/[^\P{Cc}\t\n]/gu, ''));
  if (!('tagName' in node) || !(node.tagName === 'a' || ELEMENTS.test(node.tagName))) return '';
  const inner = node.childNodes.map((child) => write(child)).join('');
  if (node.tagName === 'style' && REACHES_OUT.test(inner.replace(/&#3[49];/g, '"'))) return '';
  const kept = node.attrs.filter(({ name, value, prefix }) =>
    name === 'href'
      ? HARMLESS_ADDRESS.test(value)
      : !prefix && /^(?!on|xmlns)[a-z][\w-]*$/i.test(name) && !REACHES_OUT.test(value),
  );
  const attributes = [...new Map(kept.map(({ name, value }) => [name, ` ${name}="${escapeHtml(value)}"`])).values()];
  const name = node.tagName === 'a' ? 'g' : node.tagName;
  return `<${name}${isRoot ? NAMESPACE : ''}${attributes.join('')}>${inner}</${name}>`;
}

export function sanitizeSvg(text: string): string {
  const root = parseFragment(text.slice(Math.max(0, text.search(/<svg[\s>]/i)))).childNodes[0];
  return root?.nodeName === 'svg' ? write(root, true) : `<svg${NAMESPACE}></svg>`;
}
