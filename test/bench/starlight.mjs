import fs from 'node:fs';
import path from 'node:path';
import { installPeer, peerFolder } from './peers.mjs';

const FILES = {
  'astro.config.mjs': `import starlight from '@astrojs/starlight';\nexport default { integrations: [starlight({ title: 'Bench', sidebar: [] })] };`,
  'src/content.config.js': `import { docsLoader } from '@astrojs/starlight/loaders';\nimport { docsSchema } from '@astrojs/starlight/schema';\nimport { defineCollection } from 'astro:content';\nexport const collections = { docs: defineCollection({ loader: docsLoader(), schema: docsSchema() }) };`,
};

/** Builds the notes cold, with no sidebar. Starlight needs a title in each, and stops at a missing image. */
export function buildWithStarlight(bench, notes) {
  const folder = peerFolder('starlight');
  if (!fs.existsSync(path.join(folder, 'node_modules', '@astrojs', 'starlight')))
    installPeer(folder, ['astro@5', '@astrojs/starlight@0.37']);
  for (const old of ['src', 'dist', '.astro', 'node_modules/.astro', 'node_modules/.vite'])
    fs.rmSync(path.join(folder, old), { recursive: true, force: true });
  fs.mkdirSync(path.join(folder, 'src', 'content', 'docs'), { recursive: true });
  const pages = notes.map((file, at) => [
    `src/content/docs/${at}.md`,
    `---\ntitle: Note ${at}\n---\n${fs
      .readFileSync(file, 'utf8')
      .replace(/^---\n[\s\S]*?\n---/, '')
      .replaceAll('![', '[')}`,
  ]);
  for (const [name, text] of [...Object.entries(FILES), ...pages]) fs.writeFileSync(path.join(folder, name), text);
  return bench.timeAndMemory([process.execPath, 'node_modules/astro/astro.js', 'build'], {
    cwd: folder,
    env: { ASTRO_TELEMETRY_DISABLED: '1' },
  });
}
