import * as v from 'valibot';
import { Columns, Count, InstantValue, Pin, Retention, TableShape } from './values.ts';

/** Which `TableKind` knows what a version's data is. */
export const KindName = v.picklist(['files']);
export type KindName = v.InferOutput<typeof KindName>;

export const TableSchema = v.object({
  shape: TableShape,
  /** Columns that the table has lost, and that its older partitions still hold. */
  retiredColumns: Columns,
  description: v.optional(v.string()),
  /** The attempt that it was taken from, and that attempt's commit. */
  attemptId: v.string(),
  commit: v.string(),
});
export type TableSchema = v.InferOutput<typeof TableSchema>;

export const TableRecord = v.object({
  name: v.string(),
  kind: KindName,
  /** `<warehouse>/<database>/<table>/` */
  root: v.string(),
  /** Left out until the first publication has reached readers. */
  schema: v.optional(TableSchema),
  /** How many of its partition keys the run fixes. */
  fixedKeys: v.optional(Count),
  /** The table was there before this record, so it may hold partitions that no slice knows. */
  inherited: v.boolean(),
  /** The `sequence` of its last finished move. While this stays the same, readers see the same data. */
  sequence: Count,
  /** A move that readers may not see yet. It counts once its slice has it, and any pass then finishes it (P7). */
  pending: v.optional(v.object({ slice: v.string(), moveId: v.string(), schema: TableSchema, adopt: v.boolean() })),
  /** When published data was last replaced or rolled back. Without it nothing downstream can be stale. */
  revisedAt: v.optional(InstantValue),
});
export type TableRecord = v.InferOutput<typeof TableRecord>;
export type PublishedTable = TableRecord & { schema: TableSchema };

/** The data of one published attempt. */
export const Version = v.object({
  kind: KindName,
  attemptId: v.string(),
  jobId: v.string(),
  output: v.string(),
  runTime: InstantValue,
  commit: v.string(),
  location: v.string(),
  rows: Count,
  /** A copy of its attempt's, which saves a read. It goes when the version is replaced, or a slice would grow with every span. */
  pins: v.optional(v.array(Pin)),
  replace: v.picklist(['all', 'written']),
  retain: Retention,
  publishedAt: InstantValue,
  /** The move that published it, which knows what it displaced. */
  moveId: v.string(),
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
  /** Set by a rollback: no attempt up to this id may move it again (P4). */
  barredThrough: v.optional(v.string()),
});
export type Pointer = v.InferOutput<typeof Pointer>;

/** One change of a slice's pointers. A copy goes to the history. */
export const Move = v.object({
  /** Sorts by time. */
  id: v.string(),
  /** Counts the moves of the whole table, whatever the clocks say. It is 0 for those of format 1. */
  sequence: Count,
  at: InstantValue,
  kind: v.picklist(['publish', 'rollback']),
  table: v.string(),
  slice: v.string(),
  /** The attempt that the pointers moved to (the newest, if several), and the id of its job's record. */
  attemptId: v.string(),
  jobId: v.string(),
  runTime: InstantValue,
  requestedBy: v.optional(v.string()),
  /** Take `displaced` from the slice's pointers and add `pointed`, and you have its pointers after the move. */
  displaced: v.array(Pointer),
  pointed: v.array(Pointer),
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
  /** The newest that readers see, which an attempt has to beat to replace the slice (P4). */
  newest: v.object({ runTime: InstantValue, attemptId: v.string(), cadence: v.optional(v.string()) }),
  lastMove: Move,
});
export type SliceRecord = v.InferOutput<typeof SliceRecord>;
