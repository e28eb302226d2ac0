import { RESERVED_ON_WINDOWS } from '../../../../core/vault/names.js';
import { folderOf } from '../../../../core/vault/paths.js';
import type { Rule } from '../rule.js';

export const fileName: Rule = {
  name: 'file-name',
  checkAmong({ path }, others) {
    const illegal = path
      .split('/')
      .find((name) => /[\p{Cc}<>:"\\|?*]|[. ]$/u.test(name) || RESERVED_ON_WINDOWS.test(name));
    const twin = others.spelledLike(path).find((other) => other !== path);
    const messages = [
      illegal && `Windows cannot hold the name "${illegal}"; rename it with \`cairn mv\``,
      twin && `on macOS and Windows this is the same file as ${twin}`,
      !twin &&
        folderOf(path) &&
        others.hasFolderTwin(folderOf(path)) &&
        `another folder differs from ${folderOf(path)} only by case`,
    ];
    return messages.flatMap((message) => (message ? [{ line: 1, message }] : []));
  },
};
