import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import { defineConfig, passthroughImageService } from 'astro/config';

// site/ is compiled once into a render function, so that Cairn runs without Astro installed.
const renderFunction = {
  name: 'cairn-render-function',
  hooks: {
    'astro:config:done': ({ setAdapter }) =>
      setAdapter({
        name: 'cairn-render-function',
        serverEntrypoint: fileURLToPath(new URL('site/adapter.ts', import.meta.url)),
        exports: ['render'],
        supportedAstroFeatures: { serverOutput: 'stable', sharpImageService: 'stable' },
      }),
  },
};

// Vite inlines packages before the build can count them, so their files are recorded for the licence notices.
const recordModules = {
  name: 'cairn-record-modules',
  generateBundle(_options, bundle) {
    const files = Object.values(bundle).flatMap((chunk) => chunk.moduleIds ?? []);
    if (files.length > 0) fs.writeFileSync('.astro/modules.json', JSON.stringify(files));
  },
};

export default defineConfig({
  srcDir: 'site',
  outDir: '.astro/out',
  output: 'server',
  adapter: renderFunction,
  image: { service: passthroughImageService() },
  vite: { plugins: [recordModules], ssr: { noExternal: true } },
});
