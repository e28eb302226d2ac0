// The people whom the person introduces or mentions.
import type { Finding } from '../findings.js';

const NAME = String.raw`\p{Lu}[\p{L}'’-]{1,30}(?: \p{Lu}[\p{L}'’-]{1,30}){1,2}`;
const EMAIL = String.raw`(?: [(<]([\w.+-]{1,64}@[\w.-]{3,100})[)>])?`;
const ROLE =
  /manager|boss|lead|colleague|co-?founder|partner|wife|husband|sister|brother|friend|doctor|dentist|lawyer|accountant|investor|client|contact|designer|engineer|advis[eo]r|mentor|landlord|recruiter|C[ETFO]O/
    .source;
const INTRODUCTIONS = [
  new RegExp(String.raw`^(${NAME})${EMAIL},? is (?:my|our) (?:[\w-]+ ){0,3}(?:${ROLE})\b(?!['’])`, 'u'),
  new RegExp(String.raw`^(?:My|Our) (?:[\w-]+ ){0,3}(?:${ROLE})(?: is|,) (${NAME})${EMAIL}`, 'u'),
];

export function introductionIn(text: string, message: number): Finding | undefined {
  const [, name, email] = INTRODUCTIONS.map((pattern) => pattern.exec(text)).find(Boolean) ?? [];
  return name ? { kind: 'contact', message, text, name, email } : undefined;
}

/** `contacts` has the names of the people who have a note. */
export function mentionsIn(text: string, message: number, contacts: RegExp): Finding[] {
  return [...new Set(text.match(contacts))].map((name) => ({ kind: 'contact', message, text, name }));
}
