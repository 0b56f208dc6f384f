// The run times of a job that failed for good. None is forgotten, or a consumer would take old data for new.
import type { Cadence, Instant } from '@runyard/core';
import type { AttemptSummary, JobRecord, RunTimes } from '../ledger/documents/index.ts';
import { runTimesAfter, withoutRunTime, withRunTime } from './run-times.ts';

/** `status --json` has always listed this many. Of the rest only the run times are kept, and the history has their attempts. */
const MOST_DESCRIBED = 500;

export function failedRunTimes({ failures, olderFailures = [] }: JobRecord): RunTimes {
  return failures.reduce((all, { runTime }) => withRunTime(all, runTime), olderFailures);
}

/** Unless the job `isKeyed`, any later publication makes up for a failure, and for the skipped run times around it. */
export function withFailure(
  record: JobRecord,
  failure: AttemptSummary,
  { cadence, isKeyed }: { cadence?: Cadence; isKeyed: boolean },
): JobRecord {
  const { failures: others, olderFailures = [] } = withoutFailure(record, failure.runTime);
  const failures = [...others, failure];
  const gapsAfter = isKeyed ? undefined : (record.lastPublished?.runTime ?? '');
  const older = failures
    .slice(0, -MOST_DESCRIBED)
    .reduce((all, { runTime }) => withRunTime(all, runTime, cadence, gapsAfter), olderFailures);
  return { ...record, failures: failures.slice(-MOST_DESCRIBED), olderFailures: unlessEmpty(older) };
}

export function withoutFailure(record: JobRecord, runTime: Instant): JobRecord {
  const failures = record.failures.filter((failure) => failure.runTime !== runTime);
  return { ...record, failures, olderFailures: less(record.olderFailures, runTime) };
}

/** The data of that run time has come. */
export function madeUpFor(record: JobRecord, runTime: Instant): JobRecord {
  return { ...withoutFailure(record, runTime), missed: less(record.missed, runTime) };
}

/** Data has come that stands for every run time up to that one. */
export function madeUpThrough(record: JobRecord, runTime: Instant): JobRecord {
  return {
    ...record,
    failures: record.failures.filter((failure) => failure.runTime > runTime),
    olderFailures: unlessEmpty(runTimesAfter(record.olderFailures ?? [], runTime)),
    missed: unlessEmpty(runTimesAfter(record.missed ?? [], runTime)),
  };
}

function less(runTimes: RunTimes | undefined, runTime: Instant): RunTimes | undefined {
  return runTimes && unlessEmpty(withoutRunTime(runTimes, runTime) ?? runTimes);
}

function unlessEmpty(runTimes: RunTimes): RunTimes | undefined {
  return runTimes.length > 0 ? runTimes : undefined;
}
