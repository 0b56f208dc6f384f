import { type Job, jobNamed } from '@runyard/catalog';
import { type Instant, nextFiring, UserError } from '@runyard/core';
import { newId } from '../attempts/ids.ts';
import type { ClosedAttempt, JobRecord, Run } from '../ledger/documents/index.ts';
import type { Outcome } from '../passes/outcome.ts';
import { repeatPasses } from '../passes/repeat.ts';
import { appliedRecord, selectionOf } from '../passes/selection.ts';
import { Session, type Context } from '../passes/session.ts';
import { isKeyedByRun } from '../publishing/slices.ts';
import { commitJobChange, unchanged } from '../queue/job-change.ts';
import { queue } from '../queue/plan-queue.ts';
import { without } from '../queue/spans.ts';

export interface RunOptions {
  job: string;
  runTime: Instant;
  wait?: boolean;
  timeoutMs?: number;
}

export interface RunOutcome extends Outcome {
  /** The attempt that ended the run time, once one has. */
  result?: ClosedAttempt;
}

/** Makes a new attempt for one run time, applying what that needs first. It starts nothing else. */
export async function runJob(context: Context, options: RunOptions): Promise<RunOutcome> {
  const session = new Session(context);
  const { runTime, wait = false } = options;
  const job = jobNamed(context.catalog, options.job);
  if (job.mode === 'streaming') {
    throw new UserError(`${job.name} is a streaming job, and has no run times.`, {
      hint: '`runyard reconcile` keeps it running.',
    });
  }
  warnOfFuture(session, job, runTime);
  const selection = selectionOf(new Set([job.name]));
  // By run time and not by id, since a later request for the same run time joins this one.
  const isOurs = (record: JobRecord, run: Run): boolean => record.name === job.name && run.runTime === runTime;
  const requestId = newId(context.ports);
  let before: JobRecord | undefined;

  const outcome = await repeatPasses(session, { ...options, awaits: isOurs }, async (pass) => {
    const isCurrent = await pass.deploy(selection);
    if (!before) {
      const record = appliedRecord(session, job);
      const change = unchanged({ ...record, spans: without(record.spans, [runTime], session.now()) });
      const run = { id: requestId, runTime, requestedBy: session.actor };
      // A write whose reply was lost has queued it already.
      if (!record.runs.some(({ id }) => id === requestId)) {
        await commitJobChange(session, queue(change, 'run', [run], `${session.actor} asked`));
      }
      before = record;
    }
    await pass.follow();
    if (!isCurrent) return;
    await pass.syncApplications(selection);
    await pass.start(isOurs);
  });

  const isOver = outcome.open.length === 0 && outcome.waiting.length === 0;
  const entry = isOver && before ? (await session.ledger.attempts(before.id, runTime)).at(-1) : undefined;
  const result = entry && entry.id > (before?.latestAttemptId ?? '') ? await session.ledger.attempt(entry) : undefined;
  const isOnItsWay = wait ? outcome.timedOut : !outcome.waiting.some(({ stuck }) => stuck);
  if (!isOver) return { ...outcome, ok: outcome.ok && isOnItsWay };
  const succeeded = result?.ending.outcome === 'published' || result?.ending.outcome === 'superseded';
  return { ...outcome, result, ok: succeeded && outcome.problems.length === 0 };
}

/** Newer wins (P4), so a mistyped year would keep every later run from a table, and none of them would fail. */
function warnOfFuture(session: Session, { outputs, schedule }: Job, runTime: Instant): void {
  const tables = outputs.filter((output) => !isKeyedByRun(output)).map(({ table }) => table);
  const harmlessUntil = (schedule && nextFiring(schedule, session.now())) ?? session.now();
  if (tables.length === 0 || runTime <= harmlessUntil) return;
  const message = `The run time ${runTime} lies in the future. Once it is published, no earlier one can replace it in ${tables.join(', ')}, short of \`runyard rollback\`.`;
  session.emit({ kind: 'warning', message });
}
