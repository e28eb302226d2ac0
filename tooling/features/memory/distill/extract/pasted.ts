// The signs by which text that was pasted, or that a client added, is told from what the person typed.
import { anyOf, either } from '../../facts/phrases.js';

/** How the prompts begin that clients send in the person's name. What follows is the client's too. */
const TEMPLATES = [
  'implement the plan as specified',
  'implement the following plan',
  'please implement this plan',
  'please analyze this codebase and create',
  'generate a file named agents.md',
  'this session is being continued from',
  'caveat: the messages below',
  'base directory for this skill',
  'stop hook feedback',
  'another language model started',
  'your task is to create a detailed summary',
  'for the code present, we get this error',
  'i have the following comments after thorough review',
  'i have the following verification comments',
  '--- cursor command',
  '--- content from referenced files',
  '@agent ',
  '[request interrupted',
];

/** A heading, a letter's head, a speaker's label or a part given to an agent. */
const OPENS_A_DOCUMENT = either(
  String.raw`^#{1,6} \S`,
  String.raw`^(?:from|subject|sent): |^dear \S+(?: \S+)?,$|^-+ ?(?:forwarded|original) message`,
  String.raw`^\W{0,3}${anyOf('assistant, system, ai, agent, human, claude, chatgpt, codex, gemini, copilot')}\W{0,2}:`,
  String.raw`^\[?(?:message|report|result) from `,
  '^you are (?:an?|now|the) ',
  '^[⏺●✅]',
);

/** `line` is trimmed and in lower case, here and below. */
export const opensForeignText = (line: string): boolean =>
  TEMPLATES.some((opening) => line.startsWith(opening)) || OPENS_A_DOCUMENT.test(line);

const DOCUMENT =
  anyOf(`guide, page, article, post, blog, e-?mail, mail, message, text, letter, prompt, transcript, readme,
  docs?, documentation, tutorial, manual, instructions, issue, ticket, comments?, review, answer, reply, response, thread,
  snippet, excerpt, passage, section, paragraph, notes?, advice, template, policy, feedback, report, summary, changelog,
  website, wiki, faq, spec`);
const SOME_WORDS = String.raw`(?:[\w'-]+ ){0,2}`;
const READ = anyOf('read, check, review, explain, follow, see, look at, edit, improve, shorten, found, got, received');
export const SAYS = anyOf(
  'wrote, writes, said, says?, sent me, told me, replied, answered, suggest(?:s|ed), reads, recommends, states',
);
const NOT_THE_PERSON = String.raw`(?<!\b(?:i|we|you) )`;

/** What follows on the same line is someone else's already. */
export const QUOTES_AT_ONCE = either(
  `${NOT_THE_PERSON}\\b${SAYS}(?: this| that| the following)? ?:`,
  String.raw`\b(?:translate|summari[sz]e|proofread|rewrite|rephrase|reply to)\b[^.:]{0,60}:`,
  String.raw`\b(?:this|the following|an?|from (?:the|their|his|her)|here(?: is|'s) (?:the|their|his|her)) ${SOME_WORDS}${DOCUMENT}\b[^.:]{0,40}:(?!//)`,
  String.raw`\b(?:pretend|role-?play|act as)\b`,
  `${anyOf('schreibt, schrieb, sagt, ecrit, écrit, dit, dice, escribió, diz, escreveu, scrive, пишет, написал, говорит, 说, 写道, 翻译')} ?[:：]`,
);

const FOREIGN_THIS = anyOf('diese[rsnm]?, cet?, cette, est[ae], ess[ae], quest[aeo], эт[аоуи][тй]?, ten, ta');
const FOREIGN_DOCUMENT =
  anyOf(`anleitung, seite, artikel, text, guide, page, article, texte, gu[ií]a, p[aá]gina, art[ií]culo,
  artigo, texto, guida, articolo, testo, инструкци, стать, страниц, текст, руководств`);
