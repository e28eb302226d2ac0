import { lintSource } from '@secretlint/core';
import { secretLintProfiler } from '@secretlint/profiler';
import { rules as recommended } from '@secretlint/secretlint-rule-preset-recommend';
import { sha256 } from '../../../../core/hash.js';
import { REDACTED } from '../../../../core/text/secrets.js';
import { readSubject } from '../checked-file.js';
import type { Rule } from '../rule.js';

// The profiler keeps every mark and searches them all for each new one, which is quadratic over a vault.
secretLintProfiler.mark = () => {};

const rules = recommended
  // A comment in a note must not be able to switch the check off. Only the policy allows a secret.
  .filter(({ meta }) => !meta.id.endsWith('filter-comments'))
  .map((rule) => ({ id: rule.meta.id, rule, options: { enableIDScanRule: true } }));

/** What documentation writes in place of a password. */
const EXAMPLE_PASSWORD = /:\/\/[^:/]*:(?:(?:my|your)?[-_]?(?:password|passwort|passwd|pass|secret)\d{0,3}|x+|\*+)@/i;

export const secrets: Rule = {
  name: 'secrets',
  async check(file, { allowed_secrets: allowed }) {
    const { path, text, bytes } = file.stored ? readSubject({ ...file, bytes: file.stored, ignored: true }) : file;
    // A stray NUL makes a file binary, but leaves a key in it as readable as before.
    const content = text ?? bytes?.toString('latin1').replace(/[^\n -~]+/g, ' ') ?? '';
    // With its real extension, the rule for .p12 files would read the disk instead of this content.
    const source = {
      content,
      filePath: path,
      ext: path.endsWith('.json') ? '.json' : '.txt',
      contentType: 'text',
    } as const;
    const { messages } = await lintSource({
      source,
      options: { config: { rules }, maskSecrets: true, noPhysicFilePath: true },
    });
    // An account's number is no secret.
    return messages
      .filter(({ messageId }) => messageId !== 'AWSAccountID')
      .flatMap(({ range, loc, ruleId }) => {
        const secret = content.slice(...range);
        // It starts with letters so that YAML never reads it as a number.
        const fingerprint = `fp-${sha256(secret).slice(0, 16)}`;
        if (allowed.includes(fingerprint) || secret.includes(REDACTED) || EXAMPLE_PASSWORD.test(secret)) return [];
        const kind = ruleId.replace(/^.*rule-/, '');
        return [
          {
            line: loc.start.line,
            message: `this looks like a credential (${kind}); remove it, or add ${fingerprint} to checks.allowed_secrets in policy.yaml`,
          },
        ];
      });
  },
};
