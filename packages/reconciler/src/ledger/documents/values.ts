// The values that several ledger documents hold.
import * as v from 'valibot';

export const InstantValue = v.pipe(v.string(), v.regex(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/));

export const Count = v.pipe(v.number(), v.integer(), v.minValue(0));

export const Columns = v.array(v.object({ name: v.string(), type: v.string() }));

/** How readers are to read a table's files. */
export const TableShape = v.object({
  format: v.picklist(['parquet', 'orc', 'csv', 'json']),
  csv: v.optional(v.object({ header: v.boolean(), sep: v.string(), quote: v.optional(v.string()) })),
  columns: Columns,
  partitionKeys: Columns,
});
export type TableShape = v.InferOutput<typeof TableShape>;

export const Retention = v.object({ versions: Count, forMs: Count });

/** The data that an attempt read from a table of the catalog. */
export const Pin = v.object({
  input: v.string(),
  table: v.string(),
  /** The slice's name; see `SliceRecord`. */
  slice: v.string(),
  /** The producer's attempt and its run time. */
  attemptId: v.string(),
  runTime: InstantValue,
  location: v.string(),
});
export type Pin = v.InferOutput<typeof Pin>;

/** Which `TableKind` knows what a version's data is. */
export const KindName = v.picklist(['files']);
export type KindName = v.InferOutput<typeof KindName>;

/** Both ends are included. */
export const Period = v.object({ from: InstantValue, through: InstantValue });
export type Period = v.InferOutput<typeof Period>;
