// What a job no longer owes, and what it owes after all, going by its tables and its job runs.
import type { Job } from '@runyard/catalog';
import { addMs, counted, type Instant, latestFiring } from '@runyard/core';
import { latestOf, timeOfId } from '../../ids.ts';
import { aheadAfterRecovery } from '../../jobs/ahead.ts';
import { failedRunTimes, madeUpFor } from '../../jobs/failures.ts';
import { type JobChange, unchanged, withSkips } from '../../jobs/job-change.ts';
import { listRunTimes, packRunTimes } from '../../jobs/run-times.ts';
import { queue, skipRuns } from '../../jobs/runs.ts';
import { advance, dueRanges, dueRunTimes, ownSchedule } from '../../jobs/spans.ts';
import type {
  AttemptSummary,
  Drops,
  JobRecord,
  Run,
  Slice,
  Span,
  TableRecord,
  Version,
} from '../../ledger/documents/index.ts';
import { isCutShort } from '../../tables/recovery.ts';
import { fixedValues, sliceName } from '../../tables/slices.ts';

export interface Shelf {
  record: TableRecord | undefined;
  slices: Slice[];
}

export interface Traces {
  /** In the order of its outputs. */
  tables: Shelf[];
  /** With `trigger: inputs`, the table whose publications queue it. */
  trigger?: Shelf;
  /** For a job without outputs. */
  succeeded: Success[];
  /** Of all the job runs that the ledger has missed. */
  attemptIds: string[];
}

type Success = Pick<Version, 'attemptId' | 'runTime' | 'commit'>;

/** As many as one backfill takes. Any beyond them are run again. */
const MOST_RUN_TIMES = 100_000;

export function planJobRecovery(
  before: JobRecord,
  job: Job,
  traces: Traces,
  { id, now }: { id: string; now: Instant },
): JobChange & { notes: string[] } {
  const slices = traces.tables.flatMap((table) => table.slices);
  const successes: Success[] = [
    ...slices.flatMap(({ versions }) => versions.filter(({ replacedAt }) => !replacedAt)),
    ...traces.succeeded,
  ];
  const latest = successes
    .filter(({ runTime }) => runTime <= now)
    .sort((a, b) => (a.runTime + a.attemptId < b.runTime + b.attemptId ? -1 : 1))
    .at(-1);
  const doneBy = doneIn(job, traces);
  const isDone = (runTime: Instant): boolean => doneBy(runTime) !== undefined;

  const ids = [
    before.latestAttemptId,
    ...traces.attemptIds,
    ...slices.map(barOf),
    ...successes.map(({ attemptId }) => attemptId),
  ];
  const isNews =
    latest &&
    latest.attemptId > (before.latestAttemptId ?? '') &&
    latest.runTime >= (before.lastPublished?.runTime ?? '');
  const summary = isNews ? summaryOf(latest) : undefined;
  const failed = new Set(before.failures.map((failure) => failure.id));
  const ahead = aheadAfterRecovery(before, successes, now);
  const record: JobRecord = {
    ...withoutFailures(before, (runTime) => isDone(runTime) && !failed.has(doneBy(runTime) ?? '')),
    latestAttemptId: latestOf(ids),
    ...(ahead && { ahead }),
    ...(summary && { last: summary, lastPublished: summary }),
    spans: before.latestAttemptId === undefined && latest ? reachingBack(before.spans, latest) : before.spans,
  };

  const hasRun = ({ id: runId, origin, runTime, requestedBy, tried }: Run): boolean => {
    // The marks of a publication that was given up look like any other. Only an unknown attempt stands for a retry.
    if (tried > 0 && origin !== 'change' && (doneBy(runTime) ?? '') <= (before.latestAttemptId ?? '')) return false;
    if (origin === 'change')
      return successes.some(
        ({ commit, attemptId }) => commit === before.applied?.commit && attemptId > (before.latestAttemptId ?? ''),
      );
    // A publication queues its consumer under the id of the producer's attempt.
    return (
      !requestedBy && (origin === 'schedule' ? isDone(runTime) : origin === 'inputs' && (doneBy(runTime) ?? '') > runId)
    );
  };
  const isRolledBack = slices.some((slice) => rollbackBarOf(slice) !== undefined);
  const reason = `its marks show that it has run${isRolledBack ? ', or that a rollback came after it' : ''}`;
  const settled = settleSchedule(skipRuns(unchanged(record), hasRun, reason, now), job, traces, {
    isDone,
    reason,
    id,
    now,
  });
  return { ...settled, ...retrigger(settled, traces.trigger, doneBy, latest) };
}

/** Tells the attempt that has dealt with a run time, if any has: it published it, a later one, or one that was undone. */
function doneIn(job: Job, { tables, succeeded }: Traces): (runTime: Instant) => string | undefined {
  const successes = new Map(succeeded.map(({ runTime, attemptId }) => [runTime, attemptId]));
  const holders = tables.map(({ record, slices }) => {
    const whole = slices.filter((slice) => !isCutShort(slice, record?.sequence ?? 0));
    return new Map(whole.map((slice) => [slice.name, { ...slice.newest, bar: rollbackBarOf(slice) }]));
  });
  const lastDrops = tables.map(dropsAtEndOf);
  return (runTime) => {
    const ids = job.outputs.map((output, at) => {
      const holder = holders[at]?.get(sliceName(output, fixedValues(job, output, runTime)));
      if (holder && holder.runTime >= runTime) return holder.attemptId;
      const drops = lastDrops[at];
      if (drops?.runTime === runTime) return drops.barredThrough;
      return holder?.bar !== undefined && runTime <= (timeOfId(holder.bar) ?? '') ? holder.bar : undefined;
    });
    return ids.includes(undefined) ? undefined : (ids.sort()[0] ?? successes.get(runTime));
  };
}

