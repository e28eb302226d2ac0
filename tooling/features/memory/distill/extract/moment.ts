// The signs that a sentence holds only for the task in hand, or cannot be understood alone. All take `plainly`'s text.
import { anyOf, either } from '../../facts/phrases.js';

const PIECE_OF_WORK =
  anyOf(`pr, pull request, mr, commit, branch, task, ticket, issue, session, chat, conversation, step,
  change, fix, run, case, one, round, refactor, patch, phase, sprint, week, test, demo`);
const FOR_THE_MOMENT = either(
  String.raw`\b(?:for now|for the (?:moment|time being)|right now|this time|today|tonight|temporar(?:y|ily)|just (?:this )?once|yet)\b`,
  String.raw`\b(?:in|for|on|during|with) (?:this|the current) ${PIECE_OF_WORK}\b`,
  String.raw`\buntil (?:i|we|you|it|this|that|the)\b|\bwhile (?:i|we|you) (?:am|are)\b|\bnever ?mind\b`,
);
const HEDGED = either(
  String.raw`\b(?:maybe|perhaps|probably|might|i guess|not sure)\b|^(?:if|suppose|imagine|what if)\b`,
);
const IN_THE_CONVERSATION = either(
  String.raw`\b(?:above|below|the (?:former|latter|same)|option \w|your (?:suggestion|idea|plan|approach|version|proposal))\b(?! \d)`,
  String.raw`\bthe (?:first|second|third|last|other|previous|old|new)(?= (?:one|option|approach|version|way|idea)|\W*$)`,
  String.raw`\b(?:this|these|those) (?!project|repo|code ?base|app|team|machine|monorepo|package)`,
);
const BEFORE_THE_VERB = anyOf(
  "i, we, you, do, not, always, never, have, will, let's, decided, to, go, ever, from now on,?",
);
const PRONOUN = anyOf('it, this, that, these, those, them, so, one, \\d');
const AFTER_AN_OBJECT = anyOf('again, in, on, to, for, with, like, way, before, after, any, first, over, instead');
/** A pronoun before anything that it could stand for. */
const POINTS_BACK = either(
  String.raw`^(?:it|this|that|these|those|they|he|she)\b(?! (?:project|repo|code ?base|app))`,
  String.raw`^(?:${BEFORE_THE_VERB} ){0,5}[a-z]+ ${PRONOUN}(?:\W*$| ${AFTER_AN_OBJECT}\b)`,
);

export const isForTheMoment = (plain: string): boolean => FOR_THE_MOMENT.test(plain);

export const isHedged = (plain: string): boolean => HEDGED.test(plain);

/** The sentence before it says what it is about. */
export const pointsBack = (plain: string): boolean => POINTS_BACK.test(plain);

export const leansOnTheConversation = (plain: string): boolean => IN_THE_CONVERSATION.test(plain) || pointsBack(plain);
