import { addMs, DAY_MS, type Instant } from '@runyard/core';
import type { Run } from '../ledger/documents/index.ts';

/** Why a queued run does not start. It is `stuck` if nothing under way will change that. */
export interface Waiting {
  kind: 'waiting';
  reason: string;
  stuck: boolean;
  /** The input that the reason is about. */
  input?: string;
  /** The run of another job that has to publish first. */
  behind?: { job: string; runTime: Instant };
}

export function waiting(reason: string, stuck: boolean): Waiting {
  return { kind: 'waiting', reason, stuck };
}

/** Tells the runs that have been stuck for over a day. A pass spends next to nothing on them (P11). */
export function restingAt(now: Instant): (run: Pick<Run, 'waiting'>) => boolean {
  const bound = addMs(now, -DAY_MS);
  return ({ waiting }) => waiting?.stuckSince !== undefined && waiting.stuckSince < bound;
}
