// Tells a taste in ways of working from one about a project's business. The words of a business cannot be listed, so
// the general ones are, and any other word keeps a taste in its project.
import { isKnownTool } from './tools.js';

const GENERAL = new Set(
  `a an the to of in on for with without over than rather instead and or not no but as at by when before after my me i you
   your it be is are all every each any more less fewer very much one two four first only always never possible
   small smaller short shorter long longer large big brief concise terse detailed simple plain clear clean explicit strict
   descriptive meaningful readable minimal atomic early single double trailing named default pure functional conventional
   dark light metric imperative oxford inline relative absolute static immutable frequent direct
   use using write writing run keep put work working read see ask review explain sign signed written indent indented
   commit message branch merge rebase rebasing squash pr pull request diff git test testing unit integration tdd mock code
   comment function method class variable constant name naming type typed typing interface enum import export barrel file
   line quote semicolon comma tab space indentation return loop recursion composition inheritance arrow async await promise
   callback const let var script scripting style programming dependency dependencies library libraries doc documentation
   answer reply replies explanation example summary summaries bullet point prose emoji step plan question language
   terminal command cli editor shell keyboard theme mode morning evening meeting tea coffee markdown yaml json toml
   python rust go java kotlin swift ruby php vim neovim emacs vscode fish linux macos windows`.split(/\s+/),
);

const isGeneral = (word: string): boolean =>
  isKnownTool(word) || [word, word.replace(/s$/, ''), word.replace(/es$/, '')].some((form) => GENERAL.has(form));

/** `liked` comes from `plainly`. The reason for a taste does not change what it is about. */
export function isGeneralTaste(liked: string): boolean {
  const words = liked.replace(/ (?:because|since) .*/, '').split(/[\s,;:.!()"`]+/);
  return words.every(
    (word) => isGeneral(word) || word.split('-').every((part) => /^\d*$/.test(part) || isGeneral(part)),
  );
}
