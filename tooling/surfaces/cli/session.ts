import type { Command } from 'commander';
import { toCairnError } from '../../core/errors.js';
import type { Vault } from '../../core/vault/vault.js';
import { clearProgress, showProgress, warn } from './terminal.js';

interface GlobalOptions {
  vault?: string;
  json?: boolean;
  verbose?: boolean;
}

/** What a command needs of the run around it: its vault, and a way to answer. */
export class Session {
  private opened: Vault | undefined;

  constructor(private readonly program: Command) {}

  get options(): GlobalOptions {
    return this.program.opts();
  }

  async vault(): Promise<Vault> {
    const [{ locateVault }, { loadVault }] = await Promise.all([
      import('../../core/vault/locate.js'),
      import('../../core/vault/vault.js'),
    ]);
    this.opened ??= loadVault(await locateVault(this.options.vault), showProgress);
    return this.opened;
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
