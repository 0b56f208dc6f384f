import { counted, formatDuration } from '@runyard/core';
import type { JobAdvice } from '@runyard/insights';
import { blocks, indent, wrap } from '../terminal/layout.ts';
import type { Style } from '../terminal/style.ts';
import { yamlLines } from './words.ts';

export function renderAdvice({ job, attempts, advice, notes }: JobAdvice, style: Style): string {
  const { colors, width } = style;
  const pieces = advice.map(({ rule, evidence, advice: text, yaml, attemptIds }) => [
    colors.bold(colors.yellow(rule)) +
      (attempts.length > 1 ? colors.dim(` (in ${attemptIds.length} of ${attempts.length} runs)`) : ''),
    ...indent([...wrap(evidence, width - 2), ...wrap(text, width - 2), ...(yaml ? yamlLines(yaml, style) : [])]),
  ]);
  const [latest] = attempts;
  const verdict = advice.length === 0 ? 'No advice' : counted(advice.length, 'piece of advice', 'pieces of advice');
  const summary = latest
    ? `${verdict} for ${job}, from ${counted(attempts.length, 'run')}. The latest took ${formatDuration(latest.durationMs)} for ${counted(latest.tasks, 'task')}.`
    : `There is no event log to advise ${job} from.`;
  return blocks(...pieces, [...notes.flatMap((note) => wrap(note, width)), ...wrap(summary, width).map(colors.bold)]);
}
