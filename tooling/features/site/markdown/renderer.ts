import fs from 'node:fs';
import { messageOf } from '../../../core/errors.js';
import { sha256 } from '../../../core/hash.js';
import { buildId } from '../../../core/package.js';
import { cacheFolder, ensureCacheFolder } from '../../../core/vault/cache-folder.js';
import { readIfPresent, statIfPresent } from '../../../core/vault/files.js';
import { type DiskPath, diskPath, type VaultPath } from '../../../core/vault/paths.js';
import { spareCores, WorkerPool } from '../../../core/worker-pool.js';
import type { Rendered, RenderOptions, RenderTask } from './rendered.js';

const TIME_LIMIT_MS = 20_000;

/** Renders notes on threads, where a pathological one can be stopped, and keeps each note's last result on disk. */
export class Renderer {
  private readonly build = buildId();
  private readonly pool = new WorkerPool<RenderTask, string>('render-worker.js', {
    size: spareCores(0),
    tasksPerThread: 16,
    timeLimitMs: TIME_LIMIT_MS,
  });

  constructor(private readonly root: DiskPath) {}

  private get folder(): DiskPath {
    return diskPath(cacheFolder(this.root), 'render');
  }

  /** Null for a file that is no note. */
  async render(path: VaultPath, bytes: Buffer, options: RenderOptions): Promise<Rendered | null> {
    const key = sha256(JSON.stringify([this.build, path, options, sha256(bytes)]));
    const name = sha256(`${options.publicOnly} ${path}`).slice(0, 32);
    // The seal covers the input and the output, so a stale entry and a damaged one both miss.
    const sealOf = (json: string | Buffer): string => sha256(key + sha256(json));
    const cached = readIfPresent(diskPath(this.folder, name));
    if (cached && cached.toString('latin1', 0, 64) === sealOf(cached.subarray(64)))
      return JSON.parse(cached.toString('utf8', 64));

    const task = { ...options, path, bytes: new Uint8Array(bytes) };
    const json = await this.pool
      .run(task)
      .catch((error: unknown) => this.pool.run({ ...task, plain: messageOf(error) }));
    this.keep(name, sealOf(json) + json);
    return JSON.parse(json);
  }

  sanitizeSvg(svg: string): Promise<string> {
    return this.pool.run({ svg }).catch(() => '');
  }

  /** Starts a thread, so that the first page does not wait for it. */
  warmUp(): void {
    const bytes = Buffer.from('# A\n\n*b* [[c]]');
    this.pool.run({ path: 'a.md' as VaultPath, bytes, publicOnly: false, breaks: false }).catch(() => {});
  }

  close(): Promise<void> {
    return this.pool.close();
  }

  /** A torn entry fails its seal, so the write need not be atomic. No link is written through. */
  private keep(name: string, entry: string): void {
    const folder = this.folder;
    if (!statIfPresent(folder)?.isDirectory() || statIfPresent(diskPath(folder, '..'))?.isSymbolicLink()) {
      fs.rmSync(diskPath(ensureCacheFolder(this.root), 'render'), { force: true });
      fs.mkdirSync(folder, { recursive: true });
    }
    if (statIfPresent(diskPath(folder, name))?.isFile() === false)
      fs.rmSync(diskPath(folder, name), { recursive: true });
    fs.writeFileSync(diskPath(folder, name), entry);
  }
}
