import { consumersOf, type Output, type TableName } from '@runyard/catalog';
import type { Column, Format, Instant } from '@runyard/core';
import type { Pin, SliceRecord } from '@runyard/reconciler';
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
  pins: Pin[];
}

const MOST_SLICES = 50;

export function reportTable(
  { catalog, open }: LedgerSnapshot,
  job: string,
  output: Output,
  records: readonly SliceRecord[],
): ReportedTable {
  const { table: name, description, format, columns = [], partition, partitionBy } = output;
  const declared = { format, columns, partitionKeys: [...partition.map(({ key }) => key), ...partitionBy] };
  const slices = records.map(reportSlice).sort((a, b) => b.runTime.localeCompare(a.runTime));
  const reads = (reader: string): boolean =>
    catalog.jobs.get(reader)?.inputs.some(({ table }) => table === name) ?? false;
  return {
    name,
    job,
    description,
    ...(open.tables.get(name)?.schema?.shape ?? declared),
    readers: consumersOf(catalog, job).filter(reads),
    rows: slices.reduce((sum, { rows }) => sum + rows, 0),
    sliceCount: slices.length,
    slices: slices.slice(0, MOST_SLICES),
  };
}

function reportSlice({ name, pointers, versions, newest, lastMove }: SliceRecord): ReportedSlice {
  return {
    name,
    rows: pointers.reduce((sum, { rows }) => sum + rows, 0),
    partitions: pointers.length,
    attemptId: newest.attemptId,
    runTime: newest.runTime,
    movedAt: lastMove.at,
    rolledBack: lastMove.kind === 'rollback',
    pins: versions.find(({ attemptId }) => attemptId === newest.attemptId)?.pins ?? [],
  };
}
