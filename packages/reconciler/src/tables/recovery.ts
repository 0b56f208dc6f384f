// Brings a table's slices to what its marks say (P9).
import { isDeepStrictEqual } from 'node:util';
import { type Column, groupBy } from '@runyard/core';
import { timeOfId } from '../ids.ts';
import type { Drops, Move, Placed, PublishedTable, Slice, TableRecord, Version } from '../ledger/documents/index.ts';
import { partitionPath } from './hive-path.ts';
import type { Marked, MoveStamp } from './kind.ts';
import { afterMove, factsOf, newestAfter, withChange } from './moves.ts';
import { keyOf } from './slices.ts';

/** What the marks cannot say of a version, taken from the catalog. */
export type Writer = Pick<Version, 'kind' | 'jobId' | 'output' | 'replace' | 'retain'>;

export interface Recovery {
  record: PublishedTable;
  changes: { before?: Slice; after: Slice; move: Move }[];
  /** How many partitions that the ledger knew readers no longer have. */
  gone: number;
  /** The slices whose last publication was cut short. */
  unfinished: string[];
}

/** What the table's marks say of its moves, if they are ahead of its record. */
export interface Lead {
  sequence: number;
  moveId?: string;
  drops?: Drops;
}

/** Whether a partition's marks tell of a move that the slices do not have. */
export function missedBy(
  record: TableRecord,
  slices: readonly Slice[],
  lead: Lead | undefined,
): (pointer: Placed) => boolean {
  const known = new Set(slices.flatMap(({ versions }) => versions.map(({ attemptId }) => attemptId)));
  const holders = new Map(
    slices.flatMap(({ pointers, gone }) => [...pointers, ...gone].map((each) => [keyOf(each), each])),
  );
  const newest = new Map(slices.map((slice) => [keyOf({ values: slice.fixed }), slice]));
  return (pointer) => {
    const { attemptId, sequence, values } = pointer;
    // Two ledgers can each have made the table's last move.
    if (sequence > 0)
      return (
        sequence > (lead ? Math.min(record.sequence, lead.sequence - 1) : record.sequence + Number(!!record.pending))
      );
    // An earlier Runyard numbered no moves, but its attempts' ids sort by time.
    const holder = holders.get(keyOf(pointer));
    if (known.has(attemptId) || holder)
      return !known.has(attemptId) && holder?.sequence === 0 && attemptId > holder.attemptId;
    const slice = newest.get(keyOf({ values: values.slice(0, record.fixedKeys) }));
    return !slice || slice.versions.at(-1)?.replace === 'written' || attemptId > slice.newest.attemptId;
  };
}

export function planRecovery(
  before: { record: TableRecord; slices: readonly Slice[] },
  marked: Marked & {
    lead: Lead | undefined;
    isInherited: boolean;
    description?: string;
    commit?: string;
    retired?: Column[];
  },
  writer: Writer,
  stamp: Pick<Move, 'id' | 'at'>,
): Recovery {
  const { shape, fixedKeys, missed, present, lead, isInherited: inherited } = marked;
  const keys = shape.partitionKeys.slice(0, fixedKeys).map(({ name }) => name);
  const found = groupBy(missed, ({ values }) => partitionPath(keys, values));
  const slices = new Map(before.slices.map((slice) => [slice.name, slice]));
  const sequence = missed.reduce(
    (most, each) => Math.max(most, each.sequence),
    lead?.sequence ?? before.record.sequence,
  );

  let { record } = before;
  const result: Omit<Recovery, 'record'> = { changes: [], gone: 0, unfinished: [] };
  for (const name of new Set([...slices.keys(), ...found.keys()])) {
    const [slice, pointers = []] = [slices.get(name), found.get(name)];
    // Without a sign of later moves, a partition that is missing was taken by someone else, and is repaired.
    const mayHaveGone = lead !== undefined || pointers.length > 0;
    const taken = new Set(pointers.map(keyOf));
    const displaced = (slice?.pointers ?? []).filter(
      (each) => taken.has(keyOf(each)) || (mayHaveGone && !present.has(keyOf(each))),
    );
    if (pointers.length + displaced.length === 0) continue;
    const names = { table: record.name, slice: name, fixedKeys };
    const change = recoverSlice(slice, names, { displaced, pointed: pointers }, writer, { ...stamp, sequence });
    result.changes.push(change);
    result.gone += displaced.filter((each) => !taken.has(keyOf(each))).length;
    record = withChange(record, slice, change.after, change.move);
    if (isCutShort(change.after, sequence)) result.unfinished.push(name);
  }

  const latest = missed.reduce<Placed | undefined>((a, b) => (a && a.attemptId > b.attemptId ? a : b), undefined);
  const old = record.schema;
  const isKept = ({ name }: Column): boolean => shape.columns.some((column) => column.name === name);
  const former = [...(old?.retiredColumns ?? []), ...(old?.shape.columns ?? []), ...(marked.retired ?? [])];
  const distinct = new Map(former.map((column) => [`${column.name} ${column.type}`, column]));
  const schema = {
    shape,
    retiredColumns: [...distinct.values()].filter((column) => !isKept(column)),
    description: marked.description,
    attemptId: latest?.attemptId ?? old?.attemptId ?? '',
    commit: latest?.source.commit ?? old?.commit ?? marked.commit ?? '',
  };
  const { drops = record.drops } = lead ?? {};
  const hasMissedDrops = !isDeepStrictEqual(drops, record.drops);
  const recovered = { at: stamp.at, missed: hasMissedDrops ? drops : record.recovered?.missed, isJobBehind: true };
  // Where only partitions were ahead, the table's marks are raised by the next repair.
  const known = lead ?? record;
  const moveId = sequence > known.sequence ? stamp.id : known.moveId;
  return {
    ...result,
    record: { ...record, sequence, moveId, drops, schema, fixedKeys, inherited, recovered, pending: undefined },
  };
}

