import { git, nulFields } from './run.js';

/** git's settings for a repository, read once. Keys are in lower case, apart from a subsection. */
export class GitConfig {
  private constructor(private readonly entries: readonly [key: string, value: string][]) {}

  static async read(cwd: string): Promise<GitConfig> {
    const fields = nulFields(await git(cwd, ['config', '-z', '--list']));
    return new GitConfig(
      fields.map((field) => {
        const end = field.indexOf('\n');
        return end < 0 ? [field, 'true'] : [field.slice(0, end), field.slice(end + 1)];
      }),
    );
  }

  all(key: string): string[] {
    return this.entries.flatMap(([name, value]) => (name === key ? [value] : []));
  }

  get(key: string): string | undefined {
    return this.all(key).at(-1) || undefined;
  }

  isOn(key: string): boolean {
    return /^(?:true|yes|on|[1-9]\d*)$/i.test(this.get(key) ?? '');
  }

  /** Such as the remotes, for `remote`. */
  namesIn(section: string): string[] {
    const names = this.entries.flatMap(([key]) =>
      key.startsWith(`${section}.`) ? [key.slice(section.length + 1, key.lastIndexOf('.'))] : [],
    );
    return [...new Set(names)].filter(Boolean);
  }

  /** Whether this device can run a filter: `clean` makes what git stores, and `smudge` what lies on disk. */
  canFilter(name: string, direction: 'clean' | 'smudge'): boolean {
    return [direction, 'process'].some((key) => this.get(`filter.${name}.${key}`));
  }

  /** Unless a filter is required, git answers its failure by going on without it, which would store a secret in the clear. */
  requiredFilters(direction: 'clean' | 'smudge'): string[] {
    const names = this.namesIn('filter').filter((name) => this.canFilter(name, direction));
    return names.map((name) => `filter.${name}.required=true`);
  }
}
