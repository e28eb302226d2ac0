import { CairnError } from '../../../core/errors.js';
import { clip } from '../../../core/text/lines.js';
import { shellWord } from '../../../core/text/shell-word.js';
import type { QueryList, QueryResults } from '../../../features/search/saved-queries/index.js';
import { addReadingCommand, type Register, repeated } from '../command.js';
import { columns, inert, paint, warn } from '../terminal.js';

interface Options {
  save?: string;
  phrasing?: string[];
  refresh: boolean;
}

export const query: Register = (program, session) => {
  addReadingCommand(program, {
    usage: 'query [name] [parameters...]',
    summary: 'run, save or list saved queries',
    examples: [
      `cairn query decisions --save 'type:decision tag:$topic' --phrasing 'decisions about $topic'`,
      'cairn query decisions topic=storage',
      'cairn query',
    ],
  })
    .option('--save <search>', 'save this search under the name; parameters give its defaults')
    .option('--phrasing <text>', 'a question for which `context` runs it; repeat for more', repeated)
    .action(async (name: string | undefined, pairs: string[], { save, phrasing: phrasings, refresh }: Options) => {
      const parameters = Object.fromEntries(pairs.map(parsePair));
      if (save !== undefined)
        session.answer(
          await session.run('saveQuery', { name: name ?? '', search: save, phrasings, defaults: parameters }),
          ({ path }) => [`Saved ${inert(path)}`],
        );
      else if (name === undefined) session.answer(await session.run('queries', { refresh }), describeList);
      else session.answer(await session.run('query', { name, parameters, refresh }), describeResults);
    });
};

function parsePair(pair: string): [string, string] {
  const [, key, value = ''] = /^(\w+)=(.*)$/s.exec(pair) ?? [];
  if (key) return [key, value];
  throw new CairnError('usage', `Expected a parameter as NAME=VALUE, not "${pair}".`);
}

export const savingAdvice = (search: string): string => `cairn query NAME --save ${shellWord(search)}`;

function describeList({ queries, problems, suggestions }: QueryList): string[] {
  for (const { message } of problems) warn(message);
  if (queries.length + suggestions.length === 0) warn('There are no saved queries yet. See `cairn query --help`.');
  const rows = queries.map(({ name, parameters, description, phrasings }) => [
    [name, ...Object.entries(parameters).map(([key, parameter]) => `${key}=${parameter.default ?? '…'}`)].join(' '),
    clip(description || (phrasings[0] ?? ''), 80),
  ]);
  return [
    ...columns(rows),
    ...suggestions.map(({ search, times }) => paint.dim(inert(`Searched ${times} times: ${savingAdvice(search)}`))),
  ];
}

function describeResults({ results }: QueryResults): string[] {
  if (results.length === 0) warn('No note matches.');
  return columns(results.map(({ day, title, path }) => [day, clip(title, 60), path]));
}
