// From what the user typed to the slices, and the partitions in them, that a rollback or a drop is about.
import { outputOf, type TableName } from '@runyard/catalog';
import { suggest, UserError } from '@runyard/core';
import { latestOf } from '../../ids.ts';
import type { PublishedTable, Slice, TableRecord } from '../../ledger/documents/index.ts';
import type { LedgerReader } from '../../ledger/reader.ts';
import { inParallel } from '../../parallel.ts';
import type { View } from '../../pass/stage.ts';
import type { Rollback } from '../../tables/kind.ts';
import { sliceNamed } from '../../tables/slices.ts';

export interface Scope {
  within: Rollback['within'];
  /** Whether any partition key was given. */
  isNarrowed: boolean;
  /** The name of its slice, if all the keys that the run fixes were given. */
  slice?: string;
}

export function publishedTable({ catalog, ledger }: View, name: TableName): PublishedTable {
  const record = ledger.table(name);
  if (record?.schema) return { ...record, schema: record.schema };
  const near = outputOf(catalog, name) ? undefined : suggest(name, [...ledger.records.tables.keys()]);
  throw new UserError(`Nothing has been published to ${name}.`, { hint: near && `Did you mean ${near}?` });
}

export function scopeOf(record: PublishedTable, partition: Record<string, string>): Scope {
  const { name, schema } = record;
  const keys = schema.shape.partitionKeys.map((key) => key.name);
  const given = new Map(Object.entries(partition).map(([key, value]) => [key.toLowerCase(), value]));
  const unknown = [...given.keys()].find((key) => !keys.includes(key));
  const wanted = keys.map((key) => given.get(key));
  const within: Rollback['within'] = (values) =>
    values.every((value, at) => wanted[at] === undefined || wanted[at] === value);
  if (unknown === undefined) return { within, isNarrowed: given.size > 0, slice: sliceNamed(record, partition) };
  throw new UserError(`${name} has no partition key "${unknown}".`, {
    hint: keys.length === 0 ? 'It is not partitioned.' : `Its keys are ${keys.join(', ')}.`,
  });
}

/** One slice, or all those that one `drop` has taken from. */
export async function chooseSlices(
  history: Pick<LedgerReader, 'move'>,
  { name }: TableRecord,
  slices: readonly Slice[],
  { within, isNarrowed }: Scope,
  to: string | undefined,
): Promise<Slice[]> {
  const matching = slices.filter(({ fixed }) => within(fixed));
  if (to !== undefined) {
    const slice = matching.find(({ versions }) => versions.some(({ attemptId }) => attemptId === to));
    if (slice) return [slice];
    throw new UserError(`${name} has no data of the attempt ${to} there.`, {
      hint: 'It has to be an attempt that was published, and that `gc` has not deleted. `runyard history` lists them.',
    });
  }
  // By publication or drop and not by move, so that a second rollback stays with the same partition.
  const changed = ({ versions, lastMove }: Slice): string =>
    lastMove.kind === 'drop' ? lastMove.id : (versions.at(-1)?.moveId ?? '');
  const latest = matching.toSorted((a, b) => changed(a).localeCompare(changed(b))).at(-1);
  if (!latest) throw new UserError(`Nothing has been published to that partition of ${name}.`);
  if (matching.length > 1 && isNarrowed) {
    const dropped = await lastDroppedFrom(history, matching, within);
    if (dropped.length > 0) return dropped;
    throw new UserError(`That covers ${matching.length} publications of ${name}, and a rollback undoes one.`, {
      hint: `Give every key that the run fixes, as in ${matching.at(-1)?.name ?? ''}.`,
    });
  }
  const { kind, at } = latest.lastMove;
  return kind === 'drop' ? matching.filter(({ lastMove }) => lastMove.kind === kind && lastMove.at === at) : [latest];
}

/** The slices in which the latest `drop` of these partitions is still the last thing that happened to them. */
async function lastDroppedFrom(
  history: Pick<LedgerReader, 'move'>,
  slices: readonly Slice[],
  within: Scope['within'],
): Promise<Slice[]> {
  const found = await inParallel(slices, async (slice) => {
    const { table, name, gone, pointers, versions, lastMove } = slice;
    const id = latestOf(
      gone.map((each) => (within(each.values) && each.gone?.why === 'dropped' ? each.gone.moveId : '')),
    );
    const seen = new Set(pointers.filter(({ values }) => within(values)).map(({ attemptId }) => attemptId));
    if (!id || versions.some(({ attemptId, moveId }) => seen.has(attemptId) && moveId >= id)) return [];
    const { at } = id === lastMove.id ? lastMove : await history.move({ table, slice: name, id });
    return [{ slice, at }];
  });
  const latest = latestOf(found.flat().map(({ at }) => at));
  return found.flat().flatMap(({ slice, at }) => (at === latest ? slice : []));
}
