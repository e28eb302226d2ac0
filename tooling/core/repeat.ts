import { messageOf } from './errors.js';

/** Does some work again and again, with a pause between, until it is told to stop. A lasting error is reported once. It keeps no process alive. */
export function repeat(
  pauseMs: number,
  report: (error: unknown) => void,
  work: () => Promise<unknown> | unknown,
): () => Promise<void> {
  let working = Promise.resolve();
  let isStopped = false;
  let lastError = '';
  const timer = setTimeout(() => {
    working = (async (): Promise<void> => {
      try {
        await work();
        lastError = '';
      } catch (error) {
        if (messageOf(error) !== lastError) report(error);
        lastError = messageOf(error);
      }
      if (!isStopped) timer.refresh();
    })();
  }, pauseMs).unref();
  return () => {
    isStopped = true;
    clearTimeout(timer);
    return working;
  };
}
