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

export default defineConfig({
  srcDir: 'site',
  outDir: '.astro/out',
  output: 'server',
  adapter: renderFunction,
  image: { service: passthroughImageService() },
  vite: { ssr: { noExternal: true } },
});
