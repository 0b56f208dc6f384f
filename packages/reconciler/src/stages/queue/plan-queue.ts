import type { Job } from '@runyard/catalog';
import { addMs, HOUR_MS, type Instant, msBetween } from '@runyard/core';
import { timeOfId } from '../../ids.ts';
import { awaitsInputs } from '../../inputs/resolve.ts';
import { type JobChange, unchanged, withSkips } from '../../jobs/job-change.ts';
import { splitRunTimes } from '../../jobs/run-times.ts';
import { BATCH, isUntouched, MOST_QUEUED, queue, skipBackfills, skipRuns, updateRun } from '../../jobs/runs.ts';
import { advance, dueRanges, dueRunTimes, latestDue, ownSchedule } from '../../jobs/spans.ts';
import type { AttemptSummary, JobRecord, Run } from '../../ledger/documents/index.ts';
import { mayBeParked, parkOverflow, unpark } from './plan-parking.ts';

const ONLY_THE_LATEST = 'a later run time is due, and `catchUp` is `latest`';

/** A stream that has stayed up for this long starts again promptly if it fails. */
const STREAM_SETTLES_MS = 10 * 60_000;
/** One that failed sooner than this after its start may be in a loop. */
const SHORT_LIFE_MS = 6 * HOUR_MS;

/** `job` is left out where only what was asked for by hand moves up. */
export function planQueue(record: JobRecord, job: Job | undefined, now: Instant): JobChange {
  if (!record.applied) return skipOwed(record, () => true, 'the job left the catalog', now);
  return parkOverflow(planBackfills(job ? planDue(record, job, now) : unchanged(record)), job);
}

/** Queues what a job's schedule has made due, and keeps a streaming job queued. */
function planDue(record: JobRecord, job: Job, now: Instant): JobChange {
  if (job.mode === 'streaming') {
    // Each run time that it owed as a batch job would start one more stream on the same checkpoint.
    const change = skipOwed(record, ({ origin }) => origin !== 'stream', 'the job now streams', now);
    return planStream(change, job, now);
  }
  const change = skipRuns(unchanged(record), ({ origin }) => origin === 'stream', 'the job no longer streams', now);
  if (job.suspend) return job.schedule?.catchUp === 'latest' ? skipEarlierTriggers(change, now) : change;

  const schedule = ownSchedule(job);
  const start = { due: schedule?.start, queued: schedule?.start };
  const started = skipBefore(change, start, "it lies before the schedule's start", now);
  const queued = queueDue(schedule?.catchUp === 'latest' ? skipAllButLatest(started, job, now) : started, now);
  return unpark(queued, job, roomBeside(queued.record.runs.filter(({ origin }) => origin !== 'backfill')), now);
}

/** Moves the next run times of each backfill to the queue, and forgets those that are through. */
function planBackfills(change: JobChange): JobChange {
  let result = change;
  for (const backfill of change.record.backfills) {
    const { id, requestedBy } = backfill;
    const queued = result.record.runs.filter(({ backfillId }) => backfillId === id);
    // Its stuck runs cannot make way, so they leave a batch of the queue to the schedule.
    const free = MOST_QUEUED - BATCH - result.record.runs.filter((run) => !mayBeParked(run)).length;
    const [runTimes, left] = splitRunTimes(backfill.runTimes, Math.max(0, Math.min(free, roomBeside(queued))));
    const isThrough = queued.length === 0 && runTimes.length === 0 && left.length === 0;
    if (runTimes.length === 0 && !isThrough) continue;
    const rest = isThrough ? [] : [{ ...backfill, runTimes: left }];
    const backfills = result.record.backfills.flatMap((other) => (other.id === id ? rest : [other]));
    const runs = runTimes.map((runTime) => ({ id: `${id}-${runTime}`, runTime, requestedBy, backfillId: id }));
    result = queue({ ...result, record: { ...result.record, backfills } }, 'backfill', runs, `${requestedBy} asked`);
  }
  return result;
}

/** Queues a run of a `trigger: inputs` job for each of these publications, under the id of the producer's attempt. */
export function planDelivery(record: JobRecord, from: string, letters: JobRecord['outbox']): JobChange {
  return letters.reduce((change, { attemptId, runTime, origin, replacesFuture }) => {
    // What a backfill sets off downstream yields to scheduled work as the backfill does.
    const queuedAs = origin === 'backfill' ? 'backfill' : 'inputs';
    return queue(change, queuedAs, [{ id: attemptId, runTime, replacesFuture }], `${from} published`);
  }, unchanged(record));
}

