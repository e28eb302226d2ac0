// The files that a call may reach.
import { commonDirOf } from '../../../../core/git/identity.js';
import { findRepository } from '../../../../core/git/repository.js';
import { diskPath } from '../../../../core/vault/paths.js';
import { absolute } from '../paths.js';
import { argumentsOf, type Call, pathsOf, programOf } from './call.js';
import { OPENS_NOTHING } from './read-only.js';

/** For a program, or git's subcommand, the flags whose value is no file that it opens. */
const TEXT_FLAGS: [RegExp, RegExp][] = [
  [/^grep$/, /^(?:-[eABCmt]|--(?:regexp|exclude|exclude-dir|type|max-count|(?:after-|before-)?context))$/],
  [/^git (?:commit|tag|merge|stash)$/, /^(?:-[a-z]*m|--message)$/],
  [/^git (?:log|show|shortlog)$/, /^(?:-[SG]|--(?:grep|author))$/],
  [/^git (?:checkout|switch)$/, /^-[bBcC]$/],
];

const searches = (call: Call): boolean =>
  /^(?:[efz]?grep|rg|ag|ack)$/.test(programOf(call)) || (programOf(call) === 'git' && argumentsOf(call)[0] === 'grep');

export function goesIntoFolders(call: Call): boolean {
  const hasRecursiveFlag = argumentsOf(call).some((text) => /^(?:-[a-z]*r|--(?:rec|deref|dir))/i.test(text));
  return (searches(call) && !/grep$/.test(programOf(call))) || (programOf(call) !== 'ls' && hasRecursiveFlag);
}

/** A search that names no folder goes through the working one, and so does any other deep call. */
export function touchedPaths(given: Call, isDeep: boolean): string[] {
  const call = withoutOtherWords(inGitFolder(given));
  const program = programOf(call);
  const named = OPENS_NOTHING.test(program) || call.isPlainWrapper ? [] : pathsOf(call);
  const operands = argumentsOf(call).filter((text) => !text.startsWith('-'));
  const namesNoFolder = operands.length < (program === 'git' ? 2 : 1);
  const folders = call.folders.flatMap((folder) => folder ?? []);
  const goesThrough = (isDeep && namesNoFolder) || given.folders !== call.folders;
  return [...named, ...(goesThrough ? folders : []), ...changedGitSettings(call, folders)];
}

/** `git -C DIR` reads every later path from there. */
function inGitFolder(call: Call): Call {
  const at = programOf(call) === 'git' ? call.words.findIndex(({ text }) => text === '-C') : -1;
  const folder = call.words[at + 1];
  const isBeforeSubcommand = call.words.slice(1, at).every(({ text }) => text.startsWith('-') || text.includes('='));
  if (at < 0 || !folder || !isBeforeSubcommand) return call;
  const folders = call.folders.map((here) => (here !== null && folder.isKnown ? absolute(here, folder.text) : null));
  return inGitFolder({ ...call, folders, words: call.words.toSpliced(at, 2) });
}

/** Drops what cannot be a file that it opens: a search's pattern, a message, a new branch's name, what is left out. */
function withoutOtherWords(call: Call): Call {
  const args = argumentsOf(call);
  const program = programOf(call);
  const [subcommand = ''] = program === 'git' ? args : [];
  const takesText = TEXT_FLAGS.find(([names]) =>
    names.test(searches(call) ? 'grep' : `${program} ${subcommand}`.trim()),
  )?.[1];
  const isText = (at: number): boolean => {
    const [before = '', text = ''] = [args[at - 1], args[at]];
    if (program === 'find')
      return (
        /^-i?(?:path|name)$/.test(before) && (/^(?:!|-not)$/.test(args[at - 2] ?? '') || args[at + 1] === '-prune')
      );
    if (searches(call) && /^(?:-g|--i?glob)$/.test(before)) return text.startsWith('!');
    return (
      takesText !== undefined &&
      (takesText.test(before) || (text.includes('=') && takesText.test(text.replace(/=.*/s, ''))))
    );
  };
  const hasPatternFlag = args.some((text) => /^(?:-[a-zA-Z]*[ef]$|--(?:regexp|files?)\b)/.test(text));
  const first = args.findIndex((text, at) => !text.startsWith('-') && !isText(at) && at >= Number(program === 'git'));
  const pattern =
    searches(call) && !hasPatternFlag && !/^(?:-g|--i?glob|--include)$/.test(args[first - 1] ?? '') ? first : -1;
  return { ...call, words: call.words.filter((_, at) => at === 0 || (at - 1 !== pattern && !isText(at - 1))) };
}

/** `git config` writes a file that none of its arguments names. */
function changedGitSettings(call: Call, folders: readonly string[]): string[] {
  const args = argumentsOf(call);
  const at = programOf(call) === 'git' ? args.indexOf('config') : -1;
  const rest = args.slice(at + 1);
  const onlyReads = rest.length < 2 || rest.some((text) => /^(?:--get|--list$|-l$|get$|list$)/.test(text));
  if (at < 0 || onlyReads) return [];
  const repositories = folders.flatMap((folder) => findRepository(diskPath(folder)) ?? []);
  return repositories.map((repository) => diskPath(commonDirOf(repository), 'config'));
}
