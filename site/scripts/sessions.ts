// Combines the session browser's filters. Without this script each filter is a page of its own.
import type { SessionRow } from '../../tooling/features/site/model.js';
import { cardItem, element, widgetOf } from './dom.js';

const PAGE_SIZE = 100;
const [holder, load] = widgetOf<SessionRow[]>('sessions');
const content = holder.parentElement as HTMLElement;
const chosen = new URLSearchParams(location.search);
const input = element('input', {
  type: 'search',
  placeholder: 'Filter by title or summary',
  ariaLabel: 'Filter sessions',
  value: chosen.get('text') ?? '',
});
const status = element('p', { role: 'status' });
const more = element('button', { type: 'button', hidden: true }, 'Show more');
const links = [...document.querySelectorAll<HTMLAnchorElement>('aside .chips a')].map((link) => {
  const facet = /\/sessions\/(provider|project|work|room|month)\//.exec(link.pathname)?.[1] ?? '';
  return { link, facet, value: link.firstChild?.textContent?.trim() ?? '' };
});
let shown = PAGE_SIZE;

async function update(): Promise<void> {
  const rows = await load();
  const words = (chosen.get('text') ?? '').toLowerCase().split(/\s+/);
  const passes = ({ facets, title, summary, detail }: SessionRow, except?: string): boolean =>
    [...chosen].every(([facet, value]) => facet === 'text' || facet === except || facets[facet] === value) &&
    words.every((word) => `${title} ${summary} ${detail}`.toLowerCase().includes(word));
  const found = rows.filter((row) => passes(row));
  content.querySelector('.cards')?.replaceChildren(...found.slice(0, shown).map(cardItem));
  content.querySelector('.pager')?.remove();
  status.textContent = `${found.length} of ${rows.length}`;
  more.hidden = found.length <= shown;
  for (const { link, facet, value } of links) {
    link.ariaCurrent = chosen.get(facet) === value ? 'true' : null;
    link.lastElementChild?.replaceChildren(
      String(rows.filter((row) => row.facets[facet] === value && passes(row, facet)).length),
    );
  }
}

function choose(facet: string, value: string): void {
  if (value === '') chosen.delete(facet);
  else chosen.set(facet, value);
  shown = PAGE_SIZE;
  history.replaceState(null, '', chosen.size > 0 ? `?${chosen}` : location.pathname);
  void update();
}

for (const { link, facet, value } of links) {
  link.addEventListener('click', (event) => {
    if (event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    choose(facet, chosen.get(facet) === value ? '' : value);
  });
}
input.addEventListener('input', () => choose('text', input.value));
more.addEventListener('click', () => {
  shown += PAGE_SIZE;
  void update();
});
holder.replaceChildren(input, status);
content.append(more);
if (chosen.size > 0) void update();
