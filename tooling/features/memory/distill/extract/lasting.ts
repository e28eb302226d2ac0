// Judges each of the person's sentences: plainly lasting, perhaps lasting, or neither. The prompt hook loads this file,
// so it must stay free of Unicode patterns.
import { clip } from '../../../../core/text/lines.js';
import { anyOf, plainly } from '../../facts/phrases.js';
import { isAboutThePerson, soundsLikeRule, tellsOfUndoing } from '../../facts/wording.js';
import type { Finding } from '../findings.js';
import { likelihoodOf } from './cues.js';
import { signsIn } from './languages.js';
import { isForTheMoment, isHedged, leansOnTheConversation, pointsBack } from './moment.js';
import { framesWhatFollows, takesBack } from './neighbours.js';
import { type PlainKind, plainKindOf } from './plain.js';
import { explainsAFault, isOfTheDay } from './remarks.js';
import { ownSentences } from './sentences.js';
import { hasTellingWords } from './telling-words.js';
import { disowns } from './voices.js';

export const MAX_CHARS = 300;
/** A sentence that runs on is judged by this much of it. */
const JUDGED_CHARS = 600;
/** Set so that at most about one prompt in seven gives a finding. The weakest cues count only together. */
const CANDIDATE_SCORE = 0.23;
/** From this score a candidate is worth a word to the agent, about one prompt in thirty. */
const GOOD_SCORE = 0.5;
/** The hook has no time for all of a huge paste, and the person's words are mostly at its start. */
const HOOK_CHARS = 50_000;
/** "I disagree" may come after so many sentences of what it is about. */
const DOUBT_REACH = 3;

const FILLER =
  anyOf(`ok(?:ay)?, yes, no(?=[,.!:]), so, and, but, also, actually, alright, right, great, good, thanks, btw,
  by the way, fyi, well, oh, please, just, again, one more thing`);
const OPENER = new RegExp(String.raw`^(?:${FILLER}\b[,.!:]? +){1,3}`, 'i');
const KEEP_IN_MIND = anyOf("remember, keep in mind, bear in mind, don['’]?t forget, make a note");
const ASKING = anyOf(`${KEEP_IN_MIND}(?: this| for (?:later|next time|the future))?(?: that|:),
  for (?:future reference|the record)[:,]?, remember,?(?= (?:I|we|my|our) (?!always))`);
const TO_REMEMBER = new RegExp(String.raw`^(?:(?:can|could) you (?:please )?)?${ASKING} +(?!to\b)(.+)$`, 'i');
const LABELLED_DECISION = /^(?:(?:final|our|my|the) )?decision(?::| is(?: that)?) +(.+)$/i;
/** What the person wants of the thing being built is done with once it is built. */
const WISH = /^(?:i|we) (?:want|need|would like|prefer)\b/;
/** Sentences that only finish the one before. */
const AFTERTHOUGHT =
  /^(?:use \S+(?: instead)?|use .{1,60} instead|not \S+|always|never|ever|(?:please )?remember (?:that|this|it)(?: for .{1,20})?)[.!]*$/;
