import type { Instant } from '@runyard/core';
import { failedRunTimes, withoutFailure } from '../../jobs/failures.ts';
import { type JobChange, unchanged, withSkips } from '../../jobs/job-change.ts';
import { includesRunTime } from '../../jobs/run-times.ts';
import { skipBackfills, skipInBackfills, skipRuns } from '../../jobs/runs.ts';
import type { JobRecord, Run } from '../../ledger/documents/index.ts';

/** Asks the matching attempts to stop, and drops the matching queued runs and, if asked, failures. */
export function planCancel(
  record: JobRecord,
  runTime: Instant | undefined,
  by: string,
  now: Instant,
  failed = false,
): JobChange {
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
  const skipped =
    runTime === undefined ? skipBackfills(change, reason, now) : skipInBackfills(change, runTime, reason, now);
  const result = runTime !== undefined || failed ? giveUpFailures(skipped, runTime, reason, now) : skipped;
  const given = [
    ...record.runs.filter(matches).map((run) => run.runTime),
    ...result.skips.map(({ through }) => through),
  ];
  const latest = given
    .filter((each) => each <= now)
    .sort()
    .at(-1);
  if (latest === undefined || latest <= (record.cancelledThrough ?? '')) return result;
  return { ...result, record: { ...result.record, cancelledThrough: latest } };
}

/** Their consumers go on as after any skipped run time, and their alert closes without a recovery. */
function giveUpFailures(change: JobChange, runTime: Instant | undefined, reason: string, now: Instant): JobChange {
  const { record } = change;
  const all = failedRunTimes(record);
  const given = runTime === undefined ? all : includesRunTime(all, runTime) ? [runTime] : [];
  if (given.length === 0) return change;
  const rest =
    runTime === undefined ? { ...record, failures: [], olderFailures: undefined } : withoutFailure(record, runTime);
  const ranges = given
    .map((item) =>
      typeof item === 'string' ? { from: item, through: item } : { from: item.from, through: item.through },
    )
    .filter((range) => !change.skips.some(({ from, through }) => from === range.from && through === range.through));
  return withSkips({ ...change, record: { ...rest, gaveUpFailures: true } }, ranges, reason, now);
}
