import { outputOf, type TableName } from '@runyard/catalog';
import type { TableStep } from '../../events/steps.ts';
import { afterRollback } from '../../jobs/ahead.ts';
import type { SliceRecord } from '../../ledger/documents/index.ts';
import { recordNamed } from '../../ledger/reader.ts';
import type { Stage, View } from '../../pass/stage.ts';
import { sourcesFor } from '../../tables/claim.ts';
import { TABLE_KINDS } from '../../tables/kinds.ts';
import { partitionsMoved } from '../../tables/moves.ts';
import { finishMove, makeMove, stampFor } from '../follow/moves.ts';
import { chooseSlice, publishedTable, scopeOf } from './target.ts';

export interface RollbackOptions {
  table: TableName;
  /** Without it, the table's latest publication is undone. */
  partition?: Record<string, string>;
  /** An attempt's id. Without it, what readers saw before comes back. */
  to?: string;
}

export function rollBackTable({ table: asked, partition = {}, to }: RollbackOptions, requestedBy: string): Stage {
  return async (view, take) => {
    const { catalog, ledger, ports } = view;
    const table = outputOf(catalog, asked)?.output.table ?? asked.toLowerCase();
    await finishMove(view, take, table);
    const record = publishedTable(view, table);
    const kind = TABLE_KINDS[record.kind];
    const refusal = kind.refusalOf(await ports.tables.getTable(table), sourcesFor(view, table).claim);
    if (refusal) throw refusal;

    const scope = scopeOf(record, partition);
    const { name } = chooseSlice(record, await ledger.slices(table), scope, to);
    const over = await ledger.slice(table, name);
    if (!over) throw new Error(`The slice "${name}" of ${table} has vanished.`);
    const barredThrough = latestAttemptId(view, over.value);
    const request = {
      within: scope.within,
      to,
      barredThrough,
      requestedBy,
      stamp: stampFor(ports, record, over.value),
    };
    const after = await kind.rollBack(ledger, { slice: over.value, schema: record.schema }, request);

    const { attemptId } = after.slice.lastMove;
    const partitions = partitionsMoved(after.slice);
    const step: TableStep = {
      kind: 'roll-back',
      table,
      slice: name,
      attemptId,
      partitions,
      reason: `${requestedBy} asked`,
    };
    const results = await makeMove(view, take, { ...after, record, over, adopt: false, step });
    const writer = recordNamed(ledger.records.jobs, outputOf(catalog, table)?.job.name ?? '');
    if (!writer?.ahead) return results;
    const freed = afterRollback(writer, table, after.slice.fixed, after.slice.newest.runTime);
    return take({ results, record: (writable) => writable.saveJob(freed) });
  };
}

/** No attempt that has begun by now, in the table's job or a former one, may undo the rollback. */
function latestAttemptId({ catalog, ledger }: View, slice: SliceRecord): string {
  const writer = outputOf(catalog, slice.table)?.job.name;
  const records = [...ledger.records.jobs.values()].filter(
    ({ id, name }) => name === writer || slice.versions.some(({ jobId }) => jobId === id),
  );
  const ids = [
    ...records.map((record) => record.latestAttemptId ?? ''),
    ...slice.versions.map(({ attemptId }) => attemptId),
  ];
  return ids.reduce((latest, id) => (id > latest ? id : latest));
}
