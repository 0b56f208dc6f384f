import * as v from 'valibot';
import { InstantValue } from './values.ts';

/** A trouble, kept from when it is first seen until every target has heard that it is over. */
export const AlertEntry = v.object({
  /** What the targets know it by. */
  key: v.string(),
  /** What it is about. For a job that is `<its record's id>/data` or `<its record's id>/warned`. */
  topic: v.string(),
  /** `blocking`: the job is not late itself, but jobs that wait for it are. */
  kind: v.picklist(['failure', 'check', 'deadline', 'held', 'blocking', 'catalog']),
  job: v.optional(v.string()),
  owner: v.optional(v.string()),
  /** The first and the last run time that it covers. */
  runTime: v.optional(InstantValue),
  through: v.optional(InstantValue),
  message: v.string(),
  /** What to type next, less `runyard` and the environment. */
  command: v.optional(v.string()),
  /** When it last called anyone. Format 1 did not say. */
  raisedAt: v.optional(InstantValue),
  /** That was not the first time. */
  isRepeat: v.optional(v.boolean()),
  /** Only `recovered` says that the data has come. A `merged` one goes on as part of another. */
  end: v.optional(v.object({ how: v.picklist(['recovered', 'closed', 'merged']), message: v.string() })),
  /** What each target has heard last. */
  told: v.record(v.string(), v.picklist(['firing', 'outdated', 'over'])),
});
export type AlertEntry = v.InferOutput<typeof AlertEntry>;

export const AlertsRecord = v.object({ entries: v.array(AlertEntry) });
export type AlertsRecord = v.InferOutput<typeof AlertsRecord>;