function queueDue(change: JobChange, now: Instant): JobChange {
  const { record } = change;
  const room = roomBeside(record.runs.filter(({ origin }) => origin === 'schedule'));
  const live = record.spans.filter(({ parked }) => !parked);
  const due = dueRunTimes(live, now, room + 1);
  const runTimes = due.slice(0, room);
  const last = runTimes.at(-1);
  if (last === undefined) return change;
  const reason = due.length > room ? `they are due, and more follow in batches of ${BATCH}` : 'the schedule fired';
  // A run time that was asked for ahead of its firing, and is still queued, is not queued twice.
  const runs = runTimes
    .filter((runTime) => !record.runs.some((run) => run.runTime === runTime && !run.attempt))
    .map((runTime) => ({ id: `schedule-${runTime}`, runTime }));
  const spans = [...record.spans.filter(({ parked }) => parked), ...advance(live, last)];
  return queue({ ...change, record: { ...record, spans } }, 'schedule', runs, reason);
}

/** Stuck runs take no room, or a few missing inputs would hold up every later run time. */
function roomBeside(runs: readonly Run[]): number {
  return Math.max(0, BATCH - runs.filter(({ waiting }) => !waiting?.stuck).length);
}

/**
 * A run that may be waiting for its input stays until a later one has begun. Otherwise a job whose input always comes
 * after the next firing would never run, and never miss a deadline either.
 */
function skipAllButLatest(change: JobChange, job: Job, now: Instant): JobChange {
  const { spans, runs, last, lastPublished } = change.record;
  const due = latestDue(spans, now);
  const begun = [last, lastPublished, ...runs.filter(({ attempt }) => attempt)].flatMap((run) =>
    run && run.runTime <= now ? run.runTime : [],
  );
  const queued = awaitsInputs(job) ? begun.sort().at(-1) : due;
  return skipBefore(change, { due, queued }, ONLY_THE_LATEST, now);
}

/** Publications queue a `trigger: inputs` job even while it is suspended, and would all start when that is lifted. */
function skipEarlierTriggers(change: JobChange, now: Instant): JobChange {
  const isTriggered = ({ origin, requestedBy }: Run): boolean => origin === 'inputs' && !requestedBy;
  const latest =
    change.record.runs
      .filter(isTriggered)
      .map(({ runTime }) => runTime)
      .sort()
      .at(-1) ?? '';
  return skipRuns(change, (run) => isTriggered(run) && run.runTime < latest, ONLY_THE_LATEST, now);
}

/** Skips the run times before a bound: one for those that are only due, and one for those that are queued. */
function skipBefore(
  change: JobChange,
  { due, queued = '' }: { due?: Instant; queued?: Instant },
  reason: string,
  now: Instant,
): JobChange {
  const result = skipRuns(change, (run) => isUntouched(run) && run.runTime < queued, reason, now);
  if (due === undefined) return result;
  const through = due > now ? now : addMs(due, -1);
  const ranges = dueRanges(result.record.spans, through);
  if (ranges.length === 0) return result;
  const record = { ...result.record, spans: advance(result.record.spans, through) };
  return withSkips({ ...result, record }, ranges, reason, now);
}

/** Gives up the schedules, the backfills and the matching queued runs. */
function skipOwed(record: JobRecord, matches: (run: Run) => boolean, reason: string, now: Instant): JobChange {
  const spansGone = record.spans.length === 0 ? record : { ...record, spans: [] };
  const change = withSkips(unchanged(spansGone), dueRanges(record.spans, now), reason, now);
  return skipBackfills(skipRuns(change, matches, reason, now), reason, now);
}

function planStream(change: JobChange, job: Job, now: Instant): JobChange {
  const { record } = change;
  const [run] = record.runs;
  if (!run) {
    const runs = job.suspend ? [] : [{ id: `stream-${now}`, runTime: now }];
    return queue(change, 'stream', runs, 'a streaming job is kept running');
  }
  const upMs = run.attempt ? msBetween(run.attempt.main.recordedAt, now) : 0;
  const failure = record.failures.at(-1);
  if (upMs <= STREAM_SETTLES_MS || !failure) return change;
  const settled = run.tried === 0 ? record : updateRun(record, run.id, (each) => ({ ...each, tried: 0 }));
  const hasRecovered = upMs > probationAfter(failure);
  return { ...change, record: hasRecovered ? { ...settled, failures: [], olderFailures: undefined } : settled };
}

/** Or a stream that fails every twenty minutes would recover, and page again, each time. */
function probationAfter({ id, endedAt }: AttemptSummary): number {
  const livedMs = msBetween(timeOfId(id) ?? endedAt, endedAt);
  return livedMs < SHORT_LIFE_MS ? 2 * livedMs : 0;
}
