import { type Instant, messageOf, UserError } from '@runyard/core';
import { jobSubject } from '../../events/subjects.ts';
import { restingAt, waiting } from '../../jobs/waiting.ts';
import type { Queue, QueueSight } from './observe.ts';

/** Elsewhere a bug ends the pass. Here nothing has been written, and it may be one job's definition that sets it off. */
export function heldByFault({ job, runs }: Queue, cause: unknown, now: Instant): QueueSight {
  if (cause instanceof UserError) throw cause;
  const error = new UserError(`Runyard could not prepare the runs of ${job.name}: ${messageOf(cause)}`, {
    hint: 'That is a fault in Runyard. The other jobs carry on, and its run times stay queued.',
    cause,
  });
  const isResting = restingAt(now);
  const held = runs.flatMap((queued) =>
    isResting(queued.run) && queued.run.waiting?.seen ? [] : { ...queued, ...waiting(error.message, true) },
  );
  return { ready: [], held, refusals: [{ kind: 'failed', subject: jobSubject(job), error }] };
}
