import { counted } from '@runyard/core';
import type { Recovered } from '@runyard/reconciler';
import type { Setting } from '../setting.ts';
import type { Style } from '../terminal/style.ts';
import { oneLine } from '../terminal/text.ts';
import { renderPlannedStep } from './plan.ts';
import { renderSections, standingSections } from './standing.ts';

/** What `recover` did, or would. A real one has shown its steps as they happened. */
export function renderRecovery(
  { steps, notes, problems, dryRun }: Recovered & { dryRun: boolean },
  setting: Setting,
  style: Style,
): string {
  const count = (kind: string, noun: string): string =>
    counted(steps.filter((step) => step.kind === kind).length, noun);
  const total = `${dryRun ? 'Would recover' : 'Recovered'} ${count('recover-table', 'table')} and ${count('recover-job', 'job')}.`;
  const isWhole = problems.length === 0 && !steps.some(({ kind }) => kind.startsWith('recover-'));
  return [
    dryRun ? steps.map((step) => renderPlannedStep(step, setting, style)).join('\n') : '',
    ...renderSections(standingSections({ problems, open: [], waiting: [] }, setting), style),
    ...notes.map((note) => oneLine(note)),
    isWhole ? 'The ledger has all that the marks can tell.' : total,
  ]
    .filter((part) => part !== '')
    .join('\n\n');
}
