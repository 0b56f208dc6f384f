import { addMs, msBetween, SECOND_MS, UserError, type Instant } from '@runyard/catalog';
import { awaitedRun, isStreaming, openAttempts } from '../attempts/open-attempt.ts';
import { isFinal } from '../attempts/plan.ts';
import { RunWatcher } from '../attempts/watcher.ts';
import { subjectOfJob } from '../definitions/jobs.ts';
import { LeaseLost } from '../lease/lease.ts';
import type { JobRecord, Run } from '../ledger/documents/index.ts';
import { outcomeOf, type Outcome } from './outcome.ts';
import { Pass, type Progress } from './pass.ts';
import { inParallel, isTransient, type Session } from './session.ts';

export interface Repetition {
  /** Go on until none of the awaited runs is open or can start. */
  wait?: boolean;
  /** Stop waiting after this long. What is open stays open, for the next pass. */
  timeoutMs?: number;
  /** The runs that the operation is about. */
  awaits: (record: JobRecord, run: Run) => boolean;
}

/** Even without `wait`, an application that is being created, started or stopped is given this long. */
const SETTLING_MS = 60 * SECOND_MS;
/** While job runs take their time, other things fall due. */
const LONGEST_PAUSE_MS = 30 * SECOND_MS;
const MOST_TROUBLED_PASSES = 8;

/** Makes passes, with the lease free in between, for as long as there is reason to. */
export async function repeatPasses(
  session: Session,
  repetition: Repetition,
  work: (pass: Pass) => Promise<void>,
): Promise<Outcome> {
  const { wait = false, timeoutMs = wait ? undefined : SETTLING_MS } = repetition;
  const deadline = timeoutMs === undefined ? undefined : addMs(session.startedAt, timeoutMs);
  const progress: Progress = { hasDeployed: false, hasAppliedJobs: false };
  const isOver = (): boolean => deadline !== undefined && session.now() >= deadline;
  for (let troubled = 0; ;) {
    const before = eventfulness(session);
    let pass: Pass;
    try {
      pass = await session.withLease(async () => {
        const made = new Pass(session, progress);
        await work(made);
        await session.isolated('ledger', () => session.ledger.saveCache());
        return made;
      });
    } catch (error) {
      const mayRetry = error instanceof LeaseLost || (wait && isTransient(error) && !isOver());
      if (!mayRetry || ++troubled >= MOST_TROUBLED_PASSES) throw error;
      await session.ports.clock.sleep(backoffMs(troubled));
      continue;
    }
    troubled = session.problems.some(({ transient }) => transient) ? troubled + 1 : 0;

    const now = session.now();
    // A write that keeps failing finds the same runs stuck each time, and must not make this spin.
    const wasEventful = eventfulness(session) > before || (pass.hasFoundStuck && session.problems.length === 0);
    const reasons = [
      settlesAt(session, pass, repetition),
      ...(wait ? [attentionAt(session, pass, repetition)] : []),
      wait && wasEventful && hasMoreToDo(session, repetition) ? now : undefined,
      wait && troubled > 0 && troubled < MOST_TROUBLED_PASSES ? addMs(now, backoffMs(troubled)) : undefined,
    ].filter((at) => at !== undefined);
    if (reasons.length === 0 || isOver())
      return outcomeOf(session, pass, repetition.awaits, wait && reasons.length > 0);
    await pause(session, earliest([...reasons, deadline]));
  }
}

function backoffMs(troubledPasses: number): number {
  return Math.min(LONGEST_PAUSE_MS, SECOND_MS * 2 ** (troubledPasses - 1));
}

/** Grows whenever a pass has done something that may let a further one do more. */
function eventfulness({ steps, ended }: Session): number {
  return ended.length + steps.filter(({ kind }) => kind === 'queue-runs').length;
}

/** Whether a batch may be followed by another, or a run has been queued again since the starts were planned. */
function hasMoreToDo(session: Session, { awaits }: Repetition): boolean {
  return [...session.ledger.records.jobs.values()].some(
    (record) => record.backfills.length > 0 || record.runs.some((run) => !run.attempt && awaits(record, run)),
  );
}

/** When to look again at what will be through in moments: an application in between states, or an unsent request. */
function settlesAt(session: Session, pass: Pass, { awaits }: Repetition): Instant | undefined {
  const isUnsent = healthyRuns(session).some(({ record, run }) => {
    const awaited = run.attempt && awaitedRun(run.attempt);
    return awaited && awaited.submission.jobRunId === undefined && awaits(record, run);
  });
  const isSettling = isUnsent || [...pass.pending.values()].some(({ settling }) => settling);
  return isSettling ? addMs(session.now(), session.ports.engine.pollMs) : undefined;
}

/** When the awaited runs need a pass at the latest, if any of them is open or can still start. */
function attentionAt(session: Session, pass: Pass, { awaits }: Repetition): Instant | undefined {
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
function healthyRuns({ ledger, problems }: Session): { record: JobRecord; run: Run }[] {
  const troubled = new Set(problems.map(({ subject }) => subject));
  return [...ledger.records.jobs.values()].flatMap((record) =>
    troubled.has(subjectOfJob(record)) ? [] : record.runs.map((run) => ({ record, run })),
  );
}

/** Sleeps until then, or until a job run has ended. It only reads, so it needs no lease. */
async function pause(session: Session, until: Instant): Promise<void> {
  const { clock, engine } = session.ports;
  const healthy = new Set(healthyRuns(session).map(({ run }) => run));
  for (let hasEnded = false; !hasEnded && session.now() < until;) {
    await clock.sleep(Math.min(engine.pollMs, msBetween(session.now(), until)));
    const watcher = new RunWatcher(session);
    try {
      await inParallel(openAttempts(session), async (open) => {
        const awaited = awaitedRun(open.attempt);
        if (hasEnded || !healthy.has(open.run) || awaited?.submission.jobRunId === undefined) return;
        const lookup = await watcher.lookUp(open, awaited.purpose, awaited.submission);
        hasEnded ||= lookup.kind === 'found' && isFinal(lookup.run.state);
      });
    } catch (error) {
      // The pass meets the same error, and knows what to do about it.
      if (error instanceof UserError) return;
      throw error;
    }
  }
}

function earliest(times: readonly (Instant | undefined)[]): Instant {
  return times.filter((at) => at !== undefined).reduce((first, at) => (at < first ? at : first));
}
