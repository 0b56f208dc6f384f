// The ledger says where a table should point. This finds what the table catalog lacks, and writes it.
import type { TableName } from '@runyard/catalog';
import { UnreadableDocument } from '../../ledger/codec.ts';
import type { Move, PublishedTable, TableRecord } from '../../ledger/documents/index.ts';
import { ownershipOf } from '../../ownership.ts';
import { inParallel } from '../../parallel.ts';
import type { LiveTable, Partition, Ports, ReadOnlyTables, TableDefinition } from '../../ports/index.ts';
import type { Drift, DriftSearch, Shown, SliceState, TableSources } from '../kind.ts';
import { keyOf, versionOf } from '../slices.ts';
import { refusalOf } from './claim.ts';
import {
  type PartitionPlan,
  partitionsOf,
  planPartitions,
  readPartitions,
  touchedBy,
  writePartitions,
} from './partition-writer.ts';
import { sameColumns } from './schema.ts';
import { definitionOf, differenceOf, type TableWrite, writeTable } from './table-writer.ts';

export interface FilesWrite {
  definition: TableDefinition;
  table?: TableWrite;
  partitions?: PartitionPlan;
}

export async function findMove(sources: TableSources, record: TableRecord, after: SliceState): Promise<FilesWrite> {
  const { tables, claim } = sources;
  const { slice, schema } = after;
  const live = await ownTable(sources, record.name);
  const definition = definitionOf(claim.owner, record, schema, slice);
  const table = { live, claim, force: schema.description !== record.schema?.description };
  if (definition.partitionKeys.length === 0) return { definition, table };

  const move = slice.lastMove;
  const replacesAll = move.kind === 'publish' && versionOf(slice, move.attemptId).replace === 'all';
  const hasFolders = definition.partitionKeys.length > slice.fixed.length;
  const isInSlice = ({ values }: Partition): boolean => slice.fixed.every((value, at) => values[at] === value);
  const touched = touchedIn([move]);
  const read = async ({ name, partitionKeys }: LiveTable): Promise<Partition[]> => {
    // Only a table that we took over can have partitions under these keys that the slice does not know of.
    if (replacesAll && hasFolders && record.inherited) return (await tables.listPartitions(name)).filter(isInSlice);
    if (sameColumns(partitionKeys, definition.partitionKeys))
      return readPartitions(tables, name, [...touched.values()]);
    // Someone has changed its keys. Until they are put back, it may refuse to be asked by our values.
    return (await tables.listPartitions(name)).filter((partition) => touched.has(keyOf(partition)));
  };
  const wanted = partitionsOf(claim.owner, slice, move.pointed);
  return { definition, table, partitions: planPartitions(wanted, live ? await read(live) : [], () => true) };
}

export async function findDrift(
  sources: TableSources,
  record: PublishedTable,
  { mostFetches, justMade }: DriftSearch,
): Promise<Drift<FilesWrite>> {
  const { ledger, tables, claim } = sources;
  const { name: table, schema } = record;
  const live = await ownTable(sources, table);
  // A table that has to be made anew gets all of its partitions back at once.
  const { slices, calls } = await ledger.someSlices(table, live ? mostFetches : Infinity);
  const isPartitioned = schema.shape.partitionKeys.length > 0;
  if (!isPartitioned && !slices[0]) throw new UnreadableDocument(ledger.layout.slice(table, ''), 'is missing');
  const definition = definitionOf(claim.owner, record, schema, slices[0]);
  const listed = live && isPartitioned ? await tables.listPartitions(table) : [];

  const fixedCounts = [...new Set(slices.map(({ fixed }) => fixed.length))];
  const known = new Set(slices.map(({ fixed }) => keyOf({ values: fixed })));
  const isStray = ({ values, parameters }: Partition): boolean =>
    !record.inherited &&
    ownershipOf(parameters, claim.owner) === 'ours' &&
    fixedCounts.some((count) => known.has(keyOf({ values: values.slice(0, count) })));
  const wanted = isPartitioned ? slices.flatMap((slice) => partitionsOf(claim.owner, slice, slice.pointers)) : [];
  const fresh = touchedIn(justMade);
  const isOlder = (partition: Partition): boolean => fresh.size === 0 || !fresh.has(keyOf(partition));
  const partitions = planPartitions(wanted.filter(isOlder), listed.filter(isOlder), isStray);

  const repairs: Drift<FilesWrite>['repairs'] = [];
  const difference = justMade.length > 0 ? undefined : differenceOf(definition, live);
  if (difference !== undefined) {
    const write = { definition, table: { live, claim, force: false } };
    repairs.push({ step: { kind: 'repair-table', table, reason: difference }, write });
  }
  if (touchedBy(partitions).length > 0) {
    const reason = 'someone else moved or dropped them';
    const write = { definition, partitions };
    repairs.push({ step: { kind: 'repair-partitions', table, partitions: touchedBy(partitions), reason }, write });
  }
  return { repairs, calls: calls + 2 + Math.floor(listed.length / 1000) };
}

export async function write(ports: Pick<Ports, 'tables' | 'clock'>, planned: FilesWrite): Promise<void> {
  const { definition, table, partitions } = planned;
  if (table) await writeTable(ports.tables, definition, table);
  if (partitions) await writePartitions(ports, definition, partitions);
}

export async function shows(tables: ReadOnlyTables, table: TableName, data: readonly Shown[]): Promise<boolean> {
  const live = await tables.getTable(table);
  const agreements = await inParallel(data, async ({ attemptId, partitions }) => {
    if (!live?.partitionKeys.length) return live?.location.includes(attemptId);
    const sample = partitions.slice(0, 100);
    const found = await readPartitions(tables, table, sample);
    return found.filter(({ location }) => location.includes(attemptId)).length === sample.length;
  });
  return agreements.every(Boolean);
}

async function ownTable({ tables, claim }: TableSources, name: TableName): Promise<LiveTable | undefined> {
  const live = await tables.getTable(name);
  const refusal = refusalOf(live, claim);
  if (refusal) throw refusal;
  return live;
}

/** The values of each partition that these moves have touched, by key. */
function touchedIn(moves: readonly Move[]): Map<string, string[]> {
  const pointers = moves.flatMap(({ pointed, displaced }) => [...pointed, ...displaced]);
  return new Map(pointers.map((pointer) => [keyOf(pointer), pointer.values]));
}
