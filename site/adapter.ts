import type { SSRManifest } from 'astro';
import { App } from 'astro/app';
import type { Locals } from '../tooling/features/site/model.js';

/** Cairn chooses the page and gathers its data. Astro only has to render the file of that kind in pages/. */
export function createExports(manifest: SSRManifest): { render(locals: Locals): Promise<string> } {
  const app = new App(manifest, false);
  return {
    async render(locals) {
      const response = await app.render(new Request(`http://localhost/${locals.page.kind}`), { locals });
      if (!response.ok) throw new Error(`the page "${locals.page.title}" could not be rendered`);
      return response.text();
    },
  };
}
