// What to do next about the job run that an attempt is waiting for.
import { addMs, formatDuration, type Instant, MINUTE_MS, msBetween } from '@runyard/core';
import type { AttemptStep } from '../../events/steps.ts';
import { about, type AwaitedRun, isStreaming } from '../../jobs/open-attempt.ts';
import type { Attempt, Ending } from '../../ledger/documents/index.ts';
import { isFinal, type JobRun } from '../../ports/index.ts';
import { endedAs, failed, stoppedEnding, submitted, withJobRun } from './transitions.ts';

export type Next =
  | { kind: 'submit' }
  | { kind: 'cancel'; run: JobRun; step: AttemptStep }
  | { kind: 'save'; attempt: Attempt; steps?: AttemptStep[] }
  | { kind: 'wait'; until?: Instant };

/** How long a job run that was accepted may stay unknown to the engine before it counts as lost. */
const LOST_AFTER_MS = 5 * MINUTE_MS;
const SERVICE_TIMEOUT_MINUTES = 720;

/** A failed look-up is an error and never gets here, so no `run` really means that the engine does not know it. */
export function planJobRun(awaited: AwaitedRun, run: JobRun | undefined, now: Instant): Next {
  const { attempt, purpose, submission } = awaited;
  if (!run) {
    // Even one that is to be cancelled: only its token can show that no earlier pass has started it (P3).
    if (submission.jobRunId === undefined) return { kind: 'submit' };
    const lostAt = addMs(submission.submittedAt ?? submission.recordedAt, LOST_AFTER_MS);
    if (now < lostAt) return { kind: 'wait', until: lostAt };
    const message = `The engine no longer knows the job run ${submission.jobRunId}.`;
    return { kind: 'save', attempt: endedAs(attempt, stoppedEnding(attempt) ?? failed('lost', message), now) };
  }
  const subject = { ...about(awaited), purpose, jobRunId: run.id };
  if (submission.jobRunId === undefined) {
    const step: AttemptStep = { kind: 'adopt-run', ...subject, reason: 'an earlier pass submitted it' };
    return { kind: 'save', attempt: submitted(awaited, run.id, now), steps: [step] };
  }
  if (isFinal(run.state)) return { kind: 'save', attempt: afterRun(awaited, run, now) };
  if (attempt.stop && run.state === 'CANCELLING') return { kind: 'wait' };
  if (attempt.stop)
    return { kind: 'cancel', run, step: { kind: 'cancel-run', ...subject, reason: whyStopped(attempt) } };

  // Time in the queue does not count. The engine has the timeout too, but only to the minute.
  const since = run.startedAt ?? (run.state === 'RUNNING' ? submission.recordedAt : undefined);
  const until = attempt.timeoutMs && purpose === 'main' && since ? addMs(since, attempt.timeoutMs) : undefined;
  if (until !== undefined && until <= now) return { kind: 'save', attempt: { ...attempt, stop: { why: 'timeout' } } };
  return { kind: 'wait', until };
}

function whyStopped({ stop }: Attempt): string {
  if (stop?.why === 'asked') return `${stop.by} asked`;
  return stop?.why === 'restart' ? stop.because : 'it is past its timeout';
}

function afterRun(awaited: AwaitedRun, run: JobRun, now: Instant): Attempt {
  const { state, stateDetails, startedAt, endedAt = now, usage } = run;
  const attempt = withJobRun(awaited, { jobRunId: run.id, state, stateDetails, startedAt, endedAt, usage });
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
  return endedAs(attempt, stoppedEnding(attempt) ?? unsuccessful(awaited, run, endedAt), now);
}

function unsuccessful(
  { attempt, purpose, submission: { request } }: AwaitedRun,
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
