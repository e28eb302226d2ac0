// One program with its arguments, and the programs that it would start in turn.

import { absolute } from '../paths.js';
import { asSh } from './windows.js';

/** `isKnown` is false when only running it would tell its value. */
export interface Word {
  text: string;
  isKnown: boolean;
}

export interface Call {
  words: Word[];
  /** Set for it in the environment. */
  variables: string[];
  /** A here-document. */
  input: string;
  folders: (string | null)[];
  /** The calls whose output reaches it, by a pipe or a substitution. */
  fedBy: Call[];
  /** It does nothing but start another call, which is judged in its place. */
  isPlainWrapper?: boolean;
  /** It stands somewhere among a wrapper's options, and may be no call at all. Only refusals apply to it. */
  isGuess?: boolean;
}

export const programOf = ({ words }: Call): string =>
  (words[0]?.text ?? '').replace(/^.*[\\/]|\.exe$/gi, '').toLowerCase();
export const argumentsOf = ({ words }: Call): string[] => words.slice(1).map(({ text }) => text);

/** Every place that an argument could name. */
export function pathsOf(call: Call): string[] {
  const named = argumentsOf(call).flatMap((text) => [
    ...(text.startsWith('-') ? [] : [text]),
    ...(/^(?:[\w-]+=|@|-\w(?=[/~.])|[\w~^-]*:(?!\/\/))(.+)/.exec(text)?.slice(1) ?? []),
  ]);
  return named
    .filter((text) => text !== '' && text.length < 1000)
    .flatMap((text) => call.folders.map((folder) => absolute(folder ?? '/unknown/unknown', text)));
}

export const SHELLS = /^(?:(?:ba|z|da|k|a|c|tc|fi)?sh)$/;

/** Wrappers that change nothing that matters, each with the options after which its command starts. */
const PLAIN_WRAPPERS: Record<string, RegExp> = {
  env: /^(?:(?:-i|-u \S+|--|\w+=\S*) )*/,
  nice: /^(?:-n ?-?\d+ |-\d+ )?/,
  timeout: /^(?:-[sk] \S+ |--[\w=-]+ )*[\d.]+[smhd]? /,
  xargs: /^(?:-[0rt]+ |-[nPLId] ?\S+ )*/,
  stdbuf: /^(?:-[ioe] ?\w+ )*/,
  time: /^(?:-p )?/,
  command: /^(?:-p )?/,
  nohup: /^/,
  exec: /^/,
  builtin: /^/,
  busybox: /^/,
};
const OTHER_WRAPPERS =
  /^(?:sudo|doas|su|runuser|pkexec|chroot|setsid|ionice|flock|watch|strace|script|unshare|nsenter|parallel|npx|node|trap)$/;
const MAX_GUESSES = 12;

export function unwrap(call: Call): { inner: Call[]; source?: string; isPlain: boolean } {
  const program = programOf(call);
  const rest = call.words.slice(1);
  const from = (words: Word[], more: Partial<Call> = {}): Call => ({ ...call, variables: [], words, ...more });
  const flag = rest.findIndex(({ text }) => /^(?:-[a-z]*c[a-z]*|--command)$/.test(text));
  const code = flag < 0 ? undefined : rest.slice(flag + 1).find(({ text }) => !text.startsWith('-'));
  const isBare = call.words[0]?.text === program;
  if (program === 'eval') return { inner: [], source: rest.map(({ text }) => text).join(' '), isPlain: false };
  if (/^(?:pwsh|powershell|cmd)$/.test(program)) {
    const start = rest.findIndex(({ text }) => /^(?:-c(?:om\w*)?|\/\/?[ck])$/i.test(text));
    const words = start < 0 ? [call.input] : rest.slice(start + 1).map(({ text }) => text);
    return { inner: [], source: asSh(words.join(' ')), isPlain: false };
  }
  if (SHELLS.test(program))
    return {
      inner: [],
      source: code?.text ?? call.input,
      isPlain:
        isBare &&
        /^(?:ba|da)?sh$/.test(program) &&
        /^-[celux]+$/.test(rest[0]?.text ?? '') &&
        rest.length === 2 &&
        code?.isKnown === true,
    };
  if (program === 'find') {
    const starts = rest.flatMap(({ text }, at) => (/^-(?:exec|ok)(?:dir)?$/.test(text) ? [at + 1] : []));
    const top = rest[0] ?? { text: '.' };
    return {
      inner: starts.map((at) =>
        from(rest.slice(at).map((word) => (word.text === '{}' ? { text: top.text, isKnown: false } : word))),
      ),
      isPlain: false,
    };
  }
  const options = Object.hasOwn(PLAIN_WRAPPERS, program) ? PLAIN_WRAPPERS[program] : undefined;
  if (!options && !OTHER_WRAPPERS.test(program)) return { inner: [], isPlain: false };

  const skipped = options?.exec(
    `${rest.map(({ text, isKnown }) => (isKnown ? text.replace(/\s/g, '_') : '')).join(' ')} `,
  )?.[0];
  const start = (skipped ?? '').split(' ').length - 1;
  if (skipped !== undefined && /^[^-]/.test(rest[start]?.text ?? '')) {
    const variables = rest.slice(0, start).flatMap(({ text }) => /^(\w+)=/.exec(text)?.[1] ?? []);
    return {
      inner: [
        from([...rest.slice(start), ...(program === 'xargs' ? [{ text: '', isKnown: false }] : [])], { variables }),
      ],
      isPlain: isBare,
    };
  }
  const guesses = call.isGuess
    ? []
    : rest
        .slice(0, MAX_GUESSES)
        .flatMap(({ text }, at) => (text.startsWith('-') ? [] : [from(rest.slice(at), { isGuess: true })]));
  const quoted = /^(?:su|runuser|flock|script|watch|trap|parallel|env)$/.test(program)
    ? (code ?? rest.find(({ text }) => text.includes(' ')))
    : undefined;
  return { inner: guesses, source: quoted?.text, isPlain: false };
}
