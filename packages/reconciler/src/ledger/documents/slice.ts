// A slice is what one publication replaces: all of a table that lies under one set of fixed partition values.
import * as v from 'valibot';
import { Count, InstantValue, KindName, Period, Pin, Retention } from './values.ts';

/** What an attempt pinned of one table, in brief. */
export const Reading = v.object({
  table: v.string(),
  /** That of the first pin. */
  slice: v.string(),
  pins: Count,
  /** Of their run times. */
  ...Period.entries,
});
export type Reading = v.InferOutput<typeof Reading>;

/** What the marks of a partition say of the attempt that wrote it. */
const Source = v.object({
  location: v.string(),
  commit: v.string(),
  runTime: InstantValue,
  cadence: v.optional(v.string()),
  /** How many partitions it wrote. Format 1 did not say. */
  partitions: v.optional(Count),
});

/** The data of one published attempt. */
export const Version = v.object({
  kind: KindName,
  attemptId: v.string(),
  jobId: v.string(),
  output: v.string(),
  ...Source.entries,
  rows: Count,
  /** How many pointers are on it. */
  held: Count,
  reads: v.array(Reading),
  /** A copy of its attempt's, which saves a read. It is kept only while they are few and readers see the version. */
  pins: v.optional(v.array(Pin)),
  replace: v.picklist(['all', 'written']),
  retain: Retention,
  publishedAt: InstantValue,
  /** The move that published it, which knows what it displaced. */
  moveId: v.string(),
  /** Set if it is known only from its marks: the id of that recovery. It then has no move, and no manifest of its own. */
  recoveredBy: v.optional(v.string()),
  /** When the last pointer left it. Retention counts from here. */
  replacedAt: v.optional(InstantValue),
  /** Set before `gc` deletes its first file. Nothing can point at it again. */
  collecting: v.optional(v.boolean()),
});
export type Version = v.InferOutput<typeof Version>;

/** Where one partition is to point. An unpartitioned table has one pointer, with no values. */
export const Pointer = v.object({
  values: v.array(v.string()),
  attemptId: v.string(),
  /** Below the version's location. */
  path: v.string(),
  rows: Count,
  /** How many data files it has. Format 1 did not say. */
  files: v.optional(Count),
  /** Set by a rollback or a drop: no attempt up to this id may move it again (P4). */
  barredThrough: v.optional(v.string()),
});
export type Pointer = v.InferOutput<typeof Pointer>;

/** A pointer in its slice. It has all that its partition's marks say, so a check for drift needs no version. */
export const Placed = v.object({
  ...Pointer.entries,
  source: Source,
  /** Of the move that put it there. */
  sequence: Count,
  /** Set if readers are not to have the partition. `replaced` is remembered until the slice's next publication. */
  gone: v.optional(
    v.object({
      why: v.picklist(['replaced', 'dropped', 'expired']),
      moveId: v.string(),
      at: InstantValue,
      /** `gc` has deleted its files, and left the rest of its version. */
      collected: v.optional(v.boolean()),
    }),
  ),
});
export type Placed = v.InferOutput<typeof Placed>;

const MoveFacts = v.object({
  /** Sorts by time. */
  id: v.string(),
  /** Counts the moves of the whole table, whatever the clocks say (P9). It is 0 for those of format 1. */
  sequence: Count,
  at: InstantValue,
  /** `recover` stands for the moves that the ledger has missed. */
  kind: v.picklist(['publish', 'rollback', 'drop', 'expire', 'recover']),
  /** The attempt that the pointers moved to, or left (the newest, if several), and the id of its job's record. */
  attemptId: v.string(),
  jobId: v.string(),
  runTime: InstantValue,
  requestedBy: v.optional(v.string()),
});

/** One change of a slice's pointers. It ends in the history. */
export const Move = v.object({
  ...MoveFacts.entries,
  table: v.string(),
  slice: v.string(),
  /** Take `displaced` from the slice's pointers and add `pointed`, and you have its pointers after the move. */
  displaced: v.array(Pointer),
  pointed: v.array(Pointer),
});
export type Move = v.InferOutput<typeof Move>;

export const SliceHead = v.object({
  fixed: v.array(v.string()),
  /** The newest that readers see or, after a drop, saw. An attempt has to beat it to replace the slice (P4). */
  newest: v.object({ runTime: InstantValue, attemptId: v.string(), cadence: v.optional(v.string()) }),
  /** Of all the pointers that readers have. */
  partitions: Count,
  rows: Count,
  /** `restored`: the attempts that a rollback pointed at. */
  lastMove: v.object({ ...MoveFacts.entries, restored: v.optional(v.array(v.string())) }),
});
export type SliceHead = v.InferOutput<typeof SliceHead>;

/** A slice as it is put together from its table's pages. A reader may ask for only some of its pointers. */
export interface Slice extends SliceHead {
  table: string;
  /** The fixed keys as a Hive path, such as `dt=2026-12-01`. Empty for a table without fixed keys. */
  name: string;
  pointers: Placed[];
  /** Those with `gone`. */
  gone: Placed[];
  /** In order of publication: those that the pointers are on, the newest, and any that were asked for. */
  versions: Version[];
}
