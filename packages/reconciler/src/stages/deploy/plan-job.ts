import type { Job, JobCode } from '@runyard/catalog';
import type { Instant } from '@runyard/core';
import type { Step } from '../../events/steps.ts';
import { triggeringInput } from '../../inputs/owed.ts';
import type { JobChange } from '../../jobs/job-change.ts';
import { firstSpan, respan } from '../../jobs/spans.ts';
import type { JobRecord, Run } from '../../ledger/documents/index.ts';

interface Moment {
  now: Instant;
  commit: string;
}

export function planNewJob(id: string, job: Job, code: JobCode, moment: Moment): JobChange {
  const spans = firstSpan(job, moment.now);
  const record = { id, name: job.name, spans, backfills: [], runs: [], outbox: [], failures: [] };
  return applied(record, job, code, moment, [{ kind: 'add-job', job: job.name, reason: 'it is new in the catalog' }]);
}

export function planKnownJob(before: JobRecord, job: Job, code: JobCode, moment: Moment): JobChange | undefined {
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
  }
  return steps.length === 0 ? undefined : applied({ ...before, name: job.name, spans }, job, code, moment, steps);
}

/** Its tables and its history stay, and its open attempts are followed to their end. */
export function planRetiredJob(before: JobRecord, now: Instant): JobChange | undefined {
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

  const keys = code.files.map(({ key }) => key);
  const fresh = keys.filter((key) => !before.applied?.code.includes(key));
  if (fresh.length > 0)
    steps.unshift({ kind: 'upload-code', job: job.name, keys: fresh, reason: 'its content is new' });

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
  const { retries, retryDelayMs } = job;
  const definition = {
    fingerprint,
    commit,
    code: keys,
    retries,
    retryDelayMs,
    triggeredBy: triggeringInput(job)?.table,
  };
  return { record: { ...before, applied: definition, runs }, skips: [], steps };
}

/** A run that an earlier change queued will use the new definition, so it serves for this change too. */
function isQueuedByChange({ origin, attempt }: Run): boolean {
  return origin === 'change' && !attempt;
}
