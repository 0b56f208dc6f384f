import type {
  Column as GlueColumn,
  Partition as GluePartition,
  PartitionInput,
  StorageDescriptor,
  Table,
  TableInput,
} from '@aws-sdk/client-glue';
import type { Column } from '@runyard/core';
import type { Partition, TableDefinition } from '@runyard/reconciler';
import { HEADER_LINES, storageFormat } from './formats.ts';
import { folder } from './reading.ts';

// Glue replaces a definition whole. So each is built over the one before, to keep what others have added to it.

/** Settings under which a reader would miss a pointer move, or keep to a schema of its own. */
const HIDING = /^(projection\.|storage\.location\.template$|spark\.sql\.sources\.|path$)/;
/** Figures about the files at one location. Hive answers `count(*)` from them, so they must not outlive a move. */
const STATISTICS =
  /^(numRows|numFiles|totalSize|rawDataSize|COLUMN_STATS_ACCURATE|recordCount|objectCount|sizeKey|averageRecordSize|spark\.sql\.statistics\..*)$/;

const LONGEST_DESCRIPTION = 2048;

/** Only writable fields are carried over: `GetTable` gives many more, and `UpdateTable` refuses them. */
export function tableInput(name: string, table: TableDefinition, before: Partial<Table> = {}): TableInput {
  const { Owner, Retention, LastAccessTime, LastAnalyzedTime } = before;
  return {
    ...{ Name: name, Owner, Retention, LastAccessTime, LastAnalyzedTime },
    Description: table.description === undefined ? before.Description : description(table.description),
    TableType: 'EXTERNAL_TABLE',
    PartitionKeys: columns(table.partitionKeys, before.PartitionKeys),
    StorageDescriptor: storage(table, table.location, before.StorageDescriptor),
    Parameters: {
      ...kept(before.Parameters, table.location, before.StorageDescriptor),
      EXTERNAL: 'TRUE',
      ...formatParameters(table),
      ...table.parameters,
    },
  };
}

export function partitionInput(
  table: TableDefinition,
  { values, location, parameters }: Partition,
  before: GluePartition = {},
): PartitionInput {
  return {
    Values: values,
    LastAccessTime: before.LastAccessTime,
    LastAnalyzedTime: before.LastAnalyzedTime,
    StorageDescriptor: storage(table, location, before.StorageDescriptor),
    Parameters: {
      // A caller may pass on the parameters that it read, stale statistics among them.
      ...kept({ ...before.Parameters, ...parameters }, location, before.StorageDescriptor),
      ...formatParameters(table),
    },
  };
}

function storage(table: TableDefinition, location: string, before: StorageDescriptor = {}): StorageDescriptor {
  const { SerdeInfo: serDe, ...formats } = storageFormat(table.format, table.csv);
  const serDeBefore = before.SerdeInfo?.SerializationLibrary === serDe.SerializationLibrary ? before.SerdeInfo : {};
  return {
    ...formats,
    Location: location,
    Columns: columns(table.columns, before.Columns),
    SerdeInfo: {
      ...serDeBefore,
      ...serDe,
      Parameters: { ...kept(serDeBefore.Parameters, location, before), ...serDe.Parameters },
    },
    Parameters: kept(before.Parameters, location, before),
    // Nothing promises that a job's files are bucketed or sorted, and a reader that believed so would lose rows.
    NumberOfBuckets: -1,
    BucketColumns: [],
    SortColumns: [],
    StoredAsSubDirectories: false,
  };
}

function columns(wanted: Column[], before: GlueColumn[] = []): GlueColumn[] {
  const byName = new Map(before.map((column) => [column.Name?.toLowerCase(), column]));
  return wanted.map(({ name, type }) => ({ ...byName.get(name), Name: name, Type: type }));
}

function formatParameters({ format, csv }: TableDefinition): Record<string, string> {
  return { classification: format, ...(csv?.header && { [HEADER_LINES]: '1' }) };
}

function kept(
  parameters: Record<string, string> | undefined,
  location: string,
  before: StorageDescriptor | undefined,
): Record<string, string> {
  const hasMoved = folder(before?.Location) !== location;
  const stays = (key: string): boolean =>
    key !== HEADER_LINES && !HIDING.test(key) && !(hasMoved && STATISTICS.test(key));
  return Object.fromEntries(Object.entries(parameters ?? {}).filter(([key]) => stays(key)));
}

/** On one line and within Glue's limit, so that no text in the catalog can fail a publication. */
function description(text: string): string {
  const line = text.replace(/[\s\p{Cc}]+/gu, ' ').trim();
  if (line.length <= LONGEST_DESCRIPTION) return line;
  return `${line.slice(0, LONGEST_DESCRIPTION - 1).replace(/\p{Surrogate}$/u, '')}…`;
}
