// What the person said in one message that is worth keeping, found with no model.
import type { Finding } from '../findings.js';
import { introductionIn, mentionsIn } from './contacts.js';
import { hidesSomething, isQuestion, lastingIn, MAX_CHARS, withoutOpener } from './lasting.js';
import { ownSentences } from './sentences.js';

/** One long brief must not fill the review. */
const MAX_CANDIDATES = 3;

function withBestCandidates(findings: Finding[]): Finding[] {
  const best: Finding[] = findings
    .filter((found) => found.kind === 'candidate')
    .sort((one, other) => other.score - one.score)
    .slice(0, MAX_CANDIDATES);
  return findings.filter((found) => found.kind !== 'candidate' || best.includes(found));
}

function peopleIn(sentence: string, message: number, contacts: RegExp | null): Finding[] {
  if (sentence.length > MAX_CHARS || isQuestion(sentence)) return [];
  const introduced = hidesSomething(sentence) ? undefined : introductionIn(withoutOpener(sentence), message);
  const mentions = contacts ? mentionsIn(sentence, message, contacts) : [];
  if (introduced?.kind !== 'contact') return mentions;
  return [introduced, ...mentions.filter((found) => found.kind === 'contact' && found.name !== introduced.name)];
}

/** `contacts` has the names of the people who have a note. */
export function statementsIn(text: string, message: number, contacts: RegExp | null): Finding[] {
  const sentences = ownSentences(text);
  return [
    ...withBestCandidates(lastingIn(sentences, message)),
    ...sentences.flatMap((sentence) => peopleIn(sentence, message, contacts)),
  ];
}