/** A rule without its exception says more than the person did, so it is joined even when the whole is too long to keep. */
const EXCEPTION =
  /^\(?(?:but )?(?:unless [^,]*$|except\b|only (?:if|when) [^,]*$|not (?:in|for|when) [^,]*$|(?:the )?(?:only |one )?exception\b)/i;
/** Alone, a reproach names only what is not wanted. The short order after it says what is. */
const REPROACH = /\byou (?:keep|are still|always) [^.!]{1,200}[.!]+$/;
const CORRECTION = /^(?:please |just )?(?:use|write|put|keep|stick to|prefer|stop)\b.{0,60}$/;

export const withoutOpener = (sentence: string): string => sentence.replace(OPENER, '');
export const isQuestion = (text: string): boolean => /[?？]$/.test(text);
export const hidesSomething = (text: string): boolean => text.includes('[redacted]') || text.includes('[private]');

/** A name such as `package.json` keeps its case. */
const capitalised = (text: string): string =>
  /^[a-zà-ÿа-я]+(?:[ ,']|$)/.test(text) ? text.charAt(0).toUpperCase() + text.slice(1) : text;

function saysEnough(text: string): boolean {
  return /[\u3040-\u9fff]/.test(text) ? text.length >= 6 : text.split(' ').length >= 3;
}

function findingOf(kind: PlainKind | 'general', said: string, message: number): Finding {
  const text = capitalised(said);
  if (kind === 'decision') return { kind, message, text };
  return { kind: 'fact', message, text, category: kind, isGlobal: isAboutThePerson(text) };
}

/** What the person asks to have remembered is kept, whatever its form. */
function askedFor(asked: string, message: number): Finding | undefined {
  const text = asked.replace(/\?$/, '.');
  const plain = plainly(text);
  if (!saysEnough(text) || isForTheMoment(plain) || (pointsBack(plain) && text.split(' ').length < 6)) return undefined;
  const kind = plainKindOf(text, []);
  if (kind) return findingOf(kind, text, message);
  if (WISH.test(plain) && !isAboutThePerson(text)) return undefined;
  return findingOf(soundsLikeRule(text) ? 'rule' : 'general', text, message);
}

function kept(sentence: string, before: string | undefined, message: number): Finding | undefined {
  if (sentence.length > MAX_CHARS || /[:：…]$/.test(sentence)) return undefined;
  const asked = TO_REMEMBER.exec(sentence)?.[1];
  if (asked && (!isQuestion(sentence) || /^c/i.test(sentence))) return askedFor(asked, message);
  if (isQuestion(sentence) || !saysEnough(sentence)) return undefined;

  const plain = plainly(sentence);
  const decided = LABELLED_DECISION.exec(sentence)?.[1];
  const kind = decided ? 'decision' : plainKindOf(sentence, signsIn(plain));
  if (!kind || isForTheMoment(plain) || isHedged(plain)) return undefined;
  if (kind === 'decision' && isOfTheDay(plain)) return undefined;
  if (!leansOnTheConversation(plain)) return findingOf(kind, decided ?? sentence, message);
  const canJoin =
    kind === 'rule' && before !== undefined && saysEnough(before) && !leansOnTheConversation(plainly(before));
  const whole = withContext(sentence, before);
  return canJoin && whole !== sentence && !isForTheMoment(plainly(whole)) ? findingOf(kind, whole, message) : undefined;
}

/** Puts the sentence before in front of one that points back at it, where both fit. */
function withContext(sentence: string, before: string | undefined): string {
  if (before === undefined || hidesSomething(before) || !pointsBack(plainly(sentence))) return sentence;
  return before.length + sentence.length < MAX_CHARS ? `${before} ${sentence}` : sentence;
}

function candidate(sentence: string, before: string | undefined, message: number): Finding | undefined {
  if (!saysEnough(sentence)) return undefined;
  const plain = plainly(sentence.slice(0, JUDGED_CHARS));
  const score = Math.round(likelihoodOf(plain, signsIn(plain)) * 100) / 100;
  if (score < CANDIDATE_SCORE) return undefined;
  const text = withContext(sentence, before);
  // "Let's go with that" would tell a reviewer nothing.
  if (text.split(' ').length <= 5 && leansOnTheConversation(plain)) return undefined;
  return { kind: 'candidate', message, score, text: text.length > MAX_CHARS ? clip(text, MAX_CHARS) : text };
}

function finishes(sentence: string, last: string): boolean {
  const plain = plainly(sentence);
  if (REPROACH.test(plainly(last)) && CORRECTION.test(plain)) return true;
  if (!AFTERTHOUGHT.test(plain)) return false;
  // "Use pnpm" finishes a ban, and nothing else.
  return !plain.startsWith('use') || /\b(?:not|never|stop|no)\b/.test(plainly(last));
}

function withAfterthoughts(sentences: string[]): string[] {
  const joined: string[] = [];
  for (const sentence of sentences) {
    const last = joined.at(-1) ?? '';
    const fits = /[.!]$/.test(last) && last.length + sentence.length < MAX_CHARS;
    const limits = last !== '' && EXCEPTION.test(sentence);
    if (limits || (fits && finishes(sentence, last))) joined[joined.length - 1] = `${last} ${sentence}`;
    else joined.push(sentence);
  }
  return joined;
}

/** The words that put a finding in doubt. `later` are the sentences after it, of which only the next explains it. */
function doubtOn(found: Finding, later: string[]): string | undefined {
  return [found.text, ...later].find((sentence, distance) => {
    const plain = plainly(sentence.slice(0, JUDGED_CHARS));
    // A rule is often given because something had to be undone, so only a decision is put in doubt by that.
    if (found.kind === 'decision' && tellsOfUndoing(plain)) return true;
    if (distance > 0 && found.kind !== 'candidate' && takesBack(plain)) return true;
    return disowns(plain) || (distance <= 1 && explainsAFault(plain));
  });
}

/** What is in doubt is for the person to settle, so it waits together with the doubt. */
function unlessDoubted(found: Finding, later: string[]): Finding {
  const doubt = doubtOn(found, later);
  if (doubt === undefined) return found;
  return waiting(found, doubt === found.text ? [doubt] : [found.text, doubt]);
}

function waiting(found: Finding, sentences: string[]): Finding {
  const whole = sentences.filter((sentence) => sentence !== '' && !hidesSomething(sentence)).join(' ');
  return { kind: 'candidate', message: found.message, score: CANDIDATE_SCORE, text: clip(whole, MAX_CHARS) };
}

/** The facts, decisions and candidates among the person's sentences, in their order. */
export function lastingIn(sentences: string[], message: number): Finding[] {
  const whole = withAfterthoughts(sentences);
  const all = whole.map(withoutOpener);
  return all.flatMap((sentence, at) => {
    if (hidesSomething(sentence)) return [];
    const found = kept(sentence, all[at - 1], message) ?? candidate(sentence, all[at - 1], message);
    if (!found) return [];
    const judged = unlessDoubted(found, all.slice(at + 1, at + 1 + DOUBT_REACH));
    if (judged.kind === 'candidate') return judged;
    // "Actually, no" takes a rule back by its opener alone.
    const next = whole[at + 1] ?? '';
    if (takesBack(plainly(next.slice(0, JUDGED_CHARS)))) return waiting(judged, [judged.text, next]);
    const frame = all
      .slice(Math.max(0, at - DOUBT_REACH), at)
      .find((one) => framesWhatFollows(plainly(one.slice(0, JUDGED_CHARS))));
    return frame === undefined
      ? judged
      : waiting(judged, [hidesSomething(frame) ? '' : clip(frame, MAX_CHARS / 2), judged.text]);
  });
}

/** Whether a prompt holds something that would be kept, or a good candidate. */
export function looksLasting(prompt: string): boolean {
  if (!hasTellingWords(prompt)) return false;
  const isGood = (found: Finding): boolean => found.kind !== 'candidate' || found.score >= GOOD_SCORE;
  return lastingIn(ownSentences(prompt.slice(0, HOOK_CHARS)), 0).some(isGood);
}
