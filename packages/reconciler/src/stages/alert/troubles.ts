import type { Job } from '@runyard/catalog';
import { addMs, formatDuration, type Instant } from '@runyard/core';
import type { AlertEntry, JobRecord, Origin } from '../../ledger/documents/index.ts';

export type Trouble = Omit<AlertEntry, 'recovered' | 'told'>;

/** What is wrong with a job now. Each trouble keeps its key for as long as it lasts. */
export function troublesOf(job: Job, record: JobRecord, now: Instant): Trouble[] {
  const trouble = (kind: Trouble['kind'], what: string, runTime: Instant, message: string): Trouble => ({
    key: `${record.id}/${what}`,
    kind,
    job: job.name,
    owner: job.owner,
    runTime,
    message,
  });
  const failures = record.failures.map(({ runTime, ending }) => {
    const kind = ending.outcome === 'failed' && ending.cause === 'check' ? 'check' : 'failure';
    return trouble(kind, `failed/${runTime}`, runTime, 'message' in ending ? ending.message : '');
  });
  const late = lateRunTimes(job, record, now).map(({ runTime, reason }) =>
    trouble(
      'deadline',
      `late/${runTime}`,
      runTime,
      `It is not published ${formatDuration(job.deadlineMs ?? 0)} after its run time: ${reason}.`,
    ),
  );
  const { lastPublished } = record;
  const warned = lastPublished?.warnings.length
    ? [
        trouble(
          'check',
          'warned',
          lastPublished.runTime,
          `It was published with warnings. ${lastPublished.warnings.join('; ')}`,
        ),
      ]
    : [];
  return [...failures, ...late, ...warned];
}

/** The run times that are past the job's `deadline` and not published. A rerun that someone asked for has none. */
export function lateRunTimes(job: Job, record: JobRecord, now: Instant): { runTime: Instant; reason: string }[] {
  const { deadlineMs } = job;
  if (deadlineMs === undefined || job.suspend) return [];
  const isPast = (runTime: Instant, at: Instant): boolean => addMs(runTime, deadlineMs) <= at;
  const late = new Map<Instant, string>();
  // A failure stays late, or the alert would recover at the very moment that the run time is given up.
  for (const { runTime, origin } of record.failures) {
    if (hasDeadline(origin) && isPast(runTime, now)) late.set(runTime, 'it failed');
  }
  for (const { runTime, origin, attempt, waiting } of record.runs) {
    const reason = attempt ? `its attempt is ${attempt.state}` : (waiting?.reason ?? 'it has not started');
    if (hasDeadline(origin) && isPast(runTime, now)) late.set(runTime, reason);
  }
  return [...late].map(([runTime, reason]) => ({ runTime, reason }));
}

function hasDeadline(origin: Origin): boolean {
  return origin === 'schedule' || origin === 'inputs' || origin === 'change';
}
