// The file that makes the system start `cairn serve` at login.
import os from 'node:os';
import * as z from 'zod';
import { CairnError } from '../../../core/errors.js';
import { sha256 } from '../../../core/hash.js';
import { defineOperation } from '../../../core/operation.js';
import { cairnArguments } from '../../../core/processes.js';
import { shellWord } from '../../../core/text/shell-word.js';
import { deviceFile } from '../../../core/vault/device-folders.js';
import { diskPath } from '../../../core/vault/paths.js';
import { requirePerson } from '../../../core/vault/person.js';
import { writeAtomically } from '../../../core/vault/write.js';
import { logOf, serveFlags } from './daemon.js';

interface Service {
  name: string;
  command: string[];
  env: [string, string][];
  log: string;
}
export interface ServiceFile {
  path: string;
  text: string;
  /** What the person runs to switch it on. */
  steps: string[];
}

function systemd({ name, command, env }: Service): ServiceFile {
  const quoted = (text: string): string => JSON.stringify(text).replaceAll('%', '%%');
  const lines = [
    ...['[Unit]', 'Description=Cairn', '', '[Service]'],
    `ExecStart=${command.map((word) => quoted(word).split('$').join('$$')).join(' ')}`,
    ...env.map((pair) => `Environment=${quoted(pair.join('='))}`),
    '# Keys that models and channels need go in this file, as NAME=value.',
    `EnvironmentFile=-${deviceFile('environment').replaceAll('%', '%%')}`,
    ...['Restart=on-failure', 'RestartSec=5', 'KillMode=mixed', '', '[Install]', 'WantedBy=default.target', ''],
  ];
  return {
    path: diskPath(
      process.env.XDG_CONFIG_HOME || diskPath(os.homedir(), '.config'),
      'systemd',
      'user',
      `${name}.service`,
    ),
    text: lines.join('\n'),
    steps: ['systemctl --user daemon-reload', `systemctl --user enable --now ${name}`],
  };
}

function launchd({ name, command, env, log }: Service): ServiceFile {
  const string = (text: string): string =>
    `<string>${text.replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`)}</string>`;
  const entries = {
    Label: string(name),
    ProgramArguments: `<array>${command.map(string).join('')}</array>`,
    EnvironmentVariables: `<dict>${env.map(([key, value]) => `<key>${key}</key>${string(value)}`).join('')}</dict>`,
    RunAtLoad: '<true/>',
    KeepAlive: '<dict><key>SuccessfulExit</key><false/></dict>',
    StandardErrorPath: string(log),
  };
  const body = Object.entries(entries).map(([key, value]) => `  <key>${key}</key>${value}\n`);
  const path = diskPath(os.homedir(), 'Library', 'LaunchAgents', `${name}.plist`);
  const text = `<?xml version="1.0" encoding="UTF-8"?>\n<plist version="1.0">\n<dict>\n${body.join('')}</dict>\n</plist>\n`;
  return { path, text, steps: [`launchctl bootstrap gui/$(id -u) ${shellWord(path)}`] };
}

export const installDaemon = defineOperation(
  serveFlags.extend({ system: z.enum(['systemd', 'launchd']).optional(), dryRun: z.boolean().default(false) }),
  async ({ root }, { flags, system, dryRun }): Promise<ServiceFile & { dryRun: boolean }> => {
    requirePerson('install the daemon');
    if (!system && process.platform === 'win32')
      throw new CairnError('usage', 'On Windows, have the Task Scheduler run `cairn daemon start` at logon.');
    const file = (system === 'launchd' || (!system && process.platform === 'darwin') ? launchd : systemd)({
      name: `cairn-${sha256(root).slice(0, 8)}`,
      command: [process.execPath, ...cairnArguments(root, ['serve', ...flags])],
      env: [
        ['PATH', process.env.PATH ?? ''],
        ['CAIRN_HOME', deviceFile()],
      ],
      log: logOf(root),
    });
    if (!dryRun) writeAtomically(file.path, file.text);
    return { ...file, dryRun };
  },
);
