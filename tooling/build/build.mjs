// Builds dist/: the command, the library, the workers, the compiled site and the type declarations.
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { joinNotices, mermaidNotices, noticesOf, packagesOf } from './licenses.mjs';
import { quickStart } from './quick-start.mjs';
import { root, sourceHash } from './sources.mjs';

process.chdir(root);
const id = sourceHash();
fs.rmSync('dist', { recursive: true, force: true });

const runScript = (script, ...args) =>
  promisify(execFile)(process.execPath, [script, ...args], { env: { ...process.env, ASTRO_TELEMETRY_DISABLED: '1' } });

// gray-matter only splits here. Its parsers cost 15 ms to load, and one of them evaluates JavaScript.
const withoutMatterEngines = {
  name: 'without-matter-engines',
  setup: ({ onLoad }) =>
    onLoad({ filter: /gray-matter.lib.engines\.js$/ }, () => ({ contents: 'module.exports = {}' })),
};

// Packages are bundled in, because Node takes far longer to load their hundreds of small files.
const forNode = {
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  metafile: true,
  // Their builds as modules. jsonc-parser's other one finds its parts at run time, and yaml's is slower to start.
  alias: { 'jsonc-parser': 'jsonc-parser/lib/esm/main.js', yaml: './node_modules/yaml/browser/index.js' },
  plugins: [withoutMatterEngines],
};
// CommonJS starts faster than a module, and V8 can cache it.
const asCommonJs = {
  ...forNode,
  format: 'cjs',
  // The launcher runs the command as a script, in which `import()` does not work.
  supported: { 'dynamic-import': false },
  define: { 'import.meta.url': 'moduleUrl' },
  inject: ['tooling/build/module-url.mjs'],
};

const launcher = () =>
  build({ ...asCommonJs, entryPoints: ['tooling/surfaces/cli/launch.ts'], outfile: 'dist/cairn.cjs' });

// Plain ASCII loads three times as fast, in half the memory. esbuild escapes everything but patterns, where an escape means the same.
function makeAscii(file) {
  const asEscape = (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
  fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replace(/[\x80-\uffff]/g, asEscape));
}

async function cached(entry, outfile, ...plugins) {
  const result = await build({
    ...asCommonJs,
    entryPoints: [entry],
    outfile,
    plugins: [...forNode.plugins, quickStart, ...plugins],
    minifyWhitespace: true,
    legalComments: 'none',
    // The launcher evaluates this file and calls the function.
    banner: { js: '(function (require, __filename) {' },
    footer: { js: '})' },
  });
  makeAscii(outfile);
  return result;
}

/** Keeps out of a bundle what its command never loads. */
const without = (filter) => ({
  name: 'without',
  setup: ({ onResolve }) =>
    onResolve({ filter }, ({ kind }) => (kind === 'dynamic-import' ? { external: true } : undefined)),
});
const withoutWriting = without(/\/(?:check|sync|searching)\/index\.js$/);
const withoutOperations = without(/\/operations\/run\.js$/);
const withoutCapturing = without(/\/(?:chats|distill|sync-alerts|install)\/index\.js$|\/update-index\.js$/);
const withoutAsking = without(/\/(?:split|fusion|answers)\.js$|^chrono-node/);

const command = () => cached('tooling/surfaces/cli/main.ts', 'dist/cli.cjs');
const search = () =>
  cached('tooling/surfaces/cli/search-main.ts', 'dist/search.cjs', withoutWriting, withoutOperations);
const hook = () =>
  cached('tooling/surfaces/clients/hook-main.ts', 'dist/hook.cjs', withoutWriting, withoutCapturing, withoutAsking);

// Going by zod's claim to have no side effects, esbuild would start the MCP SDK before zod.
async function separateBundles() {
  const result = await build({
    ...asCommonJs,
    entryPoints: {
      servers: 'tooling/surfaces/servers.ts',
      models: 'tooling/features/models/sdk.ts',
      'mcp-client': 'tooling/features/automation/agent-runs/mcp-client.ts',
      mailer: 'tooling/features/governance/notifications/mailer.ts',
      maths: 'tooling/features/site/markdown/maths-library.ts',
    },
    outdir: 'dist',
    outExtension: { '.js': '.cjs' },
    ignoreAnnotations: true,
    minifyWhitespace: true,
    legalComments: 'none',
  });
  Object.keys(result.metafile.outputs).forEach(makeAscii);
  return result;
}

