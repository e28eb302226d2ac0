// npm run bench -- DIR [--only NAME,...] [--no-peer]. DIR is copied first, and never changed.
import fs from 'node:fs';
import { parseArgs } from 'node:util';
import { describeMachine, Workbench } from './workbench.mjs';

const SUITES = {
  index: () => import('./indexing.mjs'),
  search: () => import('./searching.mjs'),
  watch: () => import('./watching.mjs'),
  sync: () => import('./syncing.mjs'),
  hooks: () => import('./hooks.mjs'),
  api: () => import('./api.mjs'),
  jobs: () => import('./jobs.mjs'),
  vaults: () => import('./federation.mjs'),
  mail: () => import('./mail.mjs'),
  site: () => import('./site.mjs'),
  import: () => import('./importing.mjs'),
  limits: () => import('./limits.mjs'),
  scale: () => import('./scale.mjs'),
};
// A word in most notes, one in few, a typo, and a question. Only single words have a target.
const QUERIES = ['element', 'flexbox', 'authentcation', 'wie zentriere ich ein Element mit grid'];

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: 'string' },
    'no-peer': { type: 'boolean' },
    query: { type: 'string' },
    'with-site': { type: 'boolean' },
  },
});
const names = values.only?.split(',') ?? Object.keys(SUITES);
if (!fs.existsSync(positionals[0] ?? '') || !names.every((name) => name in SUITES)) {
  console.error(`usage: npm run bench -- DIR [--only ${Object.keys(SUITES)}] [--query WORD] [--no-peer] [--with-site]`);
  process.exit(2);
}

console.log(describeMachine());
const bench = new Workbench(positionals[0], {
  withSite: values['with-site'],
  peer: !values['no-peer'],
  query: values.query ?? 'element',
  queries: values.query ? [values.query] : QUERIES,
});
for (const name of names) await (await SUITES[name]()).default(bench);
