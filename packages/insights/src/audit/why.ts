import { outputOf, type TableName } from '@runyard/catalog';
import { type Instant, parseTime, UserError } from '@runyard/core';
import {
  hasMovedOn,
  ownerOf,
  type Slice,
  sliceAt,
  sliceNamed,
  TABLE_KINDS,
  type TableRecord,
  type VisibleData,
  visibleData,
} from '@runyard/reconciler';
import pMap from 'p-map';
import { type LedgerSnapshot, READS_AT_ONCE } from '../ledger-snapshot.ts';
import { noSuchTable, tableNamesFor } from '../subjects/table.ts';
import { compareValues, noSuchPartition, partitionFilter } from '../tables/partition-filter.ts';
import type { GitFacts } from './git-facts.ts';
import { type Provenance, traceLineage } from './lineage.ts';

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

export interface WhyOptions {
  partition?: Record<string, string>;
  /** A time, or a date for the end of that day, in the zone of the table's job. */
  at?: string;
  limit: number;
  git?: GitFacts;
}

export async function whyTable(snapshot: LedgerSnapshot, name: string, options: WhyOptions): Promise<Why> {
  try {
    return await askLedger(snapshot, name, options);
  } catch (error) {
    // What the ledger lacks may have been published all the same.
    const table = error instanceof UserError ? outputOf(snapshot.catalog, name)?.output.table : undefined;
    const isUnknown = table !== undefined && (await isBehind(snapshot, table).catch(() => false));
    throw isUnknown ? new UserError(behind(table)) : error;
  }
}

async function askLedger(snapshot: LedgerSnapshot, name: string, options: WhyOptions): Promise<Why> {
  const { catalog, ledger } = snapshot;
  const { partition = {}, limit, git } = options;
  const record = tableRecord(snapshot, name);
  const table = record.name;
  const keys = (record.schema ?? record.pending?.schema)?.shape.partitionKeys ?? [];
  const matches = partitionFilter(table, keys, partition);
  const timezone = outputOf(catalog, table)?.job.timezone ?? 'UTC';
  const at = options.at === undefined ? undefined : parseTime(options.at, timezone).through;

  const stored = await ledger.slices(record);
  const everything = async (): Promise<Slice[]> =>
    (await stored.whole()).sort((a, b) => compareValues(b.fixed, a.fixed));
  const named = sliceNamed(record, partition);
  const slices =
    named === undefined ? (await everything()).filter(({ fixed }) => matches(fixed)) : await stored.whole(named);
  const states = at
    ? await pMap(slices, (slice) => sliceAt(ledger, slice, at), { concurrency: READS_AT_ONCE })
    : slices;
  // An empty publication explains a slice, and not one partition below it.
  const conditions = Object.keys(partition).length;
  const visible = states
    .flatMap((slice) => (slice && (slice.pointers.length > 0 || conditions <= slice.fixed.length) ? slice : []))
    .flatMap((slice) => visibleData(slice, matches));
  const { recovered } = record;
  const gap =
    at && recovered && at < recovered.at
      ? `The ledger was recovered at ${recovered.at}, and may have missed publications before that.`
      : undefined;
  if (visible.length === 0) {
    const asked = `${table}${describe(partition)}`;
    if (at && gap)
      throw new UserError(`The ledger does not know what readers saw of ${asked} at ${at}.`, { hint: gap });
    if (at) throw new UserError(`Readers saw nothing of ${asked} at ${at}: it was not published.`);
    const [gone] = slices.flatMap((slice) =>
      slice.gone.filter(({ values, gone }) => matches(values) && gone?.why !== 'replaced'),
    );
    if (gone?.gone) {
      const fate = gone.gone.why === 'expired' ? 'expired' : 'was dropped';
      throw new UserError(`${asked} ${fate} at ${gone.gone.at}.`, {
        hint: '`--at` tells what readers saw before.',
      });
    }
    const all = await everything();
    if (all.length === 0) throw noSuchTable(catalog, table);
    throw noSuchPartition(table, keys, partition, all[0]?.pointers.at(-1)?.values);
  }
  const data = visible.slice(0, limit);
  const { lineage, notes } = await traceLineage(
    snapshot,
    data.map((each) => ({ table, ...each })),
    git,
  );
  if (gap) notes.push(gap);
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

/** The ledger says what the table should point at. An audit has to say so if readers are shown something else. */
async function driftNotes(
  snapshot: LedgerSnapshot,
  { name, kind }: TableRecord,
  data: VisibleData[],
): Promise<string[]> {
  if (await TABLE_KINDS[kind].shows(snapshot.ports.tables, name, data)) return [];
  if (await isBehind(snapshot, name)) return [behind(name)];
  return [`${name} does not point where the ledger says. \`runyard reconcile\` repairs that.`];
}

async function isBehind({ catalog, open, ports, ledger }: LedgerSnapshot, table: TableName): Promise<boolean> {
  if (open.unreadable.has(ledger.layout.record('tables', table))) return false;
  const live = await ports.tables.getTable(table);
  return live !== undefined && hasMovedOn(live, open.tables.get(table), ownerOf(catalog, open.deployment));
}

function behind(table: TableName): string {
  return `${table} has moved on, and the ledger does not know of it. \`runyard recover\` brings the ledger up to it.`;
}

function describe(partition: Record<string, string>): string {
  return Object.entries(partition)
    .map(([key, value]) => ` ${key}=${value}`)
    .join('');
}
