import { defineOperation } from '../../../core/operation.js';
import { SELF } from '../../../core/vault/members.js';
import type { Vault } from '../../../core/vault/vault.js';
import { type ShownLink, type ShownNote, showNote } from '../../notes/index.js';
import { inVaultAt, namedVault, requireMember, resolveAcross } from '../searching/index.js';

/** Gives each link into another vault that vault's name, and a path such as `team:knowledge/Note.md`. */
export async function withLinksAcross<Note extends { links: ShownLink[] }>(vault: Vault, note: Note): Promise<Note> {
  const found = await resolveAcross(
    vault,
    note.links.flatMap(({ path, target }) => (path ? [] : [target])),
  );
  return { ...note, links: note.links.map((link) => ({ ...link, ...found.get(link.target) })) };
}

export const showAcross = defineOperation(
  showNote.input,
  async (vault, input): Promise<ShownNote & { vault?: string }> => {
    const named = namedVault(vault, input.note);
    if (!named || named.vault === SELF)
      return withLinksAcross(vault, await showNote(vault, { ...input, note: named?.rest ?? input.note }));
    const shown = await inVaultAt(requireMember(vault.root, named.vault, 'read').folder, (other) =>
      showNote(other, { ...input, note: named.rest }),
    );
    return { ...shown, vault: named.vault };
  },
);
