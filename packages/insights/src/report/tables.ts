import { consumersOf, type Output, type TableName } from '@runyard/catalog';
import type { Column, Format, Instant } from '@runyard/core';
import type { Reading, Slice } from '@runyard/reconciler';
import type { LedgerSnapshot } from '../ledger-snapshot.ts';

export interface ReportedTable {
  name: TableName;
  job: string;
  description?: string;
  format: Format;
  /** As published or, before that, as declared. */
  columns: Column[];
  partitionKeys: Column[];
  readers: string[];
  rows: number;
  sliceCount: number;
  /** Those with the latest run times, the latest first. */
  slices: ReportedSlice[];
}

export interface ReportedSlice {
  name: string;
  rows: number;
  partitions: number;
  attemptId: string;
  runTime: Instant;
  movedAt: Instant;
  rolledBack: boolean;
  reads: Reading[];
}

const MOST_SLICES = 50;

/** With no pages to read, it gives only what the catalog and the table's record say. */
export async function reportTable(
  snapshot: LedgerSnapshot,
  job: string,
  output: Output,
  mostPages: number,
): Promise<ReportedTable> {
  const { catalog, ledger, open } = snapshot;
  const { table: name, description, format, columns = [], partition, partitionBy } = output;
  const declared = { format, columns, partitionKeys: [...partition.map(({ key }) => key), ...partitionBy] };
  const slices = mostPages > 0 ? await ledger.slices(open.tables.get(name) ?? { name, pages: [] }) : undefined;
  const latest = (await slices?.latest(MOST_SLICES, mostPages)) ?? [];
  const reads = (reader: string): boolean =>
    catalog.jobs.get(reader)?.inputs.some(({ table }) => table === name) ?? false;
  return {
    name,
    job,
    description,
    ...(open.tables.get(name)?.schema?.shape ?? declared),
    readers: consumersOf(catalog, job).filter(reads),
    rows: slices?.totals.rows ?? 0,
    sliceCount: slices?.totals.slices ?? 0,
    slices: latest.map(reportSlice),
  };
}

function reportSlice({ name, rows, partitions, newest, lastMove, versions }: Slice): ReportedSlice {
  const { attemptId, runTime } = newest;
  const { reads = [] } = versions.find((version) => version.attemptId === attemptId) ?? {};
  return {
    name,
    rows,
    partitions,
    attemptId,
    runTime,
    movedAt: lastMove.at,
    rolledBack: lastMove.kind === 'rollback',
    reads,
  };
}
