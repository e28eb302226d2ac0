import type { Card } from '../../tooling/features/site/model.js';

export const BASE = document.documentElement.dataset.base ?? '/';

export function element<Name extends keyof HTMLElementTagNameMap>(
  name: Name,
  properties: Partial<HTMLElementTagNameMap[Name]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Name] {
  const created = Object.assign(document.createElement(name), properties);
  created.append(...children);
  return created;
}

/** The same markup as Cards.astro. */
export function cardItem({ title, url, badges = [], detail, summary }: Card): HTMLLIElement {
  const marks = badges.map((badge) => element('i', { className: 'badge' }, badge));
  return element(
    'li',
    {},
    element(
      'a',
      { href: url },
      element('strong', { dir: 'auto' }, title),
      ...marks,
      element('small', {}, detail),
      element('span', { dir: 'auto' }, summary),
    ),
  );
}

export function loadScript(name: string): Promise<unknown> {
  return new Promise((onload, onerror) =>
    document.head.append(element('script', { src: `${BASE}assets/${name}.js`, onload, onerror })),
  );
}

export async function fetchPage(url: string): Promise<Document> {
  return new DOMParser().parseFromString(await (await fetch(url)).text(), 'text/html');
}

/** The element that a widget's script is to fill, and its data. */
export function widgetOf<Data>(name: string): [HTMLElement, () => Promise<Data>] {
  const holder = document.querySelector(`[data-widget="${name}"]`) as HTMLElement;
  let data: Promise<Data> | undefined;
  const load = (): Promise<Data> => {
    data ??= fetch(holder.dataset.source ?? '').then((response) => response.json());
    return data;
  };
  return [holder, load];
}
