// What the judges of wording share. They run in the prompt hook, so they match plain lower-case text: a pattern with
// Unicode classes takes V8 milliseconds to compile.

/** Part of a pattern: any of the comma-separated choices. */
export const anyOf = (choices: string): string => `(?:${choices.trim().replace(/,\s+/g, '|')})`;

export type Pattern = Pick<RegExp, 'test' | 'exec'>;

/**
 * V8 first compiles a pattern to bytecode, which for long lists of choices takes ten times as long as machine code. It
 * skips that step for a text of this length.
 */
const LONG_TEXT = ' '.repeat(1000);

/** A pattern that matches any of the parts. It is built at its first use, since most prompts reach few patterns. */
export function either(...parts: string[]): Pattern {
  let built: RegExp | undefined;
  const pattern = (): RegExp => {
    if (built) return built;
    built = new RegExp(parts.join('|'));
    built.test(LONG_TEXT);
    return built;
  };
  return { test: (text) => pattern().test(text), exec: (text) => pattern().exec(text) };
}

const SPELLED_OUT: Record<string, string> = {
  dont: 'do not',
  doesnt: 'does not',
  didnt: 'did not',
  shouldnt: 'should not',
  mustnt: 'must not',
  cant: 'can not',
  cannot: 'can not',
  wont: 'will not',
  isnt: 'is not',
  arent: 'are not',
  havent: 'have not',
  anymore: 'any more',
  everytime: 'every time',
  allways: 'always',
  lets: "let's",
  im: 'i am',
  "i'm": 'i am',
  "i've": 'i have',
  "i'd": 'i would',
  "i'll": 'i will',
  "we're": 'we are',
  "we've": 'we have',
  "we'll": 'we will',
  "you're": 'you are',
  "you've": 'you have',
  u: 'you',
  pls: 'please',
  plz: 'please',
};
const SPELLINGS = new Map(Object.entries(SPELLED_OUT));
const MISSPELT_REMEMBER = /^rem[ea]m?b?e?m?ber$|^remembr$/;

function spelledOut(word: string): string {
  if (word.startsWith('rem') && MISSPELT_REMEMBER.test(word)) return 'remember';
  return SPELLINGS.get(word.endsWith("n't") ? `${word.slice(0, -2)}t` : word) ?? word;
}

/** Lower case, with single spaces, no accents on Latin letters, no emphasis, and English contractions spelled out. */
export function plainly(text: string): string {
  return text
    .toLowerCase()
    .replace(/[’´]/g, "'")
    .replace(/[\u00e0-\u017f]/g, (letter) => (letter === 'ł' ? 'l' : letter.normalize('NFD').charAt(0)))
    .replaceAll('**', '')
    .replace(/[a-z']+/g, spelledOut)
    .replace(/\s+/g, ' ')
    .trim();
}
