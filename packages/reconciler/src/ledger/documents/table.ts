import * as v from 'valibot';
import { Columns, Count, InstantValue, Pin, Retention, TableShape } from './values.ts';

export const TableRecord = v.object({
  name: v.string(),
  /** `<warehouse>/<database>/<table>/` */
  root: v.string(),
  shape: TableShape,
  /** Columns that the table has lost, and that its older partitions still hold. */
  retiredColumns: Columns,
  description: v.optional(v.string()),
  /** Set until a table that was taken over carries our mark. */
  adopting: v.boolean(),
  /** Slices whose last move readers may not see yet. The next pass finishes them (P7). */
  unsynced: v.array(v.string()),
  /** When published data was last replaced or rolled back. Without it nothing downstream can be stale. */
  revisedAt: v.optional(InstantValue),
});
export type TableRecord = v.InferOutput<typeof TableRecord>;

/** The data of one published attempt. */
export const Version = v.object({
  attemptId: v.string(),
  jobId: v.string(),
  output: v.string(),
  runTime: InstantValue,
  commit: v.string(),
  location: v.string(),
  rows: Count,
  pins: v.array(Pin),
  retain: Retention,
  publishedAt: InstantValue,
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
});
export type Pointer = v.InferOutput<typeof Pointer>;

/** One change of a slice's pointers. A copy goes to the history. */
export const Move = v.object({
  /** Sorts by time. */
  id: v.string(),
  at: InstantValue,
  kind: v.picklist(['publish', 'rollback']),
  table: v.string(),
  slice: v.string(),
  /** The attempt that the pointers moved to, and the id of its job's record. */
  attemptId: v.string(),
  jobId: v.string(),
  runTime: InstantValue,
  requestedBy: v.optional(v.string()),
  /** The values of the partitions that now point at that attempt, and of those that were dropped. */
  pointed: v.array(v.array(v.string())),
  dropped: v.array(v.array(v.string())),
});
export type Move = v.InferOutput<typeof Move>;

/** A slice is what one publication replaces: all of a table that lies under one set of fixed partition values. */
export const SliceRecord = v.object({
  table: v.string(),
  /** The fixed keys as a Hive path, such as `dt=2026-12-01`. Empty for a table without fixed keys. */
  name: v.string(),
  fixed: v.array(v.string()),
  pointers: v.array(Pointer),
  /** Those whose files still exist, in order of publication. */
  versions: v.array(Version),
  /** What an attempt has to be newer than (P4). */
  newest: v.object({ runTime: InstantValue, attemptId: v.string(), cadence: v.optional(v.string()) }),
  /** An attempt whose id sorts before this was recorded before the last rollback, and may not undo it (P4). */
  rolledBackAt: v.optional(v.string()),
  lastMove: Move,
});
export type SliceRecord = v.InferOutput<typeof SliceRecord>;
