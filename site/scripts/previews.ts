import { BASE, element, fetchPage } from './dom.js';

const DELAY_MS = 300;
const LINGER_MS = 200;
const MAX_BLOCKS = 8;
const GAP = 8;

async function previewOf(link: URL): Promise<HTMLElement | null> {
  const page = await fetchPage(link.pathname);
  const article = page.querySelector('article');
  if (!article) return null;
  const target = page.getElementById(decodeURIComponent(link.hash.slice(1)));
  const all = [...article.children];
  const blocks = all
    .slice(
      Math.max(
        0,
        all.findIndex((block) => block.contains(target)),
      ),
    )
    .slice(0, MAX_BLOCKS);
  const body = element(
    'div',
    { className: 'prose', inert: true },
    ...(blocks.length > 0 ? blocks : page.querySelectorAll('.properties')),
  );
  for (const named of body.querySelectorAll('[id]')) named.removeAttribute('id');
  return element(
    'div',
    { className: 'preview', ariaHidden: 'true' },
    element('strong', {}, page.querySelector('h1')?.textContent ?? ''),
    body,
  );
}

function place(preview: HTMLElement, link: Element): void {
  document.body.append(preview);
  const from = link.getBoundingClientRect();
  const { width, height } = preview.getBoundingClientRect();
  const isAbove = from.bottom + height + GAP > innerHeight && from.top > height + GAP;
  preview.style.left = `${scrollX + Math.max(GAP, Math.min(from.left, innerWidth - width - 3 * GAP))}px`;
  preview.style.top = `${scrollY + (isAbove ? from.top - height - GAP : from.bottom + GAP)}px`;
}

/** Shows the start of a note when the pointer or the keyboard rests on a link to it. */
export function setUpPreviews(): void {
  let timer = 0;
  let turn = 0;
  const hide = (): void => document.querySelector('.preview')?.remove();

  function onRest({ target }: Event): void {
    clearTimeout(timer);
    const mine = ++turn;
    if (!(target instanceof Element) || target.closest('.preview')) return;
    const link = target.closest(':is(.prose, .properties, .local-graph) a[href]');
    const url = new URL(link?.getAttribute('href') ?? '', location.href);
    const isNote =
      link &&
      url.origin === location.origin &&
      url.pathname.startsWith(`${BASE}notes/`) &&
      url.pathname !== location.pathname;
    const show = async (): Promise<void> => {
      const preview = await previewOf(url).catch(() => null);
      if (mine !== turn) return;
      hide();
      if (preview && link) place(preview, link);
    };
    timer = window.setTimeout(isNote ? show : hide, isNote ? DELAY_MS : LINGER_MS);
  }

  document.addEventListener('pointerover', (event) => event.pointerType !== 'touch' && onRest(event));
  document.addEventListener('focusin', (event) => (event.target as Element).matches(':focus-visible') && onRest(event));
  document.addEventListener('keydown', ({ key }) => key === 'Escape' && hide());
}
