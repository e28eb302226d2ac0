// A first look at a prompt, with no pattern to compile. It spares the prompt hook the full judgement of most prompts.
import { plainly } from '../../facts/phrases.js';
import { signsIn } from './languages.js';

/** Of a longer prompt only the two ends can be typed. */
const END_CHARS = 4000;
/** Whatever is kept, and any strong cue, has one of these. A word may go on after them. */
const TELLING = `always,never,ever ,from now,from here,forward,henceforth,future,next time,all times,as a rule,
  any more,no longer,no more,every,each ,before,after any,whenever,as we,as you,keep,remember,remind,forg,in mind,
  note,record,memor,rule,told you,asked you,said,mentioned,many times,you are still,you are not,you should,why do,
  why did,why are,why would,stop,quit,agreed,discussed,prefer,favo,hate,dislike,not a fan,rather,instead,do not,
  should not,must,avoid,not allowed,forbidden,when you,decid,decision,chose,picked,opted,settled,standard,switch,
  moved,migrat,replaced,dropped,go with,going with,stick,we use,we only,we support,we follow,we will,we are,
  let's use,will use,going to use,this project,this repo,our ,codebase,convention,guideline,principle,best pra,i am,
  i live,i work,i speak,i was,i go by,my name,everywhere,throughout,in all,for all,across all`;

let telling: string[] | undefined;

export function hasTellingWords(prompt: string): boolean {
  const ends = prompt.length > 2 * END_CHARS ? `${prompt.slice(0, END_CHARS)} ${prompt.slice(-END_CHARS)}` : prompt;
  const plain = plainly(ends);
  const words = ` ${plain} `;
  telling ??= TELLING.split(',').map((start) => ` ${start.trimStart()}`);
  if (plain.includes(', not ') || telling.some((start) => words.includes(start))) return true;
  // A mixed prompt is taken for English as a whole, so each sentence is asked apart.
  return plain
    .split(/[.!?] /)
    .some((sentence) => signsIn(sentence).some((sign) => sign !== 'duty' && sign !== 'moment'));
}
