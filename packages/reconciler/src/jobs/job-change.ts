import type { Instant } from '@runyard/core';
import type { Step } from '../events/steps.ts';
import type { JobRecord, Skip } from '../ledger/documents/index.ts';
import type { Ledger } from '../ledger/ledger.ts';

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
export async function saveJobChange(ledger: Ledger, { record, skips }: JobChange): Promise<void> {
  // A run time leaves the record only after the history says why (P5).
  for (const skip of skips) await ledger.addSkip(record.id, skip);
  if (record !== ledger.records.jobs.get(record.id)) await ledger.saveJob(record);
}

export function withSkips(
  change: JobChange,
  ranges: readonly Pick<Skip, 'from' | 'through' | 'cadence'>[],
  reason: string,
  at: Instant,
): JobChange {
  const job = change.record.name;
  const last = ranges.at(-1);
  return {
    record: last ? { ...change.record, lastSkip: `${at} ${last.from} ${last.through}` } : change.record,
    skips: [...change.skips, ...ranges.map((range) => ({ ...range, job, reason, at }))],
    steps: [
      ...change.steps,
      ...ranges.map(({ from, through }): Step => ({ kind: 'skip-runs', job, from, through, reason })),
    ],
  };
}