/** The table's drops, if they took its latest run time and that was not run by hand ahead of its time. */
function dropsAtEndOf({ record, slices }: Shelf): Drops | undefined {
  const { drops } = record ?? {};
  if (!drops || drops.runTime > (timeOfId(drops.barredThrough) ?? '')) return undefined;
  return slices.every(({ newest }) => newest.runTime <= drops.runTime) ? drops : undefined;
}

function barOf({ pointers, gone }: Slice): string | undefined {
  return latestOf([...pointers, ...gone].map(({ barredThrough }) => barredThrough));
}

/** The marks do not say which run times a rollback has undone, only that they had begun by this attempt. */
function rollbackBarOf({ pointers }: Slice): string | undefined {
  return latestOf(
    pointers.map(({ attemptId, barredThrough = '' }) => (attemptId <= barredThrough ? barredThrough : '')),
  );
}

/** A new record begins at the latest firing. The job was there before, so it owes those since it last published. */
function reachingBack(spans: readonly Span[], { runTime, attemptId }: Success): Span[] {
  return spans.map((span, at) => {
    // What was run by hand for a time long past does not show that the schedule was in force then.
    const then = addMs(latestFiring(span, timeOfId(attemptId) ?? runTime) ?? runTime, -1);
    const after = latestOf([runTime, then, span.start && addMs(span.start, -1)]) ?? runTime;
    return at === 0 && after < span.after ? { ...span, after } : span;
  });
}

/** Takes what has run out of the schedule. What lies between, and has not, is owed as a backfill. */
function settleSchedule(
  change: JobChange,
  job: Job,
  { tables }: Traces,
  { isDone, reason, id, now }: { isDone: (runTime: Instant) => boolean; reason: string; id: string; now: Instant },
): JobChange & { notes: string[] } {
  const { record } = change;
  const schedule = ownSchedule(job);
  const due = dueRunTimes(record.spans, now, MOST_RUN_TIMES);
  const through = due.findLast(isDone);
  if (!schedule || through === undefined) return { ...change, notes: [] };
  const holes = due.filter((runTime) => runTime < through && !isDone(runTime));
  // A partition that was dropped leaves no trace but this, and old job runs none at all.
  const known =
    job.outputs.length === 0 ? through : (latestOf(tables.map((table) => table.record?.drops?.runTime)) ?? '');
  const owed = schedule.catchUp === 'all' ? holes.filter((runTime) => runTime > known) : [];
  const backfill = owed[0] && {
    id,
    from: owed[0],
    to: through,
    requestedBy: 'recover',
    runTimes: record.spans.length === 1 ? packRunTimes(owed, schedule) : owed,
  };
  const left = schedule.catchUp === 'all' ? holes.filter((runTime) => runTime <= known) : [];
  const note = `Nothing shows whether ${counted(left.length, 'run time')} of ${job.name}, from ${left[0] ?? ''} to ${left.at(-1) ?? ''}, ever ran. They are not run again unless you backfill them.`;
  const next = {
    ...record,
    spans: advance(record.spans, through),
    backfills: [...record.backfills, ...(backfill ? [backfill] : [])],
  };
  const why = holes.length > 0 ? `${reason}, or that a later one has` : reason;
  return {
    ...withSkips({ ...change, record: next }, dueRanges(record.spans, through), why, now),
    notes: left.length > 0 ? [note] : [],
  };
}

/** Queues a `trigger: inputs` job for the publications that the ledger has missed, since its own latest. */
function retrigger(
  change: JobChange,
  trigger: Shelf | undefined,
  doneBy: (runTime: Instant) => string | undefined,
  latest: Success | undefined,
): JobChange {
  const { runs } = change.record;
  const missed = (trigger?.record?.recovered?.isJobBehind ? trigger.slices : [])
    .flatMap(({ versions }) =>
      versions.filter(({ recoveredBy, replacedAt }) => recoveredBy !== undefined && !replacedAt),
    )
    .sort((a, b) => a.runTime.localeCompare(b.runTime));
  const owed = (latest ? missed.filter(({ runTime }) => runTime >= latest.runTime) : missed.slice(-1))
    .filter(
      ({ runTime, attemptId }) => (doneBy(runTime) ?? '') < attemptId && !runs.some((run) => run.runTime === runTime),
    )
    .map(({ attemptId: id, runTime }) => ({ id, runTime }));
  return queue(change, 'inputs', owed, 'its input was published while the ledger was behind');
}

function summaryOf({ attemptId: id, runTime }: Success): AttemptSummary {
  return {
    id,
    runTime,
    origin: 'schedule',
    endedAt: timeOfId(id) ?? runTime,
    ending: { outcome: 'published' },
    warnings: [],
  };
}

function withoutFailures(record: JobRecord, isDone: (runTime: Instant) => boolean): JobRecord {
  return listRunTimes([...failedRunTimes(record), ...(record.missed ?? [])])
    .filter(isDone)
    .reduce(madeUpFor, record);
}
