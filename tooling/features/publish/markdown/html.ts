import type { Link } from '../../../core/note/link.js';

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** What a reader sees of a link. */
export function linkText({ label, target, anchor }: Link): string {
  return label ?? [target, anchor].filter(Boolean).join(' › ');
}
