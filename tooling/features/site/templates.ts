import { loadBundle } from '../../core/package.js';
import type { Locals } from './model.js';

/** What site/adapter.ts exports once Astro has compiled it. */
interface CompiledSite {
  render(locals: Locals): Promise<string>;
}

let compiled: CompiledSite | undefined;

export function renderPage(locals: Locals): Promise<string> {
  compiled ??= loadBundle<CompiledSite>('site/pages');
  return compiled.render(locals);
}
