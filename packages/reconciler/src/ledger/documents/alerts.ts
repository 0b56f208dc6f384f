import * as v from 'valibot';
import { InstantValue } from './values.ts';

/** A trouble, kept from when it is first seen until every target has heard that it is over. */
export const AlertEntry = v.object({
  key: v.string(),
  kind: v.picklist(['failure', 'check', 'deadline']),
  job: v.string(),
  owner: v.optional(v.string()),
  runTime: InstantValue,
  message: v.string(),
  recovered: v.boolean(),
  /** What each target has heard last. */
  told: v.record(v.string(), v.picklist(['firing', 'recovered'])),
});
export type AlertEntry = v.InferOutput<typeof AlertEntry>;

export const AlertsRecord = v.object({ entries: v.array(AlertEntry) });
export type AlertsRecord = v.InferOutput<typeof AlertsRecord>;
