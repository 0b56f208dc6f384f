import { counted } from '@runyard/core';
import type { BackfillPart } from '@runyard/reconciler';
import type { Style } from '../terminal/style.ts';
import { spanOf, type Setting } from '../setting.ts';
import { renderSections } from './standing.ts';

/** What a backfill would run. */
export function renderBackfillPreview(parts: BackfillPart[], setting: Setting, style: Style): string {
  const items = parts.map(
    ({ job, runTimes, resumed }) =>
      `${job}: ${spanOf(setting, job, runTimes)}${resumed ? ', left from an interrupted backfill' : ''}`,
  );
  const total = parts.reduce((sum, { runTimes }) => sum + runTimes.length, 0);
  const closing = `Without --dry-run this makes ${counted(total, 'attempt')}.`;
  return [...renderSections([{ title: 'Would run', items }], style, Infinity), closing].join('\n\n');
}
