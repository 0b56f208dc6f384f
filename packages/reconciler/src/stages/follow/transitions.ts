// How an attempt gets from one state to the next.
import { type Instant, safeText } from '@runyard/core';
import type { AwaitedRun } from '../../jobs/open-attempt.ts';
import type { Attempt, AttemptIn, Ending, Submission } from '../../ledger/documents/index.ts';

/** The attempt with more known of the job run that it waits for. */
export function withJobRun(
  { attempt, submission }: AwaitedRun,
  known: Partial<Submission> & { jobRunId: string },
): AttemptIn<'running' | 'verifying'> {
  const accepted = { ...submission, ...known };
  return attempt.state === 'verifying'
    ? { ...attempt, inspection: accepted }
    : { ...attempt, state: 'running', main: accepted };
}

export function submitted(awaited: AwaitedRun, jobRunId: string, submittedAt: Instant): Attempt {
  return withJobRun(awaited, { jobRunId, submittedAt });
}

export function endedAs(attempt: Attempt, ending: Ending, endedAt: Instant): AttemptIn<'ending'> {
  const { checks = [], written = [] } = attempt;
  return { ...attempt, state: 'ending', checks, written, endedAt, ending };
}

/** The message may quote the names of files and columns, which the job chose. */
export function failed(cause: Extract<Ending, { outcome: 'failed' }>['cause'], message: string): Ending {
  return { outcome: 'failed', cause, message: safeText(message) };
}

/** How an attempt ends that we stopped on purpose. */
export function stoppedEnding({ stop }: Attempt): Ending | undefined {
  if (stop === undefined || stop.why === 'timeout') return undefined;
  const message = stop.why === 'asked' ? `It was cancelled by ${stop.by}.` : `It was stopped because ${stop.because}.`;
  return { outcome: 'cancelled', cause: stop.why, message };
}
