import { counted } from '@runyard/core';
import type { Checkup } from '@runyard/insights';
import type { Style } from '../terminal/style.ts';
import { oneLine } from '../terminal/text.ts';

/** One line for each of `doctor`'s checks, with the fix below any that needs one. */
export function renderCheckups(environment: string, checkups: readonly Checkup[], { colors }: Style): string {
  const marks = {
    ok: colors.green('✓'),
    warning: colors.yellow('!'),
    failed: colors.red('✗'),
    skipped: colors.dim('-'),
  };
  const width = Math.max(...checkups.map(({ check }) => check.length));
  const lines = checkups.flatMap(({ check, status, detail, fix }) => [
    `${marks[status]} ${check.padEnd(width)}  ${oneLine(detail)}`,
    ...(fix === undefined ? [] : [`${' '.repeat(width + 4)}${colors.bold('Fix:')} ${oneLine(fix)}`]),
  ]);
  const failures = checkups.filter(({ status }) => status === 'failed').length;
  const verdict = failures === 0 ? 'is ready.' : `is not ready: ${counted(failures, 'check')} failed.`;
  return [...lines, '', `The environment ${environment} ${verdict}`].join('\n');
}
