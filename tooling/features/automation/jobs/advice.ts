import { fieldsOf } from '../../../core/guards.js';
import type { Vault } from '../../../core/vault/vault.js';
import { definitionsOf, locate } from '../../skills/index.js';
import { findPlugins, withoutAt } from '../plugins/index.js';
import { findJob } from './catalog.js';
import type { Job } from './definition.js';
import { workingFolderOf } from './permission.js';

/** What would surprise whoever adds this job. None refuses it, since each can change before it fires. */
export function adviceOn(vault: Vault, job: Job): string[] {
  const { task, triggers } = job;
  const { models, channels } = vault.settings();
  const selfStarting = triggers.filter((name) => findJob(vault.root, name).schedule.kind !== 'manual');
  return [
    (task.kind === 'notify' || job.report) &&
      !channels &&
      'No channel is set, so nobody would be told. `cairn notify add` adds one.',
    (task.kind === 'prompt' || task.kind === 'agent') &&
      !fieldsOf(models).chat &&
      'No chat model is set. `cairn model set chat` sets one.',
    task.kind === 'agent' &&
      !task.name.includes(':') &&
      !locate(definitionsOf(vault.root, 'agent', workingFolderOf(vault, job)), task.name) &&
      `There is no agent ${task.name} yet.`,
    task.kind === 'plugin' &&
      !findPlugins(vault.root).some(({ name }) => name === withoutAt(task.words[0] ?? '')) &&
      `There is no plugin ${task.words[0]} yet.`,
    ...selfStarting.map(
      (name) => `${name} also runs by itself. Give it --when manual if only this job should start it.`,
    ),
  ].filter((advice) => typeof advice === 'string');
}
