import { jobOf } from '@runyard/catalog';
import { type Discretion, LEFT_OUT, messageOf, safeJobText, safeText } from '@runyard/core';
import { secretsOf } from '@runyard/emr';
import {
  type Attempt,
  type ClosedAttempt,
  type Ending,
  type JobRun,
  PortError,
  safeSamples,
  type Submission,
} from '@runyard/reconciler';
import type { Sources } from '../ledger-snapshot.ts';
import { logsLocationOf } from '../logs/files.ts';
import { whyPruned } from '../logs/pruned.ts';
import { setupOf } from '../remedies/workers.ts';
import { endingOf } from '../subjects/attempt.ts';
import type { Diagnosis } from './diagnosis.ts';
import { explainEnding, explainWait } from './endings.ts';
import { ownLine } from './own-line.ts';
import { fetchSamples, hasBadRows } from './samples.ts';
import { matchSignature } from './signatures/index.ts';
import type { FailureEvidence, KnownFailure } from './signatures/signature.ts';
import { readTails } from './tails.ts';
import { findTrace, unfinishedCall } from './traces/find-trace.ts';
import { type Exception, levelOf } from './traces/trace.ts';

const LAST_OUTPUT_LINES = 5;
const NO_LOG = "The driver left no log. It never started, or the job's role may not write there.";
const VALUES_LEFT_OUT = 'What could quote a row is left out. `runyard diagnose` shows it at a terminal.';

export interface DiagnosisOptions {
  /** Fetches and shows values from rows, whatever the environment allows. It is for one person's eyes (P10). */
  withRows?: boolean;
}

/** Says why an attempt ended as it did, or why it has not started. A log that cannot be read is only a note. */
export async function diagnose(
  sources: Sources,
  attempt: Attempt | ClosedAttempt,
  { withRows = false }: DiagnosisOptions = {},
): Promise<Diagnosis> {
  const { catalog, ports } = sources;
  const ending = endingOf(attempt);
  const submission = attempt.inspection && attempt.inspection.state !== 'SUCCESS' ? attempt.inspection : attempt.main;
  const secrets = [...secretsOf(attempt.main.request), ...(sources.secrets ?? [])];
  const discretion = { samples: withRows || catalog.environment.samples, secrets };
  const notes: string[] = [];
  const orNote = <Result>(what: string, reading: Promise<Result>): Promise<Result | undefined> =>
    reading.catch((error: unknown) => {
      if (!(error instanceof PortError)) throw error;
      notes.push(`${what} could not be read: ${messageOf(error)}`);
      return undefined;
    });

  const logs = logsLocationOf(catalog.environment, submission);
  const runWentWrong = ending !== undefined && submission.state !== 'SUCCESS' && isUnintended(ending);
  const tails = runWentWrong && logs ? await orNote('The log', readTails(ports.store, logs, secrets)) : undefined;
  if (logs && tails?.exists === false) notes.push(whyPruned(sources, submission, logs) ?? NO_LOG);
  const { stdout = [], stderr = [], notices = [] } = tails ?? {};
  notes.push(...notices);
  // What a job logs as it is being stopped is not why it was stopped.
  const trace = submission.state === 'FAILED' ? findTrace(stdout, stderr) : undefined;
  const { stateDetails = '' } = submission;
  // The ledger keeps only what cannot be a value, and the engine still has the rest.
  const run = stateDetails.includes(LEFT_OUT) ? await orNote('The job run', runOf(sources, submission)) : undefined;
  const details = safeText(run?.stateDetails ?? stateDetails, secrets);
  const recorded = ending && 'message' in ending ? safeText(ending.message, secrets) : undefined;
  const evidence: FailureEvidence = {
    ...setupOf(catalog, jobOf(catalog, attempt.job), attempt.application, submission.request),
    attempt,
    submission,
    trace,
    failure: [recorded, details, trace?.text].join('\n'),
    log: [...stderr, ...stdout].join('\n'),
    discretion,
  };
  const finding = ending
    ? ((runWentWrong ? matchSignature(evidence) : undefined) ?? explainEnding(evidence, ending))
    : await orNote('The job run', explainOpen(sources, evidence));
  const place = trace?.frame ?? unfinishedCall(stderr);
  const frame = place && (await orNote('The script', ownLine(ports.store, evidence, place)));
  const quoted = withRows ? await orNote('The sample rows', fetchSamples(sources, attempt, discretion)) : undefined;
  // Where the environment has `samples`, the ledger's copy stands in for them.
  for (const table of catalog.environment.samples ? [] : (quoted?.missing ?? [])) {
    notes.push(`The sample rows of ${table} are gone: \`gc\` has deleted them, or the job's role may not write them.`);
  }

  const exception = trace && safeException(trace.exception, discretion);
  const printed = submission.state === 'FAILED' && !trace ? lastOutput(stdout, stderr) : [];
  const isCut = printed.length > 0 || hasBadRows(attempt) || `${recorded}${exception?.message}`.includes(LEFT_OUT);
  if (isCut && !discretion.samples) notes.push(VALUES_LEFT_OUT);
  return {
    job: attempt.job,
    runTime: attempt.runTime,
    attemptId: attempt.id,
    outcome: ending?.outcome ?? 'open',
    message: quoted?.message ?? (run && withRows ? recorded?.replace(stateDetails, () => details) : recorded),
    exception,
    frame: frame && { ...frame, code: frame.code && safeText(frame.code, secrets) },
    failedChecks: (quoted?.checks ?? attempt.checks ?? [])
      .filter(({ passed }) => !passed)
      .map((check) => ({ ...check, samples: safeSamples(check.samples, discretion) })),
    lastOutput: safeSamples(printed, discretion),
    finding,
    logs,
    notes,
  };
}

/** The type goes through with the message, since it says whether that starts with an error class. */
function safeException({ type, message }: Exception, discretion: Discretion): Exception {
  if (discretion.samples || message === '') return { type, message };
  return { type, message: safeJobText(`${type}: ${message}`, discretion).replace(`${type}: `, '') };
}

function isUnintended(ending: Ending): boolean {
  return ending.outcome === 'failed' || (ending.outcome === 'cancelled' && ending.cause === 'other');
}

async function explainOpen(sources: Sources, evidence: FailureEvidence): Promise<KnownFailure | undefined> {
  const run = await runOf(sources, evidence.submission);
  return run && explainWait(evidence, run.state, sources.ports.clock.now());
}

async function runOf({ ports }: Sources, { jobRunId: id, request }: Submission): Promise<JobRun | undefined> {
  return id === undefined ? undefined : ports.engine.getRun({ applicationId: request.applicationId, id });
}

function lastOutput(stdout: string[], stderr: string[]): string[] {
  const isWorthShowing = (line: string): boolean =>
    line.trim() !== '' && !/^\s+at /.test(line) && !['INFO', 'DEBUG', 'WARN'].includes(levelOf(line) ?? '');
  const printed = stdout.filter(isWorthShowing);
  return (printed.length > 0 ? printed : stderr.filter(isWorthShowing)).slice(-LAST_OUTPUT_LINES);
}
