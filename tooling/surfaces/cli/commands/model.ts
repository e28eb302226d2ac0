import { Argument, Option } from 'commander';
import { grouped, plural } from '../../../core/text/lines.js';
import type * as feature from '../../../features/models/index.js';
import { addCommand, type Register, seconds, wholeNumber } from '../command.js';
import { inert, paint, warn } from '../terminal.js';

type Role = feature.ModelStatus['models'][number]['role'];

const role = (): Argument => new Argument('<role>').choices(['chat', 'embedding']);

export const model: Register = (program, session) => {
  const examples = [
    'cairn model set chat --provider claude-code   # distil with its login, and no key',
    'cairn model set chat --provider anthropic --model claude-haiku-4-5',
    'cairn model set embedding --provider ollama --model nomic-embed-text',
  ];
  const group = addCommand(program, { usage: 'model', summary: 'set up the optional models', examples })
    .option('--test', 'send each model a short request')
    .action(async (options: { test?: boolean }) => {
      const status = await session.run('models', options);
      if (options.test && status.models.some(({ problem }) => problem)) process.exitCode = 1;
      session.answer(status, describe);
    });
  addCommand(group, { usage: 'set', summary: 'choose a model, and trust it on this device', examples })
    .addArgument(role())
    .requiredOption(
      '--provider <name>',
      'anthropic, openai, ollama, openai-compatible, or a client: claude-code, codex, gemini, opencode',
    )
    .option('--model <name>', "the provider's name for it; a client needs none")
    .option('--url <url>', 'the base of its API, such as http://127.0.0.1:8080/v1')
    .option('--key-env <name>', 'the environment variable that holds the key')
    .option('--daily-tokens <n>', 'the cap on each device (default: 200000)', wholeNumber(0))
    .option('--timeout <seconds>', 'for a call with its retries (default: 60; for a client 180)', seconds)
    .option('--retries <n>', 'after a rate limit or a server error (default: 2)', wholeNumber(0, 10))
    .option('--hyde', 'let the chat model widen every search')
    .addOption(
      new Option('--reads <whose>', 'the conversations that a client is sent (default: own)').choices(['own', 'all']),
    )
    .action(async (name: Role, options: { provider: string; model?: string }) => {
      session.answer(await session.run('setModel', { role: name, ...options }), describe);
    });
  addCommand(group, { usage: 'unset', summary: 'stop using a model', examples: ['cairn model unset chat'] })
    .addArgument(role())
    .option('--provider <client>', 'stop only this client')
    .action(async (name: Role, options: object) => {
      session.answer(await session.run('unsetModel', { role: name, ...options }), describe);
    });
  addCommand(group, {
    usage: 'embed',
    summary: 'embed the notes that lack vectors',
    examples: ['cairn model embed'],
  }).action(async () => {
    session.answer(await session.run('embed', {}), ({ embedded, missing, warnings }) => {
      for (const warning of warnings) warn(warning);
      return [
        `Embedded ${plural(embedded, 'passage')}. ${missing > 0 ? `${plural(missing, 'note')} still to do; run it again later.` : 'Every note has vectors.'}`,
      ];
    });
  });
  // What distilling starts in the background, so that no hook's work waits for a client.
  group.command('read-waiting', { hidden: true }).action(async () => {
    const [{ logTrouble }, { readInBackground }] = await Promise.all([
      import('../../../core/vault/device-log.js'),
      import('../../../features/memory/distill/index.js'),
    ]);
    const report = (problem: unknown): void => logTrouble('distilling', problem);
    await session
      .vault()
      .then((vault) => readInBackground(vault, report))
      .catch(report);
  });
};

function source({ provider, model: id, url, reads }: feature.ModelStatus['models'][number]): string {
  if (!reads) return `${id} at ${url}`;
  return `${provider} (${id} model) distils ${reads === 'all' ? 'all' : 'its own'} conversations on this device`;
}

function describe({ models }: feature.ModelStatus): string[] {
  if (models.length === 0) return ['No model is set, and Cairn needs none. See `cairn model set --help`.'];
  return models.flatMap((one) => [
    inert(`${one.role}: ${source(one)}, ${grouped(one.tokensToday)} of ${plural(one.dailyTokens, 'token')} used today`),
    ...(one.problem ? [paint.yellow(`  ${inert(one.problem)}`)] : []),
  ]);
}
