// The process of the coding agent that runs a hook. Whether it lives tells a session at work from one that was killed.
import fs from 'node:fs';
import { isRunning } from '../processes.js';

export interface ClientProcess {
  pid: number;
  /** When it started, where the system tells. A number is used again, and then this differs. */
  start: string;
}

interface Listed extends ClientProcess {
  parent: number;
  words: string[];
}

const SHELL = /(?:^|\/)-?(?:ba|da|z|k|fi)?sh$/;

function fromProc(pid: number): Listed | null {
  try {
    const stat = fs.readFileSync(`/proc/${pid}/stat`, 'utf8');
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    const words = fs.readFileSync(`/proc/${pid}/cmdline`, 'utf8').split('\0');
    return fields[0] === 'Z' ? null : { pid, parent: Number(fields[1]), start: fields[19] ?? '', words };
  } catch {
    return null;
  }
}

function fromPs(pid: number): Listed | null {
  const { spawnSync } = process.getBuiltinModule('node:child_process');
  const { stdout } = spawnSync('ps', ['-o', 'ppid=,args=', '-p', String(pid)], { encoding: 'utf8', timeout: 500 });
  const [parent, ...words] = (stdout ?? '').trim().split(/\s+/);
  return parent ? { pid, parent: Number(parent), start: '', words } : null;
}

/** Null when what started this process is not recognisably that client. */
export function findClientProcess(client: string): ClientProcess | null {
  if (process.platform === 'win32') return null;
  const describe = process.platform === 'linux' ? fromProc : fromPs;
  const parent = describe(process.ppid);
  const found = parent && SHELL.test(parent.words[0] ?? '') ? describe(parent.parent) : parent;
  if (!found || SHELL.test(found.words[0] ?? '')) return null;
  const program = found.words.filter((word) => !word.startsWith('-')).slice(0, 2);
  const [name = client] = client.split('-');
  return program.some((word) => word.toLowerCase().includes(name)) ? { pid: found.pid, start: found.start } : null;
}

export function isAlive({ pid, start }: ClientProcess): boolean {
  return start === '' ? isRunning(pid) : fromProc(pid)?.start === start;
}
