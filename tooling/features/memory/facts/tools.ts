// Well-known tools and conventions, by the job that they do. People type their names in lower case, where nothing else
// would tell "use pnpm, not npm" from "use blue, not red".
export const RIVALS: string[][] = [
  'npm pnpm yarn bun',
  'pip uv poetry conda pipenv pdm',
  'jest vitest mocha jasmine ava',
  'pytest unittest',
  'playwright cypress selenium puppeteer',
  'eslint biome oxlint tslint',
  'prettier biome dprint',
  'ruff flake8 pylint',
  'webpack vite esbuild rollup parcel turbopack',
  'maven gradle bazel',
  'postgres postgresql mysql mariadb sqlite mongodb dynamodb',
  'redis memcached valkey',
  'prisma drizzle typeorm sequelize',
  'react vue svelte angular',
  'tailwind bootstrap sass scss',
  'docker podman',
  'bash zsh powershell',
  'typescript javascript',
  'tabs spaces',
  'camelcase snake_case kebab-case pascalcase',
  'rebase squash',
  'english german french spanish portuguese italian russian chinese japanese korean polish dutch',
].map((names) => names.split(' '));
const KNOWN = new Set(RIVALS.flat());

/** `word` is in lower case. */
export const isKnownTool = (word: string): boolean => KNOWN.has(word);
