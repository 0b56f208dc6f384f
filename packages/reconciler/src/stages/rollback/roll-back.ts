import { outputOf, type TableName } from '@runyard/catalog';
import { addMs } from '@runyard/core';
import { afterRollback } from '../../jobs/ahead.ts';
import { recordNamed } from '../../ledger/reader.ts';
import type { Result } from '../../pass/results.ts';
import { type Stage, warnings } from '../../pass/stage.ts';
import { TABLE_KINDS } from '../../tables/kinds.ts';
import { describeSlice } from '../../tables/slices.ts';
import { makeMove, stampFor } from '../moves/moves.ts';
import { latestAttemptId, observeTarget } from './observe.ts';
import { chooseSlices, publishedTable } from './target.ts';

export interface RollbackOptions {
  table: TableName;
  /** Without it, the table's latest publication is undone. */
  partition?: Record<string, string>;
  /** An attempt's id. Without it, what readers saw before comes back. */
  to?: string;
}

export function rollBackTable({ to, ...target }: RollbackOptions, requestedBy: string): Stage {
  return async (view, take) => {
    const { catalog, ledger, ports } = view;
    const { record, scope, slices } = await observeTarget(view, take, target);
    const results: Result[] = [];
    for (const slice of await chooseSlices(ledger, record, slices, scope, to)) {
      const now = publishedTable(view, record.name);
      const request = {
        within: scope.within,
        to,
        barredThrough: latestAttemptId(view, slice),
        requestedBy,
        stamp: stampFor(ports, now, slice),
      };
      const intent = await TABLE_KINDS[now.kind].rollBack(ledger, { slice, schema: now.schema }, request);
      results.push(...(await makeMove(view, take, now, intent)));
      const { expireAfterMs } = ledger.records.policies?.tables[now.name] ?? {};
      if (expireAfterMs !== undefined && addMs(intent.move.runTime, expireAfterMs) <= ports.clock.now()) {
        const message = `${describeSlice(slice)} is past \`expireAfter\`, so the next pass drops it. To keep it, deploy a longer one first.`;
        await take({ news: warnings([message]) });
      }
      const writer = recordNamed(ledger.records.jobs, outputOf(catalog, now.name)?.job.name ?? '');
      const freed = writer?.ahead && afterRollback(writer, now.name, intent.fixed, intent.newest.runTime);
      if (freed) await take({ record: (writable) => writable.saveJob(freed) });
    }
    return results;
  };
}
