import type { Context } from 'hono';
import { streamSSE } from 'hono/streaming';

/** Tells open pages that the vault has changed. */
export class LiveUpdates {
  private readonly listeners = new Set<() => void>();

  private readonly endings = new Set<() => void>();

  close(): void {
    for (const end of this.endings) end();
  }

  announce(): void {
    for (const listener of this.listeners) listener();
  }

  /** The first event is sent at once, since the vault may have changed while the page was loading. */
  stream(context: Context): Response {
    return streamSSE(context, async (stream) => {
      const send = (): void => void stream.writeSSE({ data: 'changed', retry: 1000 });
      this.listeners.add(send);
      send();
      await new Promise<void>((resolve) => {
        this.endings.add(resolve);
        stream.onAbort(() => {
          this.endings.delete(resolve);
          resolve();
        });
      });
      this.listeners.delete(send);
    });
  }
}
