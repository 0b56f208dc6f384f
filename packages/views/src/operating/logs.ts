import type { LogEvent } from '@runyard/insights';
import { runName, type Setting } from '../setting.ts';
import type { Style } from '../terminal/style.ts';
import { oneLine } from '../terminal/text.ts';

export function renderLogHeading(attempt: LogEvent & { kind: 'attempt' }, setting: Setting, { colors }: Style): string {
  const head = `${colors.bold(runName(setting, attempt))} ${colors.dim(`(attempt ${attempt.attemptId})`)}`;
  return attempt.location === undefined ? head : `${head}\n${colors.dim(oneLine(attempt.location))}`;
}
