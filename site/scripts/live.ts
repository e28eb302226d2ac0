/** Under `cairn serve`, swaps in the page's new content whenever the vault changes. */
export function followEdits(base: string, onChange: () => void): void {
  let events: EventSource | undefined;
  let shown = document.querySelector('main')?.outerHTML;
  let loading = false;
  let outdated = false;

  async function update(): Promise<void> {
    outdated = true;
    if (loading) return;
    loading = true;
    try {
      while (outdated) {
        outdated = false;
        const response = await fetch(location.href);
        const page = new DOMParser().parseFromString(await response.text(), 'text/html');
        const main = page.querySelector('main');
        if (!main || main.outerHTML === shown) continue;
        shown = main.outerHTML;
        document.title = page.title;
        document.querySelector('main')?.replaceWith(main);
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
    events = new EventSource(`${base}live`);
    events.onmessage = () => {
      onChange();
      void update();
    };
  }

  document.addEventListener('visibilitychange', connect);
  connect();
}
