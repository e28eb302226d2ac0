// Reads a repository's files without checking them out, so that nothing in it can run or reach the disk.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import type { HttpClient } from 'isomorphic-git';
import { CairnError, codeOf, messageOf } from '../../../core/errors.js';
import { listTree, readBlobs } from '../../../core/git/objects.js';
import { gitOrNull } from '../../../core/git/run.js';
import { type Guard, guardedRequest } from '../../../core/net/guarded-request.js';
import type { TreeEntry } from '../package.js';

export interface GitTree {
  commit: string;
  entries: TreeEntry[];
}

const MAX_PACK_BYTES = 100 * 1024 * 1024;
const MAX_ENTRIES = 100_000;
const KINDS: Record<string, TreeEntry['kind']> = { '100644': 'file', '100755': 'executable' };

function guardedClient(guard: Guard): HttpClient {
  return {
    async request({ url, method, headers, body }) {
      const chunks: Uint8Array[] = [];
      for await (const chunk of body ?? []) chunks.push(chunk);
      const response = await guardedRequest(url, guard, {
        method,
        headers,
        body: Buffer.concat(chunks),
        maxBytes: MAX_PACK_BYTES,
      });
      async function* whole(): AsyncIterableIterator<Uint8Array> {
        yield response.body;
      }
      return {
        url: response.url,
        statusCode: response.status,
        statusMessage: '',
        headers: response.headers as Record<string, string>,
        body: whole(),
      };
    },
  };
}

/** `gitdir` is an empty folder, which must last as long as the entries are read. */
export async function fetchTree(url: string, ref: string | undefined, guard: Guard, gitdir: string): Promise<GitTree> {
  const git: typeof import('isomorphic-git') = createRequire(import.meta.url)('isomorphic-git');
  const repository = { fs, gitdir, cache: {} };
  try {
    await git.init({ fs, gitdir, bare: true });
    await git.addRemote({ fs, gitdir, remote: 'origin', url });
    const wanted = { ref: ref ?? 'HEAD', remoteRef: ref ?? 'HEAD' };
    const { fetchHead } = await git.fetch({
      ...repository,
      ...wanted,
      http: guardedClient(guard),
      url: url.replace(/\/+$/, ''),
      depth: 1,
      singleBranch: true,
    });
    if (!fetchHead) throw new Error('it is empty');
    const { oid: commit } = await git.readCommit({ ...repository, oid: fetchHead });
    const entries: TreeEntry[] = [];
    let seen = 0;
    const visit = async (oid: string, prefix: string): Promise<void> => {
      for (const entry of (await git.readTree({ ...repository, oid })).tree) {
        if (++seen > MAX_ENTRIES) throw new Error(`it has more than ${MAX_ENTRIES} files`);
        const read = async (): Promise<Buffer> =>
          Buffer.from((await git.readBlob({ ...repository, oid: entry.oid })).blob);
        if (entry.type === 'tree') await visit(entry.oid, `${prefix}${entry.path}/`);
        else entries.push({ path: prefix + entry.path, kind: KINDS[entry.mode] ?? 'link', read });
      }
    };
    await visit(commit, '');
    return { commit, entries };
  } catch (error) {
    if (error instanceof CairnError) throw error;
    if (codeOf(error) === 'NotFoundError' && ref)
      throw new CairnError('not-found', `${url} has no ${ref}. Give a branch, a tag, or a commit's whole hash.`);
    throw new CairnError(
      'remote-failed',
      `${url}${ref ? ` at ${ref}` : ''} could not be read as a public git repository: ${messageOf(error).split('\n')[0]}`,
    );
  }
}

export async function localTree(folder: string, ref = 'HEAD'): Promise<GitTree> {
  if (!fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    throw new CairnError('not-found', `There is no repository at ${folder}.`);
  const commit = await gitOrNull(folder, ['rev-parse', '--verify', '--quiet', '--end-of-options', `${ref}^{commit}`]);
  if (commit === null) throw new CairnError('not-found', `${folder} is no git repository with a revision ${ref}.`);
  const entries = [...(await listTree(folder, commit))].map(
    ([path, { mode, id }]): TreeEntry => ({
      path,
      kind: KINDS[mode] ?? 'link',
      read: async () => (await readBlobs(folder, [id]))[0] ?? Buffer.alloc(0),
    }),
  );
  return { commit, entries };
}
