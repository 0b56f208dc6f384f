import * as v from 'valibot';
import { Count, Retention } from './values.ts';

export const TablePolicy = v.object({
  retain: Retention,
  expireAfterMs: v.optional(Count),
});
export type TablePolicy = v.InferOutput<typeof TablePolicy>;

export const EnvironmentPolicy = v.object({ retainLogsMs: v.optional(Count) });
export type EnvironmentPolicy = v.InferOutput<typeof EnvironmentPolicy>;

/** What the deployed catalog allows to be deleted, so that no other checkout has a say in it (P6). */
export const PoliciesRecord = v.object({
  environment: EnvironmentPolicy,
  tables: v.record(v.string(), TablePolicy),
});
export type PoliciesRecord = v.InferOutput<typeof PoliciesRecord>;
