import * as z from 'zod';
import { CLIENT_NAMES } from '../../client-folders.js';
import { patterns } from '../general.js';

function assignments(kind: string): z.ZodPrefault<z.ZodObject<Record<string, typeof patterns>>> {
  const lists = CLIENT_NAMES.map((client) => [client, patterns.describe(`The ${kind} that ${client} gets as well.`)]);
  return z
    .object({ all: patterns.describe(`The ${kind} that every client gets.`), ...Object.fromEntries(lists) })
    .prefault({});
}

export const skillsSection = assignments('skills');
export const agentsSection = assignments('agents');

export const tapUrlField = z.string().regex(/^(?:https?|file):\/\//, 'expected the https address of a git repository');
export const tapsSection = z
  .record(z.string(), tapUrlField.describe('A git repository of skills that `cairn skill search` covers.'))
  .default({});
