import { argumentsOf, type Call } from './call.js';

/** They open no file, so it does not matter what their arguments turn out to be. */
export const OPENS_NOTHING =
  /^(?:echo|true|false|:|pwd|whoami|id|uname|basename|dirname|sleep|seq|tr|nproc|which|type|exit)$/;

/** Programs that only read, each with the arguments that would make it write or start another. */
const READERS: [program: RegExp, unless?: RegExp][] = [
  [
    /^(?:ls|cat|head|tail|wc|stat|du|df|grep|egrep|fgrep|cut|nl|cmp|diff|comm|realpath|readlink|cd|column|md5sum|sha\d+sum)$/,
  ],
  [/^(?:printf|test|\[)$/, / -v/],
  [/^jq$/, /env/i],
  [/^rg$/, / --(?:pre|hostname-bin)/],
  [/^(?:sort|tree)$/, / (?:-\w*[oR]|--(?:o|com))/],
  [/^file$/, / (?:-\w*C|--com)/],
  [/^uniq$/, /(?: (?:[^- ]\S*|-)(?= ).*){2}/],
  [/^date$/, / (?!\+|-u |-I\w* |$)/],
  [/^find$/, / -(?:exec|ok|delete|fprint|fls)/],
  [/^sed$/, /^(?! -n [\d,$]+p (?:[^- ]\S* )*$)/],
  [
    /^git$/,
    /^(?! (?:--no-pager )?(?:-C \S+ )?(?:(?:config --get|status|log|diff|show|blame|rev-parse|ls-files|shortlog|describe|grep|stash list) |(?:branch|tag|remote)(?: (?:-[arvl]+|--list|--all|--show-current))* $))| (?:--(?:ou|ext|textconv|op)|-\w*O)/,
  ],
  [
    /^cairn$/,
    /^(?! (?:search|show|list|status|facts|context|sessions|history|diff|(?:approvals|job|vault|policy) list) )/,
  ],
];

export function isReadOnly(call: Call): boolean {
  const [program = '', line] = [call.words[0]?.text, ['', ...argumentsOf(call), ''].join(' ')];
  if (OPENS_NOTHING.test(program)) return true;
  const reader = READERS.find(([names]) => names.test(program));
  // A pattern could expand to a file whose name is an option.
  const hasOpenPattern = reader?.[1] !== undefined && program !== 'find' && / [*?[]/.test(line) && program !== '[';
  return (
    reader !== undefined &&
    line.length < 5000 &&
    !reader[1]?.test(line) &&
    !hasOpenPattern &&
    call.words.every(({ isKnown }) => isKnown)
  );
}
