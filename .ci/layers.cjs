// Imports point one way: surfaces to features to core.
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
    {
      name: 'features-meet-at-index',
      severity: 'error',
      from: { path: '^tooling/features/([^/]+)/' },
      to: { path: '^tooling/features/', pathNot: ['^tooling/features/$1/', '^tooling/features/[^/]+/index\\.ts$'] },
    },
    {
      name: 'surfaces-enter-at-index',
      severity: 'error',
      from: { path: '^tooling/(surfaces/|index)' },
      to: { path: '^tooling/features/', pathNot: '^tooling/features/[^/]+/index\\.ts$' },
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
