#!/usr/bin/env node
// Runs the bundled command with V8's compiled code from an earlier run, which halves the start of a short command.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { Script } from 'node:vm';
import { BUNDLE_LOADER, buildId, packageFile } from '../../core/package.js';
import { deviceCacheFolder } from '../../core/vault/device-folders.js';
import { TASK_EVENT } from './code-cache.js';

// V8 saves only the functions that ran, so each command has a file of its own.
const command = process.argv.slice(2).find((word, at, all) => /^[a-z][a-z-]*$/.test(word) && all[at - 1] !== '--vault');
const hasOwnBundle =
  (command === 'hook' || command === 'search') && !process.argv.some((word) => /^(?:-h|--help|--all)$/.test(word));
const bundle = packageFile('dist', hasOwnBundle ? `${command}.cjs` : 'cli.cjs');
const folder = path.join(deviceCacheFolder(), 'code', `${buildId().slice(0, 16)}-${process.version}-${process.arch}`);
/** The first run of a task may take a short cut. */
const RUNS_CACHED = 2;
const WEEK_MS = 7 * 24 * 3600 * 1000;

function readCache(file: string): Buffer | undefined {
  try {
    return fs.readFileSync(file);
  } catch {
    return undefined;
  }
}

function writeCache(script: Script, cacheFile: string, taskFile: string | undefined): void {
  try {
    fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
    fs.writeFileSync(`${cacheFile}.${process.pid}`, script.createCachedData(), { flush: true });
    fs.renameSync(`${cacheFile}.${process.pid}`, cacheFile);
    if (taskFile) fs.appendFileSync(taskFile, '.');
    for (const name of fs.readdirSync(path.dirname(folder))) {
      const other = path.join(path.dirname(folder), name);
      if (Date.now() - fs.statSync(other).mtimeMs > WEEK_MS) fs.rmSync(other, { recursive: true });
    }
  } catch {
    // Without the cache the next start is only slower.
  }
}

// Building a site is short, and spread over threads that each optimise the same code: a third of its processor time.
// These flags are V8 11's, in Node 20.
if (command === 'site' && process.versions.v8.startsWith('11.'))
  process
    .getBuiltinModule('node:v8')
    .setFlagsFromString('--interrupt-budget=1500000 --max-inlined-bytecode-size-cumulative=300');

/** Evaluates a script, and at the end of a good run saves what V8 compiled of it, if that is new. */
function runCached<Value>(file: string, source: string, name: string): Value {
  const cacheFile = path.join(folder, name);
  const cachedData = readCache(cacheFile);
  const script = new Script(source, { filename: file, cachedData });
  let newTask: string | undefined;
  process.on(TASK_EVENT, (task: string) => {
    const taskFile = `${cacheFile}-${task}`;
    if ((fs.statSync(taskFile, { throwIfNoEntry: false })?.size ?? 0) < RUNS_CACHED) newTask = taskFile;
  });
  process.once('exit', (code) => {
    if (code === 0 && (!cachedData || script.cachedDataRejected || newTask)) writeCache(script, cacheFile, newTask);
  });
  return script.runInThisContext();
}

const loaded = new Map<string, unknown>();

function loadCached(file: string): unknown {
  if (!loaded.has(file)) {
    const module = { exports: {} };
    const source = `(function (require, __filename, module, exports) {${fs.readFileSync(file, 'utf8')}\n})`;
    const run = runCached<(...values: unknown[]) => void>(file, source, `${command}.${path.basename(file)}`);
    run(createRequire(file), file, module, module.exports);
    loaded.set(file, module.exports);
  }
  return loaded.get(file);
}

Object.assign(globalThis, { [BUNDLE_LOADER]: loadCached });
const name = hasOwnBundle ? path.basename(bundle) : (command ?? 'help');
runCached<(require: unknown, file: string) => void>(
  bundle,
  fs.readFileSync(bundle, 'latin1'),
  name,
)(createRequire(bundle), bundle);
