const PARENT_CHECK_MS = 1000;

/** Resolves on Ctrl-C or a request to end. A second Ctrl-C ends the process at once. */
export function untilStopped(): Promise<void> {
  return new Promise((resolve) => {
    const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'];
    const stop = (): void => {
      for (const signal of signals) process.off(signal, stop);
      clearInterval(orphanCheck);
      resolve();
    };
    for (const signal of signals) process.on(signal, stop);
    // npm starts scripts through a shell that dies of a signal without passing it on.
    const parent = process.ppid;
    const startedByNpm = process.env.npm_lifecycle_event === 'start';
    const orphanCheck = setInterval(() => startedByNpm && process.ppid !== parent && stop(), PARENT_CHECK_MS).unref();
  });
}

/** The same, for work that takes a signal. */
export function stopSignal(): AbortSignal {
  const stop = new AbortController();
  void untilStopped().then(() => stop.abort());
  return stop.signal;
}
