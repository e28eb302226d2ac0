// What the wording of a fact says about its kind and its scope.
import { isGeneralTaste } from './general-taste.js';
import { anyOf, either, plainly } from './phrases.js';

/** The opening says what kind of statement a text is, and a limit keeps every pattern cheap. */
const READ_CHARS = 600;

const PERSON = '(?:i|(?:the )?(?:user|person))';
const HOW_MUCH = `(?: ${anyOf('really, much, strongly, generally, usually, personally, also, would, do, does')}){0,2}`;
const TASTE = anyOf(`prefers?, likes?, loves?, dislikes?, hates?, not like, can not stand, favou?rs?,
  (?:always|never) [a-z]+`);
const HAS_TASTE = either(`^${PERSON}${HOW_MUCH} ${TASTE} (.+)`);
const WISHES = either(`^${PERSON}${HOW_MUCH} (?:not )?(?:wants?|needs?|expects?) `);
const OCCUPATION = anyOf(`developer, dev, programmer, engineer, designer, scientist, researcher, teacher, doctor, nurse,
  lawyer, manager, student, writer, founder, beginner, analyst, speaker, coder`);
const TRAIT =
  anyOf(`based in, allergic to, (?:an? )?(?:vegan|vegetarian), colou?r-?blind, dyslexic, left-handed, new to,
  called, named, fluent in, (?:not )?an? (?:[\\w+#-]+ ){0,3}${OCCUPATION}`);
const PROFILE = either(
  String.raw`^${PERSON} (?:am|is) ${TRAIT}\b`,
  String.raw`^${PERSON} ${anyOf('lives? in, works? (?:at|for|as|from|remotely), speaks?, (?:was|were) born, goes by')}\b`,
  '^call me ',
);
const OWN_THING =
  anyOf(`(?:first |last |full )?name, birthday, time ?zone, pronouns, e-?mail, phone, desk, office, home,
  editor, shell, laptop, (?:native|first) language, favou?rite, preferred, wife, husband, partner, son, daughter,
  children, kids, mother, father, sister, brother, dog, cat, manager, boss, doctor, dentist, car, flat, job`);
const POSSESSION = either(String.raw`^(?:my|(?:the )?(?:user|person)'s) ${OWN_THING}\b`);
/** How the agent speaks to the person does not depend on the project. */
const MANNER = either(
  String.raw`\b(?:answer|reply|respond|speak|talk)(?: (?:to|with) (?:me|the user))?(?: only| always)? (?:in (?!json|xml|yaml|the )|briefly|concisely)`,
  String.raw`\b(?:short|shorter|brief|concise|terse|detailed|long) (?:answers|replies|explanations)\b`,
  String.raw`\b(?:your )(?:answers|replies|explanations)\b|\bapologi[sz]|\bflatter`,
);
const EVERYWHERE = either(
  String.raw`\b(?:in|for|across|on) (?:all|every|any)(?: of)?(?: my)? (?:projects?|repos?|repositor(?:y|ies))\b`,
);
const IN_PROJECT = either(
  String.raw`\b(?:this|our|the) (?:project|repo|repository|codebase|app|team|package|service|site)\b|\bhere\b`,
);
/** "The" points at one thing in the work, where a taste is for a kind of thing. */
const PARTICULAR = either(
  String.raw`\b(?:the(?! (?:terminal|command line|morning|evening|metric|imperative|oxford)\b)|this|these|those|our)\b|^(?:it|that|them)\b|\w/\w|\w\.[a-z]{2,4}\b`,
);
const PART_OF_A_SCREEN = either(
  String.raw`\b${anyOf('dropdown, button, modal, sidebar, checkbox, tooltip, navbar, banner, popup, dialog, slider, layout, background')}\b`,
);
const PART_OF_A_PROJECT = anyOf(
  'schema, table, database, service, module, api, API, endpoint, dashboard, pipeline, backend, frontend, server, app, project, repo',
);
/** A name before one part of a project, or as an owner. This one reads the text in its own case. */
const NAMED_THING = either(
  ` (?!I )[A-Z][\\w-]{1,40}(?:['’]s [a-z]|(?: [\\w-]{1,30}){0,2} ${PART_OF_A_PROJECT}\\b(?! [a-z]+s\\b))`,
);
const IN_OTHER_LANGUAGES = either(
  `^${anyOf(`ich heiße, ich wohne, ich lebe, mein name ist, je m'appelle, j'habite, me llamo, vivo en, meu nome e, moro em,
  mi chiamo, vivo a, меня зовут, я живу, 我叫, 我住在, 私の名前は, 제 이름은`)}`,
);

/** Whether a text says who the person is, as opposed to what they like. */
export function isProfile(text: string): boolean {
  const plain = plainly(text.slice(0, READ_CHARS));
  return PROFILE.test(plain) || plain.startsWith('my name is ');
}

