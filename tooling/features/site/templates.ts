import { createRequire } from 'node:module';
import { packageFile } from '../../core/package.js';
import type { Locals } from './model.js';

/** What site/adapter.ts exports once Astro has compiled it. */
interface CompiledSite {
  render(locals: Locals): Promise<string>;
}

let compiled: CompiledSite | undefined;

export function renderPage(locals: Locals): Promise<string> {
  compiled ??= createRequire(import.meta.url)(packageFile('dist', 'site', 'pages.cjs')) as CompiledSite;
  return compiled.render(locals);
}
