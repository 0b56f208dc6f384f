import { addMs, DAY_MS, type Instant, type UserError } from '@runyard/core';
import type { Run } from '../ledger/documents/index.ts';

/** Why a queued run does not start. It is `stuck` if nothing under way will change that. */
export interface Waiting {
  kind: 'waiting';
  reason: string;
  stuck: boolean;
  /** The input that the reason is about. */
  input?: string;
  /** The run of another job that has to publish first. */
  behind?: RunOfJob;
  /** One run of each further job that it waits for. */
  alsoBehind?: RunOfJob[];
}

interface RunOfJob {
  job: string;
  runTime: Instant;
}

/** The wait, with the first of these runs for each job that it does not name yet. */
export function alsoBehind(wait: Waiting, runs: readonly RunOfJob[]): Waiting {
  const byJob = new Map<string, RunOfJob>();
  for (const { job, runTime } of [...(wait.alsoBehind ?? []), ...runs]) {
    if (job !== wait.behind?.job && !byJob.has(job)) byJob.set(job, { job, runTime });
  }
  return byJob.size > 0 ? { ...wait, alsoBehind: [...byJob.values()] } : wait;
}

export function waiting(reason: string, stuck: boolean): Waiting {
  return { kind: 'waiting', reason, stuck };
}

/** For an error that only a change of the catalog, or of the data, can mend. */
export function stuckFor({ message, hint }: UserError): Waiting {
  const advice = [message, hint ?? ''].join(' ').replace(/\.? ?$/, '');
  return waiting(advice.charAt(0).toLowerCase() + advice.slice(1), true);
}

/** Tells the runs that have been stuck for over a day. A pass spends next to nothing on them (P11). */
export function restingAt(now: Instant): (run: Pick<Run, 'waiting'>) => boolean {
  const bound = addMs(now, -DAY_MS);
  return ({ waiting }) => waiting?.stuckSince !== undefined && waiting.stuckSince < bound;
}
