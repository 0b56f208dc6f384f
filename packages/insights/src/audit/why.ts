import { outputOf, type TableName } from '@runyard/catalog';
import { type Instant, parseTime, UserError } from '@runyard/core';
import type { Pointer, TableRecord } from '@runyard/reconciler';
import pMap from 'p-map';
import { READS_AT_ONCE, type LedgerSnapshot } from '../ledger-snapshot.ts';
import { noSuchTable, tableNamesFor } from '../subjects/table.ts';
import { compareValues, noSuchPartition, partitionFilter } from '../tables/partition-filter.ts';
import type { GitFacts } from './git-facts.ts';
import { traceLineage, type Provenance } from './lineage.ts';
import { currentState, stateAt, type SliceState } from './pointers.ts';

/** Where a table's data came from. */
export interface Why {
  table: TableName;
  /** Left out for what readers see now. */
  at?: Instant;
  /** One for each attempt that the chosen partitions point at, the last partitions first. */
  data: VisibleData[];
  /** How many more there are than `data` holds. */
  omitted: number;
  /** How each of them was made, and then each attempt upstream of them. */
  lineage: Provenance[];
  notes: string[];
}

export interface VisibleData {
  slice: string;
  attemptId: string;
  partitions: string[][];
  rows: number;
  /** Set if it is a rollback that made readers see it. */
  rollback?: { at: Instant; requestedBy?: string };
}

export interface WhyOptions {
  partition?: Record<string, string>;
  /** A time, or a date for the end of that day, in the zone of the table's job. */
  at?: string;
  limit: number;
  git?: GitFacts;
}

export async function whyTable(snapshot: LedgerSnapshot, name: string, options: WhyOptions): Promise<Why> {
  const { catalog, ledger } = snapshot;
  const { partition = {}, limit, git } = options;
  const record = tableRecord(snapshot, name);
  const table = record.name;
  const keys = (record.schema ?? record.pending?.schema)?.shape.partitionKeys ?? [];
  const matches = partitionFilter(table, keys, partition);
  const timezone = outputOf(catalog, table)?.job.timezone ?? 'UTC';
  const at = options.at === undefined ? undefined : parseTime(options.at, timezone).through;

  const all = (await ledger.slices(table)).sort((a, b) => compareValues(b.fixed, a.fixed));
  const slices = all.filter(({ fixed }) => matches(fixed));
  const states = at
    ? await pMap(slices, (slice) => stateAt(snapshot, slice, at), { concurrency: READS_AT_ONCE })
    : slices.map(currentState);
  const visible = states.flatMap((state) => (state ? visibleIn(state, matches, Object.keys(partition).length) : []));
  if (visible.length === 0) {
    if (at)
      throw new UserError(`Readers saw nothing of ${table}${describe(partition)} at ${at}: it was not published.`);
    if (all.length === 0) throw noSuchTable(catalog, table);
    throw noSuchPartition(table, keys, partition, all[0]?.pointers.at(-1)?.values);
  }
  const data = visible.slice(0, limit);
  const { lineage, notes } = await traceLineage(
    snapshot,
    data.map((each) => ({ table, ...each })),
    git,
  );
  if (!at) notes.push(...(await driftNotes(snapshot, record, data)));
  return { table, at, data, omitted: visible.length - data.length, lineage, notes };
}

function tableRecord({ catalog, ledger, open }: LedgerSnapshot, name: string): TableRecord {
  for (const candidate of tableNamesFor(catalog, name)) {
    const damage = open.unreadable.get(ledger.layout.record('tables', candidate));
    if (damage) throw damage;
    const record = open.tables.get(candidate);
    if (record) return record;
  }
  throw noSuchTable(catalog, name, open.tables.keys());
}

function visibleIn(
  { slice, pointers, lastMove }: SliceState,
  matches: (values: string[]) => boolean,
  conditions: number,
): VisibleData[] {
  const byAttempt = new Map<string, Pointer[]>();
  for (const pointer of pointers.filter(({ values }) => matches(values))) {
    const group = byAttempt.get(pointer.attemptId) ?? [];
    byAttempt.set(pointer.attemptId, group);
    group.push(pointer);
  }
  // An empty publication has no pointer, and is the reason why readers see nothing.
  if (pointers.length === 0 && conditions <= slice.fixed.length) byAttempt.set(lastMove.attemptId, []);
  return [...byAttempt]
    .sort(([a], [b]) => (a < b ? 1 : -1))
    .map(([attemptId, group]) => {
      const wasRolledBack =
        lastMove.kind === 'rollback' && lastMove.pointed.some((each) => each.attemptId === attemptId);
      return {
        slice: slice.name,
        attemptId,
        partitions: group.map(({ values }) => values).filter((values) => values.length > 0),
        rows: group.reduce((sum, { rows }) => sum + rows, 0),
        rollback: wasRolledBack ? { at: lastMove.at, requestedBy: lastMove.requestedBy } : undefined,
      };
    });
}

/** The ledger says what the table should point at. An audit has to say so if readers are shown something else. */
async function driftNotes({ ports }: LedgerSnapshot, { name }: TableRecord, data: VisibleData[]): Promise<string[]> {
  const live = await ports.tables.getTable(name);
  const agreements = await pMap(data, async ({ attemptId, partitions }) => {
    if (!live?.partitionKeys.length) return live?.location.includes(attemptId);
    const sample = partitions.slice(0, 100);
    const found = sample.length > 0 ? await ports.tables.getPartitions(name, sample) : [];
    return found.filter(({ location }) => location.includes(attemptId)).length === sample.length;
  });
  return agreements.every(Boolean)
    ? []
    : [`${name} does not point where the ledger says. \`runyard reconcile\` repairs that.`];
}

function describe(partition: Record<string, string>): string {
  return Object.entries(partition)
    .map(([key, value]) => ` ${key}=${value}`)
    .join('');
}
