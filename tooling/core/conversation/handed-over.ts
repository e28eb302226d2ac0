// The prompt with which `cairn continue` starts a client. The client records it as typed, and it is not the person's.
import type { Message } from './model.js';

const BLOCK = /^[\s"]*<cairn-handover from=([^\s<>]+)>[\s\S]*?(?:<\/cairn-handover>"?|$)/;
const NOTICE = 'Cairn handed over the session ';

/** `session` is a `conversationKey`. */
export function handoverPrompt(session: string, text: string): string {
  // Clients attach the file that an `@` names.
  const inert = text.replace(/<(\/?)cairn-/g, '<$1cairn ').replaceAll('@', '\\@');
  return `<cairn-handover from=${session.replace(/[^\w.-]/gu, encodeURIComponent)}>\n${inert}\n</cairn-handover>`;
}

/** What the person added to such a prompt, and the notice that stands for the rest in a note. */
export function splitHandover(prompt: string): { typed: string; notice: string | null } {
  const [block, session] = (prompt.includes('<cairn-handover ') && BLOCK.exec(prompt)) || [];
  if (block === undefined) return { typed: prompt, notice: null };
  return {
    typed: prompt.slice(block.length).trim(),
    notice: NOTICE + new URLSearchParams(`key=${session}`).get('key'),
  };
}

/** The key of the session that such a notice names. */
export function handedFrom({ kind, text }: Message<unknown>): string | null {
  return kind === 'notice' && text.startsWith(NOTICE) ? text.slice(NOTICE.length) : null;
}
