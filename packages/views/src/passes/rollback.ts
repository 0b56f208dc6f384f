import type { Step } from '@runyard/reconciler';
import { oneLine } from '../terminal/text.ts';
import type { Setting } from '../setting.ts';
import { wordsFor } from './steps.ts';

export function renderRollback(step: Step, setting: Setting): string {
  const { pastVerb, object } = wordsFor(step, setting);
  return `${pastVerb} ${oneLine(object)}. It stays until a later attempt publishes.`;
}
