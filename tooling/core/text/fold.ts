// The browser's search uses this file too, so it imports nothing from Node.

/** Scripts written without spaces between words. Each character is indexed as a token of its own. */
export const UNSPACED_LETTER = String.raw`(?=\p{L})[\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{sc=Hangul}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]`;
let unspaced: RegExp | undefined;
/** Built when first needed, since that takes milliseconds. No such script comes before Thai. */
const unspacedPattern = (): RegExp => {
  unspaced ??= new RegExp(String.raw`${UNSPACED_LETTER}\p{M}*`, 'gu');
  return unspaced;
};
const MAY_BE_UNSPACED = /[\u0e00-\uffff]/;
const NON_ASCII = /[\u0080-\uffff]+/g;
/** Accents, Hebrew and Arabic vowel points, and invisible joiners. Other marks are letters of their script. */
const DROPPED = /[\u0300-\u036f]|[\u0591-\u05bd]|[\u064b-\u0652]|[\ufe00-\ufe0f]|\u00ad|\u200c|\u200d/g;
const PLAIN_LETTERS: Record<string, string> = { ß: 'ss', æ: 'ae', œ: 'oe', ø: 'o', ł: 'l', đ: 'd', ı: 'i', ς: 'σ' };
const CACHED_RUN_LENGTH = 3;
const MAX_CACHED_RUNS = 20_000;

const shortRuns = new Map<string, string>();

function foldRun(run: string): string {
  const cached = shortRuns.get(run);
  if (cached !== undefined) return cached;
  let folded = run
    .replace(/[™℠]/g, ' ')
    .normalize('NFKD')
    .replace(DROPPED, '')
    .normalize('NFC')
    .toLowerCase()
    .replace(/[ßæœøłđıς]/g, (letter) => PLAIN_LETTERS[letter] ?? letter);
  if (/[^a-z]/.test(folded))
    folded = folded.replace(/\p{Extended_Pictographic}|[^\p{L}\p{N}\p{M}]/gu, (sign) =>
      isEmoji(sign) ? ` ${sign} ` : ' ',
    );
  if (MAY_BE_UNSPACED.test(folded)) folded = folded.replace(unspacedPattern(), ' $& ');
  if (run.length <= CACHED_RUN_LENGTH && shortRuns.size < MAX_CACHED_RUNS) shortRuns.set(run, folded);
  return folded;
}

function isEmoji(sign: string): boolean {
  return /\p{Extended_Pictographic}/u.test(sign);
}

/** Folds everything outside ASCII, so that a tokenizer that knows only ASCII case and punctuation does the rest. */
export function foldText(text: string): string {
  return text.replace(NON_ASCII, foldRun);
}

/** The tokens that the index holds for `text`, before stemming. */
export function tokenize(text: string): string[] {
  return (
    foldText(text)
      .toLowerCase()
      .match(/[a-z0-9\u0080-\uffff]+/g) ?? []
  );
}

export function isUnspaced(token: string): boolean {
  return MAY_BE_UNSPACED.test(token) && token.search(unspacedPattern()) === 0;
}

/** The form in which names, tags and paths are compared. */
export function foldName(name: string): string {
  return name.normalize('NFC').toLowerCase();
}

/** `a/b/c` gives `a`, `a/b` and `a/b/c`. */
export function withParentTags(tag: string): string[] {
  return [...tag.matchAll(/(?<!\/)(?:\/|$)/g)].map((end) => tag.slice(0, end.index));
}