function recoverSlice(
  before: Slice | undefined,
  { table, slice: name, fixedKeys }: Pick<Move, 'table' | 'slice'> & { fixedKeys: number },
  { displaced, pointed }: { displaced: Placed[]; pointed: Placed[] },
  writer: Writer,
  stamp: MoveStamp,
): Recovery['changes'][number] {
  const known = new Set(before?.versions.map(({ attemptId }) => attemptId));
  const fresh = [...groupBy(pointed, ({ attemptId }) => attemptId)].flatMap(([attemptId, own]): Version[] => {
    if (known.has(attemptId) || !own[0]) return [];
    const rows = own.reduce((sum, pointer) => sum + pointer.rows, 0);
    const publishedAt = timeOfId(attemptId) ?? stamp.at;
    return [
      {
        ...writer,
        ...own[0].source,
        attemptId,
        rows,
        held: 0,
        reads: [],
        publishedAt,
        moveId: stamp.id,
        recoveredBy: stamp.id,
      },
    ];
  });
  // A version that `gc` had begun on is evidently in use again.
  const versions = [...(before?.versions ?? []), ...fresh].map((each) =>
    each.collecting && pointed.some(({ attemptId }) => attemptId === each.attemptId)
      ? { ...each, collecting: undefined }
      : each,
  );
  const { attemptId, source, values } = (pointed.length > 0 ? pointed : displaced).reduce((a, b) =>
    a.source.runTime + a.attemptId > b.source.runTime + b.attemptId ? a : b,
  );
  const { runTime, cadence } = source;
  const move: Move = {
    ...stamp,
    kind: 'recover',
    table,
    slice: name,
    attemptId,
    jobId: writer.jobId,
    runTime,
    displaced,
    pointed,
  };
  const fixed = values.slice(0, fixedKeys);
  const empty = { table, name, fixed, partitions: 0, rows: 0, pointers: [], gone: [], lastMove: factsOf(move) };
  const base: Slice = { ...empty, newest: { runTime, attemptId }, ...before, versions };
  const newest = pointed.length > 0 ? { ...newestAfter(base, move), cadence } : base.newest;
  const after = afterMove(base, { move, fixed, newest }, stamp.at);
  // Each keeps the number that its marks have.
  const marked = new Map(pointed.map((pointer) => [keyOf(pointer), pointer]));
  return { before, move, after: { ...after, pointers: after.pointers.map((each) => marked.get(keyOf(each)) ?? each) } };
}

/** Whether the table's last move was a publication in this slice that readers got only in part. */
export function isCutShort({ pointers, versions, partitions }: Slice, sequence: number): boolean {
  const last = pointers.find((pointer) => sequence > 0 && pointer.sequence === sequence);
  const version = versions.find(({ attemptId }) => attemptId === last?.attemptId);
  if (!last || !version || last.attemptId <= (last.barredThrough ?? '')) return false;
  return version.held < (version.partitions ?? 0) || (version.replace === 'all' && version.held < partitions);
}
