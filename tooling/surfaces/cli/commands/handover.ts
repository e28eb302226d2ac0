import fs from 'node:fs';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { CairnError } from '../../../core/errors.js';
import { addReadingCommand, type Register } from '../command.js';
import { inert, warn } from '../terminal.js';

interface Options {
  session?: string;
  project?: string;
  refresh: boolean;
}

const NONE = 'No session with work in it was found for this project. `cairn import` brings older ones in.';

const withProject = (command: Command): Command =>
  command.option('--project <project>', "a project's name or folder (default: the working folder)");

export const handover: Register = (program, session) => {
  withProject(
    addReadingCommand(program, {
      usage: 'handover [session]',
      summary: 'say where the last session stopped',
      examples: ['cairn handover', 'cairn handover --project shop'],
    }),
  ).action(async (named: string | undefined, options: Options) => {
    session.answer(await session.run('handover', { ...options, session: named }), ({ text, warnings }) => {
      for (const warning of text === '' ? [...warnings, NONE] : warnings) warn(warning);
      return text === '' ? [] : text.split('\n').map(inert);
    });
  });
};

const isFolder = (path: string): boolean => fs.statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;

/** The working folder, unless the person named a project or a session. */
function folderFor({ project, session }: Options, recorded: string | null): string {
  if (project === undefined && session === undefined) return process.cwd();
  if (project !== undefined && /^\.\.?$|[\\/]/.test(project) && isFolder(project)) return resolve(project);
  if (recorded && isFolder(recorded)) return resolve(recorded);
  if (session !== undefined) return process.cwd();
  throw new CairnError('not-found', `The folder of ${project} is not on this device. Run this in your copy of it.`);
}

export const continueIn: Register = (program, session) => {
  withProject(
    addReadingCommand(program, {
      usage: 'continue <client> [arguments...]',
      summary: 'start a coding agent with the handover',
      examples: ['cairn continue codex', 'cairn continue claude-code --dry-run -- --model opus'],
    }),
  )
    .option('--session <session>', "a session's note or id (default: the project's last)")
    .option('--dry-run', 'print the command, and start nothing')
    .action(async (name: string, more: string[], { dryRun = false, ...options }: Options & { dryRun?: boolean }) => {
      const [{ findClient }, { runClient, startCommand }, { shellWord }] = await Promise.all([
        import('../../clients/index.js'),
        import('../../clients/start.js'),
        import('../../../core/text/shell-word.js'),
      ]);
      const client = findClient(name);
      const { handover: found, text, warnings } = await session.run('handover', options);
      for (const warning of warnings) warn(warning);
      if (!found) throw new CairnError('not-found', NONE);
      const folder = folderFor(options, found.folder);
      const command = startCommand(client, found, text, more);
      const shown = `cd ${shellWord(folder)} && ${command.map(shellWord).join(' ')}`;
      session.answer({ client: client.name, folder, command, path: found.path, dryRun }, () =>
        dryRun ? shown.split('\n').map(inert) : [],
      );
      if (dryRun) return;
      await session.close();
      process.exitCode = await runClient(command, folder, session.options.json ?? false);
    });
};

/** What a start hook runs and waits for. */
export const catchUpCommand: Register = (program, session) => {
  program.command('catch-up <sessions...>', { hidden: true }).action(async (ids: string[]) => {
    const [{ logTrouble }, { catchUp }] = await Promise.all([
      import('../../../core/vault/device-log.js'),
      import('../../../features/device/live-sessions/index.js'),
    ]);
    const problems = await catchUp(await session.vault(), ids).catch((error: unknown) => [error]);
    for (const problem of problems) logTrouble('archiving', problem);
  });
};
