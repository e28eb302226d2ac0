// The pages of skills and agents. A built-in has no note, so it gets a page here.

import fs from 'node:fs';
import { groupBy } from '../../../core/collections.js';
import { plural } from '../../../core/text/lines.js';
import type { VaultPath } from '../../../core/vault/paths.js';
import { type Definition, definitionsOf, type Kind, updateOfFork } from '../../skills/index.js';
import type { Card, ListPage } from '../model.js';
import type { Scope, ShownNote } from '../scope.js';
import { Filler } from './fill.js';
import { hasAny, paginate, type Section } from './paging.js';

const ORIGINS: Record<string, string> = {
  'built-in': 'built-in',
  customised: 'customised',
  vault: 'your own',
  project: "a project's",
};

const lister =
  (kind: Kind): ((scope: Scope) => Definition[]) =>
  (scope) =>
    definitionsOf(scope.vault.root, kind, null).filter(({ origin, path }) =>
      origin === 'built-in' ? !scope.options.publicOnly : scope.note(path),
    );
const LISTS = { skill: lister('skill'), agent: lister('agent') };

export function originOf(scope: Scope, { type, path }: ShownNote): string | undefined {
  const found =
    type === 'skill' || type === 'agent' ? scope.once(LISTS[type]).find((other) => other.path === path) : undefined;
  return found && (ORIGINS[found.origin] ?? '');
}

function sectionFor(kind: Kind, title: string): Section {
  const section = `${kind}s` as const;
  const cardFor = (scope: Scope, found: Definition): Card => ({
    title: found.name,
    url: scope.note(found.path)?.url ?? scope.sectionUrl(section, found.id),
    summary: found.description.slice(0, 300).toWellFormed(),
    detail: '',
    badges: [ORIGINS[found.origin] ?? '', ...(updateOfFork(found) ? ['has an update'] : [])],
  });
  const builtIns = (scope: Scope): Definition[] =>
    scope.once(LISTS[kind]).filter(({ origin }) => origin === 'built-in');

  async function builtInPage(scope: Scope, id: string): Promise<ListPage | null> {
    const found = builtIns(scope).find((other) => other.id === id);
    const path = `.built-in/${kind}/${id}.md` as VaultPath;
    const rendered = found && (await scope.render(path, fs.readFileSync(found.file)));
    if (!found || !rendered) return null;
    return {
      kind: 'list',
      section,
      title: id,
      crumbs: [{ text: title, url: scope.sectionUrl(section) }],
      description: `Built in. “cairn ${kind} fork ${id}” makes a copy that you can change.`,
      html: new Filler(scope, path, rendered).inline(rendered.blocks.flat()),
    };
  }

  return {
    label: (scope) => (!scope.options.publicOnly || hasAny(scope, `type_key = '${kind}'`) ? title : null),
    names: (scope) => ['', ...builtIns(scope).map(({ id }) => id)],
    page(scope, name, page) {
      if (name !== '') return builtInPage(scope, name);
      const all = scope.once(LISTS[kind]);
      const paged = paginate(all, page, (to) => scope.sectionUrl(section, '', to));
      if (!paged) return null;
      const groups = [...groupBy(paged.shown, ({ category }) => category)].map(
        ([category, members], _at, { length }) => ({
          title: length > 1 ? category : '',
          cards: members.map((found) => cardFor(scope, found)),
        }),
      );
      return {
        kind: 'list',
        section,
        title,
        description: plural(all.length, kind),
        crumbs: [],
        groups,
        pager: paged.pager,
      };
    },
  };
}

export const skills = sectionFor('skill', 'Skills');
export const agents = sectionFor('agent', 'Agents');
