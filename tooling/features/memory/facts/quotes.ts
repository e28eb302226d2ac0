// Finds the words that an agent has quoted among the person's own messages.

import { messageLink } from '../../../core/conversation/markup.js';
import type { Message } from '../../../core/conversation/model.js';
import type { Database } from '../../../core/index/database.js';
import { readNoteIfPresent } from '../../../core/note/read.js';
import { foldName, tokenize } from '../../../core/text/fold.js';
import { withoutPrivate } from '../../../core/text/private.js';
import type { DiskPath, VaultPath } from '../../../core/vault/paths.js';
import { type Chat, chatOf } from '../distill/chat.js';
import { ownSentences } from '../distill/extract/sentences.js';
import { distorts, isMeant } from './faithful.js';
import type { StoredFact } from './store.js';
import { addsAddress, coverage, subjectOf } from './subject.js';

/** "Yes, do" is said often, and proves nothing. */
const LEAST_CHARS = 8;
/** The fact may be reworded, but it must be about what was said. */
const LEAST_COVERAGE = 1 / 3;
const NEGATION =
  /\b(?:not|never|no|don['’]?t|avoid|stop|without|hates?|dislikes?|banned|forbidden|instead)\b|n['’]t\b/i;

const plain = (text: string): string => ` ${tokenize(text.replace(/['’]/g, '')).join(' ')} `;

/** Many quotations are tried against each message. */
const plainMessages = new WeakMap<object, string>();

/** Whether the person typed `quote` in this message, and it bears `text` out. */
export function bearsOut(said: Pick<Message, 'role' | 'text'>, quote: string, text: string): boolean {
  const { role, text: message } = said;
  const wanted = plain(quote);
  if (role !== 'user' || wanted.trim().length < LEAST_CHARS) return false;
  const words = plainMessages.get(said) ?? plain(message);
  plainMessages.set(said, words);
  if (!words.includes(wanted)) return false;
  const sentences = ownSentences(withoutPrivate(message, true));
  const own = sentences.join(' ');
  const start = plain(own).indexOf(wanted);
  if (start < 0) return false;
  const [first, last] = spanOf(sentences, start, wanted);
  const whole = sentences.slice(first, last + 1).join(' ');
  const lead = plain(whole).split(wanted)[0]?.trim() ?? '';
  if (!isMeant(whole, lead, sentences[first - 1], sentences[last + 1]) || distorts(text, whole)) return false;
  // "Never push to main" does not bear out "push to main".
  const sentence = sentences.find((one) => plain(one).includes(wanted)) ?? quote;
  const losesNegation = !NEGATION.test(text) && followsBan(sentence, wanted);
  return (
    !losesNegation && !contradicts(text, quote) && !addsAddress(text, own) && coverage(text, own) >= LEAST_COVERAGE
  );
}

/** The first and the last of the sentences that a quotation runs over. */
function spanOf(sentences: string[], start: number, wanted: string): [number, number] {
  let length = 0;
  const ends = sentences.map((sentence) => {
    length += plain(sentence).trimEnd().length;
    return length;
  });
  return [ends.findIndex((end) => end > start), ends.findIndex((end) => end >= start + wanted.length - 1)];
}

const clausesOf = (text: string): string[] => text.split(/[,;.!] +/);

/** What a text turns down: the first word of substance after each negation. */
function turnedDown(text: string): string[] {
  const clauses = clausesOf(text).filter((clause) => NEGATION.test(clause));
  return clauses.flatMap((clause) =>
    [...subjectOf(clause.slice(clause.search(NEGATION)).replace(NEGATION, ''))].slice(0, 1),
  );
}

/** The fact speaks for something that the quotation turns down. */
function contradicts(text: string, quote: string): boolean {
  const favoured = subjectOf(
    clausesOf(text)
      .filter((clause) => !NEGATION.test(clause))
      .join(' '),
  );
  return turnedDown(quote).some((word) => favoured.has(word));
}

/** The two words before the quotation negate it. */
function followsBan(sentence: string, wanted: string): boolean {
  const before = plain(sentence).split(wanted)[0] ?? '';
  return /\b(?:not|never|dont|avoid|stop)(?: \w+)?$/.test(before);
}

const RECENT_SESSIONS = 5;

type Reach = Pick<StoredFact, 'projects' | 'projectKeys'>;

/** What was said in one project bears out nothing in another, unless the conversation names it. */
export function speaksFor({ project, projectId, messages }: Chat, { projects, projectKeys }: Reach): boolean {
  if (project === null || projectKeys.length === 0) return true;
  const isNamed = (name: string): boolean =>
    name.length > 2 &&
    foldName(name) !== foldName(project) &&
    messages.some(({ role, text }) => role === 'user' && plain(text).includes(plain(name)));
  return [project, projectId ?? project].some((key) => projectKeys.includes(foldName(key))) || projects.some(isNamed);
}

/** A link to the message that bears a quotation out, if a recent conversation has one. Later ones are tried as they are distilled. */
export function findQuoted(
  db: Database,
  root: DiskPath,
  quote: string,
  text: string,
  { room, ...reach }: Reach & { room?: string },
): string | undefined {
  const paths = db.column<VaultPath>(
    `SELECT path FROM sessions JOIN notes USING (file) WHERE NOT archived AND relation IS NOT 'subagent' AND provider != 'mcp'
     AND (?1 IS NULL OR room_key = ?1) AND file IN (SELECT rowid FROM note_text WHERE note_text MATCH ?2) ORDER BY ended DESC LIMIT ${RECENT_SESSIONS}`,
    room === undefined ? null : foldName(room),
    tokenize(quote)
      .slice(0, 12)
      .map((word) => `"${word.replaceAll('"', '""')}"`)
      .join(' ') || '""',
  );
  for (const path of paths) {
    const note = readNoteIfPresent(root, path);
    const chat = note && chatOf(note, root);
    const messages = chat && speaksFor(chat, reach) ? chat.messages : [];
    const at = messages.findLastIndex((message) => bearsOut(message, quote, text));
    if (at >= 0) return messageLink(path, at);
  }
  return undefined;
}
