import { counted, formatBytes, groupBy } from '@runyard/core';
import type { Collection, Step } from '@runyard/reconciler';
import type { Style } from '../terminal/style.ts';
import { oneLine } from '../terminal/text.ts';
import { renderPlannedStep } from './plan.ts';
import type { Setting } from '../setting.ts';
import { renderSections, standingSections } from './standing.ts';
import { PRUNED } from './steps.ts';

/** What `gc` deleted, or would. A real one has shown its steps as they happened. */
export function renderCollection(
  { deleted, pruned, spared, expired, problems, dryRun, now }: Collection & { dryRun: boolean; now?: boolean },
  setting: Setting,
  style: Style,
): string {
  const partitions = expired.reduce((sum, each) => sum + each.partitions, 0);
  const totals = [
    ...(partitions > 0 ? [`${dryRun ? 'Would drop' : 'Dropped'} ${counted(partitions, 'expired partition')}.`] : []),
    ...(deleted.length > 0
      ? [`${dryRun ? 'Would delete' : 'Deleted'} ${counted(deleted.length, 'output')}, ${sizeOf(deleted)}.`]
      : []),
    ...[...groupBy(pruned, ({ what }) => what)].map(([what, parts]) => {
      const files = counted(
        parts.reduce((sum, part) => sum + part.files, 0),
        'file',
      );
      return `${dryRun ? 'Would prune' : 'Pruned'} ${files} of ${PRUNED[what]}, ${sizeOf(parts)}.`;
    }),
    ...spared.map(({ location, reason }) => oneLine(`Readers do not see ${location}, and it stays: ${reason}.`)),
  ];
  const drops = expired.map((each): Step => ({ kind: 'drop-partitions', ...each, reason: 'it is past `expireAfter`' }));
  const nothing = now ? 'The table has no files that readers do not see.' : 'Nothing is past its retention.';
  return [
    dryRun ? [...drops, ...deleted].map((step) => renderPlannedStep(step, setting, style)).join('\n') : '',
    ...renderSections(standingSections({ problems, open: [], waiting: [] }, setting), style),
    totals.length > 0 ? totals.join('\n') : problems.length > 0 ? 'Nothing was deleted.' : nothing,
  ]
    .filter((part) => part !== '')
    .join('\n\n');
}

function sizeOf(parts: readonly { bytes: number }[]): string {
  return formatBytes(parts.reduce((sum, { bytes }) => sum + bytes, 0));
}
