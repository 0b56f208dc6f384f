import { counted, formatBytes } from '@runyard/core';
import type { Collection } from '@runyard/reconciler';
import type { Style } from '../terminal/style.ts';
import { renderPlannedStep } from './plan.ts';
import type { Setting } from '../setting.ts';
import { renderSections, standingSections } from './standing.ts';

/** What `gc` deleted, or would. A real one has shown its steps as they happened. */
export function renderCollection(
  { deleted, problems, dryRun }: Collection & { dryRun: boolean },
  setting: Setting,
  style: Style,
): string {
  const bytes = deleted.reduce((sum, step) => sum + step.bytes, 0);
  const total = `${dryRun ? 'Would delete' : 'Deleted'} ${counted(deleted.length, 'output')}, ${formatBytes(bytes)}.`;
  return [
    dryRun ? deleted.map((step) => renderPlannedStep(step, setting, style)).join('\n') : '',
    ...renderSections(standingSections({ problems, open: [], waiting: [] }, setting), style),
    deleted.length > 0 ? total : problems.length > 0 ? 'Nothing was deleted.' : 'Nothing is past its retention.',
  ]
    .filter((part) => part !== '')
    .join('\n\n');
}
