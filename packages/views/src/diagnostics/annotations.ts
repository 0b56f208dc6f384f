import type { Diagnostic } from '@runyard/catalog';
import { workflowCommand } from '../workflow/commands.ts';
import { SEVERITIES } from './tally.ts';

/** GitHub keeps this many annotations of each level for a step, and drops the rest without a word. */
const LIMIT = 10;
const LEVEL = { error: 'error', warning: 'warning', hint: 'notice' } as const;

/** Workflow commands that mark the diagnostics' lines. Those in changed files go first: only they show in the diff. */
export function annotationsFor(diagnostics: Diagnostic[], changedFiles: ReadonlySet<string>): string[] {
  const ranked = diagnostics.toSorted((a, b) => Number(changedFiles.has(b.file)) - Number(changedFiles.has(a.file)));
  return SEVERITIES.flatMap((wanted) => ranked.filter(({ severity }) => severity === wanted).slice(0, LIMIT)).map(
    ({ file, line, column, severity, rule, message }) =>
      workflowCommand(LEVEL[severity], { file, line, col: column, title: rule }, message),
  );
}
