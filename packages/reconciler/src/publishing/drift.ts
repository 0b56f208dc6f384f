// The ledger says where each table should point. This finds and mends what someone else has moved.
import { UnreadableDocument } from '../ledger/codec.ts';
import type { TableRecord, TableSchema } from '../ledger/documents/index.ts';
import { ownerOf, ownershipOf } from '../passes/ownership.ts';
import type { Selection } from '../passes/selection.ts';
import type { Session } from '../passes/session.ts';
import type { TableStep } from '../passes/steps.ts';
import { inTurns } from '../passes/turns.ts';
import type { Partition, TableDefinition } from '../ports/index.ts';
import { trespass } from './claim.ts';
import { finishMove } from './moves.ts';
import { partitionsOf, planPartitions, touchedBy, writePartitions, type PartitionPlan } from './partition-writer.ts';
import { keyOf } from './slices.ts';
import { definitionOf, differenceOf, writeTable } from './table-writer.ts';

/** The calls that one pass spends on drift, less one for each application. A large catalog's tables take turns. */
const CALLS_PER_PASS = 36;
const CALLS_AT_LEAST = 12;

interface Drift {
  definition: TableDefinition;
  partitions: PartitionPlan;
  steps: TableStep[];
  calls: number;
}

/** Finishes the moves that a dead process left. */
export async function finishMoves(session: Session): Promise<void> {
  const announced = [...session.ledger.records.tables.values()].filter(({ pending }) => pending);
  await session.each(announced, subjectOf, ({ name }) => finishMove(session, name));
}

export async function previewRepairs(session: Session, selection: Selection): Promise<TableStep[]> {
  const steps: TableStep[] = [];
  await session.each(publishedTables(session, selection), subjectOf, async (table) => {
    steps.push(...(await findDrift(session, table, Infinity)).steps);
  });
  return steps.sort((a, b) => a.table.localeCompare(b.table));
}

export async function repairAllTables(session: Session, selection: Selection): Promise<void> {
  await session.each(publishedTables(session, selection), subjectOf, (table) => repair(session, table, Infinity));
}

/** Checks as many tables as the pass can afford, from the one at `turn` on, and gives the next turn. */
export async function repairTablesInTurn(session: Session, selection: Selection, turn: number): Promise<number> {
  let budget = Math.max(CALLS_AT_LEAST, CALLS_PER_PASS - session.catalog.applications.size);
  let checked = 0;
  for (const table of inTurns(publishedTables(session, selection), turn)) {
    if (budget < CALLS_AT_LEAST / 2) break;
    budget -= (await session.isolated(subjectOf(table), () => repair(session, table, budget - 4))) ?? 1;
    checked += 1;
  }
  return turn + checked;
}

async function repair(session: Session, table: PublishedTable, mostFetches: number): Promise<number> {
  const { definition, partitions, steps, calls } = await findDrift(session, table, mostFetches);
  for (const step of steps) {
    if (step.kind === 'repair-table') await writeTable(session, definition, { adopt: false, force: false });
    else await writePartitions(session, definition, partitions);
    session.did(step);
  }
  await session.ledger.saveCache(table.name);
  return calls;
}

async function findDrift(session: Session, record: PublishedTable, mostFetches: number): Promise<Drift> {
  const { tables } = session.ports;
  const { name: table, schema } = record;
  const live = await tables.getTable(table);
  const error = trespass(session, live, false);
  if (error) throw error;
  // A table that has to be made anew gets all of its partitions back at once.
  const { slices, calls } = await session.ledger.someSlices(table, live ? mostFetches : Infinity);
  const isPartitioned = schema.shape.partitionKeys.length > 0;
  if (!isPartitioned && !slices[0]) throw new UnreadableDocument(session.ledger.layout.slice(table, ''), 'is missing');
  const definition = definitionOf(session, record, schema, slices[0]);
  const listed = live && isPartitioned ? await tables.listPartitions(table) : [];

  const owner = ownerOf(session);
  const fixedCounts = [...new Set(slices.map(({ fixed }) => fixed.length))];
  const known = new Set(slices.map(({ fixed }) => keyOf({ values: fixed })));
  const isStray = ({ values, parameters }: Partition): boolean =>
    !record.inherited &&
    ownershipOf(parameters, owner) === 'ours' &&
    fixedCounts.some((count) => known.has(keyOf({ values: values.slice(0, count) })));
  const wanted = isPartitioned ? slices.flatMap((slice) => partitionsOf(session, slice, slice.pointers)) : [];
  const partitions = planPartitions(wanted, listed, isStray);

  const steps: TableStep[] = [];
  const difference = differenceOf(definition, live);
  if (difference !== undefined) steps.push({ kind: 'repair-table', table, reason: difference });
  if (touchedBy(partitions).length > 0) {
    steps.push({
      kind: 'repair-partitions',
      table,
      partitions: touchedBy(partitions),
      reason: 'someone else moved or dropped them',
    });
  }
  return { definition, partitions, steps, calls: calls + 2 + Math.floor(listed.length / 1000) };
}

export type PublishedTable = TableRecord & { schema: TableSchema };

/** A table whose job has left the catalog is no longer looked after: its owner may well want to drop it. */
function publishedTables({ catalog, ledger }: Session, selection: Selection): PublishedTable[] {
  return [...catalog.jobs.values()]
    .flatMap(({ name, outputs }) => (selection.has(name) ? outputs : []))
    .flatMap(({ table }) => {
      const record = ledger.records.tables.get(table);
      return record?.schema && !record.pending ? [{ ...record, schema: record.schema }] : [];
    });
}

function subjectOf({ name }: TableRecord): string {
  return `table ${name}`;
}
