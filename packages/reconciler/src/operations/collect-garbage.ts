import type { TableName } from '@runyard/catalog';
import { UserError } from '@runyard/core';
import type { Problem } from '../events/events.ts';
import type { PruneStep, TableStep } from '../events/steps.ts';
import { foresee } from '../pass/foresee.ts';
import { problemsIn } from '../pass/journal.ts';
import { type Context, makePass } from '../pass/pass.ts';
import type { Stage } from '../pass/stage.ts';
import { selectionOf } from '../selection.ts';
import { pruneCode } from '../stages/collect/code.ts';
import { collect } from '../stages/collect/collect.ts';
import { refreshCopies } from '../stages/collect/copies.ts';
import { eraseSamples } from '../stages/collect/erase-samples.ts';
import { expirePartitions } from '../stages/collect/expire.ts';
import { pruneLogs } from '../stages/collect/logs.ts';
import { prunePages } from '../stages/collect/pages.ts';
import { nameStrangers } from '../stages/collect/strangers.ts';
import { catchUpAll, requireTable } from '../stages/collect/survey.ts';
import { tableNamed } from '../stages/rollback/observe.ts';
import { gate } from './gate.ts';

export interface Collection {
  /** With `dryRun`, what would be deleted. */
  deleted: Extract<TableStep, { kind: 'delete-data' }>[];
  /** What went from the state, as opposed to the warehouse. */
  pruned: Omit<PruneStep, 'kind' | 'reason'>[];
  /** With `now`, what readers do not see and had to stay all the same. */
  spared: Omit<Extract<TableStep, { kind: 'spare-data' }>, 'kind'>[];
  /** Past their `expireAfter`, and taken from readers. */
  expired: { table: TableName; slice: string; partitions: number }[];
  problems: Problem[];
}

export interface CollectionOptions {
  dryRun?: boolean;
  jobs?: ReadonlySet<string>;
  /** Only this table. */
  table?: TableName;
  /** All of that table that readers do not see, whatever its retention. */
  now?: boolean;
}

/** Deletes what retention allows. */
export async function collectGarbage(context: Context, options: CollectionOptions = {}): Promise<Collection> {
  const { dryRun = false, jobs, now: isNow = false } = options;
  const table = options.table === undefined ? undefined : tableNamed(context, options.table);
  if (isNow && table === undefined) {
    throw new UserError('`--now` erases data whatever its retention, so it takes one table.', {
      hint: 'Add `--table TABLE`.',
    });
  }
  if (isNow && jobs) {
    throw new UserError('`--now` erases what any job has written to the table, so it takes no selection of jobs.', {
      hint: 'Leave out `--select` and `--changed-since`.',
    });
  }
  const selection = selectionOf(jobs);
  const sweep = { selection, table, isNow };
  const erase: Stage[] = isNow && table ? [(view, take) => eraseSamples(view, take, table), nameStrangers(table)] : [];
  const always =
    table === undefined
      ? [
          catchUpAll,
          expirePartitions(selection, { thorough: true }),
          collect(sweep),
          prunePages(sweep),
          pruneCode(selection),
          pruneLogs(selection),
          refreshCopies(selection),
        ]
      : [requireTable(table), catchUpAll, collect(sweep), ...erase, prunePages(sweep)];
  const { steps, results } = await (dryRun ? foresee : makePass)(
    context,
    gate(dryRun ? 'undo' : 'collect', { always }),
  );
  return {
    deleted: steps.filter((step) => step.kind === 'delete-data'),
    pruned: steps
      .filter((step) => step.kind === 'prune')
      .map(({ what, location, files, bytes }) => ({ what, location, files, bytes })),
    spared: steps
      .filter((step) => step.kind === 'spare-data')
      .map(({ table, attemptId, location, reason }) => ({ table, attemptId, location, reason })),
    expired: steps
      .filter((step) => step.kind === 'drop-partitions')
      .map(({ table, slice, partitions }) => ({ table, slice, partitions })),
    problems: problemsIn(results),
  };
}