/** Whether a fact is about the person, and so holds in every project. In doubt it is not. */
export function isAboutThePerson(text: string): boolean {
  const plain = plainly(text.slice(0, READ_CHARS));
  if (EVERYWHERE.test(plain)) return true;
  if (IN_PROJECT.test(plain)) return false;
  if (PROFILE.test(plain) || POSSESSION.test(plain) || IN_OTHER_LANGUAGES.test(plain)) return true;
  if (NAMED_THING.test(text.slice(0, READ_CHARS))) return false;
  // A server responds too, so the order must open the sentence or come from the person.
  if (MANNER.test(plain) && (WISHES.test(plain) || !/^(?:the|an?|our) /.test(plain))) return true;
  const liked = likedIn(text);
  return liked !== undefined && isGeneralTaste(liked);
}

/** What a text states a taste for, when that is a kind of thing and not one piece of the work. */
export function likedIn(text: string): string | undefined {
  const liked = HAS_TASTE.exec(plainly(text.slice(0, READ_CHARS)))?.[1];
  if (liked === undefined || NAMED_THING.test(text.slice(0, READ_CHARS))) return undefined;
  return PARTICULAR.test(liked) || PART_OF_A_SCREEN.test(liked) ? undefined : liked;
}

/** Whether a text has the form of "I prefer" or "the user likes". */
export function statesTaste(text: string): boolean {
  return HAS_TASTE.test(plainly(text.slice(0, READ_CHARS)));
}

/** Verbs with which people tell an agent how to work. */
export const ORDER =
  anyOf(`use, run, write, commit, push, add, put, keep, answer, reply, respond, ask, edit, mock, deploy,
  prefer, avoid, follow, check, test, update, make, create, name, call, include, start, stop, format, lint, squash, rebase,
  merge, store, save, document, explain, show, tell, give, be, treat, ensure, verify, validate, wrap, place, import, log,
  bump, sign, read, leave, pin, build, install, open, work, stick, speak, confirm, review, prefix, indent, return, skip`);
const RULE = either(
  String.raw`^(?:please )?(?:${ORDER}|do not|no(?! one)|only ${ORDER}|remember to) (?!(?:is|are|was|were|has|takes|runs|fails|lives)\b)(?![\w-]+ (?:is|are|was|were|takes|lives?)\b)`,
  String.raw`(?:^|[,:;] |\b(?:we|you|please) )(?:always|never)\b`,
  String.raw`^(?:before|after|when|whenever|if|in|for|on) [^,]{1,80}, (?:${ORDER}|do not)\b`,
  String.raw`\b(?:must|should|shall|ha(?:ve|s) to|not allowed|forbidden|from now on|going forward)\b`,
  '^we (?:only |do not |no longer )?(?:use|write|follow|prefer) ',
  `(?:^|[ ,])${anyOf(`immer, niemals, ab jetzt, toujours, jamais, desormais, siempre, nunca, sempre, zawsze, nigdy,
  всегда, никогда`)}(?:$|[ ,.!])`,
  anyOf('不要, 必须, 禁止, 始终, 一律, 必ず, 常に, ないで, 항상, 반드시, 지 마'),
);

/** Whether a fact tells an agent how to work, as opposed to saying what is so. */
export function soundsLikeRule(text: string): boolean {
  return RULE.test(plainly(text.slice(0, READ_CHARS)));
}

const UNDONE = either(
  String.raw`(?:\b(?:and|but|then)|[,.;]|^we(?: have)?(?= \w+ (?:it|that|this)\b)|^(?:that|it) (?:was|got)) (?:\w+ ){0,3}${anyOf(`rolled (?:\\w+ ){0,2}back,
    reverted, undid, undone, backed (?:it |that )?out, (?:went|moved|switched|came) back, changed (?:our|my) minds?`)}\b`,
  String.raw`\b(?:and|then) back\b|^(?:then|later) (?:we )?(?:rolled|reverted|undid|(?:went|moved|switched) back)`,
);

/** Whether a change is told together with its undoing. `plain` comes from `plainly`. */
export const tellsOfUndoing = (plain: string): boolean => UNDONE.test(plain);

/** Part of a pattern: how the withdrawal of a rule begins. */
export const WITHDRAWS = `${anyOf('forget(?: about)?, drop, scrap')} (?:the|my|our|that) (?:old |earlier )?rule (?:about|on|that|against) `;
/** Part of a pattern: what is said of a thing when a ban on it is lifted. */
export const IS_ALLOWED_NOW = `(?:is|are) (?:now (?:fine|ok|okay|allowed)|(?:fine|ok|okay|allowed)(?: to use)? (?:now|again))\\b`;
