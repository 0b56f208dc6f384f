import type { Job, JobCode } from '@runyard/catalog';
import type { Instant } from '@runyard/core';
import type { Step } from '../../events/steps.ts';
import { triggeringInput } from '../../inputs/owed.ts';
import type { JobChange } from '../../jobs/job-change.ts';
import { firstSpan, respan, without } from '../../jobs/spans.ts';
import type { JobRecord, Run } from '../../ledger/documents/index.ts';
import { renamed } from '../../ledger/identity.ts';
import { appliedOf, emptyRecord, planPutBack, putBackStep, returned, uploadsFor } from './plan-borrow.ts';

interface Moment {
  now: Instant;
  commit: string;
}

/** Runs from other commits may have `tried` it already. Its schedule does not repeat the run times that they have taken. */
export function planNewJob(
  id: string,
  job: Job,
  code: JobCode,
  moment: Moment,
  tried?: { record: JobRecord; taken: readonly Instant[] },
): JobChange {
  const { record: before, taken } = tried ?? { record: emptyRecord(id, job), taken: [] };
  const spans = without(firstSpan(job, moment.now), taken, moment.now);
  const record = { ...renamed(returned(before), job.name), spans, isUndeployed: undefined };
  return applied(record, job, code, moment, [{ kind: 'add-job', job: job.name, reason: 'it is new in the catalog' }]);
}

/** It is compared with what was deployed, and not with what a run from another commit has made of it since. */
export function planKnownJob(found: JobRecord, job: Job, code: JobCode, moment: Moment): JobChange | undefined {
  const before = returned(found);
  const steps: Step[] = [];
  const spans = respan(before.spans, job, moment.now);
  if (before.name !== job.name) {
    steps.push({ kind: 'rename-job', job: job.name, from: before.name, reason: 'its history goes with it' });
  }
  if (!before.applied) {
    steps.push({ kind: 'add-job', job: job.name, reason: 'it is back in the catalog' });
  } else if (spans !== before.spans) {
    steps.push({ kind: 'update-job', job: job.name, reason: 'its schedule changed, and counts from now' });
  } else if (before.applied.fingerprint !== code.fingerprint) {
    steps.push({ kind: 'update-job', job: job.name, reason: 'its definition or code changed' });
  } else if (found.borrowed) {
    steps.push(putBackStep(job));
  }
  return steps.length === 0 ? undefined : applied({ ...renamed(before, job.name), spans }, job, code, moment, steps);
}

/** Its tables and its history stay, and its open attempts are followed to their end. */
export function planRetiredJob(found: JobRecord, now: Instant): JobChange | undefined {
  if (found.borrowed && !found.borrowed.applied) return planPutBack(found, now);
  const before = returned(found);
  if (!before.applied) return undefined;
  return {
    record: { ...before, applied: undefined, spans: respan(before.spans, undefined, now) },
    skips: [],
    steps: [{ kind: 'retire-job', job: before.name, reason: 'it left the catalog; its tables stay' }],
  };
}

function applied(before: JobRecord, job: Job, code: JobCode, { now, commit }: Moment, steps: Step[]): JobChange {
  const { fingerprint } = code;
  if (before.applied?.fingerprint === fingerprint) return { record: before, skips: [], steps };

  steps.unshift(...uploadsFor(before, job, code));

  // The change may be the very fix that a retry is waiting for.
  const runs = before.runs.map((run): Run => ({
    ...run,
    notBefore: undefined,
    tried: isQueuedByChange(run) ? 0 : run.tried,
  }));
  if (job.trigger === 'change' && job.mode === 'batch' && !runs.some(isQueuedByChange)) {
    runs.push({ id: `change-${now}-${fingerprint.slice(0, 8)}`, runTime: now, origin: 'change', tried: 0 });
    steps.push({ kind: 'queue-runs', job: job.name, origin: 'change', runTimes: [now], reason: 'it changed' });
  }
  const definition = { ...appliedOf(job, code, commit), triggeredBy: triggeringInput(job)?.table };
  return { record: { ...before, applied: definition, runs }, skips: [], steps };
}

/** A run that an earlier change queued will use the new definition, so it serves for this change too. */
function isQueuedByChange({ origin, attempt }: Run): boolean {
  return origin === 'change' && !attempt;
}
