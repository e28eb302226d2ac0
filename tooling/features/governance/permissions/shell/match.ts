import { absolute, isSurelyUnder, mayBeUnder } from '../paths.js';
import { type Call, programOf, type Word } from './call.js';
import { hasFlag, mayHaveFlag } from './flags.js';
import { readScript } from './script.js';

const isPath = (text: string): boolean => /^(?:~|\.\.?$)|^[^:]*\//.test(text);

const HAS_SUBCOMMANDS =
  /^(?:git|gh|npm|pnpm|yarn|cargo|go|pip3?|docker|podman|kubectl|helm|terraform|systemctl|brew|apt(?:-get)?|cairn)$/;

/** Rules match by prefix, so a star at the end is dropped. */
function patternOf(rule: string, folder: string): Call | undefined {
  return readScript(rule.replace(/[ :]\*$/, ''), folder).calls[0];
}

/** False when the call surely has another subcommand: `git stash push` is no `git push`. */
function mayShareSubcommand(pattern: Call, call: Call): boolean {
  const wanted = pattern.words[1]?.text ?? '-';
  if (!HAS_SUBCOMMANDS.test(programOf(call)) || wanted.startsWith('-')) return true;
  for (const [at, { text, isKnown }] of call.words.slice(1).entries()) {
    if (!isKnown || text === wanted) return true;
    // After an option, it may be that option's value.
    if (!/^[-+]/.test(text) && !/^-[^=]*$/.test(call.words[at]?.text ?? '')) return false;
  }
  return false;
}

export function isExactly(rule: string, call: Call, folder: string): boolean {
  const { words = [] } = readScript(rule, folder).calls[0] ?? {};
  return (
    words.length === call.words.length &&
    call.words.every(({ text, isKnown }, at) => isKnown && text === words[at]?.text)
  );
}

/** The call starts with the rule's words. */
export function surelyMatches(rule: string, call: Call, folder: string): boolean {
  const fits = ({ text: wanted }: Word, at: number): boolean => {
    const word = call.words[at];
    if (!word?.isKnown) return false;
    if (!isPath(wanted)) return word.text === wanted;
    return (
      call.folders.every(
        (here) => here !== null && isSurelyUnder(absolute(here, word.text), absolute(folder, wanted)),
      ) &&
      (at > 0 || isPath(word.text))
    );
  };
  return patternOf(rule, folder)?.words.every(fits) ?? false;
}

/** The call is of the rule's program, and has the rule's words anywhere: `rm -rf` is also `/bin/rm x -f -r`. */
export function mayMatch(rule: string, call: Call, folder: string, hasSameFlag = hasFlag): boolean {
  const pattern = patternOf(rule, folder);
  if (!pattern || programOf(pattern) !== programOf(call) || !mayShareSubcommand(pattern, call)) return false;
  // git has two more ways to spell --force.
  const forces = programOf(call) === 'git' && call.words.some(({ text }) => /^(?:-[a-z]*f[a-z]*$|\+\w)/.test(text));
  const args = [...call.words.slice(1).map(({ text }) => text), ...(forces ? ['--force'] : [])];
  const letters = args.filter((text) => /^-[a-z]+$/i.test(text)).join('');
  const isPresent = ({ text: wanted }: Word): boolean =>
    hasFlag(pattern, wanted, call) ||
    hasSameFlag(pattern, wanted, call) ||
    args.some((text) => text === wanted || text.startsWith(`${wanted}=`)) ||
    (/^-[a-z]{1,4}$/i.test(wanted) && [...wanted].every((letter) => letters.includes(letter))) ||
    (isPath(wanted) &&
      args.some((text) =>
        call.folders.some((here) => mayBeUnder(absolute(here ?? folder, text), absolute(folder, wanted))),
      ));
  return pattern.words.slice(1).every(isPresent);
}

/** An argument that is not known yet, or a flag that may be another's spelling, could make it a call that the rule is about. */
export function couldBecome(rule: string, call: Call, folder: string): boolean {
  const pattern = patternOf(rule, folder);
  return (
    pattern !== undefined &&
    programOf(pattern) === programOf(call) &&
    mayShareSubcommand(pattern, call) &&
    (call.words.some(({ isKnown }) => !isKnown) || mayMatch(rule, call, folder, mayHaveFlag))
  );
}
