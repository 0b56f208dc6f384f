import * as v from 'valibot';
import { PageRef } from './page.ts';
import { Move, SliceHead, Version } from './slice.ts';
import { Columns, Count, InstantValue, KindName, Period, TableShape } from './values.ts';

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

/** A move that is decided, with all that it changes. */
export const Intent = v.object({
  move: Move,
  fixed: SliceHead.entries.fixed,
  newest: SliceHead.entries.newest,
  /** What a publication adds. */
  version: v.optional(Version),
  schema: TableSchema,
  adopt: v.boolean(),
});
export type Intent = v.InferOutput<typeof Intent>;

/** How format 1 announced a move, which counted once its slice's document had it. */
const Announcement = v.object({ slice: v.string(), moveId: v.string(), schema: TableSchema, adopt: v.boolean() });

/** A dropped partition leaves no marks, so its table's say how far drops and expiry have reached. */
export const Drops = v.object({
  runTime: InstantValue,
  /** That of `runTime`. Later run times may fall into it too. */
  slice: v.optional(v.string()),
  barredThrough: v.string(),
});
export type Drops = v.InferOutput<typeof Drops>;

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
  /** The top of the tree of its slices. Left out while they still lie in format 1's folder. */
  pages: v.optional(v.array(PageRef)),
  /** Of its last finished move. While they stay the same, readers see the same data. */
  sequence: Count,
  moveId: v.optional(v.string()),
  drops: v.optional(Drops),
  /** A move that readers may see in part. Any pass finishes it (P7). */
  pending: v.optional(v.union([Intent, Announcement])),
  /** When published data was last replaced or rolled back. Without it nothing downstream can be stale. */
  revisedAt: v.optional(InstantValue),
  /** The run times that have moved since staleness was last worked out. `isRevised`: not only for the first time. */
  changed: v.optional(v.array(v.object({ ...Period.entries, isRevised: v.boolean() }))),
  /** The last time that it was rebuilt from the marks. `missed`: the drops that only those knew of. */
  recovered: v.optional(v.object({ at: InstantValue, missed: v.optional(Drops), isJobBehind: v.boolean() })),
});
export type TableRecord = v.InferOutput<typeof TableRecord>;
export type PublishedTable = TableRecord & { schema: TableSchema };

/** Data that readers see, and that was built from an input that has changed since. */
export const StaleVersion = v.object({
  table: v.string(),
  slice: v.string(),
  runTime: InstantValue,
  attemptId: v.string(),
  /** Covers its run time and those that it read. */
  period: Period,
  input: v.object({
    table: v.string(),
    slice: v.string(),
    change: v.picklist(['republished', 'rolled back', 'stale']),
  }),
});
export type StaleVersion = v.InferOutput<typeof StaleVersion>;

/** True but for what the tables' records have under `changed`. */
export const StaleRecord = v.object({ versions: v.array(StaleVersion) });
export type StaleRecord = v.InferOutput<typeof StaleRecord>;
