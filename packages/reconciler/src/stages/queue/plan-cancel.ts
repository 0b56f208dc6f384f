import type { Instant } from '@runyard/core';
import { type JobChange, unchanged } from '../../jobs/job-change.ts';
import { skipBackfills, skipInBackfills, skipRuns } from '../../jobs/runs.ts';
import type { JobRecord, Run } from '../../ledger/documents/index.ts';

/** Asks the matching attempts to stop, and drops the matching queued runs. */
export function planCancel(record: JobRecord, runTime: Instant | undefined, by: string, now: Instant): JobChange {
  const matches = (run: Run): boolean => runTime === undefined || run.runTime === runTime;
  const runs = record.runs.map((run): Run => {
    const { attempt } = run;
    // Once the decision to publish is recorded, readers may have seen some of it. That is what `rollback` is for.
    return attempt && attempt.state !== 'publishing' && matches(run)
      ? { ...run, attempt: { ...attempt, stop: { why: 'asked', by } } }
      : run;
  });
  const reason = `it was cancelled by ${by}`;
  const change = skipRuns(
    unchanged(runs.some((run, at) => run !== record.runs[at]) ? { ...record, runs } : record),
    matches,
    reason,
    now,
  );
  return runTime === undefined ? skipBackfills(change, reason, now) : skipInBackfills(change, runTime, reason, now);
}
