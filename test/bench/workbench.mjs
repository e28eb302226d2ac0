import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const BIN = fileURLToPath(new URL('../../dist/cairn.cjs', import.meta.url));
const PEAK_MEMORY = fileURLToPath(new URL('peak-memory.cjs', import.meta.url));

export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
export const describeMachine = () =>
  `${os.cpus()[0].model}, ${os.availableParallelism()} cores, Node ${process.versions.node}\n`;

const format = (value, unit) =>
  unit === 'ms' && value >= 2000 ? `${(value / 1000).toFixed(1)} s` : `${Math.round(value)} ${unit}`;

/** Prints a figure beside its target: at most `limit`, or at most `ratio` times the baseline. */
export function report(name, value, unit, { limit, baseline, of, ratio } = {}) {
  const cells = [name.padEnd(38), format(value, unit).padStart(9)];
  if (baseline !== undefined) cells.push(`${of} ${format(baseline, unit)}, ratio ${(value / baseline).toFixed(2)}`);
  const allowed = limit ?? ratio * baseline;
  if (!Number.isNaN(allowed))
    cells.push(`target ${limit !== undefined ? format(limit, unit) : ratio}: ${value <= allowed ? 'met' : 'MISSED'}`);
  console.log(cells.join('  '));
}

/** A scratch folder with a home of its own, in which commands are timed. */
export class Workbench {
  constructor(source, options) {
    this.source = path.resolve(source);
    this.options = options;
    this.scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'cairn-bench-')));
    process.on('exit', () => fs.rmSync(this.scratch, { recursive: true, force: true }));
    const home = this.folder('home');
    fs.writeFileSync(
      path.join(home, '.gitconfig'),
      '[user]\nname = Bench\nemail = bench@example.com\n[init]\ndefaultBranch = main\n',
    );
    this.env = { PATH: process.env.PATH, HOME: home, CAIRN_HOME: path.join(home, 'cairn') };
  }

  folder(name) {
    return fs.mkdtempSync(path.join(this.scratch, `${name}-`));
  }

  /** A fresh copy of the vault under test. */
  vault() {
    const copy = this.folder('vault');
    fs.cpSync(this.source, copy, { recursive: true, filter: (file) => !/^\.(?:git|cairn)$/.test(path.basename(file)) });
    return copy;
  }

  /** Runs a command to its end, and returns the milliseconds that it took. */
  time([command, ...args], { env, input, cwd = this.scratch } = {}) {
    const started = performance.now();
    const { status, stderr, error } = spawnSync(command, args, {
      cwd,
      input,
      env: { ...this.env, ...env },
      maxBuffer: 1 << 28,
    });
    if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed: ${error ?? stderr}`);
    return performance.now() - started;
  }

  /** Also the peak resident memory of the largest Node process that the command starts. */
  timeAndMemory(command, { env, cwd, input } = {}) {
    const file = path.join(this.folder('memory'), 'peaks');
    const ms = this.time(command, {
      cwd,
      input,
      env: { ...env, NODE_OPTIONS: `--require "${PEAK_MEMORY}"`, PEAK_MEMORY_FILE: file },
    });
    return { ms, megabytes: Math.max(...fs.readFileSync(file, 'utf8').trim().split('\n').map(Number)) / 1024 };
  }

  /** The median time of each contestant. They take turns, so that a slow spell of the machine hits them all. */
  race(rounds, ...contestants) {
    const times = Array.from({ length: rounds + 1 }, () => contestants.map((contestant) => contestant?.())).slice(1);
    return contestants.map((_, at) => median(times.map((round) => round[at])));
  }

  /** Starts `cairn serve`. `usage` reads its memory and processor time: from the system if it can, as asking for metrics is work too. */
  async serve(vault) {
    const [node, ...args] = this.cairn(vault, 'serve', '--port', '0', '--json');
    const child = spawn(node, args, { env: this.env, stdio: ['ignore', 'pipe', 'inherit'] });
    process.on('exit', () => child.kill());
    const { url } = JSON.parse((await once(child.stdout, 'data'))[0]);
    async function usage() {
      if (process.platform === 'linux') {
        const fields = fs.readFileSync(`/proc/${child.pid}/stat`, 'utf8').split(') ')[1].split(' ').map(Number);
        const [, kilobytes] = /VmRSS:\s*(\d+)/.exec(fs.readFileSync(`/proc/${child.pid}/status`, 'utf8'));
        return { megabytes: kilobytes / 1024, seconds: (fields[11] + fields[12]) / 100 };
      }
      const text = await (await fetch(`${url}metrics`)).text();
      const value = (name) => Number(new RegExp(`^${name} (.+)`, 'm').exec(text)[1]);
      return { megabytes: value('process_resident_memory_bytes') / 2 ** 20, seconds: value('cairn_processor_seconds') };
    }
    return { url, usage, stop: () => child.kill() && once(child, 'exit') };
  }

  json(vault, ...args) {
    const [node, ...rest] = this.cairn(vault, ...args, '--json');
    return JSON.parse(spawnSync(node, rest, { env: this.env, maxBuffer: 1 << 28 }).stdout);
  }

  cairn(vault, ...args) {
    return [process.execPath, BIN, '--vault', vault, ...args];
  }
}
