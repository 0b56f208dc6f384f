import { jobNamed } from '@runyard/catalog';
import { type Instant, MINUTE_MS } from '@runyard/core';
import type { JobRecord, Run } from '../ledger/documents/index.ts';
import { recordKnownAs } from '../ledger/identity.ts';
import type { Outcome } from '../pass/outcome.ts';
import type { Context } from '../pass/pass.ts';
import { repeatPasses } from '../pass/repeat.ts';
import { once, type Stage, takeJobChange } from '../pass/stage.ts';
import { FOLLOW } from '../stages/follow/follow.ts';
import { planCancel } from '../stages/queue/plan-cancel.ts';
import { gate, reportDamage } from './gate.ts';

export interface CancelOptions {
  job: string;
  /** Only this run time. Without it: every open attempt, queued run and backfill of the job. */
  runTime?: Instant;
  /** Also every run time that has failed for good. One that `runTime` names is given up anyway. */
  failed?: boolean;
  /** Until the job runs are seen to have ended. */
  wait?: boolean;
  timeoutMs?: number;
}

/** Stops a job's attempts and drops its queued runs. Nothing of them is published or retried. */
export async function cancel(
  context: Context,
  { job, runTime, failed, wait = true, timeoutMs = 10 * MINUTE_MS }: CancelOptions,
): Promise<Outcome> {
  let stopping: { jobId: string; runIds: Set<string> } | undefined;
  const isStopping = ({ id }: JobRecord, run: Run): boolean => id === stopping?.jobId && stopping.runIds.has(run.id);

  const request: Stage = async ({ catalog, ledger, ports }, take) => {
    const { jobs } = ledger.records;
    // A job that has left the catalog may still have a run going.
    const record = recordKnownAs(jobs, job) ?? recordKnownAs(jobs, jobNamed(catalog, job).renamedFrom ?? job);
    if (!record) return [];
    const change = planCancel(record, runTime, context.actor, ports.clock.now(), failed);
    await takeJobChange(take, change);
    const runIds = change.record.runs.filter(({ attempt }) => attempt?.stop?.why === 'asked').map(({ id }) => id);
    stopping = { jobId: record.id, runIds: new Set(runIds) };
    return [];
  };
  // A job that was never applied has nothing to stop.
  const follow = FOLLOW.map(
    (stage): Stage =>
      async (...pass) =>
        stopping ? stage(...pass) : [],
  );
  const outcome = await repeatPasses(context, gate('undo', { always: [reportDamage, once(request), ...follow] }), {
    wait,
    timeoutMs,
    awaits: isStopping,
  });
  return { ...outcome, ok: outcome.ok && !outcome.timedOut };
}
