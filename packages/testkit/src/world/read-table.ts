import type { Column } from '@runyard/core';
import { parquetReadObjects } from 'hyparquet';
import type { Row } from '../builders/parquet.ts';
import type { Account } from './account.ts';

export interface TableAsRead {
  /** The partition keys come last. */
  columns: Column[];
  location: string;
  /** Sorted by their values. */
  partitions: { values: string[]; location: string }[];
  /** Those of its Parquet files, with whole numbers as numbers. */
  rows: Row[];
}

/** A table as a reader finds it, who follows the table catalog and knows nothing of the ledger. */
export async function readTable({ tables, store }: Account, name: string): Promise<TableAsRead | undefined> {
  const stored = tables.stored.get(name);
  if (!stored) return undefined;
  const { columns, partitionKeys, location } = stored.table;
  const partitions = [...stored.partitions]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, { values, location }]) => ({ values, location }));

  const rows: Row[] = [];
  for (const folder of partitionKeys.length > 0 ? partitions : [{ values: [], location }]) {
    const keys = Object.fromEntries(partitionKeys.map((key, at) => [key.name, folder.values[at]]));
    for (const file of store.below(folder.location).filter((one) => /\/[^_./][^/]*\.parquet$/.test(one))) {
      for (const row of await parquetReadObjects({ file: new Uint8Array(store.read(file) ?? []).buffer })) {
        const cells = columns.map((column) => [column.name, plain(row[column.name])] as const);
        rows.push({ ...Object.fromEntries(cells), ...keys });
      }
    }
  }
  return { columns: [...columns, ...partitionKeys], location, partitions, rows };
}

function plain(value: unknown): unknown {
  return typeof value === 'bigint' ? Number(value) : (value ?? null);
}
