import { BASE, fetchPage } from './dom.js';

/** Folds that the reader has opened or closed stay so. */
function keepFolds(from: Element, to: Element): void {
  const before = from.querySelectorAll('details');
  const after = to.querySelectorAll('details');
  for (const [at, fold] of after.entries())
    if (before[at]?.firstElementChild?.textContent === fold.firstElementChild?.textContent)
      fold.open = before[at]?.open ?? false;
}

/** Under `cairn serve`, swaps in the page's new content whenever the vault changes. */
export function followEdits(onChange: () => void, onSwap: () => void): void {
  let events: EventSource | undefined;
  let shown = document.querySelector('main')?.outerHTML;
  let loading = false;
  let outdated = false;

  async function update(): Promise<void> {
    // A page on which a key decides something must not change under the reader's hands.
    if (document.querySelector('[data-still]')) return;
    outdated = true;
    if (loading) return;
    loading = true;
    try {
      while (outdated) {
        outdated = false;
        const page = await fetchPage(location.href);
        const main = page.querySelector('main');
        if (!main || main.outerHTML === shown) continue;
        shown = main.outerHTML;
        document.title = page.title;
        const old = document.querySelector('main') as HTMLElement;
        keepFolds(old, main);
        old.replaceWith(main);
        onSwap();
      }
    } catch {
      // The server has stopped. The event source tells when it is back.
    } finally {
      loading = false;
    }
  }

  // A browser allows six connections to one host, so hidden tabs give theirs up.
  function connect(): void {
    events?.close();
    if (document.hidden) return;
    events = new EventSource(`${BASE}live`);
    events.onmessage = () => {
      onChange();
      void update();
    };
  }

  document.addEventListener('visibilitychange', connect);
  connect();
}
