import { messageOf } from '../../../core/errors.js';
import { sha256 } from '../../../core/hash.js';
import { buildId } from '../../../core/package.js';
import { ensureCacheFolder } from '../../../core/vault/cache-folder.js';
import { readIfPresent } from '../../../core/vault/files.js';
import { type DiskPath, diskPath, type VaultPath } from '../../../core/vault/paths.js';
import { writeAtomically } from '../../../core/vault/write.js';
import { spareCores, WorkerPool } from '../../../core/worker-pool.js';
import { escapeHtml } from './html.js';
import type { Rendered, RenderInput } from './rendered.js';

const MAX_RENDERED_CHARS = 2 * 1024 * 1024;
const TIME_LIMIT_MS = 20_000;

/** Renders bodies on threads, where a pathological note can be stopped, and keeps each note's last result. */
export class Renderer {
  private readonly build = buildId();
  private readonly pool = new WorkerPool<RenderInput, Rendered>('render-worker.js', {
    size: spareCores(0),
    tasksPerThread: 4,
    timeLimitMs: TIME_LIMIT_MS,
  });

  constructor(private readonly root: DiskPath) {}

  async render(path: VaultPath, input: RenderInput): Promise<Rendered> {
    const length = (input.messages ?? []).reduce((sum, text) => sum + text.length, input.body.length);
    if (length > MAX_RENDERED_CHARS) return asPlainText(input, 'it is longer than 2 MB');
    const key = sha256(this.build + JSON.stringify(input));
    const file = diskPath(ensureCacheFolder(this.root), 'render', sha256(path).slice(0, 32));
    // The seal covers the input and the output, so a stale entry and a damaged one both miss.
    const seal = (json: string): string => `${sha256(key + json)}\n${json}`;
    const cached = readIfPresent(file)?.toString() ?? '';
    const cachedJson = cached.slice(cached.indexOf('\n') + 1);
    if (cached === seal(cachedJson)) return JSON.parse(cachedJson);

    let rendered: Rendered;
    try {
      rendered = await this.pool.run(input);
    } catch (error) {
      return asPlainText(input, messageOf(error));
    }
    writeAtomically(file, seal(JSON.stringify(rendered)), { durable: false });
    return rendered;
  }

  /** Starts a thread, so that the first page does not wait for it. */
  warmUp(): void {
    this.pool.run({ body: '# A\n\n*b* [[c]]', title: '', labelFirst: false }).catch(() => {});
  }

  close(): Promise<void> {
    return this.pool.close();
  }
}

function asPlainText({ body, messages = [] }: RenderInput, reason: string): Rendered {
  const notice = `<p class="notice">This note is shown as plain text: ${escapeHtml(reason)}.</p>`;
  const plain = (text: string): string[] =>
    text.trim() === '' ? [] : [`<pre class="plain">${escapeHtml(text)}</pre>`];
  return { parts: [notice, ...plain(body)], messages: messages.map(plain), outline: [], titleId: null };
}
