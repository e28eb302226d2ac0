import fs from 'node:fs';

const rewritten =
  (from, to) =>
  ({ path }) => {
    const source = fs.readFileSync(path, 'utf8');
    if (!source.includes(from)) throw new Error(`${path} no longer has ${from}`);
    return { contents: source.replace(from, () => to), loader: 'default' };
  };

/** Takes 12 ms off each short command. libsql's version is pinned, as its script here must match its installed binary. */
export const quickStart = {
  name: 'quick-start',
  setup({ onLoad, onResolve }) {
    onLoad(
      { filter: /core.index.database\.ts$/ },
      rewritten("createRequire(import.meta.url)('libsql')", "require('libsql')"),
    );
    // Not every package manager puts the binary where Cairn's own files can see it.
    onLoad(
      { filter: /node_modules.libsql.index\.js$/ },
      rewritten(
        'return require(`@libsql/',
        `const { createRequire } = require('node:module');
         const own = createRequire(__filename);
         try { return own('@libsql/' + target); } catch {}
         return createRequire(own.resolve('libsql'))(\`@libsql/`,
      ),
    );
    // These ask for child_process at once, and almost never use it.
    onResolve({ filter: /^(?:node:)?child_process$/ }, ({ importer }) =>
      /node_modules.(?:commander|detect-libc)/.test(importer)
        ? { path: 'child_process', namespace: 'lazy' }
        : undefined,
    );
    onLoad({ filter: /^/, namespace: 'lazy' }, ({ path }) => ({
      contents: `module.exports = new Proxy({}, { get: (_, name) => process.getBuiltinModule('${path}')[name] })`,
    }));
  },
};
