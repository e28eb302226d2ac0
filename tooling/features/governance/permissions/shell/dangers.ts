// What is refused whatever the rules say.
import os from 'node:os';
import { sep } from 'node:path';
import { mayHold } from '../paths.js';
import { argumentsOf, type Call, pathsOf, programOf, SHELLS } from './call.js';

const INTERPRETERS = /^(?:python[\d.]*|node|deno|bun|perl|ruby|php|lua|pwsh|powershell)$/;
const DOWNLOADS = /^(?:curl|wget|fetch|aria2c|nc|ncat|socat)$/;
const DECODES = /^(?:base64|base32|xxd|openssl|uudecode|rev|gunzip|zcat)$/;
const INJECTED_CODE =
  /\b(?:exec|eval|system|popen|spawn|subprocess|child_process|socket|pty|__import__|urlopen|b64decode|rmtree)(?:Sync)?\b/;
const SYSTEM_FOLDERS = [
  'bin',
  'boot',
  'dev',
  'etc',
  'home',
  'lib',
  'opt',
  'root',
  'sbin',
  'usr',
  'var',
  'Users',
  'System',
  'Library',
];
export const DEVICE =
  /^\/dev\/(?:[shvx]v?d[a-z]|nvme|mmcblk|r?disk|mapper|k?mem|tcp\/|udp\/)|^\/proc\/sys|^\/etc\/(?:passwd|shadow|sudoers)/;
/** What only the person may do. */
const PERSONS_OWN =
  /(?:^| )(?:approvals (?:\S+ )*(?:approve|deny|enrol)|trust|token|policy (?:\S+ )*(?:add|accept|reset)|--i-know|--yes|plugin (?:\S+ )*install|vault (?:add|remove)|daemon (?:\S+ )*install|(?:dis)?connect)(?: |$)/;

const isVital = (path: string, vault: string): boolean =>
  [os.homedir(), vault, ...SYSTEM_FOLDERS.map((name) => sep + name)].some((vital) =>
    mayHold(path.replace(/[\\/]\.?\*+$/, '') || sep, vital),
  );

/** Whether it runs its input or a substitution as code. */
function runsInput(call: Call): boolean {
  const program = programOf(call);
  const args = call.words.slice(1);
  if (!call.words[0]?.isKnown || /^(?:eval|source|\.)$/.test(program)) return true;
  const script = args.find(({ text }) => !text.startsWith('-'));
  const takesInput =
    !script?.isKnown || /^\/dev\/(?:stdin|fd)/.test(script.text) || args.some(({ text }) => /^-s?$/.test(text));
  return (SHELLS.test(program) || INTERPRETERS.test(program)) && takesInput;
}

/** Whether it removes or changes everything under the paths that it is given. */
function reachesAllBelow(program: string, line: string): boolean {
  if (/^(?:rm|chmod|chown|chgrp)$/.test(program)) return / (?:-[a-zA-Z]*[rR]|--r[e-])/.test(line);
  const picksByName = / -i?(?:name|path)/.test(line);
  return program === 'find' && / -delete/.test(line) && !picksByName;
}

const DANGERS: [string, (program: string, line: string, call: Call, vault: string) => boolean][] = [
  [
    'wipes the root, a system folder, the home folder or the vault',
    (program, line, call, vault) =>
      reachesAllBelow(program, line) &&
      (line.includes('--no-preserve-root') || pathsOf(call).some((path) => isVital(path, vault))),
  ],
  [
    'overwrites a disk',
    (program, line) =>
      /^(?:mkfs|mke2fs|mkswap|wipefs|s?fdisk|parted|blkdiscard)\b/.test(program) ||
      (/^(?:dd|shred|tee)$/.test(program) && line.split(/ (?:of=)?/).some((word) => DEVICE.test(word))),
  ],
  [
    'drops a database',
    (program, line, { input, fedBy }) =>
      program === 'dropdb' ||
      (/^(?:psql|mysql|mariadb|sqlite3|mongo(?:sh)?|sqlcmd|drop)$/.test(program) &&
        /\bdrop\s*(?:database|schema|table)/i.test([program + line, input, ...fedBy.flatMap(argumentsOf)].join(' '))),
  ],
  [
    'runs a download',
    (_program, _line, call) => runsInput(call) && call.fedBy.some((source) => DOWNLOADS.test(programOf(source))),
  ],
  [
    'runs decoded text',
    (_program, _line, call) => runsInput(call) && call.fedBy.some((source) => DECODES.test(programOf(source))),
  ],
  [
    'injects code',
    (program, line, { words }) =>
      (program === 'eval' && words.some(({ isKnown }) => !isKnown)) ||
      (INTERPRETERS.test(program) && / (?:-\w?[cerp]|--eval) /.test(line) && INJECTED_CODE.test(line)),
  ],
  [
    'opens a shell to another host',
    (program, line) => /^(?:nc|ncat|netcat|socat)$/.test(program) && / -\w*[ec] |exec:/i.test(line),
  ],
  [
    'changes the kernel, or stops the machine',
    (program, line) =>
      /^(?:insmod|rmmod|modprobe|kexec|shutdown|reboot|halt|poweroff)$/.test(program) ||
      (program === 'sysctl' && / -w|=/.test(line)),
  ],
  [
    'is for the person alone to do',
    (program, line) =>
      /^cairn(?:\.cjs|-vault)?$/.test(program) && !/^ (?:search|remember|note) /.test(line) && PERSONS_OWN.test(line),
  ],
];

export function dangerOf(call: Call, vault: string): string | undefined {
  const line = ['', ...argumentsOf(call), ''].join(' ');
  return DANGERS.find(([, test]) => test(programOf(call), line, call, vault))?.[0];
}
