import type { LinkGraph } from '../../core/index/link-graph.js';
import type { Severity } from '../../core/problem.js';
import type { CheckedFile } from './checked-file.js';

export interface RuleContext {
  links: LinkGraph;
}

export interface Rule {
  name: string;
  severity: Severity;
  check(file: CheckedFile, context: RuleContext): { line: number; message: string }[];
}
