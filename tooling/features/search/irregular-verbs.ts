import verbs from 'english-verbs-irregular/dist/verbs.json' with { type: 'json' };
import { stemmer } from 'stemmer';
import { isStopWord } from '../../core/text/stop-words.js';

/** The forms that stemming does not join: `bought` for `buy`, and `buy` for `bought`. */
export function irregularFormsOf(word: string): string[] {
  const stem = stemmer(word);
  const isWord = (form: string): boolean => form[0] === word[0] && stemmer(form) === stem;
  return Object.entries<string[][]>(verbs)
    .map(([verb, forms]) => [verb, ...forms.flat()])
    .filter((forms) => forms.some(isWord))
    .flat()
    .filter((form) => /^[a-z]+$/.test(form) && !isStopWord(form));
}
