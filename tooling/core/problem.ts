export type Severity = 'error' | 'warning';

/** Something wrong at one line of a file. A finding about the whole file is at line 1. */
export interface Finding {
  line: number;
  rule: string;
  severity: Severity;
  message: string;
}

export interface Problem extends Finding {
  path: string;
}

export function hasErrors(problems: readonly Finding[]): boolean {
  return problems.some((problem) => problem.severity === 'error');
}

export function formatProblem({ path, line, rule, message }: Problem): string {
  return `${path}:${line}: ${rule}: ${message}`;
}
