// Finds out whether a condition holds.

import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import * as z from 'zod';
import { CairnError } from '../../../core/errors.js';
import { request } from '../../../core/net/request.js';
import { deadline } from '../../../core/processes.js';
import { MAX_OUTPUT_BYTES, outputOf, type ProgramOptions, runProgram } from '../../../core/run-program.js';
import { runShell } from '../../../core/run-script.js';
import { parseJson } from '../../../core/text/json.js';
import { clip } from '../../../core/text/lines.js';
import { withinTime } from '../../../core/time-limit.js';
import { diskPath, expandHome } from '../../../core/vault/paths.js';
import type { Vault } from '../../../core/vault/vault.js';
import { search } from '../../search/index.js';
import { askModel } from './ask-model.js';
import type { Condition, Probe } from './syntax/condition.js';

export type Place = Pick<ProgramOptions, 'cwd' | 'actor' | 'signal'> & { vault: Vault };

const PROBE_MS = 30_000;
const dockerSchema = z.object({ Status: z.string(), Health: z.object({ Status: z.string() }).nullish() });
const kubernetesSchema = z.object({
  status: z
    .object({
      phase: z.string().optional(),
      conditions: z.array(z.object({ type: z.string(), status: z.string() })).default([]),
    })
    .prefault({}),
});

const matches = (pattern: RegExp, text: string): boolean =>
  withinTime(`The pattern ${pattern}`, () => pattern.test(text));

/** Null when there is no such thing. Any other failure is no answer, so that `not` cannot turn it into a yes. */
async function inspect(program: string, args: string[], place: Place): Promise<unknown> {
  const result = await runProgram(program, args, { ...place, timeoutMs: PROBE_MS });
  if (!result.failure) return parseJson(result.stdout);
  if (/no such (?:object|container)|\(NotFound\)/i.test(result.stderr)) return null;
  throw new CairnError('failed', `${program}: ${clip(result.stderr, 300) || result.failure}`);
}

async function test(probe: Probe, place: Place): Promise<boolean> {
  const signal = deadline(PROBE_MS, place.signal);
  switch (probe.kind) {
    case 'http': {
      const answer = await request(probe.url, { signal, maxBytes: MAX_OUTPUT_BYTES }).catch(() => null);
      if (!answer || (probe.status ? answer.status !== probe.status : !answer.ok && !probe.pattern)) return false;
      return !probe.pattern || matches(probe.pattern, answer.body.toString());
    }
    case 'tcp': {
      const socket = net.connect(probe.port, probe.host).on('error', () => {});
      return once(socket, 'connect', { signal })
        .then(
          () => true,
          () => false,
        )
        .finally(() => socket.destroy());
    }
    case 'shell': {
      const result = await runShell(probe.command, { ...place, timeoutMs: PROBE_MS });
      if (result.code === null) throw new CairnError('failed', `${probe.command}: ${result.failure}`);
      return probe.pattern ? matches(probe.pattern, outputOf(result)) : result.code === probe.code;
    }
    case 'file': {
      const file = diskPath(place.cwd, expandHome(probe.path));
      return fs.existsSync(file) && fs.statSync(file).size >= probe.bytes;
    }
    case 'docker': {
      const state = dockerSchema
        .nullable()
        .parse(
          await inspect('docker', ['inspect', '--type', 'container', '--format', '{{json .State}}', probe.name], place),
        );
      return state?.Status === probe.state || (state?.Status === 'running' && state.Health?.Status === probe.state);
    }
    case 'k8s': {
      const args = [
        'get',
        probe.resource,
        probe.name,
        '--output',
        'json',
        ...(probe.namespace ? ['--namespace', probe.namespace] : []),
      ];
      const { phase = '', conditions = [] } =
        kubernetesSchema.nullable().parse(await inspect('kubectl', args, place))?.status ?? {};
      // A deployment calls it Available.
      const wanted = new RegExp(`^(?:${probe.condition.replace(/^ready$/i, 'ready|available')})$`, 'i');
      return wanted.test(phase) || conditions.some(({ type, status }) => wanted.test(type) && status === 'True');
    }
    case 'llm':
      return /^\W*yes\b/i.test(
        await askModel(
          place.vault,
          probe.question,
          signal,
          'Start your answer with yes or no. If you cannot tell, say no.',
        ),
      );
    case 'search':
      return (
        (await search(place.vault, { query: `${probe.query} -type:job -type:approval`, limit: 1, model: false }))
          .results.length > 0
      );
  }
}

/** Throws when it cannot be told. One part that settles an `and` or an `or` is enough. */
export async function holds(condition: Condition, place: Place): Promise<boolean> {
  if (!('parts' in condition)) return test(condition, place);
  const settles = condition.kind !== 'and';
  const failures = [] as unknown[];
  for (const part of condition.parts) {
    const value = await holds(part, place).catch((error: unknown) => void failures.push(error));
    if (value === settles) return condition.kind === 'or';
  }
  if (failures.length > 0) throw failures[0];
  return condition.kind !== 'or';
}
