import type { Instant } from '@runyard/core';
import type { JobRecord, Origin, Run } from '../ledger/documents/index.ts';
import { type JobChange, withSkips } from './job-change.ts';
import { boundsOf, withoutRunTime } from './run-times.ts';

/** The most run times of one job's schedule, or of one backfill, that are queued at once. The rest stay owed. */
export const BATCH = 100;
/** The most of one job in all, with the stuck ones. */
export const MOST_QUEUED = 20_000;

export function queue(
  change: JobChange,
  origin: Origin,
  runs: readonly Omit<Run, 'origin' | 'tried'>[],
  reason: string,
): JobChange {
  if (runs.length === 0) return change;
  const runTimes = runs.map(({ runTime }) => runTime);
  return {
    ...change,
    record: runs.reduce((record, run) => withRun(record, { ...run, origin }), change.record),
    steps: [...change.steps, { kind: 'queue-runs', job: change.record.name, origin, runTimes, reason }],
  };
}

/** Queues a run. If one for its run time is already waiting, that one serves for both and may start afresh. */
function withRun(record: JobRecord, run: Omit<Run, 'tried'>): JobRecord {
  const twin = record.runs.find(({ runTime, attempt }) => runTime === run.runTime && !attempt);
  const origin = twin && run.origin === 'backfill' ? twin.origin : run.origin;
  const merged: Run = {
    requestedBy: twin?.requestedBy,
    backfillId: twin?.backfillId,
    ...run,
    replacesFuture: run.replacesFuture ?? twin?.replacesFuture,
    origin,
    tried: 0,
  };
  return { ...record, runs: [...record.runs.filter((other) => other !== twin), merged] };
}

/** Whether only the schedule wants it, and it has never been tried. */
export function isUntouched({ origin, tried, requestedBy }: Run): boolean {
  return origin === 'schedule' && tried === 0 && !requestedBy;
}

export function updateRun(record: JobRecord, id: string, change: (run: Run) => Run): JobRecord {
  return { ...record, runs: record.runs.map((run) => (run.id === id ? change(run) : run)) };
}

/** Takes the matching runs that have no open attempt off the queue, and says why. */
export function skipRuns(change: JobChange, matches: (run: Run) => boolean, reason: string, now: Instant): JobChange {
  const skipped = change.record.runs.filter((run) => !run.attempt && matches(run));
  if (skipped.length === 0) return change;
  const gone = new Set(skipped);
  const record = { ...change.record, runs: change.record.runs.filter((run) => !gone.has(run)) };
  const ranges = skipped.map(({ runTime }) => ({ from: runTime, through: runTime }));
  return withSkips({ ...change, record }, ranges, reason, now);
}

/** Gives up what the job's backfills have not queued yet. */
export function skipBackfills(change: JobChange, reason: string, now: Instant): JobChange {
  const { backfills } = change.record;
  if (backfills.length === 0) return change;
  const ranges = backfills.flatMap(({ runTimes }) => boundsOf(runTimes) ?? []);
  return withSkips({ ...change, record: { ...change.record, backfills: [] } }, ranges, reason, now);
}

/** Gives up one run time that the job's backfills have not queued yet. */
export function skipInBackfills(change: JobChange, runTime: Instant, reason: string, now: Instant): JobChange {
  const { record } = change;
  const backfills = record.backfills.map((backfill) => {
    const runTimes = withoutRunTime(backfill.runTimes, runTime);
    return runTimes ? { ...backfill, runTimes } : backfill;
  });
  if (backfills.every((backfill, at) => backfill === record.backfills[at])) return change;
  return withSkips({ ...change, record: { ...record, backfills } }, [{ from: runTime, through: runTime }], reason, now);
}
