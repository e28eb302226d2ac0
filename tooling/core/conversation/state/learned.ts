// What a session learned that the next would have to ask or find out again.
import { clip } from '../../text/lines.js';
import type { Message } from '../model.js';
import { announcesMore, proseLines, sentencesOf } from '../summary.js';
import { plainToolName } from '../tools.js';
import { ASKS, askedWith } from './ending.js';

export const MAX_DECISIONS = 4;
export const MAX_FINDINGS = 2;
const LENGTH = 240;
const FINDING =
  /\b(?:root cause|(?:the|real|actual) (?:cause|bug|problem|issue|culprit|reason) (?:here )?(?:is|was)|found (?:it|that|the (?:cause|bug|problem|issue|culprit))|caused by|turns out|(?:fails|happens|breaks) because)\b/i;

/** The person's answers to a question tool, each after its question. */
export function decisionsIn(messages: readonly Message[]): string[] {
  const decisions = messages.flatMap(({ tool, text }) => {
    if (!tool || tool.failed || text === '' || !ASKS.test(plainToolName(tool.name))) return [];
    const result = text.slice(0, 4000);
    const pairs = [...result.matchAll(/"([^"\n]+)"="(.*?)"(?=[,.]|\s|$)/g)];
    const decision = (asked = '', answer = ''): string => `${clip(asked, LENGTH / 2)} → ${clip(answer, LENGTH / 2)}`;
    if (pairs.length > 0) return pairs.map(([, asked, answer]) => decision(asked, answer));
    // Other clients answer in JSON, whose values are the choices.
    const values = result.startsWith('{') ? [...result.matchAll(/"((?:[^"\\]|\\.)*)"(:?)/g)] : [];
    const chosen = values.flatMap(([, value = '', colon]) => (colon ? [] : value));
    return [decision(askedWith(tool), chosen.join('; ') || result)];
  });
  return decisions.slice(-MAX_DECISIONS);
}

/** The sentences in which the agent stated a cause. */
export function findingsIn(turn: readonly Message[]): string[] {
  const findings = turn.flatMap(({ role, text }) => {
    if (role !== 'assistant' || !FINDING.test(text)) return [];
    const sentences = proseLines(text.slice(0, 5000)).flatMap(sentencesOf);
    const isPlan = (sentence: string): boolean => announcesMore(sentence.replace(/:$/, ''));
    const at = sentences.findIndex(
      (sentence) => FINDING.test(sentence) && !isPlan(sentence) && !sentence.endsWith('?'),
    );
    const [first, next = ''] = at < 0 ? [] : sentences.slice(at);
    if (!first) return [];
    // "Found the bug." leaves the telling to the next sentence.
    const runsOn = (first.length < 40 || first.endsWith(':')) && !isPlan(next);
    return [clip(runsOn ? `${first} ${next}` : first, LENGTH)];
  });
  return [...new Set(findings)].slice(-MAX_FINDINGS);
}
