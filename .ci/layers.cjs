// Imports point one way: surfaces to features to core. Lazy imports and those of types count too.
const floors = require('./floors.cjs');

const inAreas = (areas) => `^tooling/features/(${areas.join('|')})/`;
const ENTRIES = ['^tooling/features/[^/]+/index\\.ts$', '^tooling/features/[^/]+/[^/]+/index\\.ts$'];

const downwardsOnly = floors.map((areas, at) => ({
  name: `${areas.join('-and-')}-import-only-lower-floors`,
  severity: 'error',
  from: { path: inAreas(areas) },
  to: { path: inAreas(floors.slice(0, at + 1).flat()), pathNot: '^tooling/features/$1/' },
}));

module.exports = {
  forbidden: [
    { name: 'no-cycles', severity: 'error', from: {}, to: { circular: true } },
    { name: 'all-imports-resolve', severity: 'error', from: {}, to: { couldNotResolve: true } },
    {
      name: 'core-stands-alone',
      severity: 'error',
      from: { path: '^tooling/core/' },
      to: { path: '^(tooling/(features|surfaces|index)|site/)' },
    },
    {
      name: 'features-know-no-surface',
      severity: 'error',
      from: { path: '^tooling/features/' },
      to: { path: '^(tooling/(surfaces|index)|site/)' },
    },
    ...downwardsOnly,
    {
      name: 'every-area-has-a-floor',
      severity: 'error',
      from: { path: '^tooling/features/', pathNot: inAreas(floors.flat()) },
      to: {},
    },
    {
      name: 'areas-meet-at-index',
      severity: 'error',
      from: { path: '^tooling/features/([^/]+)/' },
      to: { path: '^tooling/features/', pathNot: ['^tooling/features/$1/', ...ENTRIES] },
    },
    {
      // The list of operations names the file of each, so that a call loads no more than it needs.
      name: 'surfaces-enter-at-index',
      severity: 'error',
      from: { path: '^tooling/(surfaces/|index)', pathNot: '^tooling/surfaces/operations/' },
      to: { path: '^tooling/features/', pathNot: ENTRIES },
    },
    {
      name: 'site-shares-only-formats-and-text',
      severity: 'error',
      from: { path: '^site/' },
      to: { path: '^tooling/', pathNot: '^tooling/(core/text/|features/site/(model|search-format)\\.ts$)' },
    },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['import', 'node', 'default', 'types'],
      mainFields: ['main', 'types'],
    },
  },
};
