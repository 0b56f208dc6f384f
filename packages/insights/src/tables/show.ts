import { asFolder, type TableName } from '@runyard/catalog';
import { type Column, type Format, messageOf } from '@runyard/core';
import { type LiveTable, NULL_PARTITION, PortError, type Store, type StoredObject } from '@runyard/reconciler';
import pMap from 'p-map';
import { READS_AT_ONCE, type Sources } from '../ledger-snapshot.ts';
import { noSuchTable, tableNamesFor } from '../subjects/table.ts';
import { orcRowCount } from './orc.ts';
import { parquetRowCount, parquetRows } from './parquet.ts';
import { compareValues, noSuchPartition, partitionFilter } from './partition-filter.ts';
import { textRowCount, textRows } from './text.ts';
import { parseValue, type Row } from './values.ts';

/** A table, or some of its partitions, as readers see it. */
export interface TableContents {
  table: TableName;
  /** Null for a kind of table that Runyard does not write. */
  format: Format | null;
  /** The partition keys come last, as in `SELECT *`. */
  columns: Column[];
  partitionKeys: string[];
  location: string;
  /** Each one's values are in the order of `partitionKeys`. */
  partitions: { values: string[]; location: string }[];
  /** Null where it could not be counted, and then a note says why. */
  rowCount: number | null;
  rows: Row[];
  notes: string[];
}

interface DataFile extends StoredObject {
  values: string[];
}

interface FileReader {
  count(file: StoredObject): Promise<number>;
  rows?(file: StoredObject, limit: number): Promise<Row[]>;
}

/** Text has no footer, so counting its rows means fetching all of it. */
const MOST_TEXT_BYTES = 1024 ** 3;

/** Follows the table catalog and nothing else, as Athena or Spark would. It does not open the ledger. */
export async function showTable(
  { catalog, ports }: Pick<Sources, 'catalog'> & { ports: Pick<Sources['ports'], 'store' | 'tables'> },
  { table: name, partition = {}, rows }: { table: string; partition?: Record<string, string>; rows: number },
): Promise<TableContents> {
  let table: LiveTable | undefined;
  for (const candidate of tableNamesFor(catalog, name)) table ??= await ports.tables.getTable(candidate);
  if (!table) throw noSuchTable(catalog, name);

  const matches = partitionFilter(table.name, table.partitionKeys, partition);
  const isPartitioned = table.partitionKeys.length > 0;
  const all = isPartitioned ? await ports.tables.listPartitions(table.name) : [];
  all.sort((a, b) => compareValues(a.values, b.values));
  const partitions = all.filter(({ values }) => matches(values)).map(({ values, location }) => ({ values, location }));
  if (partitions.length === 0 && Object.keys(partition).length > 0) {
    throw noSuchPartition(table.name, table.partitionKeys, partition, all.at(-1)?.values);
  }
  const folders = isPartitioned ? partitions : [{ values: [], location: table.location }];
  return {
    table: table.name,
    format: table.format ?? null,
    columns: [...table.columns, ...table.partitionKeys],
    partitionKeys: table.partitionKeys.map((key) => key.name),
    location: table.location,
    partitions,
    ...(await readFolders(ports.store, table, folders, rows)),
  };
}

async function readFolders(
  store: Store,
  table: LiveTable,
  folders: TableContents['partitions'],
  limit: number,
): Promise<Pick<TableContents, 'rowCount' | 'rows' | 'notes'>> {
  const reader = readerFor(store, table);
  if (!reader) return { rowCount: null, rows: [], notes: ['It is not a plain table of Parquet, ORC, CSV or JSON.'] };
  const files = (await pMap(folders, (folder) => dataFiles(store, folder), { concurrency: READS_AT_ONCE })).flat();
  const notes = new Set<string>();
  if (table.hidesPointers) notes.add('Partition projection is on, so Athena may read other files than these.');

  /** A file that cannot be read costs only its rows. A store that cannot be reached is an error. */
  const orNote = <Result>(file: DataFile, reading: Promise<Result>): Promise<Result | undefined> =>
    reading.catch((error: unknown) => {
      if (error instanceof PortError) throw error;
      if (notes.size < 3) notes.add(`${file.location} cannot be read: ${messageOf(error)}.`);
      return undefined;
    });

  let rowCount: number | null = null;
  const isText = table.format === 'csv' || table.format === 'json';
  if (isText && files.reduce((sum, { size }) => sum + size, 0) > MOST_TEXT_BYTES) {
    notes.add('The rows of more than 1 GB of text are not counted. Narrow it with --partition.');
  } else {
    const counts = await pMap(files, (file) => orNote(file, reader.count(file)), { concurrency: READS_AT_ONCE });
    rowCount = counts.reduce<number | null>(
      (sum, count) => (sum === null || count === undefined ? null : sum + count),
      0,
    );
  }

  const rows: Row[] = [];
  if (!reader.rows && limit > 0)
    notes.add('Runyard cannot show the rows of ORC files. Query them with Athena or Spark.');
  for (const file of files) {
    if (!reader.rows || rows.length >= limit) break;
    const found = await orNote(file, reader.rows(file, limit - rows.length));
    if (!found) break;
    for (const row of found) rows.push(asReadersSee(row, table, file.values));
  }
  return { rowCount, rows, notes: [...notes] };
}

function readerFor(
  store: Store,
  { format, columns, csv = { header: false, sep: ',' } }: LiveTable,
): FileReader | undefined {
  switch (format) {
    case 'parquet':
      return { count: (file) => parquetRowCount(store, file), rows: (file, limit) => parquetRows(store, file, limit) };
    case 'orc':
      return { count: (file) => orcRowCount(store, file) };
    case 'csv':
    case 'json': {
      const shape = format === 'csv' ? { columns, csv } : { columns };
      return {
        count: (file) => textRowCount(store, file, shape),
        rows: (file, limit) => textRows(store, file, shape, limit),
      };
    }
    case undefined:
      return undefined;
  }
}

/** Readers skip names that begin with `_` or `.`, and the markers that stand for folders. */
async function dataFiles(store: Store, { values, location }: TableContents['partitions'][number]): Promise<DataFile[]> {
  const folder = asFolder(location);
  return (await store.list(folder))
    .filter((file) => file.size > 0 && !/(?:^|\/)[._]|(?:\/|_\$folder\$)$/.test(file.location.slice(folder.length)))
    .map((file) => ({ ...file, values }));
}

/** A column that an older file lacks is null, and the partition's values are added. */
function asReadersSee(row: Row, { columns, partitionKeys }: LiveTable, values: string[]): Row {
  const keys = partitionKeys.map(({ name, type }, index) => {
    const value = values[index] ?? NULL_PARTITION;
    return [name, value === NULL_PARTITION ? null : parseValue(value, type)] as const;
  });
  const data = columns.map(({ name }) => [name, Object.hasOwn(row, name) ? (row[name] ?? null) : null] as const);
  return Object.fromEntries([...data, ...keys]);
}
