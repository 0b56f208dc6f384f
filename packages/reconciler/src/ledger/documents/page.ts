// A table's slices lie in a tree of pages, sorted by name. A page never changes: a move writes new ones.
import * as v from 'valibot';
import { Placed, SliceHead, Version } from './slice.ts';
import { Count, InstantValue, Period } from './values.ts';

export const Entry = v.variant('is', [
  v.object({ is: v.literal('head'), slice: v.string(), value: SliceHead }),
  v.object({ is: v.literal('pointer'), slice: v.string(), value: Placed }),
  v.object({ is: v.literal('version'), slice: v.string(), value: Version }),
]);
export type Entry = v.InferOutput<typeof Entry>;

/** What lies below a page, so that a total needs no read and a search can pass it by. */
export const Totals = v.object({
  entries: Count,
  /** With those that are gone. */
  pointers: Count,
  /** These three count what readers see. */
  slices: Count,
  partitions: Count,
  rows: Count,
  /** The earliest run time of a partition that readers see. */
  oldest: v.optional(InstantValue),
  /** Covers the run times of the versions that readers see, and those that they read. */
  period: v.optional(Period),
});
export type Totals = v.InferOutput<typeof Totals>;

export const PageRef = v.object({
  id: v.string(),
  /** The key of its first entry. */
  from: v.string(),
  /** 0 for a page of entries. */
  height: Count,
  ...Totals.entries,
});
export type PageRef = v.InferOutput<typeof PageRef>;

/** One of the two lists is empty. */
export const Page = v.object({ entries: v.array(Entry), pages: v.array(PageRef) });
export type Page = v.InferOutput<typeof Page>;
