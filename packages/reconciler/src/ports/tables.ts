import type { CsvOptions, TableName } from '@runyard/catalog';
import type { Column, Format } from '@runyard/core';

/** The most partitions in one call, as Glue has it. The reconciler splits its work at these. */
export const PARTITION_BATCH = { get: 1000, create: 100, update: 100, remove: 25 } as const;

/** What readers look tables up in: the Glue Data Catalog, or a folder. */
export interface Tables {
  /** Leaves a database that exists as it is. */
  ensureDatabase(name: string, parameters: Record<string, string>): Promise<void>;
  getTable(name: TableName): Promise<LiveTable | undefined>;
  createTable(table: TableDefinition): Promise<'done' | 'conflict'>;
  /**
   * A compare-and-swap against `live`, which came from `getTable`. It keeps the comments, description and parameters
   * that others set, but for those that would hide a pointer move from readers. A `conflict` may be this very write.
   */
  updateTable(table: TableDefinition, live: LiveTable): Promise<'done' | 'conflict'>;

  listPartitions(name: TableName): Promise<Partition[]>;
  /** Those of them that exist. */
  getPartitions(name: TableName, values: readonly string[][]): Promise<Partition[]>;
  /** These three may fail for some partitions and succeed for the rest. They return the failures. */
  createPartitions(table: TableDefinition, partitions: readonly Partition[]): Promise<PartitionFailure[]>;
  updatePartitions(table: TableDefinition, partitions: readonly Partition[]): Promise<PartitionFailure[]>;
  removePartitions(name: TableName, values: readonly string[][]): Promise<PartitionFailure[]>;
}

export interface TableDefinition {
  name: TableName;
  location: string;
  format: Format;
  csv?: CsvOptions;
  columns: Column[];
  partitionKeys: Column[];
  /** Left out, it keeps whatever description the table has. */
  description?: string;
  /** Runyard's marks. */
  parameters: Record<string, string>;
}

export interface LiveTable extends Omit<TableDefinition, 'format'> {
  /** `undefined` for a SerDe or a kind of table (a view, Iceberg) that Runyard does not write. */
  format: Format | undefined;
  version: string;
  /** Whether a setting, such as partition projection, makes readers ignore the locations. */
  hidesPointers: boolean;
  /** Everyone's parameters. */
  parameters: Record<string, string>;
}

export interface Partition {
  /** Decoded, in the order of the keys. Null is `__HIVE_DEFAULT_PARTITION__`. */
  values: string[];
  location: string;
  parameters: Record<string, string>;
}

export interface PartitionFailure {
  values: string[];
  why: string;
}
