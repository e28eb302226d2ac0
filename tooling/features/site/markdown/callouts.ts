import type { Element, ElementContent } from 'hast';
import { element, textOf } from './tree.js';

const OPENING = /^\[!([^\]\n|]{1,40})(?:\|[^\]\n]*)?\]([+-]?)[ \t]*/;
const TONES: Record<string, RegExp> = {
  tip: /^(?:tip|hint|important|abstract|summary|tldr)$/,
  success: /^(?:success|check|done)$/,
  question: /^(?:question|help|faq)$/,
  warning: /^(?:warning|caution|attention)$/,
  danger: /^(?:danger|error|failure|fail|missing|bug)$/,
  example: /^example$/,
  quote: /^(?:quote|cite)$/,
};

/** Takes a paragraph's first line out of it. */
function takeFirstLine({ children }: Element): ElementContent[] {
  const end = children.findIndex((node) =>
    node.type === 'text' ? node.value.includes('\n') : node.type === 'element' && node.tagName === 'br',
  );
  const line = children.splice(0, end < 0 ? children.length : end);
  const [next] = children;
  if (next?.type !== 'text') children.shift();
  else {
    const [head = ''] = next.value.split('\n', 1);
    line.push({ type: 'text', value: head });
    next.value = next.value.slice(head.length + 1);
  }
  return line;
}

/** Turns a quote that opens with `[!type]` into a callout, which `+` or `-` makes a fold. */
export function asCallout(quote: Element): void {
  const paragraph = quote.children.find((node) => node.type === 'element');
  const first = paragraph?.tagName === 'p' ? paragraph.children[0] : undefined;
  const [opening, type = '', fold] = (first?.type === 'text' && OPENING.exec(first.value)) || [];
  if (!paragraph || first?.type !== 'text' || !opening) return;
  first.value = first.value.slice(opening.length);
  const line = takeFirstLine(paragraph);
  const name = type.toLowerCase();
  const title = line.some((node) => node.type !== 'text' || textOf(node).trim())
    ? line
    : [name.charAt(0).toUpperCase() + name.slice(1)];
  const tone = Object.entries(TONES).find(([, names]) => names.test(name))?.[0] ?? 'note';
  quote.tagName = fold ? 'details' : 'div';
  quote.properties = { className: ['callout', `callout-${tone}`], open: fold === '+' };
  quote.children = [
    element(fold ? 'summary' : 'p', { className: ['callout-title'] }, ...title),
    ...quote.children.filter((node) => node !== paragraph || paragraph.children.length > 0),
  ];
}