const library = () =>
  build({
    ...forNode,
    entryPoints: {
      index: 'tooling/index.ts',
      'record-worker': 'tooling/core/index/record-worker.ts',
      'render-worker': 'tooling/features/site/markdown/render-worker.ts',
    },
    outdir: 'dist',
    chunkNames: 'chunks/[name]-[hash]',
    splitting: true,
    format: 'esm',
    banner: {
      js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
    },
  });

const NOTICE_POINTER = '/*! The notices of the packages in this file are in LICENSES.txt beside it. */';

const browserAssets = () =>
  build({
    entryPoints: [
      'site/styles/site.css',
      'site/styles/maths.css',
      'site/icon.svg',
      ...['site', 'theme', 'search-worker', 'graph', 'sessions', 'review'].map((name) => `site/scripts/${name}.ts`),
    ],
    assetNames: '[name]',
    entryNames: '[name]',
    outdir: 'dist/site/assets',
    loader: { '.svg': 'copy', '.woff2': 'file' },
    bundle: true,
    minify: true,
    banner: { js: NOTICE_POINTER, css: NOTICE_POINTER },
    target: 'es2022',
    metafile: true,
  });

async function pages() {
  await runScript('node_modules/astro/astro.js', 'build');
  return build({
    ...asCommonJs,
    entryPoints: ['.astro/out/server/entry.mjs'],
    outfile: 'dist/site/pages.cjs',
    logLevel: 'error',
  });
}

function writeToDist(files) {
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(`dist/${name}`), { recursive: true });
    fs.writeFileSync(`dist/${name}`, text);
  }
}

async function declarations() {
  await runScript('node_modules/typescript/bin/tsc', '--noEmit', 'false', '--emitDeclarationOnly', '--noCheck');
  fs.rmSync('dist/types/build', { recursive: true });
  const outfile = '.astro/generate.cjs';
  await build({ ...asCommonJs, entryPoints: ['tooling/build/generate.ts'], outfile, plugins: [without(/^/)] });
  const { editorSchemas, methodDeclarations } = (await import(pathToFileURL(outfile))).default;
  writeToDist({ ...editorSchemas(), ...methodDeclarations() });
}

const inputsOf = ({ metafile }) => packagesOf(Object.keys(metafile.inputs));

function writeNotices(assets, others) {
  const inBrowser = [...noticesOf([...inputsOf(assets), 'node_modules/@mermaid-js/tiny']), ...mermaidNotices()];
  const inlinedByAstro = packagesOf(JSON.parse(fs.readFileSync('.astro/modules.json', 'utf8')));
  writeToDist({
    'site/assets/LICENSES.txt': joinNotices(inBrowser),
    'THIRD-PARTY-LICENSES': joinNotices([...inBrowser, ...noticesOf([...inlinedByAstro, ...others.flatMap(inputsOf)])]),
  });
}

try {
  const [, assets, ...others] = await Promise.all(
    [declarations, browserAssets, launcher, command, search, hook, separateBundles, library, pages].map((step) =>
      step(),
    ),
  );
  writeNotices(assets, others);
} catch (error) {
  console.error(error.message, error.stdout ?? '');
  process.exit(1);
}
fs.cpSync('tooling/features/skills/built-in', 'dist/built-in', { recursive: true });
fs.cpSync('vault/queries', 'dist/built-in/queries', { recursive: true });
fs.copyFileSync('node_modules/@mermaid-js/tiny/dist/mermaid.tiny.js', 'dist/site/assets/mermaid.js');
fs.chmodSync('dist/cairn.cjs', 0o755);
// Written last: a build that stopped halfway does not count.
fs.writeFileSync('dist/build-id', id);
