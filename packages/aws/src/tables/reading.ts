import type { Column as GlueColumn, Partition as GluePartition, Table } from '@aws-sdk/client-glue';
import { asFolder, type TableName } from '@runyard/catalog';
import { canonicalType, type Column } from '@runyard/core';
import type { LiveTable, Partition } from '@runyard/reconciler';
import { formatOf } from './formats.ts';

export function liveTable(name: TableName, table: Table): LiveTable {
  const { StorageDescriptor: storage, Parameters: parameters = {} } = table;
  return {
    name,
    location: folder(storage?.Location),
    ...formatOf(table),
    columns: (storage?.Columns ?? []).map(column),
    partitionKeys: (table.PartitionKeys ?? []).map(column),
    description: table.Description,
    parameters,
    version: table.VersionId ?? '',
    // Athena ignores registered partitions under projection, and Spark follows a SerDe's `path` over the location.
    hidesPointers:
      parameters['projection.enabled']?.toLowerCase() === 'true' || storage?.SerdeInfo?.Parameters?.path !== undefined,
  };
}

export function livePartition({ Values = [], StorageDescriptor, Parameters = {} }: GluePartition): Partition {
  return { values: Values, location: folder(StorageDescriptor?.Location), parameters: Parameters };
}

/** Athena and Spark drop the last slash of a location that they write back. */
export function folder(location = ''): string {
  return location && asFolder(location);
}

function column({ Name = '', Type = '' }: GlueColumn): Column {
  return { name: Name.toLowerCase(), type: canonicalType(Type) ?? Type };
}
