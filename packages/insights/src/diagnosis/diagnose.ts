import { jobOf } from '@runyard/catalog';
import { messageOf } from '@runyard/core';
import { type Attempt, type ClosedAttempt, type Ending, PortError, type Store } from '@runyard/reconciler';
import type { Sources } from '../ledger-snapshot.ts';
import { findLogs, logsLocationOf, partsOf } from '../logs/files.ts';
import { lastLines } from '../logs/read.ts';
import { Redactor, secretsOf } from '../logs/redact.ts';
import { setupOf } from '../remedies/workers.ts';
import { endingOf } from '../subjects/attempt.ts';
import type { Diagnosis } from './diagnosis.ts';
import { explainEnding, explainWait } from './endings.ts';
import { ownLine } from './own-line.ts';
import { matchSignature } from './signatures/index.ts';
import type { FailureEvidence, KnownFailure } from './signatures/signature.ts';
import { findTrace, unfinishedCall } from './traces/find-trace.ts';
import { levelOf } from './traces/trace.ts';

/** Enough for the longest stack traces and the shutdown that follows them. */
const TAIL_LINES = 20_000;
const LAST_OUTPUT_LINES = 5;

/** Says why an attempt ended as it did, or why it has not started. A log that cannot be read is only a note. */
export async function diagnose(sources: Sources, attempt: Attempt | ClosedAttempt): Promise<Diagnosis> {
  const { catalog, ports } = sources;
  const ending = endingOf(attempt);
  const submission = attempt.inspection && attempt.inspection.state !== 'SUCCESS' ? attempt.inspection : attempt.main;
  const secrets = [...secretsOf(submission.request), ...(sources.secrets ?? [])];
  const redactor = new Redactor(secrets);
  const notes: string[] = [];
  const orNote = <Result>(what: string, reading: Promise<Result>): Promise<Result | undefined> =>
    reading.catch((error: unknown) => {
      if (!(error instanceof PortError)) throw error;
      notes.push(`${what} could not be read: ${messageOf(error)}`);
      return undefined;
    });

  const logs = logsLocationOf(catalog.environment, submission);
  const runWentWrong = ending !== undefined && submission.state !== 'SUCCESS' && isUnintended(ending);
  const tails =
    runWentWrong && logs ? await orNote('The log', readTails(ports.store, logs, secrets, notes)) : undefined;
  const { stdout = [], stderr = [] } = tails ?? {};
  // What a job logs as it is being stopped is not why it was stopped.
  const trace = submission.state === 'FAILED' ? findTrace(stdout, stderr) : undefined;
  const message = ending && 'message' in ending ? redactor.text(ending.message) : undefined;
  const evidence: FailureEvidence = {
    ...setupOf(catalog, jobOf(catalog, attempt.job), attempt.application, submission.request),
    attempt,
    submission,
    trace,
    failure: [message, redactor.text(submission.stateDetails ?? ''), trace?.text].join('\n'),
    log: [...stderr, ...stdout].join('\n'),
  };
  const finding = ending
    ? ((runWentWrong ? matchSignature(evidence) : undefined) ?? explainEnding(evidence, ending))
    : await orNote('The job run', explainOpen(sources, evidence));
  const place = trace?.frame ?? unfinishedCall(stderr);
  const frame = place && (await orNote('The script', ownLine(ports.store, evidence, place)));

  return {
    job: attempt.job,
    runTime: attempt.runTime,
    attemptId: attempt.id,
    outcome: ending?.outcome ?? 'open',
    message,
    exception: trace?.exception,
    frame: frame && { ...frame, code: frame.code && redactor.text(frame.code) },
    failedChecks: (attempt.checks ?? [])
      .filter(({ passed }) => !passed)
      .map((check) => ({ ...check, samples: redactor.lines(check.samples) })),
    lastOutput: submission.state === 'FAILED' && !trace ? lastOutput(stdout, stderr) : [],
    finding,
    logs,
    notes,
  };
}

function isUnintended(ending: Ending): boolean {
  return ending.outcome === 'failed' || (ending.outcome === 'cancelled' && ending.cause === 'other');
}

async function readTails(
  store: Store,
  location: string,
  secrets: string[],
  notes: string[],
): Promise<{ stdout: string[]; stderr: string[] }> {
  const logs = await findLogs(store, location);
  const parts = { stdout: partsOf(logs, 'stdout'), stderr: partsOf(logs, 'stderr') };
  if (parts.stdout.length + parts.stderr.length === 0) {
    notes.push("The driver left no log. It never started, or the job's role may not write there.");
  }
  const stdout = await lastLines(store, parts.stdout, { count: TAIL_LINES, secrets });
  const stderr = await lastLines(store, parts.stderr, { count: TAIL_LINES, secrets });
  notes.push(...stdout.notices, ...stderr.notices);
  return { stdout: stdout.lines, stderr: stderr.lines };
}

async function explainOpen({ ports }: Sources, evidence: FailureEvidence): Promise<KnownFailure | undefined> {
  const { jobRunId: id, request } = evidence.submission;
  const run = id === undefined ? undefined : await ports.engine.getRun({ applicationId: request.applicationId, id });
  return run && explainWait(evidence, run.state, ports.clock.now());
}

function lastOutput(stdout: string[], stderr: string[]): string[] {
  const isWorthShowing = (line: string): boolean =>
    line.trim() !== '' && !/^\s+at /.test(line) && !['INFO', 'DEBUG', 'WARN'].includes(levelOf(line) ?? '');
  const printed = stdout.filter(isWorthShowing);
  return (printed.length > 0 ? printed : stderr.filter(isWorthShowing)).slice(-LAST_OUTPUT_LINES);
}
