// Starts shell commands and scripts, also on Windows, which has no `sh` and reads no `#!`.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { type ProgramOptions, type ProgramResult, runProgram } from './run-program.js';
import { diskPath } from './vault/paths.js';

/** Git for Windows brings both shells, and by default puts neither on PATH. */
function located(program: string): string {
  if (process.platform !== 'win32' || !/^(?:ba)?sh$/.test(program)) return program;
  const gitCore = spawnSync('git', ['--exec-path'], { encoding: 'utf8', windowsHide: true }).stdout?.trim();
  const file = gitCore && diskPath(gitCore, '../../../bin', `${program}.exe`);
  return file && fs.existsSync(file) ? file : program;
}

/** The program that a script's first line names, without its folder, and then its arguments. */
export function interpreterOf(text: string): string[] {
  const [first = '', ...rest] = /^#!(.*)/.exec(text)?.[1]?.trim().split(/\s+/) ?? [];
  const program = first.slice(first.lastIndexOf('/') + 1);
  if (program === 'env') return rest.slice(rest.findIndex((word) => !/^-|=/.test(word)));
  return program ? [program, ...rest] : [];
}

/** The policy reads commands as sh does, so no other shell may run them. */
export const runShell = (command: string, options: ProgramOptions): Promise<ProgramResult> =>
  runProgram(located('sh'), ['-c', command], options);

/** With no `interpreter`, the file's first line says what runs it. */
export function runScript(
  file: string,
  args: readonly string[],
  options: ProgramOptions,
  interpreter?: string,
): Promise<ProgramResult> {
  const named = (): string[] =>
    process.platform === 'win32' ? interpreterOf(fs.readFileSync(file).toString('latin1', 0, 256)) : [];
  const [program, ...flags] = interpreter ? [interpreter] : named();
  return program ? runProgram(located(program), [...flags, file, ...args], options) : runProgram(file, args, options);
}
