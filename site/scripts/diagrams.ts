import { element, loadScript } from './dom.js';

declare const mermaid: {
  initialize(options: object): void;
  render(id: string, text: string): Promise<{ svg: string }>;
};

let loaded: Promise<unknown> | undefined;
let drawn = 0;

/** Mermaid is large, so only a page with a diagram loads it. One that it cannot draw stays as text. */
export async function drawDiagrams(): Promise<void> {
  const sources = document.querySelectorAll<HTMLElement>('main pre.mermaid');
  if (sources.length === 0) return;
  loaded ??= loadScript('mermaid');
  await loaded;
  const { theme } = document.documentElement.dataset;
  const isDark = theme ? theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  mermaid.initialize({
    startOnLoad: false,
    securityLevel: 'strict',
    htmlLabels: false,
    suppressErrorRendering: true,
    theme: isDark ? 'dark' : 'neutral',
    fontFamily: getComputedStyle(document.body).fontFamily,
  });
  for (const source of sources) {
    const result = await mermaid
      .render(`cairn-diagram-${++drawn}`, source.textContent?.replace(/<(?=img\b)/gi, '‹') ?? '')
      .catch(() => null);
    if (!result) continue;
    if (source.hidden) source.nextElementSibling?.remove();
    source.after(element('div', { className: 'diagram', innerHTML: result.svg }));
    source.hidden = true;
  }
}
