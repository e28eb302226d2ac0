import { git, gitBytes } from './run.js';

export async function blobSizes(cwd: string, ids: readonly string[]): Promise<number[]> {
  if (ids.length === 0) return [];
  const output = await git(cwd, ['cat-file', '--batch-check=%(objectsize)'], { input: `${ids.join('\n')}\n` });
  return output.split('\n').map(Number);
}

/** The contents of many blobs, from one git process. */
export async function readBlobs(cwd: string, ids: readonly string[]): Promise<Buffer[]> {
  if (ids.length === 0) return [];
  const output = await gitBytes(cwd, ['cat-file', '--batch=%(objectsize)'], { input: `${ids.join('\n')}\n` });
  let at = 0;
  return ids.map((id) => {
    const start = output.indexOf(10, at) + 1;
    const size = Number(output.toString('latin1', at, start));
    if (Number.isNaN(size)) throw new Error(`git has no object ${id}`);
    at = start + size + 1;
    return output.subarray(start, start + size);
  });
}
