import type { Command } from 'commander';
import { toCairnError } from '../../core/errors.js';
import { fieldsOf } from '../../core/guards.js';
import type { Vault } from '../../core/vault/vault.js';
import type { OperationName } from '../operations/list.js';
import type { ContextOf, InputOf, OrFlags, ResultOf } from '../operations/types.js';
import { clearProgress, showProgress, warn } from './terminal.js';

interface GlobalOptions {
  vault?: string;
  json?: boolean;
  verbose?: boolean;
}

async function runWith<Result>(
  vault: Vault | null,
  name: OperationName,
  input: unknown,
  [context]: unknown[],
): Promise<Result> {
  const { runUntyped } = await import('../operations/run.js');
  return (await runUntyped(vault, name, fieldsOf(input), context)) as Result;
}

/** What a command needs of the run around it: its vault, and a way to answer. */
export class Session {
  private opened: Vault | undefined;

  constructor(private readonly program: Command) {}

  get options(): GlobalOptions {
    return this.program.opts();
  }

  /** Where the vault is, whether or not it can be opened. */
  async folder(): Promise<string> {
    return (await import('../../core/vault/locate.js')).locateVault(this.options.vault);
  }

  async vault(): Promise<Vault> {
    const { loadVault } = await import('../../core/vault/vault.js');
    this.opened ??= loadVault(await this.folder(), showProgress);
    return this.opened;
  }

  /** From here on the vault opens even if its settings are broken. */
  async openToMend(): Promise<void> {
    const { loadVaultToMend } = await import('../../core/vault/vault.js');
    this.opened ??= loadVaultToMend(await this.folder(), showProgress);
  }

  /** Runs an operation on the vault. */
  async run<Name extends OperationName>(
    name: Name,
    input: OrFlags<Name, InputOf<Name>>,
    ...context: ContextOf<Name>
  ): Promise<ResultOf<Name>> {
    return runWith(await this.vault(), name, input, context);
  }

  /** Runs one that needs no vault. */
  runAlone<Name extends 'init' | 'clone' | 'previewSchedule'>(
    name: Name,
    input: InputOf<Name>,
  ): Promise<ResultOf<Name>> {
    return runWith(null, name, input, []);
  }

  /** Prints the one JSON value, or the lines for a person. */
  answer<Result>(result: Result, describe: (result: Result) => string[]): void {
    clearProgress();
    const lines = this.options.json ? [JSON.stringify(result)] : describe(result);
    if (lines.length > 0) process.stdout.write(`${lines.join('\n')}\n`);
  }

  /** Reports an error that the command carries on from. */
  report(error: unknown): void {
    warn(`cairn: ${toCairnError(error).message}`);
    if (this.options.verbose && error instanceof Error) warn(error.stack ?? '');
  }

  async close(): Promise<void> {
    await this.opened?.index.close();
  }
}
