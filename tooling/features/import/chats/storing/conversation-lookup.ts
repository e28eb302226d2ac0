import { conversationKey, type Relation } from '../../../../core/conversation/model.js';
import type { Database } from '../../../../core/index/database.js';
import type { VaultPath } from '../../../../core/vault/paths.js';
import { relativesList } from './links.js';

export interface Shelved {
  provider: string;
  id: string;
  path: VaultPath;
  hash: string | null;
  parent: string | null;
  relation: Relation | null;
}

/** Where the vault's conversations are, whatever the person has renamed or moved. It follows one import's writes. */
export class ConversationLookup {
  private readonly byKey = new Map<string, Shelved>();
  private readonly children = new Map<string, Set<string>>();

  constructor(db: Database) {
    // Of two notes with one id, the live one counts.
    const sql = `SELECT provider, sessions.id, path, hash, parent, relation FROM sessions JOIN notes USING (file) ORDER BY archived DESC, path DESC`;
    for (const entry of db.all<Shelved>(sql)) this.put(entry);
  }

  get(key: string): Shelved | undefined {
    return this.byKey.get(key);
  }

  put(entry: Shelved): void {
    this.byKey.set(conversationKey(entry), entry);
    const parent = parentKey(entry);
    if (parent) this.children.set(parent, (this.children.get(parent) ?? new Set<string>()).add(conversationKey(entry)));
  }

  parentOf(entry: Pick<Shelved, 'provider' | 'parent'>): Shelved | undefined {
    return this.get(parentKey(entry) ?? '');
  }

  childrenOf(entry: Shelved): Shelved[] {
    return [...(this.children.get(conversationKey(entry)) ?? [])].flatMap((key) => this.get(key) ?? []);
  }

  linksOf(entry: Shelved): string {
    const parent = this.parentOf(entry);
    const children = this.childrenOf(entry).map(({ path, relation }) => ({ path, relation: relation ?? 'subagent' }));
    return relativesList(entry.path, parent && { path: parent.path, relation: entry.relation ?? 'subagent' }, children);
  }
}

function parentKey({ provider, parent }: Pick<Shelved, 'provider' | 'parent'>): string | undefined {
  return parent === null ? undefined : conversationKey({ provider, id: parent });
}
