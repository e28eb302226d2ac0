import * as z from 'zod';
import { CairnError } from '../../../core/errors.js';
import { durationField } from '../../../core/fields.js';
import { defineOperation } from '../../../core/operation.js';
import type { ProgramOptions, ProgramResult } from '../../../core/run-program.js';
import { runScript } from '../../../core/run-script.js';
import { diskPath } from '../../../core/vault/paths.js';
import { ACTOR_VARIABLE } from '../../../core/vault/person.js';
import { type Caller, passGate } from '../../governance/approvals/index.js';
import { findPlugin, findPlugins } from './catalog.js';
import { loadPlugin, type Plugin } from './load.js';

export const listPlugins = defineOperation(
  z.strictObject({}),
  async ({ root }): Promise<{ plugins: Plugin[] }> => ({
    plugins: await Promise.all(findPlugins(root).map((found) => loadPlugin(root, found))),
  }),
);

export const showPlugin = defineOperation(
  z.strictObject({ name: z.string().min(1) }),
  async ({ root }, { name }): Promise<Plugin> => loadPlugin(root, findPlugin(root, name)),
);

const pluginRunSchema = z.strictObject({
  name: z.string().min(1),
  args: z.array(z.string().refine((text) => !text.includes('\0'), 'must not hold a NUL')).default([]),
  input: z.string().optional().describe('Its standard input'),
  folder: z.string().default('.'),
  timeout: durationField.prefault('15m'),
});

type Running = { caller?: Partial<Caller> } & Pick<ProgramOptions, 'signal' | 'onStderr' | 'env'>;

export const runPlugin = defineOperation(
  pluginRunSchema,
  async (
    vault,
    { name: wanted, args, input, folder, timeout },
    running: Running | undefined,
  ): Promise<ProgramResult> => {
    const { caller, ...more } = running ?? {};
    async function ready(): Promise<Plugin> {
      const plugin = await showPlugin(vault, { name: wanted });
      if (plugin.problem)
        throw new CairnError(
          plugin.status === 'broken' ? 'invalid' : 'blocked',
          `The plugin ${plugin.name} cannot be run: ${plugin.problem}.`,
        );
      return plugin;
    }
    const { name } = await ready();
    const cwd = diskPath(folder);
    await passGate(
      vault,
      { tool: `plugin:${name}`, folder: cwd, input: { args, input }, otherwise: 'allow' },
      { name: process.env[ACTOR_VARIABLE] || 'cairn plugin run', ...caller },
    );
    // It may have changed while an approval was awaited.
    return runScript((await ready()).path, args, {
      ...more,
      cwd,
      input,
      actor: caller?.name ?? `plugin ${name}`,
      timeoutMs: timeout,
    });
  },
);
