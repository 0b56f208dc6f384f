import type { Instant } from '@runyard/core';
import type { JobRecord, Skip } from '../ledger/documents/index.ts';
import type { Session } from '../passes/session.ts';
import type { Step } from '../passes/steps.ts';

/** A planned change of one job's record. */
export interface JobChange {
  record: JobRecord;
  skips: Skip[];
  steps: Step[];
}

export function unchanged(record: JobRecord): JobChange {
  return { record, skips: [], steps: [] };
}

/** Only while no attempt of the job is being advanced, since it writes the record as planned. */
export async function commitJobChange(session: Session, { record, skips, steps }: JobChange): Promise<void> {
  // A run time leaves the record only after the history says why (P5).
  for (const skip of skips) await session.ledger.addSkip(record.id, skip);
  if (record !== session.ledger.records.jobs.get(record.id)) await session.ledger.saveJob(record);
  for (const step of steps) session.did(step);
}

export function withSkips(
  change: JobChange,
  ranges: readonly Pick<Skip, 'from' | 'through' | 'cadence'>[],
  reason: string,
  at: Instant,
): JobChange {
  const job = change.record.name;
  return {
    record: change.record,
    skips: [...change.skips, ...ranges.map((range) => ({ ...range, job, reason, at }))],
    steps: [
      ...change.steps,
      ...ranges.map(({ from, through }): Step => ({ kind: 'skip-runs', job, from, through, reason })),
    ],
  };
}
