import type { Context } from 'hono';
import { streamSSE } from 'hono/streaming';

/** Tells open pages that the vault has changed. */
export class LiveUpdates {
  private readonly listeners = new Set<() => void>();

  announce(): void {
    for (const listener of this.listeners) listener();
  }

  /** The first event is sent at once, since the vault may have changed while the page was loading. */
  stream(context: Context): Response {
    return streamSSE(context, async (stream) => {
      const send = (): void => void stream.writeSSE({ data: 'changed', retry: 1000 });
      this.listeners.add(send);
      send();
      await new Promise<void>((resolve) => stream.onAbort(resolve));
      this.listeners.delete(send);
    });
  }
}
