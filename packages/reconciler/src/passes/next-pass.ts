// The reasons to make another pass, and when each calls for it.
import { addMs, type Instant, SECOND_MS } from '@runyard/core';
import { awaitedRun, isStreaming } from '../attempts/open-attempt.ts';
import { subjectOfJob } from '../definitions/jobs.ts';
import type { JobRecord, Run } from '../ledger/documents/index.ts';
import type { Pass } from './pass.ts';
import type { RunMatcher } from './selection.ts';
import type { Session } from './session.ts';

/** While job runs take their time, other things fall due. */
export const LONGEST_PAUSE_MS = 30 * SECOND_MS;

/** Whether a batch may be followed by another, or a run has been queued again since the starts were planned. */
export function hasMoreToDo(session: Session, awaits: RunMatcher): boolean {
  return [...session.ledger.records.jobs.values()].some(
    (record) => record.backfills.length > 0 || record.runs.some((run) => !run.attempt && awaits(record, run)),
  );
}

/** When to look again at what will be through in moments: an application in between states, or an unsent request. */
export function settlesAt(session: Session, pass: Pass, awaits: RunMatcher): Instant | undefined {
  const isUnsent = healthyRuns(session).some(({ record, run }) => {
    const awaited = run.attempt && awaitedRun(run.attempt);
    return awaited && awaited.submission.jobRunId === undefined && awaits(record, run);
  });
  const isSettling = isUnsent || [...pass.pending.values()].some(({ settling }) => settling);
  return isSettling ? addMs(session.now(), session.ports.engine.pollMs) : undefined;
}

/** When the awaited runs need a pass at the latest, if any of them is open or can still start. */
export function attentionAt(session: Session, pass: Pass, awaits: RunMatcher): Instant | undefined {
  const now = session.now();
  // A stream that is up needs nobody to wait for it, and nor does one that keeps failing.
  const runs = healthyRuns(session).filter(({ run }) =>
    run.attempt ? !isStreaming(run.attempt) || run.attempt.stop : run.origin !== 'stream',
  );
  const awaited = runs.filter(({ record, run }) => awaits(record, run) && !run.waiting?.stuck).map(({ run }) => run);
  if (awaited.length === 0) return undefined;
  const retries = awaited.map(({ notBefore }) => notBefore).filter((at) => at !== undefined && at > now);
  if (retries.length === 0 && !runs.some(({ run }) => run.attempt)) return undefined;
  const timeouts = runs.map(({ run: { attempt } }) =>
    attempt?.timeoutMs ? addMs(attempt.main.recordedAt, attempt.timeoutMs) : undefined,
  );
  return earliest([
    addMs(now, LONGEST_PAUSE_MS),
    pass.watcher.nextDeadline,
    ...retries,
    ...timeouts.filter((at) => at !== undefined && at > now),
  ]);
}

/** Waiting does not help the runs of a job that has just had a problem. */
export function healthyRuns({ ledger, problems }: Session): { record: JobRecord; run: Run }[] {
  const troubled = new Set(problems.map(({ subject }) => subject));
  return [...ledger.records.jobs.values()].flatMap((record) =>
    troubled.has(subjectOfJob(record)) ? [] : record.runs.map((run) => ({ record, run })),
  );
}

export function earliest(times: readonly (Instant | undefined)[]): Instant {
  return times.filter((at) => at !== undefined).reduce((first, at) => (at < first ? at : first));
}
