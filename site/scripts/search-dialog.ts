import type { NoteShard } from '../../tooling/features/publish/search-format.js';
import type { SearchReply, SearchRequest } from './search-messages.js';

function element<Name extends keyof HTMLElementTagNameMap>(
  name: Name,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Name] {
  const created = document.createElement(name);
  created.append(...children);
  return created;
}

function resultItem([title, url, path, summary]: NoteShard[number]): HTMLLIElement {
  const link = element('a', element('strong', title), element('small', path), element('span', summary));
  link.href = url;
  return element('li', link);
}

function describe({ notes, total, query }: SearchReply): string {
  if (notes === null) return 'Search could not be loaded.';
  if (query.trim() === '') return 'Type to search the text of every note.';
  return total === 0 ? 'No note matches.' : `${total.toLocaleString()} ${total === 1 ? 'note' : 'notes'}`;
}

export function setUpSearch(base: string): { forget(): void } {
  const dialog = document.querySelector('[data-search]') as HTMLDialogElement;
  const button = document.querySelector('[data-open-search]') as HTMLButtonElement;
  const [input, status, list] = dialog.children as unknown as [HTMLInputElement, HTMLElement, HTMLElement];
  let worker: Worker | undefined;
  let generation = 0;

  function ask(): void {
    worker ??= new Worker(`${base}assets/search-worker.js`);
    worker.onmessage = ({ data }: MessageEvent<SearchReply>) => {
      if (data.query !== input.value) return;
      status.textContent = describe(data);
      list.replaceChildren(...(data.notes ?? []).map(resultItem));
    };
    worker.postMessage({ query: input.value, generation } satisfies SearchRequest);
  }

  function open(): void {
    if (!dialog.open) dialog.showModal();
    input.select();
    ask();
  }

  button.hidden = false;
  button.addEventListener('click', open);
  input.addEventListener('input', ask);
  dialog.addEventListener('click', (event) => event.target === dialog && dialog.close());
  dialog.addEventListener('keydown', (event) => {
    if (event.isComposing) return;
    const stops = [input, ...list.querySelectorAll('a')];
    const at = stops.indexOf(document.activeElement as HTMLInputElement);
    if (event.key === 'ArrowDown') stops[at + 1]?.focus();
    else if (event.key === 'ArrowUp') stops[at - 1]?.focus();
    else if (event.key === 'Enter' && at === 0) stops[1]?.click();
    else if (event.key === 'Escape') dialog.close();
    else return;
    event.preventDefault();
  });
  document.addEventListener('keydown', (event) => {
    const isShortcut = event.key === 'k' ? event.ctrlKey || event.metaKey : event.key === '/' && !dialog.open;
    if (!isShortcut) return;
    event.preventDefault();
    open();
  });

  return {
    forget(): void {
      generation++;
    },
  };
}
