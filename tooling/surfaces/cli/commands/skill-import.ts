import type { Command } from 'commander';
import { plural } from '../../../core/text/lines.js';
import type { Audit, SkillImport, SkillUpdate } from '../../../features/skills/index.js';
import type { ResultOf } from '../../operations/types.js';
import { addCommand, repeated } from '../command.js';
import type { Session } from '../session.js';
import { columns, diffLines, inert, paint, warn } from '../terminal.js';
import { updateClients } from './install.js';

const allowingHosts = (command: Command): Command =>
  command.option('--allow-host <host>', 'let this host have a private address, from now on', repeated);

function withGates(command: Command): Command {
  return allowingHosts(command)
    .option('--force', 'take a skill that the scan has flagged')
    .option('--any-license', 'take a skill whatever its licence')
    .option('--dry-run', 'write nothing');
}

function warnOfSkipped(skipped: SkillImport['skipped']): void {
  for (const { name, reason } of skipped) warn(`Skipped ${name}: ${reason}`);
}

export function addImporting(group: Command, session: Session): void {
  withGates(
    addCommand(group, {
      usage: 'import [source]',
      summary: 'bring in skills from a file, a folder, a URL, a git repository or a tap',
      examples: [
        `cairn skill import https://github.com/anthropics/skills --paths 'skills/mcp-*' --dry-run`,
        'cairn skill import --clients',
      ],
    }),
  )
    .option('--clients', "from the coding agents' own folders on this device")
    .option('--ref <ref>', 'a branch, a tag or a commit')
    .option('--paths <glob>', 'only these folders of the source; repeat for more', repeated)
    .action(async (source: string | undefined, options: object) => {
      const report = await session.run('importSkills', { source, ...options });
      if (report.imported.length + report.unchanged.length === 0) process.exitCode = 1;
      session.answer(report, ({ imported, unchanged, skipped, dryRun }) => {
        for (const { name, warnings } of imported) for (const warning of warnings) warn(`${name}: ${warning}`);
        warnOfSkipped(skipped);
        const summary = `${dryRun ? 'Would import' : 'Imported'} ${plural(imported.length, 'skill')}; ${unchanged.length} unchanged, ${skipped.length} skipped.`;
        return [...columns(imported.map(({ path, license }) => [path, license ?? ''])), summary];
      });
    });
  withGates(
    addCommand(group, {
      usage: 'update [names...]',
      summary: 'fetch imported skills again, and keep your edits',
      examples: ['cairn skill update --dry-run'],
    }),
  )
    .option('--overwrite', "take the source's version of a file that you have edited too")
    .action(async (names: string[], options: object) => {
      const report = await session.run('updateSkills', { names, ...options });
      if (report.skipped.length > 0) process.exitCode = 1;
      session.answer(report, describeUpdate);
      if (!report.dryRun) await updateClients(session);
    });
  addCommand(group, {
    usage: 'audit [names...]',
    summary: 'scan skills for injection, hidden text and dangerous scripts',
    examples: ['cairn skill audit'],
  }).action(async (names: string[]) => {
    const audit = await session.run('auditSkills', { names });
    if (audit.skills.some(({ flags }) => flags.length > 0)) process.exitCode = 1;
    session.answer(audit, ({ skills }) => skills.flatMap(describeAudit));
  });
  addTaps(group, session);
}

function describeUpdate({ skills, skipped, dryRun }: SkillUpdate): string[] {
  warnOfSkipped(skipped);
  const lines = skills.flatMap(({ name, files }) =>
    files.flatMap(({ path, status, diff, archived }) => [
      paint.bold(
        inert(
          `${name}/${path}: ${status === 'kept' ? 'you have edited it, so it stays; --overwrite would do this' : dryRun ? `would be ${status}` : status}${archived ? `; the old one is at ${archived}` : ''}`,
        ),
      ),
      ...diffLines(diff),
    ]),
  );
  return lines.length > 0
    ? lines
    : [
        skills.length > 0
          ? `${plural(skills.length, 'imported skill is', 'imported skills are')} up to date.`
          : 'Nothing was updated.',
      ];
}

function describeAudit({
  name,
  flags,
  warnings,
  license,
  edited,
  scripts,
  trusted,
}: Audit['skills'][number]): string[] {
  const facts = [
    license,
    scripts.length > 0 && plural(scripts.length, 'script'),
    !trusted && 'waits for `cairn trust`',
    edited.length > 0 && `edited: ${edited.join(', ')}`,
  ];
  return [
    `${flags.length > 0 ? paint.red('✗') : paint.green('✓')} ${name}  ${paint.dim(inert(facts.filter(Boolean).join(' · ')))}`,
    ...flags.map(({ file, line, message, excerpt }) => inert(`    ${file}:${line} ${message}: ${excerpt}`)),
    ...warnings.map((warning) => paint.dim(inert(`    ${warning}`))),
  ];
}

function addTaps(parent: Command, session: Session): void {
  const examples = [
    'cairn skill tap add anthropic https://github.com/anthropics/skills',
    'cairn skill import anthropic/mcp-builder',
  ];
  const group = addCommand(parent, {
    usage: 'tap',
    summary: 'name the repositories that `skill search` covers',
    examples,
  });
  const print = (list: ResultOf<'taps'>): void =>
    session.answer(list, ({ taps }) =>
      taps.length > 0
        ? columns(
            taps.map(({ name, url, trusted, skills }) => [
              name,
              url,
              trusted ? plural(skills ?? 0, 'skill') : 'not trusted here',
            ]),
          )
        : ['There are no taps.'],
    );
  allowingHosts(addCommand(group, { usage: 'add <name> <url>', summary: 'add a tap', examples })).action(
    async (name: string, url: string, options: object) => print(await session.run('addTap', { name, url, ...options })),
  );
  addCommand(group, { usage: 'list', summary: 'list the taps', examples: ['cairn skill tap list'] }).action(async () =>
    print(await session.run('taps', {})),
  );
  addCommand(group, {
    usage: 'remove <name>',
    summary: 'remove a tap',
    examples: ['cairn skill tap remove anthropic'],
  }).action(async (name: string) => print(await session.run('removeTap', { name })));
}
