// The ledger says where a table should point. This finds what the table catalog lacks, and writes it.
import type { TableName } from '@runyard/catalog';
import type { TableStep } from '../../events/steps.ts';
import { UnreadableDocument } from '../../ledger/codec.ts';
import type { Move, Placed, PublishedTable, TableRecord } from '../../ledger/documents/index.ts';
import { ownershipOf } from '../../ownership.ts';
import { inParallel } from '../../parallel.ts';
import type { LiveTable, Partition, Ports, ReadOnlyTables, TableDefinition } from '../../ports/index.ts';
import type { Claim } from '../claim.ts';
import type { Drift, DriftSearch, MoveSight, Shown, TableSources } from '../kind.ts';
import { pointerIn, sequenceIn } from '../marks.ts';
import { keyOf, versionOf } from '../slices.ts';
import { refusalOf } from './claim.ts';
import { lost } from './folders.ts';
import {
  partitionOf,
  type PartitionPlan,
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

export async function findMove(
  sources: TableSources,
  record: PublishedTable,
  { before, slice, move }: MoveSight,
): Promise<{ write: FilesWrite; repairs: TableStep[] }> {
  const { tables, claim } = sources;
  const live = requireOwn(await tables.getTable(record.name), claim);
  const definition = definitionOf(claim.owner, record, slice.pointers[0]);
  const table = { live, claim, record: before, force: record.schema.description !== before.schema?.description };
  if (definition.partitionKeys.length === 0) return { write: { definition, table }, repairs: [] };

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
  // A deleted table comes back whole: beside the marks of this move, a missing partition would pass for a dropped one.
  const isDeleted = !live && before.schema !== undefined;
  const others = isDeleted ? await pointersBeside(sources, { ...before, schema: record.schema }, touched) : [];
  const wanted = [...slice.pointers.filter((pointer) => touched.has(keyOf(pointer))), ...others].map((each) =>
    partitionOf(claim.owner, each),
  );
  return {
    write: { definition, table, partitions: planPartitions(wanted, live ? await read(live) : [], () => true) },
    repairs: isDeleted ? [{ kind: 'repair-table', table: record.name, reason: 'it is missing' }] : [],
  };
}

/** What readers are to have apart from these partitions, and whose files are still there. */
async function pointersBeside(
  { ledger, store }: TableSources,
  record: PublishedTable,
  touched: ReadonlyMap<string, unknown>,
): Promise<Placed[]> {
  const { pointers } = await (await ledger.slices(record)).turn(undefined);
  const others = pointers.filter((pointer) => !pointer.gone && !touched.has(keyOf(pointer)));
  const isLost = new Set((await lost(store, others, record.schema.shape)).map(keyOf));
  return others.filter((pointer) => !isLost.has(keyOf(pointer)));
}

export async function findDrift(
  sources: TableSources,
  record: PublishedTable,
  { live, from, justMade }: DriftSearch,
): Promise<Drift<FilesWrite>> {
  const { ledger, store, claim } = sources;
  const { name: table, schema } = record;
  requireOwn(live, claim);
  const slices = await ledger.slices(record);
  // A table that has to be made anew gets all of its partitions back at once.
  const { pointers, next, pages } = await slices.turn(live ? from : undefined);
  const isPartitioned = schema.shape.partitionKeys.length > 0;
  const whole = isPartitioned ? undefined : pointers[0];
  if (!isPartitioned && !whole) throw new UnreadableDocument(ledger.layout.slice(table, ''), 'is missing');

  const fresh = touchedIn(justMade);
  // In a plan the table is still missing, though the move will have brought all of it back.
  const isRemade = !live && justMade.length > 0;
  const older = isPartitioned && !isRemade ? pointers.filter((pointer) => !fresh.has(keyOf(pointer))) : [];
  // A listing also shows partitions that should not be there. Only it can be asked of a table whose keys have changed.
  const mustList = live && !sameColumns(live.partitionKeys, schema.shape.partitionKeys);
  const isListed = mustList || from === undefined || (from === '' && next === undefined && !record.inherited);
  const found = live && isPartitioned ? await livePartitions(sources, table, isListed ? undefined : older) : [];
  const plan = planPartitions(
    older.filter(({ gone }) => !gone).map((pointer) => partitionOf(claim.owner, pointer)),
    found.filter((partition) => !fresh.has(keyOf(partition))),
    strayAmong(older, record, claim, next === undefined && !from),
  );

  const definition = definitionOf(claim.owner, record, whole);
  const difference = justMade.length > 0 ? undefined : differenceOf(definition, live);
  const moving = new Set([...plan.create, ...plan.update].map(keyOf));
  const targets =
    whole && difference && live?.location !== definition.location
      ? [whole]
      : older.filter((each) => moving.has(keyOf(each)));
  const gone = await lost(store, targets, schema.shape);
  const isLost = new Set(gone.map(keyOf));
  const isThere = (partition: Partition): boolean => !isLost.has(keyOf(partition));
  const partitions = { ...plan, create: plan.create.filter(isThere), update: plan.update.filter(isThere) };

  const repairs: Drift<FilesWrite>['repairs'] = [];
  if (difference !== undefined && !(whole && gone.length > 0)) {
    const write = { definition, table: { live, claim, record, force: false } };
    repairs.push({ step: { kind: 'repair-table', table, reason: difference }, write });
  }
  if (touchedBy(partitions).length > 0) {
    const reason = 'someone else moved or dropped them';
    const write = { definition, partitions };
    repairs.push({ step: { kind: 'repair-partitions', table, partitions: touchedBy(partitions), reason }, write });
  }
  const isBehind = found.some(
    ({ parameters }) =>
      ownershipOf(parameters, claim.owner) === 'ours' &&
      sequenceIn(parameters) > record.sequence &&
      pointerIn(parameters),
  );
  return {
    repairs,
    isBehind,
    lost: gone,
    next,
    calls: pages + Number(isPartitioned) + Math.floor(found.length / 1001),
  };
}

function livePartitions({ tables }: TableSources, table: TableName, only?: readonly Placed[]): Promise<Partition[]> {
  return only
    ? readPartitions(
        tables,
        table,
        only.map(({ values }) => values),
      )
    : tables.listPartitions(table);
}

/** A partition of ours is out of place where a pointer is gone or, if `pointers` are all that there are, in their slices. */
function strayAmong(
  pointers: readonly Placed[],
  { inherited, fixedKeys = 0 }: TableRecord,
  { owner }: Claim,
  areAll: boolean,
): (partition: Partition) => boolean {
  const depth = areAll && !inherited ? fixedKeys : Infinity;
  const placeOf = ({ values }: Pick<Partition, 'values'>): string => keyOf({ values: values.slice(0, depth) });
  const known = new Set(pointers.map(placeOf));
  return (partition) => ownershipOf(partition.parameters, owner) === 'ours' && known.has(placeOf(partition));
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

function requireOwn(live: LiveTable | undefined, claim: Claim): LiveTable | undefined {
  const refusal = refusalOf(live, claim);
  if (refusal) throw refusal;
  return live;
}

/** The values of each partition that these moves have touched, by key. */
function touchedIn(moves: readonly Move[]): Map<string, string[]> {
  const pointers = moves.flatMap(({ pointed, displaced }) => [...pointed, ...displaced]);
  return new Map(pointers.map((pointer) => [keyOf(pointer), pointer.values]));
}