const POINTS_AT_A_DOCUMENT = either(
  String.raw`\b(?:this|these|the following|the above) ${SOME_WORDS}${DOCUMENT}\b.{0,100}[?:]`,
  String.raw`\b(?:why|what|how|${READ})\b.{0,30}\b(?:this|these|the following|the above) ${SOME_WORDS}${DOCUMENT}\b`,
  String.raw`\b${DOCUMENT} (?:below|above)\b|\b(?:pasted|pasting|copied (?:this|from)|found this|according to)\b`,
  String.raw`\b(?:here|below|above|this)(?: is|'s| are) (?:what (?!i |we )|(?:the|an?|their|his|her) ${SOME_WORDS}${DOCUMENT}\b)`,
  String.raw`\b(?:translate|summari[sz]e|proofread|rephrase|tl;?dr)\b`,
  String.raw`\b(?:think (?:of|about)|make of|thoughts on|explain|understand|look at|read|see|check) (?:this|these|the following|the above)\W*$`,
  String.raw`\bwhat does (?:all )?(?:this|that|the above) mean|\bis (?:this|the above) (?:true|right|correct|safe|good advice)\b`,
  String.raw`\b(?:${DOCUMENT}|from \S+)(?: ${SAYS})?:$|${NOT_THE_PERSON}\b${SAYS}(?: this| the following)?\W?$`,
  `(?:^| )${FOREIGN_THIS} ${FOREIGN_DOCUMENT}.{0,100}[?:]`,
  '(?:这篇|这段|这份|以下的?|下面的?|この|以下の|이 |다음 ).{0,6}(?:文章|文档|指南|教程|文字|記事|ガイド|手順書|문서|가이드|글)',
);

/** Whether a line speaks of a text that is pasted beside it. */
export const pointsAtDocument = (line: string): boolean => POINTS_AT_A_DOCUMENT.test(line);

/** A short line with no full stop, as pages begin. This one is not in lower case. */
export const isTitle = (line: string): boolean => /^[A-Z][^.,:;!?]{2,60}$/.test(line) && line.split(' ').length <= 7;

const ANNOUNCES_OUTPUT = either(
  String.raw`\b(?:errors?|output|logs?|trace|traceback|terminal|console|warnings?|results?|prints?|printed|get|got|shows|stderr|stdout|code|file)\b[^.]{0,30}:$`,
);

export const announcesOutput = (line: string): boolean => ANNOUNCES_OUTPUT.test(line);

const LOG_LINE = [
  String.raw`^\[?\d{2,4}[-:/]\d\d[-:/]\d\d`,
  String.raw`^\[?(?:[\w.]{0,40}(?:error|exception)|warn(?:ing)?|info|debug|fatal|hint|help|notice)(?::|\]| {2})`,
  String.raw`^(?:npm (?:err|warn|notice)|traceback |at \S+ \(|file ".{1,200}", line |diff --git|@@ |remote: )`,
  String.raw`^\S{1,200}:\d+[: ]`,
  String.raw`^(?:[$%❯➜] |ps [a-z]:|[\w.-]{1,40}@[\w.-]{1,40}[: ].{0,80}[$%#] )`,
  '^[│├└┌╭╰|⎿❌⚠✓✔✗✖×]',
];
const CODE_LINE = [
  String.raw`[{}]$|\);$|^[)\]}]`,
  String.raw`^(?://|/\*|#!|#include|<!|</)`,
  String.raw`^(?:import .{1,200}['";]$|from \S+ import |(?:const|let|var) \w+ ?[=:]|(?:def|function|func|fn) \w+\()`,
  String.raw`^"[^"]{1,60}": |^[\w.]{1,60} ?= ?\S+$`,
];
const MACHINE_LINE = either(...LOG_LINE, ...CODE_LINE);

/** Whether a line looks like code or like a program's output. */
export const isMachineLine = (line: string): boolean => MACHINE_LINE.test(line);
