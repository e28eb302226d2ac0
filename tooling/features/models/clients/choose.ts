// Turning a client on and off as a reader of conversations.
import type * as z from 'zod';
import { validate } from '../../../core/validate.js';
import type { DiskPath } from '../../../core/vault/paths.js';
import { requirePerson } from '../../../core/vault/person.js';
import { type ReaderName, readerChoices, readerSchema } from '../readers.js';
import { ClientModel } from './client-model.js';
import { findProgram } from './run.js';

/** What is not given stays as it was. */
export function startReading(root: DiskPath, name: ReaderName, given: z.input<typeof readerSchema> = {}): void {
  requirePerson('let a client read conversations');
  const before = readerChoices(root).get(name);
  const changes = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined));
  const program = findProgram({ name, program: before?.program });
  const choice = validate(readerSchema, { ...before, ...changes, program }, 'usage', 'model set');
  readerChoices(root).set(name, choice);
  new ClientModel(root, { ...choice, name }).forgetTrouble();
}

export function stopReading(root: DiskPath, name: ReaderName): void {
  if (readerChoices(root).get(name)) readerChoices(root).set(name, undefined);
}
