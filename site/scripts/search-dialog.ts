import type { SearchManifest } from '../../tooling/features/site/search-format.js';
import { BASE, cardItem, element } from './dom.js';
import type { SearchReply, SearchRequest } from './search-messages.js';

function fillFilter(select: HTMLSelectElement, filters: SearchManifest['filters']): void {
  const options = filters.flatMap(([field, value], at) =>
    field === select.dataset.field ? [new Option(value, String(at))] : [],
  );
  if (options.length + 1 === select.length) return;
  select.replaceChildren(new Option(`Any ${select.dataset.field}`, ''), ...options);
  select.hidden = options.length < (select.dataset.field === 'type' ? 2 : 1);
}

export function setUpSearch(): { forget(): void } {
  const dialog = document.querySelector('[data-search]') as HTMLDialogElement;
  const [input, status, list] = ['input', 'p', 'ul'].map((name) => dialog.querySelector(name)) as [
    HTMLInputElement,
    HTMLElement,
    HTMLElement,
  ];
  const selects = [...dialog.querySelectorAll('select')];
  let worker: Worker | undefined;
  // Enter may come before the answer to the last key.
  let id = 0;
  let answered = 0;
  let opens = 0;
  let generation = 0;

  function show(reply: SearchReply): void {
    if (reply.id !== id) return;
    if ('excerpt' in reply) {
      const link = [...list.querySelectorAll('a')].find((other) => other.getAttribute('href') === reply.url);
      link?.lastElementChild?.replaceChildren(
        ...reply.excerpt.map((piece, at) => (at % 2 === 0 ? piece : element('mark', {}, piece))),
      );
      return;
    }
    const { notes, total, filters } = reply;
    const found = total === 0 ? 'No note matches.' : `${total.toLocaleString()} ${total === 1 ? 'note' : 'notes'}`;
    status.textContent =
      notes === null
        ? 'Search could not be loaded.'
        : input.value.trim() === '' && total === 0
          ? '↑ ↓ to choose, ↵ to open'
          : found;
    for (const select of selects) fillFilter(select, filters);
    list.replaceChildren(
      ...(notes ?? []).map(([title, url, path, summary, type]) =>
        cardItem({ title, url, summary, detail: path.replace(/\.md$/, ''), badges: type === 'note' ? [] : [type] }),
      ),
    );
    answered = id;
    if (opens === id) list.querySelector('a')?.click();
  }

  function ask(): void {
    worker ??= new Worker(`${BASE}assets/search-worker.js`);
    worker.onmessage = ({ data }: MessageEvent<SearchReply>) => show(data);
    const filters = selects.flatMap(({ value }) => (value === '' ? [] : [Number(value)]));
    worker.postMessage({ id: ++id, query: input.value, filters, generation } satisfies SearchRequest);
  }

  function open(): void {
    if (!dialog.open) dialog.showModal();
    input.select();
    ask();
  }

  document.querySelector('[data-open-search]')?.addEventListener('click', open);
  dialog.addEventListener('input', ask);
  dialog.addEventListener('click', (event) => event.target === dialog && dialog.close());
  dialog.addEventListener('keydown', (event) => {
    if (event.isComposing || event.target instanceof HTMLSelectElement) return;
    const stops = [input, ...list.querySelectorAll('a')];
    const at = stops.indexOf(document.activeElement as HTMLInputElement);
    if (event.key === 'ArrowDown') stops[at + 1]?.focus();
    else if (event.key === 'ArrowUp') stops[at - 1]?.focus();
    else if (event.key === 'Enter' && at === 0 && answered !== id) opens = id;
    else if (event.key === 'Enter' && at === 0) stops[1]?.click();
    else if (event.key === 'Escape') dialog.close();
    else return;
    event.preventDefault();
  });
  document.addEventListener('keydown', (event) => {
    const field =
      event.target instanceof HTMLInputElement || event.target instanceof HTMLTextAreaElement ? event.target : null;
    const isTyping = field !== null && (dialog.open || !dialog.contains(field));
    if (!(event.key === 'k' ? event.ctrlKey || event.metaKey : event.key === '/' && !isTyping)) return;
    event.preventDefault();
    open();
  });

  return {
    forget(): void {
      generation++;
    },
  };
}
