import { percentDecode } from '../../core/note/link.js';
import type { VaultPath } from '../../core/vault/paths.js';

/** Where a file stands in the generated site: relative, and not yet percent-encoded. A page's ends in `/`. */
export type SitePath = string & { readonly brand: 'SitePath' };

export type Route =
  | { kind: 'home' }
  | { kind: 'note'; path: VaultPath }
  | { kind: 'file'; path: VaultPath }
  | { kind: 'folder'; path: VaultPath; page: number }
  | { kind: SectionName; name: string; page: number };

export const SECTION_NAMES = [
  'tags',
  'backlinks',
  'days',
  'sessions',
  'rooms',
  'facts',
  'loci',
  'skills',
  'agents',
  'graph',
  'analytics',
  'review',
  'approvals',
  'jobs',
  'vaults',
  'health',
] as const;
export type SectionName = (typeof SECTION_NAMES)[number];

/** What no browser runs. A static host serves any other attachment as text, because of this ending. */
const PASSIVE_FILE =
  /\.(?:png|jpe?g|gif|webp|avif|svg|bmp|ico|heic|tiff?|mp[34]|m4a|wav|og[gv]|flac|webm|mov|pdf|txt|csv|json|ics|zip|gz|epub|docx?|xlsx?|pptx?|od[tsp])$/i;
const AS_TEXT = '~.txt';

// What static hosts or Windows mistreat is spelled `~XX`. So is `~`, which keeps distinct names distinct.
// biome-ignore lint/suspicious/noControlCharactersInRegex: they cannot stand in a file name
const UNSAFE = /[\x00-\x1f~%?#\\:*"<>|]|(?<![^/])\.|[. ](?![^/])|(?<=(?:^|\/)index)\.(?=html(?![^/]))/gi;
const PAGE = /(?:^|\/)~page-([1-9]\d*)$/;

const escapeName = (path: string): string =>
  path.replace(UNSAFE, (character) => `~${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`);
const unescapeName = (path: string): string =>
  path.replace(/~([0-9A-F]{2})/g, (_escape, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));

/** `a.md` is `a`. Any other extension stays, after `~~`, so that `a.MD` differs from `a.md` and `a.MD.md`. */
function noteSegments(path: string): string {
  return path.endsWith('.md') ? escapeName(path.slice(0, -3)) : escapeName(path).replace(/\.(\w+)$/, '~~$1');
}

export function sitePath(route: Route): SitePath {
  const join = (...parts: string[]): SitePath => parts.map((part) => part && `${part}/`).join('') as SitePath;
  const page = 'page' in route && route.page > 1 ? `~page-${route.page}` : '';
  switch (route.kind) {
    case 'home':
      return join();
    case 'note':
      return join('notes', noteSegments(route.path));
    case 'file':
      return `files/${escapeName(route.path)}${PASSIVE_FILE.test(route.path) ? '' : AS_TEXT}` as SitePath;
    case 'folder':
      return join('folders', escapeName(route.path), page);
    default:
      return join(route.kind, escapeName(route.name).replace(/^\/|\/(?![^/])/g, '~2F'), page);
  }
}

/** The inverse of `sitePath`. */
export function routeOf(path: SitePath): Route | null {
  const [section, ...segments] = path.replace(/(?:^|\/)index\.html$|\/$/, '').split('/');
  const rest = segments.join('/');
  const page = Number(PAGE.exec(rest)?.[1] ?? 1);
  const name = unescapeName(rest.replace(PAGE, '')) as VaultPath;
  switch (section) {
    case '':
      return { kind: 'home' };
    case 'notes':
      return {
        kind: 'note',
        path: unescapeName(/~~\w+$/.test(rest) ? rest.replace('~~', '.') : `${rest}.md`) as VaultPath,
      };
    case 'files':
      return { kind: 'file', path: unescapeName(rest.replace(/~\.txt$/, '')) as VaultPath };
    case 'folders':
      return { kind: 'folder', path: name, page };
    default: {
      const kind = SECTION_NAMES.find((known) => known === section);
      return kind ? { kind, name, page } : null;
    }
  }
}

export function toUrl(base: string, path: SitePath): string {
  return base + path.toWellFormed().split('/').map(encodeURIComponent).join('/');
}

export function fromUrl(pathname: string): SitePath {
  return percentDecode(pathname.slice(1)) as SitePath;
}
