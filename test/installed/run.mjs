// npm run test:installed. Installs the package as its users would, outside the checkout, and uses each of its doors.
import assert from 'node:assert/strict';
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { test } from 'node:test';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';

const project = fileURLToPath(new URL('../..', import.meta.url));
const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'cairn installed ')));
process.on('exit', () => fs.rmSync(scratch, { recursive: true, force: true }));
const run = async (cwd, [command, ...args], env = process.env) =>
  (await promisify(execFile)(command, args, { cwd, env })).stdout;

function folderWith(name, files = {}) {
  const folder = path.join(scratch, name);
  fs.mkdirSync(folder, { recursive: true });
  for (const [file, text] of Object.entries(files)) fs.writeFileSync(path.join(folder, file), text, { mode: 0o755 });
  return folder;
}

const compilers = folderWith(
  'no compiler',
  Object.fromEntries(['cc', 'gcc', 'g++', 'c++', 'make', 'clang'].map((name) => [name, '#!/bin/sh\nexit 1\n'])),
);
const IDENTITY = ['-c', 'user.name=Test', '-c', 'user.email=test@example.com'];

async function install(name, source, ...flags) {
  const prefix = folderWith(name);
  const inherited = Object.entries(process.env).filter(
    ([key]) => !/^npm_(?:config_local_prefix|package|lifecycle)/.test(key),
  );
  const env = { ...Object.fromEntries(inherited), PATH: `${compilers}${path.delimiter}${process.env.PATH}` };
  await run(
    prefix,
    ['npm', 'install', '--prefix', prefix, '--prefer-offline', '--no-audit', '--no-fund', ...flags, source],
    env,
  );
  return prefix;
}

/** Root may write anywhere, so the files' times are compared as well. */
const stateOf = (folder) =>
  fs.readdirSync(folder, { recursive: true }).map((name) => `${name} ${fs.lstatSync(path.join(folder, name)).mtimeMs}`);

async function use(prefix, modules, bin) {
  const [installed, home] = [
    path.join(prefix, modules, 'cairn-vault'),
    folderWith(`${path.basename(prefix)} home`, { '.gitconfig': '[user]\nname = Test\nemail = test@example.com\n' }),
  ];
  const env = { PATH: `${path.join(prefix, bin)}${path.delimiter}${process.env.PATH}`, HOME: home };
  const [vault, before] = [path.join(home, 'my notes'), stateOf(installed)];
  const cairn = async (...args) => JSON.parse(await run(home, ['cairn', '--json', ...args], env));
  await run(home, ['chmod', '-R', 'a-w', installed]);
  try {
    await cairn('init', vault);
    fs.writeFileSync(
      path.join(home, 'chat.json'),
      JSON.stringify({ id: 'a', messages: [{ role: 'user', text: 'The heron nests in March.' }] }),
    );
    assert.equal((await cairn('import', 'chat.json')).added, 1);
    fs.writeFileSync(path.join(vault, 'Old.md'), Buffer.from('Gr\xfc\xdfe, $x^2$', 'latin1'));
    for (const word of ['heron', 'grüße']) assert.equal((await cairn('search', word)).results.length, 1);

    await run(home, ['git', 'init', '--bare', 'remote.git'], env);
    await run(vault, ['git', 'remote', 'add', 'origin', path.join(home, 'remote.git')], env);
    assert.equal((await cairn('sync')).pushed, true);
    assert.match((await cairn('show', 'Old', '--at', 'HEAD')).body, /Grüße/);
    fs.writeFileSync(path.join(vault, 'Old.md'), '<<<<<<< a\n=======\n>>>>>>> b\n');
    await assert.rejects(run(vault, ['git', 'commit', '-am', 'Broken'], env), /conflict-markers/);
    await run(vault, ['git', 'checkout', '.'], env);
    assert.ok((await cairn('site', 'build', '--out', 'the site')).pages > 3);

    const server = spawn('cairn', ['serve', '--port', '0', '--json'], { env, cwd: home });
    const { url } = JSON.parse((await once(server.stdout, 'data'))[0]);
    const page = await (await fetch(url)).text();
    server.kill();
    await once(server, 'exit');
    assert.match(page, /my notes/);

    const client = new Client({ name: 'test', version: '1' });
    await client.connect(new StdioClientTransport({ command: 'cairn', args: ['mcp'], env, cwd: home }));
    const found = await client
      .callTool({ name: 'search', arguments: { query: 'heron' } })
      .finally(() => client.close());
    assert.equal(found.structuredContent.results.length, 1);

    const app = path.dirname(path.join(prefix, modules));
    const program = `import { openVault } from 'cairn-vault';
      const vault = await openVault(${JSON.stringify(vault)});
      const count: number = (await vault.search('heron')).results.length;
      // @ts-expect-error: this holds only if the types are real
      (() => vault.search('a', { limit: 'many' }));
      console.log(count);
      await vault.close();`;
    fs.writeFileSync(path.join(app, 'use.mts'), program);
    const types = ['--types', 'node', '--typeRoots', path.join(project, 'node_modules', '@types')];
    await run(app, [
      process.execPath,
      path.join(project, 'node_modules/typescript/bin/tsc'),
      '--strict',
      '--module',
      'nodenext',
      ...types,
      'use.mts',
    ]);
    assert.equal(await run(app, [process.execPath, 'use.mjs'], env), '1\n');
    assert.deepEqual(stateOf(installed), before);
  } finally {
    await run(home, ['chmod', '-R', 'u+w', installed]);
  }
}

await test('installed', { concurrency: 2 }, async (suite) => {
  await Promise.all([
    suite.test('from the tarball, globally, with install scripts off', async () => {
      const tarball = (await run(project, ['npm', 'pack', '--ignore-scripts', '--pack-destination', scratch]))
        .trim()
        .split('\n')
        .at(-1);
      await use(
        await install('from tarball', path.join(scratch, tarball), '--global', '--ignore-scripts'),
        'lib/node_modules',
        'bin',
      );
    }),
    suite.test('from a git URL, into a project', async () => {
      // A copy, so that what is not committed yet is tried too. npm takes no space in such a URL.
      const repository = fs.mkdtempSync(path.join(os.tmpdir(), 'cairn-source-'));
      process.on('exit', () => fs.rmSync(repository, { recursive: true, force: true }));
      for (const file of (
        await run(project, ['git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard'])
      ).split('\0'))
        if (file && fs.existsSync(path.join(project, file)))
          fs.cpSync(path.join(project, file), path.join(repository, file));
      for (const args of [['init'], ['add', '--all'], [...IDENTITY, 'commit', '-qm', 'Copy']])
        await run(repository, ['git', ...args]);
      await use(await install('from git', `git+${pathToFileURL(repository)}`), 'node_modules', 'node_modules/.bin');
    }),
  ]);
});
