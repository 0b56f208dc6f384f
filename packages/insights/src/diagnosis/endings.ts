// What can be said from how an attempt ended, where no signature matches.
import { formatDuration, HOUR_MS, type Instant, msBetween, safeJobText } from '@runyard/core';
import type { Ending } from '@runyard/reconciler';
import { jobChange } from '../remedies/yaml-change.ts';
import { explainCheck, explainOutput, explainTable } from './refusals.ts';
import type { FailureEvidence, KnownFailure } from './signatures/signature.ts';

const SERVICE_TIMEOUT_MS = 12 * HOUR_MS;
/** A cold start takes about a minute. */
const LONGEST_USUAL_START_MS = 90_000;

export function explainEnding(evidence: FailureEvidence, ending: Ending): KnownFailure | undefined {
  const { job, attempt } = evidence;
  switch (ending.outcome) {
    case 'published':
      return undefined;
    case 'superseded':
      return {
        signature: 'superseded',
        cause: 'Its output was sound, but readers already had newer data, or a rollback came after it started.',
        fix: 'Nothing needs mending. To put older data back on purpose, use `runyard rollback`.',
      };
    case 'cancelled':
      return ending.cause === 'other'
        ? {
            signature: 'cancelled-elsewhere',
            cause: 'Someone cancelled the job run in the console or through the API, or it timed out in the queue.',
            fix: 'CloudTrail shows who called CancelJobRun. If nobody did, raise queueTimeoutMinutes on the application.',
          }
        : undefined;
    case 'failed':
      break;
  }
  switch (ending.cause) {
    case 'rejected':
      return {
        signature: 'rejected',
        cause: 'The engine refused the request, so nothing ran.',
        fix: `Mend what the message names. \`runyard render job ${attempt.job}\` prints the request.`,
      };
    case 'job':
      return explainExit(evidence);
    case 'timeout':
      return {
        signature: 'timeout',
        cause: 'The job run was still going at its timeout, and was stopped.',
        fix: `Allow it longer, or see what slows it with \`runyard advise ${attempt.job} --attempt ${attempt.id}\`.`,
        yaml: jobChange(job, `timeout: ${formatDuration(2 * (attempt.timeoutMs ?? SERVICE_TIMEOUT_MS))}`),
      };
    case 'lost':
      return {
        signature: 'lost',
        cause: 'The job run vanished: its application was deleted, or the record of a local run was.',
        fix: 'Run it again. With retries that happens by itself.',
        yaml: job?.retries === 0 ? jobChange(job, 'retries: 1') : undefined,
      };
    case 'output':
      return explainOutput(evidence, ending.message);
    case 'check':
      return explainCheck(evidence);
    case 'table':
      return explainTable(evidence, ending.message);
  }
}

/** For a job run that is open and has not started. */
export function explainWait(
  { submission, application }: FailureEvidence,
  state: string,
  now: Instant,
): KnownFailure | undefined {
  const waitedMs = msBetween(submission.recordedAt, now);
  if (!['SUBMITTED', 'PENDING', 'SCHEDULED', 'QUEUED'].includes(state) || waitedMs < LONGEST_USUAL_START_MS)
    return undefined;
  const wait = `The job run is still ${state} after ${formatDuration(waitedMs)}`;
  return state === 'QUEUED'
    ? {
        signature: 'queued',
        cause: `${wait}: ${application} runs as many jobs as it may.`,
        fix: 'Wait, or raise schedulerConfiguration.maxConcurrentRuns on the application.',
      }
    : {
        signature: 'pending',
        cause: `${wait}. A cold start takes about a minute, so it probably lacks capacity.`,
        fix: `Check the maximumCapacity of ${application}, the account's vCPU quota (L-D05C8A75) and, in a VPC, the free addresses.`,
      };
}

function explainExit({ trace, failure, log, discretion }: FailureEvidence): KnownFailure {
  if (trace) {
    return {
      signature: 'exception',
      cause: `The job raised an exception${trace.isFromTask ? ' in a task' : ''}, and did not handle it.`,
      fix: trace.frame ? 'Mend the code at that line, or the data that it met.' : 'Read the log around that exception.',
    };
  }
  const complaint = /^\S+\.py: error: (.+)/m.exec(log)?.[1];
  if (complaint !== undefined) {
    return {
      signature: 'arguments',
      cause: `The script refused its arguments: ${safeJobText(complaint, discretion)}`,
      fix: 'Make `spark.args` match what the script takes.',
    };
  }
  const code = /ExitCode: (\d+)/.exec(failure)?.[1];
  return {
    signature: 'exit',
    cause: `The job ended${code ? ` with exit code ${code}` : ' in failure'}, and logged no exception. What it wrote is not published.`,
    fix: 'See where the script exits, and what it printed last.',
  };
}
