import { CairnError } from '../../../core/errors.js';
import { clip } from '../../../core/text/lines.js';
import type { SearchHit } from '../../../features/search/index.js';
import { addReadingCommand, type Register, wholeNumber } from '../command.js';
import { inert, paint, warn } from '../terminal.js';
import { savingAdvice } from './query.js';

export const search: Register = (program, session) => {
  addReadingCommand(program, {
    usage: 'search <query...>',
    summary: 'find notes',
    examples: ['cairn search rate limit retry', `cairn search '"blue green" -draft tag:ops after:2025-01'`],
  })
    .option('--limit <n>', 'results at most', wholeNumber(1), 10)
    .option('--all', 'search the other vaults too')
    .option('--timeout <duration>', 'with --all, for each of them (default: 5s)')
    .option('--archived', 'search archive/ too')
    .option('--context', 'widen a hit in a conversation to the exchange around it')
    .option('--explain', 'show what each score is made of')
    .option('--no-model', "do without the vault's models")
    // `-word` is part of the query.
    .allowUnknownOption()
    .action(async (words: string[], { all, timeout, ...options }: { all?: boolean; timeout?: string }) => {
      const mistyped = process.argv.includes('--') ? undefined : words.find((word) => /^--[a-z][\w=-]*$/.test(word));
      if (mistyped) throw new CairnError('usage', `unknown option '${mistyped}'. To search for it, put -- before it.`);
      const feature = await import('../../../features/search/index.js');
      const query = words.filter((word) => word !== '--').join(' ');
      const vault = await session.vault();
      const found = all
        ? await (await import('../../../features/federation/searching/index.js')).searchVaults.named('search')(vault, {
            query,
            all,
            timeout,
            ...options,
          })
        : await feature.search.named('search')(vault, { query, ...options });
      session.answer(found, ({ results, warnings = [] }) => {
        for (const warning of warnings) warn(warning);
        if (results.length === 0) warn('No note matches.');
        return results.flatMap((hit, at) => (at > 0 ? ['', ...describeHit(hit)] : describeHit(hit)));
      });
      const isHabit = found.results.length > 0 && feature.logSearch(vault.root, query) === feature.OFTEN;
      if (
        isHabit &&
        !session.options.json &&
        (await (await import('../../../features/search/saved-queries/index.js')).shouldSuggestSaving(vault, query))
      )
        warn(`\nYou search for this often. To save it: ${savingAdvice(query)}`);
    });
};

const figure = (points: number): string => points.toFixed(Math.abs(points) < 0.1 ? 4 : 1);

function describeHit({
  path,
  line,
  title,
  snippet,
  matches,
  score,
  why,
  context = [],
  vault,
}: SearchHit & { vault?: string }): string[] {
  const marked = matches.reduceRight(
    (text, [start, end]) => text.slice(0, start) + paint.yellow(text.slice(start, end)) + text.slice(end),
    inert(snippet),
  );
  const parts = why?.map(({ signal, words, points }) => `${signal}${words ? ` "${words}"` : ''} ${figure(points)}`);
  const explanation = parts?.length ? [paint.dim(`  score ${figure(score)}: ${inert(parts.join(', '))}`)] : [];
  const exchange = context.map(
    ({ role, tool, text }) => `  ${paint.dim(`│ ${inert(tool ?? role)}:`)} ${inert(clip(text, tool ? 100 : 400))}`,
  );
  return [
    `${paint.bold(inert(title))}  ${paint.dim(`${vault ? `${vault}:` : ''}${inert(path)}:${line}`)}`,
    `  ${marked}`,
    ...explanation,
    ...exchange,
  ];
}
