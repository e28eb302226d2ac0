import { normalizeRemote } from '../../../core/git/identity.js';
import { isRepositoryId, recordedProject } from '../../../core/project.js';
import type { DiskPath } from '../../../core/vault/paths.js';
import type { Conversation } from './conversation.js';

/** Makes the function that says which repository a conversation was held in. It asks once for each folder. */
export function projectIdFinder(vault: DiskPath): (conversation: Conversation) => string | undefined {
  const byFolder = new Map<string, string | undefined>();
  return ({ project, remote }) => {
    const recorded = remote && normalizeRemote(remote);
    if (recorded || !project) return recorded || undefined;
    if (!byFolder.has(project)) byFolder.set(project, recordedProject(project, vault)?.ids.find(isRepositoryId));
    return byFolder.get(project);
  };
}
