import type { DiskPath } from '../vault/paths.js';
import { spareCores, WorkerPool } from '../worker-pool.js';
import type { Candidate } from './changes.js';
import { type FileRecord, type RecordBatch, readRecords } from './record.js';

const BATCH_BYTES = 512 * 1024;
/** Reading a file costs about as much as parsing this many bytes of it. */
const FILE_OVERHEAD_BYTES = 2000;
/** Less work than this is done before a thread could start. */
const BATCHES_WORTH_A_THREAD = 4;

/** Reads candidates in order. For many, threads parse ahead while the caller writes. */
export async function* streamRecords(root: DiskPath, candidates: Candidate[]): AsyncGenerator<FileRecord[]> {
  const batches = toBatches(candidates).map((batch) => ({ root, candidates: batch }));
  if (batches.length < BATCHES_WORTH_A_THREAD) {
    for (const batch of batches) yield readRecords(batch);
    return;
  }
  const size = spareCores(1);
  const pool = new WorkerPool<RecordBatch, FileRecord[]>('record-worker.js', { size, tasksPerThread: 3 });
  const ahead: Promise<FileRecord[]>[] = [];
  try {
    for (const batch of batches) {
      const pending = pool.run(batch);
      // Its failure is reported when its turn comes.
      pending.catch(() => {});
      ahead.push(pending);
      if (ahead.length >= size * 3) yield* ahead.splice(0, 1);
    }
    yield* ahead;
  } finally {
    await pool.close();
  }
}

function toBatches(candidates: Candidate[]): Candidate[][] {
  const batches: Candidate[][] = [];
  let bytes = BATCH_BYTES;
  for (const candidate of candidates) {
    if (bytes >= BATCH_BYTES) {
      batches.push([]);
      bytes = 0;
    }
    batches.at(-1)?.push(candidate);
    bytes += candidate.size + FILE_OVERHEAD_BYTES;
  }
  return batches;
}
