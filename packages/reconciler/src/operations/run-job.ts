import { type Job, jobNamed } from '@runyard/catalog';
import { type Instant, nextFiring, UserError } from '@runyard/core';
import { newId } from '../ids.ts';
import { unchanged } from '../jobs/job-change.ts';
import { queue } from '../jobs/runs.ts';
import { without } from '../jobs/spans.ts';
import type { ClosedAttempt, JobRecord } from '../ledger/documents/index.ts';
import { LedgerReader } from '../ledger/reader.ts';
import type { Outcome } from '../pass/outcome.ts';
import type { Context } from '../pass/pass.ts';
import { repeatPasses, type WaitOptions } from '../pass/repeat.ts';
import { once, type Stage, takeJobChange } from '../pass/stage.ts';
import { type RunMatcher, selectionOf } from '../selection.ts';
import { syncApplicationsFor } from '../stages/applications/sync.ts';
import { appliedRecord } from '../stages/deploy/jobs.ts';
import { closeEnded, FOLLOW } from '../stages/follow/follow.ts';
import { recoverJobs } from '../stages/recover/jobs.ts';
import { recoverTables } from '../stages/recover/tables.ts';
import { startRuns } from '../stages/start/start.ts';
import { isKeyedByRun } from '../tables/slices.ts';
import { gate } from './gate.ts';

export interface RunOptions extends WaitOptions {
  job: string;
  runTime: Instant;
  /** Also where a table has the data of a run time that lies in the future. */
  replaceFuture?: boolean;
}

export interface RunOutcome extends Outcome {
  /** The attempt that ended the run time, once one has. */
  result?: ClosedAttempt;
}

/** Makes a new attempt for one run time, applying what that needs first. It starts nothing else. */
export async function runJob(context: Context, options: RunOptions): Promise<RunOutcome> {
  const { catalog, ports, actor } = context;
  const { runTime, wait = false } = options;
  const job = jobNamed(catalog, options.job);
  if (job.mode === 'streaming') {
    throw new UserError(`${job.name} is a streaming job, and has no run times.`, {
      hint: '`runyard reconcile` keeps it running.',
    });
  }
  warnOfFuture(context, job, runTime);
  const selection = selectionOf([job.name]);
  const run = { id: newId(ports), runTime, requestedBy: actor, replacesFuture: options.replaceFuture };
  let before: JobRecord | undefined;
  // By run time and not by id, since a later request for the same run time joins this one.
  const isOurs: RunMatcher = (record, other) => record.id === before?.id && other.runTime === runTime;

  const request: Stage = async (view, take, earlier) => {
    const record = appliedRecord(view, earlier, job.name);
    // A write that seemed to fail may have queued it, and another process may even have finished it since.
    if (record.runs.some(({ id }) => id === run.id)) return [];
    if (before && (await endedSince(view.ledger, before, runTime))?.requestedBy === actor) return [];
    before ??= record;
    const change = unchanged({ ...record, spans: without(record.spans, [runTime], ports.clock.now()) });
    return takeJobChange(take, queue(change, 'run', [run], `${actor} asked`));
  };
  const admitted = gate('run', {
    selection,
    always: [once(request), ...FOLLOW],
    whileNewest: () => [
      syncApplicationsFor(isOurs),
      recoverTables({ selection }),
      recoverJobs({ selection, only: 'working' }),
      startRuns(isOurs),
      closeEnded,
    ],
  });
  const outcome = await repeatPasses(context, admitted, { ...options, awaits: isOurs });

  const ledger = new LedgerReader(ports.store, catalog.environment.state);
  const isOver = outcome.open.length === 0 && outcome.waiting.length === 0;
  const result = isOver && before ? await endedSince(ledger, before, runTime) : undefined;
  if (result && result.commit !== ports.repository.commit) {
    const message = `A pass from commit ${result.commit.slice(0, 12)} came first, and ran its own version of ${job.name}.`;
    context.emit({ kind: 'warning', message });
  }
  const isOnItsWay = wait ? outcome.timedOut : !outcome.waiting.some(({ stuck }) => stuck);
  if (!isOver) return { ...outcome, ok: outcome.ok && isOnItsWay };
  const succeeded = result?.ending.outcome === 'published' || result?.ending.outcome === 'superseded';
  return { ...outcome, result, ok: succeeded && outcome.problems.length === 0 };
}

/** The run time's last closed attempt, if it began after the record was as `before`. */
async function endedSince(
  ledger: Pick<LedgerReader, 'attempts' | 'attempt'>,
  before: JobRecord,
  runTime: Instant,
): Promise<ClosedAttempt | undefined> {
  const last = (await ledger.attempts(before.id, runTime)).at(-1);
  return last && last.id > (before.latestAttemptId ?? '') ? ledger.attempt(last) : undefined;
}

/** Newer wins (P4), so a mistyped year would keep every later run from a table, and none of them would fail. */
function warnOfFuture({ ports: { clock }, emit }: Context, { outputs, schedule }: Job, runTime: Instant): void {
  const tables = outputs.filter((output) => !isKeyedByRun(output)).map(({ table }) => table);
  const harmlessUntil = (schedule && nextFiring(schedule, clock.now())) ?? clock.now();
  if (tables.length === 0 || runTime <= harmlessUntil) return;
  const message = `The run time ${runTime} lies in the future. Once it is published, no earlier one can replace it in ${tables.join(', ')}, short of \`runyard rollback\` or \`--replace-future\`.`;
  emit({ kind: 'warning', message });
}
