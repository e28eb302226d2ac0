import type { UpkeepOptions } from '../../features/device/background/index.js';
import type { Session } from './session.js';
import { describeSync } from './sync-report.js';
import { warn } from './terminal.js';

/** How `watch`, `serve` and `sync --watch` tell of their work. A problem that lasts is told once. */
export function backgroundListeners(session: Session): UpkeepOptions & Required<Pick<UpkeepOptions, 'onError'>> {
  const skipped = new Set<string>();
  let lastSync = '';
  return {
    onError: (error) => session.report(error),
    onImport: (report) => {
      for (const { file, reason } of report.skipped.filter((item) => !skipped.has(item.file))) {
        skipped.add(file);
        warn(`Skipped ${file}: ${reason}`);
      }
    },
    onSync: (report) => {
      const text = describeSync(report).join('\n');
      if (text !== '' && (text !== lastSync || report.committed || report.pulled)) process.stderr.write(`${text}\n`);
      lastSync = describeSync({
        ...report,
        committed: false,
        pulled: false,
        pushed: false,
        conflicts: [],
        notices: [],
      }).join('\n');
    },
  };
}
