// What to do next about the job run that an attempt is waiting for.
import { addMs, formatDuration, type Instant, MINUTE_MS, msBetween } from '@runyard/core';
import type { Attempt, Ending, Submission } from '../ledger/documents/index.ts';
import type { JobRun } from '../ports/index.ts';
import { endedAs, isStreaming, type Purpose } from './open-attempt.ts';

/** A failed look-up is an error and never gets here, so `absent` really means that the engine does not know it. */
export type Lookup = { kind: 'found'; run: JobRun } | { kind: 'absent' };

export type Next =
  | { kind: 'submit' }
  | { kind: 'cancel'; run: JobRun }
  | { kind: 'save'; attempt: Attempt }
  | { kind: 'wait'; until?: Instant };

/** How long a job run that was accepted may stay unknown to the engine before it counts as lost. */
const LOST_AFTER_MS = 5 * MINUTE_MS;
const SERVICE_TIMEOUT_MINUTES = 720;

export function isFinal(state: string): boolean {
  return state === 'SUCCESS' || state === 'FAILED' || state === 'CANCELLED';
}

export function planJobRun(
  attempt: Attempt,
  purpose: Purpose,
  submission: Submission,
  lookup: Lookup,
  now: Instant,
): Next {
  if (lookup.kind === 'absent') {
    // Even one that is to be cancelled: only its token can show that no earlier pass has started it (P3).
    if (submission.jobRunId === undefined) return { kind: 'submit' };
    const lostAt = addMs(submission.submittedAt ?? submission.recordedAt, LOST_AFTER_MS);
    if (now < lostAt) return { kind: 'wait', until: lostAt };
    const message = `The engine no longer knows the job run ${submission.jobRunId}.`;
    return { kind: 'save', attempt: endedAs(attempt, stoppedEnding(attempt) ?? failed('lost', message), now) };
  }
  const { run } = lookup;
  if (submission.jobRunId === undefined)
    return { kind: 'save', attempt: submitted(attempt, purpose, submission, run.id, now) };
  if (isFinal(run.state)) return { kind: 'save', attempt: afterRun(attempt, purpose, submission, run, now) };
  if (attempt.stop) return run.state === 'CANCELLING' ? { kind: 'wait' } : { kind: 'cancel', run };

  // Time in the queue does not count. The engine has the timeout too, but only to the minute.
  const since = run.startedAt ?? (run.state === 'RUNNING' ? submission.recordedAt : undefined);
  const until = attempt.timeoutMs && purpose === 'main' && since ? addMs(since, attempt.timeoutMs) : undefined;
  if (until !== undefined && until <= now) return { kind: 'save', attempt: { ...attempt, stop: { why: 'timeout' } } };
  return { kind: 'wait', until };
}

export function submitted(
  attempt: Attempt,
  purpose: Purpose,
  submission: Submission,
  jobRunId: string,
  submittedAt: Instant,
): Attempt {
  return {
    ...attempt,
    state: purpose === 'main' ? 'running' : attempt.state,
    [purpose]: { ...submission, jobRunId, submittedAt },
  };
}

export function failed(cause: Extract<Ending, { outcome: 'failed' }>['cause'], message: string): Ending {
  return { outcome: 'failed', cause, message };
}

/** How an attempt ends that we stopped on purpose. */
export function stoppedEnding({ stop }: Attempt): Ending | undefined {
  if (stop === undefined || stop.why === 'timeout') return undefined;
  const message = stop.why === 'asked' ? `It was cancelled by ${stop.by}.` : `It was stopped because ${stop.because}.`;
  return { outcome: 'cancelled', cause: stop.why, message };
}

function afterRun(before: Attempt, purpose: Purpose, submission: Submission, run: JobRun, now: Instant): Attempt {
  const { state, stateDetails, startedAt, endedAt = now, usage } = run;
  const attempt = { ...before, [purpose]: { ...submission, state, stateDetails, startedAt, endedAt, usage } };
  // Counted as a success, a script that returns at once would be started again without a pause, for ever.
  if (isStreaming(attempt) && state === 'SUCCESS') {
    const message = 'The streaming job run ended by itself. Its script has to wait, as with `awaitTermination()`.';
    return endedAs(attempt, stoppedEnding(attempt) ?? failed('job', message), now);
  }
  // Only this literal state leads on to publishing (P1).
  if (state === 'SUCCESS') {
    return attempt.outputs.length > 0
      ? { ...attempt, state: 'verifying' }
      : endedAs(attempt, { outcome: 'published' }, now);
  }
  return endedAs(attempt, stoppedEnding(attempt) ?? unsuccessful(attempt, purpose, submission, run, endedAt), now);
}

function unsuccessful(
  attempt: Attempt,
  purpose: Purpose,
  { request }: Submission,
  run: JobRun,
  endedAt: Instant,
): Ending {
  const subject = purpose === 'main' ? 'The job run' : 'The job run that checks the output';
  const details = run.stateDetails ? `: ${run.stateDetails}` : '.';
  const limitMs = (request.executionTimeoutMinutes ?? SERVICE_TIMEOUT_MINUTES) * MINUTE_MS;
  // A timeout ends a job run as CANCELLED too, so that state does not prove that anyone asked.
  const ranOut =
    run.state === 'CANCELLED' && limitMs > 0 && run.startedAt && msBetween(run.startedAt, endedAt) >= limitMs;
  if (attempt.stop?.why === 'timeout' || ranOut) {
    return failed(
      'timeout',
      `${subject} took longer than its timeout of ${formatDuration(attempt.timeoutMs ?? limitMs)}.`,
    );
  }
  if (run.state === 'FAILED') return failed(purpose === 'main' ? 'job' : 'check', `${subject} failed${details}`);
  return { outcome: 'cancelled', cause: 'other', message: `${subject} was cancelled, and not by Runyard${details}` };
}
