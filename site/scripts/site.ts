import { drawDiagrams } from './diagrams.js';
import { loadScript } from './dom.js';
import { followEdits } from './live.js';
import { setUpPreviews } from './previews.js';
import { setUpSearch } from './search-dialog.js';

function enhance(): void {
  const widget = document.querySelector<HTMLElement>('[data-widget]')?.dataset.widget;
  if (widget) void loadScript(widget);
  void drawDiagrams();
}

/** A link to a tool call should show it. */
function unfoldTarget(): void {
  const message = document.querySelector('.message:target');
  for (const fold of [message?.querySelector('details:last-of-type'), message?.closest('details')])
    fold?.setAttribute('open', '');
}

function markSectionInView(): void {
  const links = [...document.querySelectorAll<HTMLAnchorElement>('.outline a')];
  const isPassed = ({ hash }: HTMLAnchorElement): boolean =>
    (document.getElementById(decodeURIComponent(hash.slice(1)))?.getBoundingClientRect().top ?? Infinity) <
    innerHeight / 4;
  const current = links.findLast(isPassed);
  for (const link of links) link.classList.toggle('in-view', link === current);
}

const search = setUpSearch();
setUpPreviews();
enhance();
unfoldTarget();
const section = document.querySelector<HTMLElement>('.masthead [aria-current]');
section?.parentElement?.scrollTo({ left: section.offsetLeft - innerWidth / 2 });
addEventListener('hashchange', unfoldTarget);
addEventListener('scroll', markSectionInView, { passive: true });
document.addEventListener('themechange', drawDiagrams);
if ('live' in document.documentElement.dataset) followEdits(search.forget, enhance);
