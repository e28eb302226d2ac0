import { grouped, plural } from '../../../core/text/lines.js';
import type { GitStatus, VaultStatus } from '../../../features/device/status/index.js';
import { addReadingCommand, type Register } from '../command.js';
import { columns } from '../terminal.js';

export const status: Register = (program, session) => {
  addReadingCommand(program, {
    usage: 'status',
    summary: 'show the state of the vault',
    examples: ['cairn status'],
  }).action(async (options: { refresh: boolean }) => {
    const { vaultStatus } = await import('../../../features/device/status/index.js');
    session.answer(await vaultStatus(await session.vault(), options), describeStatus);
  });
};

function describeStatus({ vault, notes, problems, conflicts, watcher, git }: VaultStatus): string[] {
  return columns([
    ['Vault', vault],
    ['Notes', grouped(notes) + (problems > 0 ? `, with ${plural(problems, 'problem')} (see \`cairn check\`)` : '')],
    ...(conflicts > 0 ? [['Conflicts', `${conflicts} open (see \`cairn conflicts\`)`]] : []),
    ['Watcher', watcher === null ? 'not running' : `running as process ${watcher}`],
    ...(git ? describeGit(git) : [['Git', 'not a repository (run `cairn init`)']]),
  ]);
}

function describeGit({ branch, upstream, ahead, behind, uncommitted, hooks }: GitStatus): string[][] {
  const distance =
    ahead + behind === 0 ? `level with ${upstream}` : `${ahead} ahead of and ${behind} behind ${upstream}`;
  return [
    ['Branch', `${branch ?? 'detached'}, ${upstream ? `${distance} at the last fetch` : 'not pushed yet'}`],
    [
      'Changes',
      uncommitted.length > 0 ? `${plural(uncommitted.length, 'file')} to commit (run \`cairn sync\`)` : 'none',
    ],
    ['Hooks', hooks ? 'installed' : 'not installed (run `cairn init`)'],
  ];
}
