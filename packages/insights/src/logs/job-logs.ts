import { type Instant, UserError } from '@runyard/core';
import { secretsOf } from '@runyard/emr';
import { type JobRun, PortError, type Submission } from '@runyard/reconciler';
import { takeSnapshot, type LedgerSnapshot } from '../ledger-snapshot.ts';
import { chooseAttempt, findAttempt, whyNoAttempt, type AnyAttempt, type AttemptChoice } from '../subjects/attempt.ts';
import { findJob } from '../subjects/job.ts';
import { executorsOf, findLogs, logsLocationOf, partsOf, type RunLogs, type StreamName } from './files.ts';
import { whyPruned } from './pruned.ts';
import { lastLines, LogCursor } from './read.ts';

export interface LogOptions extends AttemptChoice {
  /** Left out, it is Spark's own log and then what the job printed, so that the latter ends up in view. */
  stream?: StreamName;
  /** An executor's id, in place of the driver. */
  executor?: string;
  /** The job run that checked the output, in place of the job's own. */
  checks?: boolean;
  /** Only so many of each stream's last lines. */
  tail?: number;
  follow?: boolean;
}

export type LogEvent =
  | { kind: 'attempt'; job: string; runTime: Instant; attemptId: string; jobRunId?: string; location?: string }
  | { kind: 'lines'; stream: StreamName; lines: string[] }
  | { kind: 'notice'; message: string };

const FINAL_STATES = ['SUCCESS', 'FAILED', 'CANCELLED'];

/** An attempt's log, with its secrets masked, in bounded memory. It is no error that there is none yet. */
export async function* readLogs(
  snapshot: LedgerSnapshot,
  name: string,
  options: LogOptions = {},
): AsyncGenerator<LogEvent> {
  const { catalog, ports } = snapshot;
  const subject = findJob(snapshot, name);
  const attempt = await chooseAttempt(snapshot, subject, options);
  if (!attempt) {
    yield { kind: 'notice', message: whyNoAttempt(subject) };
    return;
  }
  let submission = submissionOf(attempt, options);
  while (options.follow && submission.jobRunId === undefined && 'state' in attempt) {
    await ports.clock.sleep(ports.engine.pollMs);
    const current = await findAttempt(await takeSnapshot(snapshot), subject.record?.id ?? name, attempt);
    if (current) submission = submissionOf(current, options);
    if (!current || 'ending' in current) break;
  }
  const location = logsLocationOf(catalog.environment, submission);
  const { runTime, id: attemptId } = attempt;
  yield { kind: 'attempt', job: subject.name, runTime, attemptId, jobRunId: submission.jobRunId, location };
  if (location === undefined) {
    const why = 'ending' in attempt ? 'Its job run never started' : 'Its job run has not been submitted yet';
    yield { kind: 'notice', message: `${why}, so there is no log.` };
    return;
  }
  yield* readJobRun(snapshot, submission, location, options);
}

async function* readJobRun(
  snapshot: LedgerSnapshot,
  submission: Submission,
  location: string,
  { stream: only, executor, tail, follow }: LogOptions,
): AsyncGenerator<LogEvent> {
  const { store, clock, engine } = snapshot.ports;
  const secrets = [...secretsOf(submission.request), ...(snapshot.secrets ?? [])];
  const streams: StreamName[] = only ? [only] : ['stderr', 'stdout'];
  const cursors = new Map<string, LogCursor>();
  for (let round = 0; ; round++) {
    // Asked first, so that a job run that is seen to have ended is read to its end.
    const state = submission.state ?? (await liveRun(snapshot, submission, follow))?.state;
    const hasEnded = state === undefined || FINAL_STATES.includes(state);
    const isLast = hasEnded || !follow;
    const logs = await findLogs(store, location);
    for (const stream of streams) {
      const parts = partsOf(logs, stream, executor);
      if (tail !== undefined && !follow) {
        const { lines, notices } = await lastLines(store, parts, { count: tail, secrets });
        yield { kind: 'lines', stream, lines };
        yield* notices.map((message) => ({ kind: 'notice', message }) as const);
        continue;
      }
      // The service's own retry starts new files in a new folder.
      const cursor = cursors.get(logs.location + stream) ?? new LogCursor(store, secrets);
      cursors.set(logs.location + stream, cursor);
      const kept = round === 0 ? tail : undefined;
      let held: string[] = [];
      for await (const piece of cursor.read(parts, isLast)) {
        if (piece.kind === 'notice') yield piece;
        else if (kept === undefined) yield { ...piece, stream };
        else held = [...held, ...piece.lines].slice(-kept);
      }
      yield { kind: 'lines', stream, lines: held };
    }
    const isEmpty = streams.every((stream) => partsOf(logs, stream, executor).length === 0);
    if (isEmpty && (round === 0 || isLast))
      yield {
        kind: 'notice',
        message:
          (hasEnded && logs.objects.length === 0 ? whyPruned(snapshot, submission, location) : undefined) ??
          whyEmpty(logs, hasEnded ? undefined : state, executor),
      };
    if (isLast) return;
    await clock.sleep(engine.pollMs);
  }
}

/** The link lasts an hour on AWS. */
export async function sparkUiLink(
  snapshot: LedgerSnapshot,
  name: string,
  options: LogOptions = {},
): Promise<{ url: string | null; reason?: string }> {
  const subject = findJob(snapshot, name);
  const attempt = await chooseAttempt(snapshot, subject, options);
  if (!attempt) return { url: null, reason: whyNoAttempt(subject) };
  const { jobRunId: id, request } = submissionOf(attempt, options);
  const url = id && (await snapshot.ports.engine.dashboardUrl({ applicationId: request.applicationId, id }));
  if (url) return { url };
  const isLocal = snapshot.catalog.environment.kind === 'local';
  return {
    url: null,
    reason: isLocal ? 'Local job runs have no Spark UI.' : 'The job run has no Spark UI until it has started.',
  };
}

function submissionOf(attempt: AnyAttempt, { checks }: LogOptions): Submission {
  const submission = checks ? attempt.inspection : attempt.main;
  if (submission) return submission;
  throw new UserError(`The attempt ${attempt.id} ran no checks in Spark.`, { hint: 'Leave out --checks.' });
}

/** The state only words a notice, so the engine's silence matters only to one who follows. */
async function liveRun(
  { ports }: LedgerSnapshot,
  { request, jobRunId = '' }: Submission,
  isNeeded = false,
): Promise<JobRun | undefined> {
  try {
    return await ports.engine.getRun({ applicationId: request.applicationId, id: jobRunId });
  } catch (error) {
    if (isNeeded || !(error instanceof PortError)) throw error;
    return undefined;
  }
}

function whyEmpty(logs: RunLogs, openState: string | undefined, executor: string | undefined): string {
  const executors = executorsOf(logs);
  if (executor !== undefined && executors.length > 0) {
    return `There is no log of executor ${executor}. There are logs of ${executors.slice(0, 20).join(', ')}.`;
  }
  if (openState !== undefined) return `The job run is ${openState}, and has logged nothing yet.`;
  return `There is no ${executor === undefined ? "driver's" : "executor's"} log below ${logs.location}.`;
}
