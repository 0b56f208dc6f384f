import type { Step } from '@runyard/reconciler';
import { oneLine } from '../terminal/text.ts';
import type { Setting } from '../setting.ts';
import { wordsFor } from './steps.ts';

export function renderRollback(step: Step, setting: Setting): string {
  const { pastVerb, object } = wordsFor(step, setting);
  return `${pastVerb} ${oneLine(object)}. It stays until a later attempt publishes.`;
}

export function renderDrop(steps: readonly Step[], setting: Setting): string {
  if (steps.length === 0) return 'Those partitions are dropped already.';
  const lines = steps
    .map((step) => wordsFor(step, setting))
    .map(({ pastVerb, object }) => `${pastVerb} ${oneLine(object)}.`);
  return [...lines, '`runyard rollback` undoes that until `gc` has deleted the files.'].join('\n');
}
