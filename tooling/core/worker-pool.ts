import os from 'node:os';
import { parentPort, Worker } from 'node:worker_threads';
import { packageFile } from './package.js';

interface Task<Input, Output> {
  input: Input;
  resolve: (output: Output) => void;
  reject: (error: unknown) => void;
}

/** A thread answers its tasks in the order in which they were sent. */
interface Thread<Input, Output> {
  worker: Worker;
  tasks: Task<Input, Output>[];
  deadline?: NodeJS.Timeout;
}

export interface PoolOptions {
  /** Threads at most. */
  size: number;
  /** More than one keeps a thread busy while the main thread is too busy to hand it the next. */
  tasksPerThread: number;
  /** A task that runs longer fails, and its thread is replaced. */
  timeLimitMs?: number;
}

/** Threads worth starting when `reserved` cores have other work. More than four only adds memory. */
export function spareCores(reserved: number): number {
  return Math.max(1, Math.min(4, os.availableParallelism() - reserved));
}

/** Runs tasks on threads that start on demand. `script` is a file in `dist/` that calls `serveTasks`. */
export class WorkerPool<Input, Output> {
  private readonly waiting: Task<Input, Output>[] = [];
  private readonly threads = new Set<Thread<Input, Output>>();

  constructor(
    private readonly script: string,
    private readonly options: PoolOptions,
  ) {}

  run(input: Input): Promise<Output> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ input, resolve, reject });
      this.dispatch();
    });
  }

  async close(): Promise<void> {
    const stopping = [...this.threads].map((thread) => this.retire(thread));
    for (const task of this.waiting.splice(0)) task.reject(new Error('the worker pool was closed'));
    await Promise.all(stopping);
  }

  private dispatch(): void {
    while (this.waiting.length > 0) {
      const [leastBusy] = [...this.threads].sort((a, b) => a.tasks.length - b.tasks.length);
      const mayGrow = this.threads.size < this.options.size;
      const thread = leastBusy && (leastBusy.tasks.length === 0 || !mayGrow) ? leastBusy : this.spawn();
      const task = thread.tasks.length < this.options.tasksPerThread ? this.waiting.shift() : undefined;
      if (!task) return;
      if (thread.tasks.push(task) === 1) this.startNext(thread);
      thread.worker.postMessage(task.input);
    }
  }

  private spawn(): Thread<Input, Output> {
    // The host program's flags, such as --input-type, are not meant for this script.
    const worker = new Worker(packageFile('dist', this.script), { execArgv: [] });
    const thread: Thread<Input, Output> = { worker, tasks: [] };
    this.threads.add(thread);
    worker.on('error', (error) => this.fail(thread, error));
    worker.on('message', (output: Output) => {
      if (!this.threads.has(thread)) return;
      thread.tasks.shift()?.resolve(output);
      this.startNext(thread);
      this.dispatch();
    });
    return thread;
  }

  /** Restarts the clock for the thread's next task. An idle thread does not keep the process alive. */
  private startNext(thread: Thread<Input, Output>): void {
    const { timeLimitMs } = this.options;
    clearTimeout(thread.deadline);
    if (thread.tasks.length === 0) {
      thread.worker.unref();
      return;
    }
    thread.worker.ref();
    if (timeLimitMs === undefined) return;
    const overdue = (): void => this.fail(thread, new Error(`it took more than ${timeLimitMs / 1000} seconds`));
    thread.deadline = setTimeout(overdue, timeLimitMs);
  }

  private fail(thread: Thread<Input, Output>, error: unknown): void {
    thread.tasks.shift()?.reject(error);
    void this.retire(thread);
    this.dispatch();
  }

  /** Stops a thread. Its unfinished tasks go back to the queue. */
  private retire(thread: Thread<Input, Output>): Promise<number> {
    clearTimeout(thread.deadline);
    this.threads.delete(thread);
    this.waiting.unshift(...thread.tasks.splice(0));
    return thread.worker.terminate();
  }
}

/** The worker's side of a pool. */
export function serveTasks<Input, Output>(handle: (input: Input) => Output): void {
  parentPort?.on('message', (input: Input) => parentPort?.postMessage(handle(input)));
}
