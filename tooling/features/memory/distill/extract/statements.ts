// What the person said outright. The patterns are English, and would rather miss a statement than invent one.
import type { Finding } from '../findings.js';
import { ownSentences } from './sentences.js';

const MAX_CHARS = 300;
const OPENER =
  /^(?:(?:ok(?:ay)?|yes|no|so|and|but|also|actually|alright|right|great|good|thanks|btw|by the way|fyi|well|oh|please|just)\b[,.!:]? +){1,3}/i;
const TO_REMEMBER =
  /^(?:(?:can|could) you (?:please )?)?(?:(?:remember|keep in mind|bear in mind|don['’]t forget|make a note)(?: this| for (?:later|next time|the future))?(?: that|:)|for (?:future reference|the record)[:,]?|remember,?(?= (?:I|we|my|our) (?!always))) +(?!to\b)(.+)$/i;
const DECISION = [
  /^(?:(?:final|our|my|the) )?decision(?::| is(?: that)?) +(.+)$/i,
  /^((?:we|I)(?:['’]ve| have)? (?:finally |just )?(?:decided|agreed (?:on|to|that)|settled on) .+)$/i,
  /^((?:we|I)(?:['’]ve| have)? (?:chosen|chose|picked|opted for) .+ (?:over|instead of|rather than|for|as (?:the|our)) .+)$/i,
  /^((?:let['’]?s|we(?:['’]ll| will|['’]re| are)|I(?:['’]ll| will|['’]m| am)) (?:go(?:ing)? with|stick(?:ing)? with|standardi[sz](?:e|ing) on|switch(?:ing)? to|migrat(?:e|ing) to) .+)$/i,
  /^((?:let['’]?s|we(?:['’]ll| will|['’]re going to| are going to)) use .+ (?:for|instead of|rather than|as (?:the|our)) .+)$/i,
];
const PREFERENCE =
  /^I(?: really| much| strongly| generally| usually| always)? prefer .+|^I (?:always|never) (?:use|want(?! to)|write|run|put|keep) .+|^My (?:favou?rite|preferred) .+ (?:is|are) .+/i;
const RULE =
  /^(?:from now on|going forward|in (?:the )?future),? .+|^(?:we )?(?:always|never) (?:use|run|write|commit|push|add|put|keep|answer|reply|respond|ask|edit|mock|deploy|prefer) .+/i;
const PROFILE =
  /^(?:My name is \p{Lu}|I (?:live in|work (?:at|for)) \p{Lu}|I work as an? |I['’]?(?:m| am) (?:based in \p{Lu}|allergic to |(?:an? )?(?:vegan|vegetarian)\b|an? (?:[\w-]+ ){0,3}(?:developer|engineer|designer|scientist|researcher|teacher|doctor|nurse|lawyer|manager|student|writer|founder)\b))/u;
const NAME = String.raw`\p{Lu}[\p{L}'’-]{1,30}(?: \p{Lu}[\p{L}'’-]{1,30}){1,2}`;
const ROLE =
  /manager|boss|lead|colleague|co-?founder|partner|wife|husband|sister|brother|friend|doctor|dentist|lawyer|accountant|investor|client|contact|designer|engineer|advis[eo]r|mentor|landlord|recruiter|C[ETFO]O/
    .source;
const INTRODUCTIONS = [
  new RegExp(
    String.raw`^(${NAME})(?: [(<]([\w.+-]{1,64}@[\w.-]{3,100})[)>])?,? is (?:my|our) (?:[\w-]+ ){0,3}(?:${ROLE})\b(?!['’])`,
    'u',
  ),
  new RegExp(
    String.raw`^(?:My|Our) (?:[\w-]+ ){0,3}(?:${ROLE})(?: is|,) (${NAME})(?: [(<]([\w.+-]{1,64}@[\w.-]{3,100})[)>])?`,
    'u',
  ),
];
/** Such a sentence leans on the conversation around it, or holds only for the moment. */
const NEEDS_CONTEXT =
  /\b(?:for now|for the moment|right now|this time|today|here|above|below|the (?:former|latter|same)|the (?:first|second|third|last|other)(?= (?:one|option|approach|version|way|idea)|\W*$)|option \w\b|your (?:suggestion|idea|plan|approach|version|proposal)|maybe|perhaps|probably|might)\b|\b(?:with|on|to|about|use|prefer|chose|do|keep|run|put|want) (?:it|this|that|these|those|them|one|\d)\b(?![.-]\w)|^(?:it|this|that|these|those|they|he|she)\b/i;

const asStatement = (text: string): string =>
  /^\p{Ll}+\b(?![\w./-])/u.test(text) ? text.charAt(0).toUpperCase() + text.slice(1) : text;

function findingIn(whole: string, message: number): Finding | undefined {
  const sentence = whole.replace(OPENER, '');
  if (sentence.length > MAX_CHARS || sentence.includes('[redacted]') || sentence.includes('[private]'))
    return undefined;
  const asked = TO_REMEMBER.exec(sentence)?.[1];
  if (sentence.endsWith('?') && !(asked && /^(?:can|could)/i.test(sentence))) return undefined;
  const text = asStatement((asked ?? sentence).replace(/\?$/, '.'));
  if (text.endsWith(':') || text.split(' ').length < 3) return undefined;

  const [, name, email] = INTRODUCTIONS.map((pattern) => pattern.exec(text)).find(Boolean) ?? [];
  if (name && !asked) return { kind: 'contact', message, text, name, email };
  if (asked ? /^(?:it|this|that)\b/i.test(text) && text.split(' ').length < 6 : NEEDS_CONTEXT.test(text))
    return undefined;
  const decided = DECISION.map((pattern) => pattern.exec(text)?.[1]).find(Boolean);
  if (decided) return { kind: 'decision', message, text: asStatement(decided) };
  if (PREFERENCE.test(text)) return { kind: 'fact', message, text, category: 'preference', isGlobal: true };
  if (RULE.test(text)) return { kind: 'fact', message, text, category: 'preference', isGlobal: false };
  if (PROFILE.test(text)) return { kind: 'fact', message, text, category: 'profile', isGlobal: true };
  return asked ? { kind: 'fact', message, text, category: 'general', isGlobal: /^(?:I|My)\b/.test(text) } : undefined;
}

/** `contacts` has the names of the people who have a note. */
export function statementsIn(text: string, message: number, contacts: RegExp | null): Finding[] {
  return ownSentences(text).flatMap((sentence) => {
    const found = findingIn(sentence, message);
    const isNews = sentence.length <= MAX_CHARS && !sentence.endsWith('?');
    const named = isNews && contacts ? [...new Set(sentence.match(contacts))] : [];
    const mentions = named.flatMap((name): Finding[] =>
      found?.kind === 'contact' && found.name === name ? [] : [{ kind: 'contact', message, text: sentence, name }],
    );
    return found ? [found, ...mentions] : mentions;
  });
}
