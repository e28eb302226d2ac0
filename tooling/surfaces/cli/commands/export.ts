import { CairnError } from '../../../core/errors.js';
import { plural } from '../../../core/text/lines.js';
import { addReadingCommand, type Register, wholeNumber } from '../command.js';
import { inert } from '../terminal.js';

interface Options {
  out?: string;
  scope?: string[];
  exclude?: string[];
  since?: string;
  minimal?: boolean;
  flatten?: boolean;
  dryRun?: boolean;
  passport?: boolean;
  budget?: number;
  refresh: boolean;
}

const commaList = (value: string, earlier: string[] = []): string[] => [
  ...earlier,
  ...value
    .split(',')
    .map((item) => item.trim())
    .filter(Boolean),
];

export const exportCommand: Register = (program, session) => {
  addReadingCommand(program, {
    usage: 'export',
    summary: 'copy notes out, or make one document to paste into a chat',
    examples: [
      'cairn export --out ~/share --scope projects,contacts --since 2025',
      'cairn export --passport --budget 8000',
    ],
  })
    .option('--out <path>', 'a new folder; with --passport, a new file')
    .option('--scope <paths>', 'only these folders or notes, with commas between', commaList)
    .option('--exclude <patterns>', 'leave these out', commaList)
    .option('--since <date>', 'only notes changed on or after this day')
    .option('--minimal', "only each note's title, type, tags and opening words")
    .option('--flatten', 'put all files in one folder')
    .option('--dry-run', 'only count')
    .option('--passport', 'print one document of bounded size')
    .option('--budget <bytes>', "the passport's size at most (default: 12000)", wholeNumber(500))
    .action(async ({ out, passport, ...options }: Options) => {
      if (passport) {
        const result = await session.run('exportPassport', { out, ...options });
        session.answer(result, ({ text }) => [out === undefined ? inert(text.trimEnd()) : `Wrote ${inert(out)}.`]);
        return;
      }
      if (out === undefined) throw new CairnError('usage', 'Give --out DIR, or --passport for one document.');
      session.answer(await session.run('export', { out, ...options }), (report) => [
        `${report.dryRun ? 'Would export' : 'Exported'} ${plural(report.notes, 'note')} and ${plural(report.attachments, 'other file')} to ${inert(report.out)}.`,
      ]);
    });
};
