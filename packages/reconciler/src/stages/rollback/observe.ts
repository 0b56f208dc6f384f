import { outputOf, type TableName } from '@runyard/catalog';
import { latestOf } from '../../ids.ts';
import type { PublishedTable, Slice } from '../../ledger/documents/index.ts';
import type { Take, View } from '../../pass/stage.ts';
import { sourcesFor } from '../../tables/claim.ts';
import { TABLE_KINDS } from '../../tables/kinds.ts';
import { settle } from '../moves/moves.ts';
import { publishedTable, type Scope, scopeOf } from './target.ts';

/** Brings the table up to date, and reads the slices that the user may mean, each whole. */
export async function observeTarget(
  view: View,
  take: Take,
  { table: asked, partition = {} }: { table: TableName; partition?: Record<string, string> },
): Promise<{ record: PublishedTable; scope: Scope; slices: Slice[] }> {
  const table = tableNamed(view, asked);
  const { live } = await settle(view, take, table);
  const record = publishedTable(view, table);
  const refusal = TABLE_KINDS[record.kind].refusalOf(live, sourcesFor(view, table).claim);
  if (refusal) throw refusal;
  const scope = scopeOf(record, partition);
  return { record, scope, slices: await (await view.ledger.slices(record)).whole(scope.slice) };
}

export function tableNamed({ catalog }: Pick<View, 'catalog'>, asked: string): TableName {
  return outputOf(catalog, asked)?.output.table ?? asked.toLowerCase();
}

/** No attempt that has begun by now, in the table's job or a former one, may undo a rollback or a drop. */
export function latestAttemptId({ catalog, ledger }: View, slice: Slice): string {
  const writer = outputOf(catalog, slice.table)?.job.name;
  const records = [...ledger.records.jobs.values()].filter(
    ({ id, name }) => name === writer || slice.versions.some(({ jobId }) => jobId === id),
  );
  const ids = [
    ...records.map((record) => record.latestAttemptId ?? ''),
    ...slice.versions.map(({ attemptId }) => attemptId),
  ];
  return latestOf(ids) ?? '';
}
