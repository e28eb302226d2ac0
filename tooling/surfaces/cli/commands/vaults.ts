// The commands under "Vaults" in `cairn --help`. A long one has a file of its own.
import type { Member } from '../../../core/vault/members.js';
import { addCommand, commaList, type Register } from '../command.js';
import { columns, inert, paint, warn } from '../terminal.js';

const table = (members: readonly Member[]): string[] =>
  columns(
    members.map(({ name, tier, environment = '', capabilities, trusted, url, folder }) => [
      name,
      tier,
      environment,
      capabilities.join(', '),
      trusted ? (url ?? folder ?? 'not on this device') : 'waits for `cairn trust`',
    ]),
  );

const vault: Register = (program, session) => {
  const examples = [
    'cairn vault add team git@example.com:team/notes.git --tier standard',
    'cairn search --all on-call rota',
    'cairn show team:Runbook',
  ];
  const group = addCommand(program, {
    usage: 'vault',
    summary: "use other vaults, such as a team's, beside this one",
    examples,
  });
  addCommand(group, { usage: 'add <name> <dir-or-url>', summary: 'add a vault, or change how it is used', examples })
    .option('--tier <tier>', "how agents' writes are guarded: non-critical, standard or critical (the default)")
    .option('--environment <name>', 'a label, such as production')
    .option('--capabilities <list>', 'read, write, or both (the default)', commaList)
    .action(async (name: string, source: string, options: { tier?: string }) => {
      const added = await session.run('addVault', { name, source, ...options });
      if (options.tier && options.tier !== added.tier) warn(`"${options.tier}" is no tier, and so counts as critical.`);
      session.answer(added, () => table([added]));
    });
  addCommand(group, { usage: 'list', summary: 'list the other vaults', examples }).action(async () => {
    session.answer(await session.run('vaults', {}), ({ vaults }) =>
      vaults.length > 0 ? table(vaults) : ['There are none.'],
    );
  });
  addCommand(group, { usage: 'remove <name>', summary: 'forget a vault; its files stay', examples }).action(
    async (name: string) => {
      session.answer(await session.run('removeVault', { name }), ({ folder }) => [
        inert(`Removed ${name}.${folder ? ` Its files stay in ${folder}` : ''}`),
      ]);
    },
  );
  addCommand(group, { usage: 'sync [names...]', summary: 'bring the cloned vaults up to date', examples }).action(
    async (names: string[]) => {
      const report = await session.run('syncVaults', { names });
      if (report.vaults.some(({ problem }) => problem)) process.exitCode = 1;
      session.answer(report, ({ vaults }) => columns(vaults.map(({ name, problem }) => [name, problem ?? 'done'])));
    },
  );
  addCommand(group, { usage: 'status', summary: 'check the health of all of them', examples })
    .option('--timeout <duration>', 'for each vault (default: 25s)')
    .action(async (options: object) => {
      const { inWords } = await import('../../../features/device/health/index.js');
      session.answer(await session.run('health', options), (health) => {
        const { status, vaults, patterns } = inWords(health);
        return [
          { healthy: paint.green, degraded: paint.yellow, critical: paint.red }[status](status),
          ...columns(vaults.map(({ name, tier, troubles }) => [`  ${name}`, tier ?? '', troubles])),
          ...patterns,
        ];
      });
    });

  program.command('peer', { hidden: true }).action(async () => {
    const { serveAsPeer } = await import('../../../features/federation/searching/index.js');
    await serveAsPeer(
      session.options.vault ?? '.',
      () => session.vault(),
      // Loaded late, since a search waits for this process to start.
      async (asked) => (await import('../../../features/device/health/index.js')).examine(asked),
    );
  });
};

const share: Register = (program, session) => {
  addCommand(program, {
    usage: 'share <note>',
    summary: 'copy a note to another vault',
    examples: ['cairn share "Deploy checklist" --to team'],
  })
    .requiredOption('--to <vault>', 'its name')
    .option('--as <path>', 'its path there (default: the same)')
    .option('--overwrite', 'replace a different note there')
    .option('--plain', 'share it although git encrypts or ignores it here')
    .option('--dry-run', 'show what would happen')
    .action(async (note: string, options: { to: string }) => {
      session.answer(
        await session.run('share', { note, ...options }),
        ({ vault: to, path, status, dangling, warnings, dryRun }) =>
          [
            `${dryRun ? 'Would be ' : ''}${status}: ${to}:${path}`,
            ...warnings,
            ...(dangling.length > 0 ? [`These links lead nowhere there: ${dangling.join(', ')}`] : []),
          ].map(inert),
      );
    });
};

export const VAULTS: Register[] = [vault, share];
