import * as z from 'zod';
import { refreshField } from '../../../core/fields.js';
import { asText } from '../../../core/note/fields.js';
import { defineOperation } from '../../../core/operation.js';
import { believedFacts } from '../facts/store.js';

export interface ErrorPattern {
  message: string;
  count: number;
  lastSeen: string | null;
  /** The conversations in which it came up, oldest first. */
  sessions: string[];
  /** Facts of category `error` that answer it. */
  fixes: { path: string; text: string }[];
}

const OCCURRENCES = `
  SELECT notes.path, day, error.value ->> 'message' AS message
  FROM sessions JOIN notes USING (file), json_each(profile, '$.errors') AS error WHERE NOT archived ORDER BY day, notes.path`;
/** Says that something failed, and not what. */
const UNSPECIFIC = /^(?:error:? ?)?(?:exit(?:ed with)? code:? ?#)?$|interrupted by user|doesn.t want to proceed/;

/** An error's message without what differs each time: numbers, addresses and folders. */
export function signatureOf(message: string): string {
  return message
    .toLowerCase()
    .replace(/(?<![\w.-])(?:[\w.:~-]{0,60}[\\/]){2,30}/g, '')
    .replace(/\b(?:0x[\da-f]+|[\da-f]{8,}|\d+(?:\.\d+)?m?s?)\b/g, '#')
    .trim();
}

/** Errors that came up more than once, or that have a known fix. */
export const listErrors = defineOperation(
  z.strictObject({ limit: z.int().min(1).default(30), refresh: refreshField }),
  async (vault, { limit, refresh }): Promise<{ errors: ErrorPattern[] }> => {
    const [occurrences, facts] = await vault.index.read(
      (db) => [db.all<Record<'path' | 'day' | 'message', string>>(OCCURRENCES), believedFacts(db, vault.root)] as const,
      { refresh },
    );
    const patterns = new Map<string, ErrorPattern>();
    const patternOf = (message: string): ErrorPattern => {
      const pattern = patterns.get(signatureOf(message)) ?? {
        message,
        count: 0,
        lastSeen: null,
        sessions: [],
        fixes: [],
      };
      patterns.set(signatureOf(message), pattern);
      return pattern;
    };
    for (const { path, day, message } of occurrences.filter((seen) => !UNSPECIFIC.test(signatureOf(seen.message)))) {
      const pattern = patternOf(message);
      pattern.count++;
      pattern.lastSeen = day;
      if (pattern.sessions.at(-1) !== path) pattern.sessions.push(path);
    }
    for (const { path, text, properties } of facts.filter(({ category }) => category === 'error')) {
      const quoted = [...patterns.values()].find(({ message }) => text.toLowerCase().includes(message.toLowerCase()));
      patternOf(asText(properties.error) ?? quoted?.message ?? text).fixes.push({ path, text });
    }
    const errors = [...patterns.values()].filter(({ count, fixes }) => count > 1 || fixes.length > 0);
    return {
      errors: errors.sort((a, b) => b.sessions.length - a.sessions.length || b.count - a.count).slice(0, limit),
    };
  },
);
