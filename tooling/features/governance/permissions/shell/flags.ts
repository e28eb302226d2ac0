// The long, short and capital spellings of the flags that deny rules are usually about.
import { argumentsOf, type Call, programOf } from './call.js';

interface Spellings {
  /** Each flag's spellings, parted by spaces. A spelling in two lists stands for both flags. */
  flags: string[];
  /** Short flags that take a value, which is then no run of further flags. */
  valued?: string;
}

const RECURSIVE = '--recursive -r -R';
const FORCE = '--force -f';
const BY_OWNER: Spellings = { flags: ['--recursive -R'] };

const COMMANDS: Record<string, Spellings> = {
  rm: { flags: [RECURSIVE, FORCE, '--dir -d'] },
  cp: { flags: [`${RECURSIVE} -a --archive`, FORCE], valued: 'St' },
  mv: { flags: [FORCE], valued: 'St' },
  ln: { flags: [FORCE, '--symbolic -s'], valued: 'St' },
  chmod: BY_OWNER,
  chown: BY_OWNER,
  chgrp: BY_OWNER,
  sed: { flags: ['--in-place -i'], valued: 'efil' },
  rsync: { flags: ['--delete --del --delete-before --delete-during --delete-delay --delete-after --delete-excluded'] },
  curl: {
    flags: ['--insecure -k', '--request -X', '--data -d --data-raw --data-binary', '--upload-file -T', '--output -o'],
    valued: 'XdToHuAeFb',
  },
  'git push': { flags: [FORCE, '--delete -d', '--no-verify', '--set-upstream -u'], valued: 'o' },
  'git commit': { flags: ['--no-verify -n', '--all -a', '--amend', '--message -m'], valued: 'mFcCtuS' },
  'git clean': { flags: [FORCE, '-d', '-x -X'], valued: 'e' },
  'git branch': { flags: ['--delete -d -D', `${FORCE} -D -M -C`, '--move -m -M', '--copy -c -C'], valued: 'u' },
  'git tag': { flags: ['--delete -d', FORCE], valued: 'mFu' },
  'git checkout': { flags: [FORCE], valued: 'bB' },
  'git switch': { flags: [`${FORCE} --discard-changes`], valued: 'cC' },
  'git reset': { flags: ['--hard'] },
  'git rebase': { flags: ['--interactive -i', '--exec -x'], valued: 'xsXSC' },
  'git add': { flags: [FORCE, '--all -A'] },
  'git rm': { flags: [FORCE, '-r'] },
  docker: { flags: [FORCE, '--all -a', '--volumes -v'] },
  kubectl: { flags: ['--all-namespaces -A', '--namespace -n', '--filename -f', '--force'], valued: 'nflo' },
  npm: { flags: ['--global -g', FORCE] },
};

/** `git push` has refspecs for two of its flags. */
const REFSPECS: Record<string, string> = { '+': '--force', ':': '--delete' };

function spellingsFor(pattern: Call): Spellings | undefined {
  const program = programOf(pattern);
  const name = [`${program} ${pattern.words[1]?.text}`, program].find((key) => Object.hasOwn(COMMANDS, key));
  return name === undefined ? undefined : COMMANDS[name];
}

/** `-rf` gives `-r` and `-f`, and `--name=value` gives `--name`. */
function singleFlags(text: string, valued = ''): string[] {
  if (text.startsWith('--')) return [text.replace(/=.*/s, '')];
  const letters = [...(/^-([a-z\d]+)/i.exec(text)?.[1] ?? '')];
  const last = letters.findIndex((letter) => valued.includes(letter));
  return letters.slice(0, last < 0 ? undefined : last + 1).map((letter) => `-${letter}`);
}

/** Most programs take the start of a long flag for all of it, unless that start is a flag itself. */
function meaningsOf(flag: string, { flags }: Spellings): string[] {
  const exact = flags.filter((list) => list.split(' ').includes(flag));
  const begun =
    flag.length > 2 && flag.startsWith('--')
      ? flags.filter((list) => list.split(' ').some((one) => one.startsWith(flag)))
      : [];
  return [exact, begun].find(({ length }) => length > 0) ?? [flag];
}

function flagsOf(call: Call, valued?: string): string[] {
  const args = argumentsOf(call);
  const end = args.indexOf('--');
  const implied =
    programOf(call) === 'git' ? args.flatMap((text) => REFSPECS[/^[+:](?=\w)/.exec(text)?.[0] ?? ''] ?? []) : [];
  return [...args.slice(0, end < 0 ? undefined : end).flatMap((text) => singleFlags(text, valued)), ...implied];
}

/** Whether the call has a flag of the rule's, in any spelling that Cairn knows. */
export function hasFlag(pattern: Call, wanted: string, call: Call): boolean {
  const spellings = spellingsFor(pattern);
  if (!spellings || !/^(?:-[a-z]+|--[\w-]+)$/i.test(wanted)) return false;
  const present = new Set(flagsOf(call, spellings.valued).flatMap((flag) => meaningsOf(flag, spellings)));
  return singleFlags(wanted, spellings.valued).every((flag) =>
    meaningsOf(flag, spellings).every((one) => present.has(one)),
  );
}

/** For a flag whose spellings Cairn does not know: a long and a short one with the same first letter may be one. */
export function mayHaveFlag(pattern: Call, wanted: string, call: Call): boolean {
  if (!/^(?:-[a-z]{1,4}|--[\w-]+)$/i.test(wanted)) return false;
  const known = spellingsFor(pattern)?.flags.join(' ').split(' ') ?? [];
  const present = flagsOf(call);
  const initial = (flag: string): string => flag.replace(/^-+/, '').charAt(0).toLowerCase();
  const mayBe = (flag: string, other: string): boolean =>
    flag.length > 2 && other.length > 2 ? flag.startsWith(other) : initial(flag) === initial(other);
  return singleFlags(wanted).every((flag) =>
    known.includes(flag)
      ? hasFlag(pattern, flag, call)
      : present.some((other) => !known.includes(other) && mayBe(flag, other)),
  );
}
