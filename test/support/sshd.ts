import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import os from 'node:os';
import { expect, onTestFinished } from 'vitest';
import { folderWith, write } from './files.js';
import { needs } from './needs.js';

async function freePort() {
  const server = net.createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Starts OpenSSH's server on loopback, with keys of its own. `commandFor` gives a value for `core.sshCommand`. */
export async function sshServer() {
  needs('/usr/sbin/sshd', 'ssh');
  const folder = folderWith();
  for (const name of ['host', 'known', 'unknown'])
    execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', `${folder}/${name}`]);
  const port = await freePort();
  const settings = [
    `ListenAddress 127.0.0.1:${port}`,
    `HostKey "${folder}/host"`,
    `AuthorizedKeysFile "${folder}/known.pub"`,
    `SetEnv "HOME=${process.env.HOME}" GIT_CONFIG_NOSYSTEM=1`,
    ...[
      'StrictModes no',
      'UsePAM no',
      'PasswordAuthentication no',
      'KbdInteractiveAuthentication no',
      'PermitUserRC no',
      'PidFile none',
    ],
  ];
  write(folder, {
    config: `${settings.join('\n')}\n`,
    hosts: `[127.0.0.1]:${port} ${fs.readFileSync(`${folder}/host.pub`)}`,
  });
  // Run as root, it insists on this empty folder.
  if (process.getuid() === 0) fs.mkdirSync('/run/sshd', { recursive: true });
  const child = spawn('/usr/sbin/sshd', ['-D', '-e', '-f', `${folder}/config`]);
  const closed = once(child, 'exit');
  let log = '';
  child.stderr.on('data', (chunk) => {
    log += chunk;
  });
  const stop = async () => {
    child.kill();
    await closed;
  };
  onTestFinished(stop);
  await expect.poll(() => log).toContain('Server listening');
  return {
    stop,
    urlOf: (repository) => `ssh://${os.userInfo().username}@127.0.0.1:${port}${repository}`,
    commandFor: (key) =>
      `ssh -F none -o BatchMode=yes -o IdentitiesOnly=yes -o IdentityAgent=none -o 'UserKnownHostsFile="${folder}/hosts"' -i '${folder}/${key}'`,
  };
}
