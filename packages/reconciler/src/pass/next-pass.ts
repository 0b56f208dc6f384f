// The reasons to make another pass, and when each calls for it.
import { addMs, type Instant, SECOND_MS } from '@runyard/core';
import { describeSubject, jobSubject } from '../events/subjects.ts';
import { awaitedRuns, isStreaming } from '../jobs/open-attempt.ts';
import type { JobRecord, Run } from '../ledger/documents/index.ts';
import type { RunMatcher } from '../selection.ts';
import { failuresIn, type Result } from './results.ts';

/** While job runs take their time, other things fall due. */
export const LONGEST_PAUSE_MS = 30 * SECOND_MS;

/** How a pass has left things. */
export interface Aftermath {
  jobs: ReadonlyMap<string, JobRecord>;
  results: readonly Result[];
  /** The runs that the operation is about. */
  awaits: RunMatcher;
  now: Instant;
}

/** Whether a batch may be followed by another, or a run has been queued again since the starts were planned. */
export function hasMoreToDo({ jobs, results, awaits }: Aftermath): boolean {
  return (
    results.some(({ kind }) => kind === 'again') &&
    [...jobs.values()].some(
      (record) => record.backfills.length > 0 || record.runs.some((run) => !run.attempt && awaits(record, run)),
    )
  );
}

/** Whether something will be through in moments: an application in between states, or an unsent request. */
export function isSettling(aftermath: Aftermath): boolean {
  return (
    aftermath.results.some(({ kind }) => kind === 'settling') ||
    awaitedRuns({ jobs: healthyJobs(aftermath) }).some(
      ({ submission, record, run }) => submission.jobRunId === undefined && aftermath.awaits(record, run),
    )
  );
}

/** When the awaited runs need a pass at the latest, if any of them is open or can still start. */
export function attentionAt(aftermath: Aftermath): Instant | undefined {
  const { results, awaits, now } = aftermath;
  // A stream that is up needs nobody to wait for it, and nor does one that keeps failing.
  const runs = [...healthyJobs(aftermath).values()]
    .flatMap((record) => record.runs.map((run) => ({ record, run })))
    .filter(({ run }) => (run.attempt ? !isStreaming(run.attempt) || run.attempt.stop : run.origin !== 'stream'));
  const coming = new Set(
    results.flatMap((result) =>
      result.kind === 'coming' ? result.runIds.map((id) => `${describeSubject(result.subject)} ${id}`) : [],
    ),
  );
  const isOnItsWay = (record: JobRecord, { id, attempt, notBefore = now, waiting }: Run): boolean =>
    attempt !== undefined ||
    (notBefore > now && !waiting?.stuck) ||
    coming.has(`${describeSubject(jobSubject(record))} ${id}`);
  const awaited = runs
    .filter(({ record, run }) => awaits(record, run) && isOnItsWay(record, run))
    .map(({ run }) => run);
  if (awaited.length === 0) return undefined;
  const retries = awaited.map(({ notBefore }) => notBefore).filter((at) => at !== undefined && at > now);
  if (retries.length === 0 && !runs.some(({ run }) => run.attempt)) return undefined;
  const timeouts = runs.map(({ run: { attempt } }) =>
    attempt?.timeoutMs ? addMs(attempt.main.recordedAt, attempt.timeoutMs) : undefined,
  );
  return earliest([
    addMs(now, LONGEST_PAUSE_MS),
    ...results.flatMap((result) => (result.kind === 'due' ? result.at : [])),
    ...retries,
    ...timeouts.filter((at) => at !== undefined && at > now),
  ]);
}

/** Waiting does not help the runs of a job that has just had a problem. */
export function healthyJobs({ jobs, results }: Aftermath): Map<string, JobRecord> {
  const troubled = new Set(failuresIn(results).flatMap(({ subject }) => (subject.kind === 'job' ? subject.name : [])));
  return new Map([...jobs].filter(([, { name }]) => !troubled.has(name)));
}

export function earliest(times: readonly (Instant | undefined)[]): Instant {
  return times.filter((at) => at !== undefined).reduce((first, at) => (at < first ? at : first));
}
