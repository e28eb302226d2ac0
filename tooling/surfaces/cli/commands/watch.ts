import type { Refreshed } from '../../../core/index/refresh.js';
import { plural } from '../../../core/text/lines.js';
import { addCommand, type Register } from '../command.js';
import { inert, warn } from '../terminal.js';
import { untilStopped } from '../until-stopped.js';

export const watch: Register = (program, session) => {
  addCommand(program, {
    usage: 'watch',
    summary: 'keep the index fresh until stopped',
    examples: ['cairn watch'],
  }).action(async () => {
    const { startUpkeep } = await import('../../../features/upkeep/index.js');
    const vault = await session.vault();
    const watcher = startUpkeep(vault, {
      onChange: logChange,
      onImport: (report) => session.reportOnce(report.skipped),
      onError: (error) => session.report(error),
    });
    await watcher.ready;
    const stopped = untilStopped();
    session.answer({ vault: vault.root }, () => [`Watching ${inert(vault.root)}. Ctrl-C stops.`]);
    await stopped;
    await watcher.close();
  });
};

function logChange({ changed, removed }: Pick<Refreshed, 'changed' | 'removed'>): void {
  for (const [verb, paths] of [
    ['Indexed', changed],
    ['Removed', removed],
  ] as const) {
    if (paths.length > 0) warn(`${verb} ${paths.length === 1 ? paths[0] : plural(paths.length, 'note')}`);
  }
}
