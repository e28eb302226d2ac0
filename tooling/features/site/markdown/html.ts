import type { Link } from '../../../core/note/link.js';

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** What a reader sees of a link. */
export function linkText({ label, target, anchor }: Link): string {
  return label ?? [target, anchor].filter(Boolean).join(' › ');
}

export const IMAGE = /\.(?:png|jpe?g|gif|webp|avif|svg|bmp)$/i;
export const AUDIO = /\.(?:mp3|m4a|wav|ogg|flac)$/i;
const VIDEO = /\.(?:mp4|webm|mov|ogv)$/i;
export const MEDIA = new RegExp([IMAGE, AUDIO, VIDEO].map(({ source }) => source).join('|'), 'i');
