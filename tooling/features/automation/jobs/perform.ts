import { CairnError } from '../../../core/errors.js';
import { fieldsOf } from '../../../core/guards.js';
import { isWorthRetrying, request } from '../../../core/net/request.js';
import { cairnArguments, deadline } from '../../../core/processes.js';
import { MAX_OUTPUT_BYTES, outputOf, type ProgramResult, runProgram } from '../../../core/run-program.js';
import { runShell } from '../../../core/run-script.js';
import { parseJson } from '../../../core/text/json.js';
import { notify } from '../../governance/notifications/index.js';
import { askModel } from './ask-model.js';
import type { Job } from './definition.js';
import type { Place } from './probe.js';
import type { Task } from './syntax/task.js';

/** `isFinal` marks a failure that trying again would not mend. */
const failure = (message: string, isFinal: boolean): CairnError => new CairnError('failed', message, { isFinal });

export const isFinalError = (error: unknown): boolean =>
  error instanceof CairnError && fieldsOf(error.data).isFinal === true;

function checked(result: ProgramResult, isFinal: boolean): string {
  if (result.failure) throw failure(`${outputOf(result)}\n${result.failure}`.trim(), isFinal);
  return outputOf(result);
}

/** Returns the output, and throws when it fails. `key` is the same for each attempt of one run. */
export async function perform(task: Task, job: Job, key: string, place: Place): Promise<string> {
  const options = { ...place, timeoutMs: job.timeout, env: { CAIRN_VAULT: place.vault.root, CAIRN_RUN: key } };
  const cairn = async (...args: string[]): Promise<string> => {
    const result = await runProgram(process.execPath, cairnArguments(place.vault.root, args), options);
    // An agent that has used up its turns or tokens would only do so again.
    return checked(result, result.code === 2 || /^Stopped at its limit of/m.test(result.stderr));
  };
  switch (task.kind) {
    case 'noop':
      return '';
    case 'shell':
      return checked(await runShell(task.text, options), false);
    case 'cairn':
      return cairn(...task.words);
    case 'plugin':
      return cairn('plugin', 'run', '--', ...task.words);
    case 'agent':
      return cairn('agent', 'run', '--wait', `${job.timeout}ms`, '--', task.name, task.text);
    case 'prompt':
      return askModel(place.vault, task.text, deadline(job.timeout, place.signal));
    case 'notify':
      if (!place.vault.settings().channels) throw failure('No channel is set. `cairn notify add` adds one.', true);
      notify(place.vault, {
        event: 'job',
        about: `job ${key}`,
        severity: 'medium',
        state: 'message',
        title: task.text,
        text: task.text.length > 100 ? task.text : '',
      });
      return task.text;
    case 'webhook': {
      const url = task.url.startsWith('$') ? process.env[task.url.slice(1)] : task.url;
      if (!url) throw failure(`The environment variable ${task.url.slice(1)} is not set.`, true);
      const headers = {
        'content-type': parseJson(task.body) ? 'application/json' : 'text/plain; charset=utf-8',
        'idempotency-key': encodeURI(key),
      };
      const signal = deadline(job.timeout, place.signal);
      const { status, ok, body } = await request(url, {
        method: task.method,
        body: task.body,
        headers,
        signal,
        maxBytes: MAX_OUTPUT_BYTES,
      });
      const text = body.toString();
      if (!ok) throw failure(`${text}\nHTTP ${status}`.trim(), !isWorthRetrying(status));
      return text;
    }
  }
}
