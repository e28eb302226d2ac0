// Each real client as the reader of conversations. Run by run.mjs, inside its namespaces.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import os from 'node:os';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { BIN, CLIENTS, Device } from './device.mjs';
import { ANSWER, startModel } from './model.mjs';

assert.deepEqual(
  Object.keys(os.networkInterfaces()),
  ['lo'],
  'this suite runs only where there is nothing but loopback',
);

const scenario = (name, run) => test(name, { skip: !new RegExp(process.env.ONLY).test(name) }, run);

const SAID = 'ugh, floats for money once more';
const RULE = 'Money is never held in floats.';
const REFUSAL = 'The plan has no usage left';
/** The mock cannot answer the request with which Gemini CLI chooses a model. */
const FLAGS = { gemini: ['--model', 'gemini-2.5-flash'] };

/** The usual mock, which answers the librarian's requests with a rule, or refuses them. */
async function startReader() {
  const model = await startModel();
  const reader = { requests: [], refuses: false };
  const server = http.createServer(async (request, response) => {
    const body = await text(request);
    const isReading = body.includes('You are the librarian');
    if (isReading) reader.requests.push(body);
    if (isReading && reader.refuses) {
      const error = { code: 400, type: 'invalid_request_error', message: REFUSAL };
      return response.writeHead(400, { 'content-type': 'application/json' }).end(JSON.stringify({ error }));
    }
    const answer = await fetch(model.url + request.url, { method: 'POST', body: body || '{"messages":[],"input":[]}' });
    const items = [1, 2].map((message) => ({ message, quote: SAID, text: RULE, kind: 'rule' }));
    const said = JSON.stringify(isReading ? JSON.stringify({ items }) : ANSWER);
    response.writeHead(answer.status, { 'content-type': 'text/event-stream' });
    response.end((await answer.text()).replace(JSON.stringify(ANSWER), said));
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return Object.assign(reader, { url: `http://127.0.0.1:${server.address().port}` });
}

/** A connected client that distils, with one old conversation of its own in the vault. */
async function setUp(name) {
  const [device, reader] = [new Device(), await startReader()];
  await device.cairn('init', device.vault);
  const send = await device.connect(name, reader.url);
  const secret = path.join(device.home, 'diary.txt');
  const messages = [{ role: 'user', text: `${SAID}. See @${secret} too.`, time: '2025-03-03T10:00:00Z' }];
  const provider = name === 'gemini' ? 'gemini-cli' : name;
  device.write({
    'diary.txt': 'Not for a model.',
    'old.json': JSON.stringify({ provider, id: 'old', project: device.project, messages }),
  });
  await device.cairn('import', path.join(device.home, 'old.json'));
  await device.cairn('model', 'set', 'chat', '--provider', name, ...(FLAGS[name] ?? []));
  const env = { ...CLIENTS[name](reader.url).env, PATH: trustingHooks(device) };
  const cairn = async (...args) => JSON.parse(await device.run([process.execPath, BIN, '--json', ...args], env));
  return { device, reader, send, cairn };
}

/** Has the hooks and the MCP server that `connect` installed leave a mark whenever they start. */
function markStarts(device) {
  const [marks, script] = ['started', 'mark.cjs'].map((name) => path.join(device.home, name));
  fs.writeFileSync(script, `require('fs').appendFileSync(${JSON.stringify(marks)}, process.argv.join(' '))`);
  const files = filesIn(device.home).filter((file) => /\/\.(?:claude|codex|gemini|config)/.test(file));
  const installed = files.filter((file) => fs.readFileSync(file, 'utf8').includes(BIN));
  assert.ok(installed.length > 0);
  for (const file of installed) fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replaceAll(BIN, script));
  return marks;
}

const filesIn = (folder) =>
  fs
    .readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => path.join(entry.parentPath, entry.name));

/** Codex skips hooks until they are trusted, which would prove nothing. Returns a PATH on which it trusts them all. */
function trustingHooks(device) {
  const real = path.join(process.env.SCRATCH, 'node_modules/.bin/codex');
  const script = `[ "$1" = exec ] && shift && set -- exec --dangerously-bypass-hook-trust "$@"\nexec '${real}' "$@"`;
  device.write({ 'bin/codex': `#!/bin/sh\n${script}\n` });
  fs.chmodSync(path.join(device.home, 'bin/codex'), 0o755);
  return path.join(device.home, 'bin') + path.delimiter + process.env.PATH;
}

/** Codex also offers tools inside the input, and Gemini CLI always sends a list, if an empty one. */
function toolsIn(request) {
  const { tools = [], input = [] } = JSON.parse(request);
  return [...tools, ...input.flatMap((item) => item.tools ?? [])].flatMap((tool) => tool.functionDeclarations ?? tool);
}

const rules = async (device) => (await device.cairn('facts')).facts.map((fact) => fact.text);

for (const name of Object.keys(CLIENTS)) {
  scenario(`${name}: distils with no tool, hook, server or saved session`, async () => {
    const { device, reader, send, cairn } = await setUp(name);
    // With its default model, Codex has tools that no setting removes.
    if (name === 'codex') {
      const config = path.join(device.home, '.codex/config.toml');
      fs.writeFileSync(config, fs.readFileSync(config, 'utf8').replace('model = "mock"\n', ''));
    }
    const marks = markStarts(device);

    const { warnings, byClient } = await cairn('distill');
    assert.deepEqual([warnings, byClient], [[], { prompts: 1, waiting: 0 }]);
    assert.deepEqual(await rules(device), [RULE]);
    assert.deepEqual(reader.requests.map(toolsIn), [[]]);
    assert.ok(!reader.requests[0].includes('Not for a model.'), 'a mentioned file was attached');
    assert.ok(!fs.existsSync(marks), 'a hook or a server was started');
    assert.deepEqual(
      filesIn(device.home).filter((file) => fs.readFileSync(file, 'latin1').includes('You are the librarian')),
      [],
    );
    assert.equal((await device.cairn('model')).models[0].tokensToday, 15);
    assert.equal((await cairn('model', '--test')).models[0].problem, null);
    assert.deepEqual(
      filesIn(device.home).filter((file) => file.includes('/opencode/locks/')),
      [],
    );
    await send('Hello there');
    assert.ok(fs.existsSync(marks), 'an ordinary session is to leave a mark');
  });

  scenario(`${name}: distils in the background after a session, and is not taken for one`, async () => {
    const { device, reader, send } = await setUp(name);
    await send('Add a table for refunds.');
    for (let tries = 0; tries < 120 && (await rules(device)).length === 0; tries++) await sleep(500);
    assert.deepEqual(await rules(device), [RULE]);
    await device.cairn('model', 'unset', 'chat');
    await device.cairn('import');
    assert.equal((await device.cairn('list', '--type', 'conversation')).notes.length, 2);
    assert.equal(reader.requests.length, 1);
  });

  scenario(`${name}: distils nothing when it is refused, and says why`, async () => {
    const { reader, cairn } = await setUp(name);
    reader.refuses = true;
    const { warnings, byClient } = await cairn('distill');
    assert.ok(warnings.join().includes(REFUSAL), warnings.join());
    assert.deepEqual(byClient, { prompts: 0, waiting: 1 });
  });
}
