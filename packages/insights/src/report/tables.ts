import { consumersOf, type Output, type TableName } from '@runyard/catalog';
import type { Column, Format, Instant } from '@runyard/core';
import { type Pin, type SliceRecord, visibleVersions } from '@runyard/reconciler';
import { pinsOf } from '../audit/publication.ts';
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

export async function reportTable(
  snapshot: LedgerSnapshot,
  job: string,
  output: Output,
  records: readonly SliceRecord[],
): Promise<ReportedTable> {
  const { catalog, open } = snapshot;
  const { table: name, description, format, columns = [], partition, partitionBy } = output;
  const declared = { format, columns, partitionKeys: [...partition.map(({ key }) => key), ...partitionBy] };
  const latest = records.toSorted((a, b) => b.newest.runTime.localeCompare(a.newest.runTime)).slice(0, MOST_SLICES);
  const reads = (reader: string): boolean =>
    catalog.jobs.get(reader)?.inputs.some(({ table }) => table === name) ?? false;
  return {
    name,
    job,
    description,
    ...(open.tables.get(name)?.schema?.shape ?? declared),
    readers: consumersOf(catalog, job).filter(reads),
    rows: records.reduce((sum, slice) => sum + rowsIn(slice), 0),
    sliceCount: records.length,
    slices: await Promise.all(latest.map((slice) => reportSlice(snapshot, slice))),
  };
}

async function reportSlice(snapshot: LedgerSnapshot, slice: SliceRecord): Promise<ReportedSlice> {
  const { name, pointers, newest, lastMove } = slice;
  const version = visibleVersions(slice).find(({ attemptId }) => attemptId === newest.attemptId);
  return {
    name,
    rows: rowsIn(slice),
    partitions: pointers.length,
    attemptId: newest.attemptId,
    runTime: newest.runTime,
    movedAt: lastMove.at,
    rolledBack: lastMove.kind === 'rollback',
    pins: version ? await pinsOf(snapshot, version) : [],
  };
}

function rowsIn({ pointers }: SliceRecord): number {
  return pointers.reduce((sum, { rows }) => sum + rows, 0);
}
