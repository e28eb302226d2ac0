import { expect, test } from 'vitest';
import { exists, folderWith, vaultWith, write } from '../../support/files.js';
import { addHook, cairn, commitAll, git } from '../../support/processes.js';

const script = (body, version = '1.0.0') => `#!/bin/sh
case "$1" in
  --metadata) echo '{"name": "@hello", "description": "Greets.", "usage": "@hello [name]", "version": "${version}"}'; exit;;
  --schema) echo '{"parameters": [{"name": "who", "type": "string", "required": false, "default": "world"}]}'; exit;;
esac
${body}
`;

test('a plugin is installed, described, run without a shell, and archived', async () => {
  const [vault, source] = [await vaultWith({ 'plugins/About.md': 'A note.' }), folderWith()];
  addHook(source, 'hello', script('echo working >&2; printf "[%s]" "$@"'));
  expect(await vault.installPlugin(`${source}/hello`)).toMatchObject({
    status: 'ready',
    parameters: [{ name: 'who' }],
  });
  expect(
    cairn(vault.root, ['--vault', '.', 'plugin', 'run', '@hello', '--loud', '$(touch x); a b', '--', '--json']),
  ).toMatchObject({
    status: 0,
    stdout: '[--loud][$(touch x); a b][--json]',
    stderr: 'working\n',
  });
  write(vault.root, { 'policy.yaml': 'permissions:\n  deny: [{tool: "plugin:*"}]' });
  await expect(vault.runPlugin('hello')).rejects.toMatchObject({ code: 'denied' });
  expect((await vault.uninstallPlugin('hello')).archived).toBe('archive/plugins/hello');
  expect((await vault.plugins()).plugins).toEqual([]);
});

test('one that arrives or changes runs nothing until it is trusted, and a broken one stops no other', async () => {
  const vault = await vaultWith({ 'plugins/plain': '#!/bin/sh\n' });
  addHook(vault.root, 'plugins/broken', '#!/bin/sh\ntouch ran; echo nonsense');
  addHook(vault.root, 'plugins/hello/hello.sh', script('true'));
  const listed = async () => (await vault.plugins()).plugins.map(({ status, version }) => status + version);
  expect(await listed()).toEqual(['untrusted', 'untrusted', 'untrusted']);
  expect(exists(vault.root, 'ran')).toBe(false);
  await vault.trust();
  expect(await listed()).toEqual(['broken', 'ready1.0.0', 'broken']);
  write(vault.root, { 'plugins/hello/.helper': 'new' });
  await expect(vault.runPlugin('hello')).rejects.toThrow('cairn trust');
  addHook(vault.root, 'plugins/hello/hello.sh', script('true', '2.0.0'));
  await vault.trust();
  expect((await vault.plugin('hello')).version).toBe('2.0.0');
});

test('installing from git asks first, and time and output are capped', async () => {
  const [vault, source] = [await vaultWith({}), folderWith({ 'README.md': 'Greets.' })];
  addHook(source, 'hello', script('"$@"'));
  git(source, 'init');
  commitAll(source);
  await expect(vault.installPlugin(`file://${source}`)).rejects.toThrow('--yes');
  expect((await vault.installPlugin(`file://${source}`, { yes: true, device: true })).origin).toBe('device');
  expect((await vault.runPlugin('hello', { args: ['cat'], input: 'text' })).stdout).toBe('text');
  expect((await vault.runPlugin('hello', { args: ['sleep', '100'], timeout: '100ms' })).failure).toContain(
    'took longer',
  );
  const { stdout, truncated, failure } = await vault.runPlugin('hello', { args: ['yes'] });
  expect(stdout).toHaveLength(2 ** 20);
  expect(truncated).toBe(true);
  expect(failure).toBe('it printed without end');
});
