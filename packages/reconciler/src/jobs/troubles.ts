// What is wrong with each job, and whose doing it is. Alerts and `status` both draw on it.
import { type Catalog, isEdge, type Job, producersOf, type TableName, usesRunTime } from '@runyard/catalog';
import { addMs, exceptionIn, type Instant, UserError } from '@runyard/core';
import type { AttemptSummary, JobRecord, Origin, RunTimes } from '../ledger/documents/index.ts';
import { pairRecords } from '../ledger/identity.ts';
import { fixedValues, sliceName } from '../tables/slices.ts';
import { type Hold, holdsOf, waitWhileHeld } from './ahead.ts';
import { failedRunTimes } from './failures.ts';
import { slicesRead } from './reads.ts';
import { boundsOf, countRunTimes, includesRunTime, withRunTime } from './run-times.ts';
import { BATCH } from './runs.ts';
import { dueRunTimes } from './spans.ts';

/** A run time whose data has not come. */
export interface Pending {
  runTime: Instant;
  origin: Origin;
  reason: string;
  /** Nothing under way is going to bring it. */
  stuck: boolean;
  /** It is not queued yet, since the job that triggers this one has not published it. */
  expected?: boolean;
  /** It is past the job's deadline now. */
  late?: boolean;
  /** It is part of a trouble: it has been late, or has met a held table. `suspend` or a new `deadline` undoes neither. */
  missed?: boolean;
  /** It is stuck or missed, or has been behind one that was. */
  troubled?: boolean;
  /** The job upstream that it hangs on. */
  root?: JobHealth;
  /** Further jobs upstream whose trouble would hold it up by itself. */
  otherRoots?: JobHealth[];
}

export interface JobHealth {
  job: Job;
  record: JobRecord;
  failed: RunTimes;
  holds: Hold[];
  pending: Map<Instant, Pending>;
  /** The record's, with those that are new. */
  missed: RunTimes;
  /** Whether it has a trouble that is no other job's. */
  hasOwnTrouble: boolean;
  /** The job upstream whose trouble holds it up, and the latest run time that this has touched. */
  heldUp?: { by: JobHealth; through: Instant };
  holdsUp: JobHealth[];
}

/** Of a long outage's run times that are not queued, only the newest are held against the job's other inputs. */
const MOST_FORESEEN = 3;

/** By the job's name, producers first. `told`: by the id of a record, run times that an open alert is about. */
export function healthOfJobs(
  catalog: Catalog,
  records: ReadonlyMap<string, JobRecord>,
  now: Instant,
  told: ReadonlyMap<string, readonly Instant[]> = new Map(),
): Map<string, JobHealth> {
  const { claimed } = pairRecords(records.values(), catalog.jobs);
  const [byName, byId] = [new Map<string, JobHealth>(), new Map<string, JobHealth>()];
  for (const job of catalog.jobs.values()) {
    const record = claimed.get(job.name);
    if (!record) continue;
    const source = job.trigger === 'inputs' ? byName.get(producersOf(job)[0] ?? '') : undefined;
    const former = record.heldUp && byId.get(record.heldUp.by);
    const pending = new Map(
      [...expectedOf(job, record, source, byName), ...ownOf(job, record, byName, now)].map((each) => [
        each.runTime,
        each,
      ]),
    );
    const missed = markMissed(job, record, [...pending.values()], now, told.get(record.id) ?? []);
    if (former) markBacklog(job, [...pending.values()], former, record.heldUp?.through ?? '');
    const health = judge(
      { job, record, pending, missed, failed: failedRunTimes(record), holds: holdsOf(job, record, now) },
      source,
    );
    const roots = new Set([
      health.heldUp?.by,
      ...[...pending.values()].flatMap(({ root, troubled, otherRoots = [] }) => [
        troubled ? root : undefined,
        ...otherRoots,
      ]),
    ]);
    for (const root of roots) root?.holdsUp.push(health);
    byName.set(job.name, health);
    byId.set(record.id, health);
  }
  return byName;
}

/** The run times that are queued, that failed, or that a `suspend` keeps back. */
function ownOf(job: Job, record: JobRecord, upstream: ReadonlyMap<string, JobHealth>, now: Instant): Pending[] {
  const oldest = boundsOf(record.olderFailures ?? [])?.from;
  const failures = [...(oldest ? [{ runTime: oldest, origin: 'backfill' as const }] : []), ...record.failures];
  const kept = job.suspend ? dueRunTimes(record.spans, now, BATCH) : [];
  return [
    ...kept.map((runTime): Pending => ({ runTime, origin: 'schedule', reason: 'the job is suspended', stuck: true })),
    ...failures.map(({ runTime, origin }): Pending => ({ runTime, origin, reason: 'it failed', stuck: true })),
    ...record.runs.map((run): Pending => {
      const { runTime, origin, attempt, waiting } = run;
      if (attempt) return { runTime, origin, reason: `its attempt is ${attempt.state}`, stuck: false };
      const { reason = 'it has not started', stuck = false, behind, alsoBehind = [] } = waiting ?? {};
      const producer = behind && upstream.get(behind.job);
      const awaited = behind && producer?.pending.get(behind.runTime);
      const missed = waitWhileHeld(job, record, run, now) !== undefined;
      const otherRoots = unique([
        ...(awaited?.otherRoots ?? []),
        ...alsoBehind.flatMap((other) => rootsOf(upstream.get(other.job), other.runTime)),
      ]);
      return {
        runTime,
        origin,
        reason,
        stuck,
        missed,
        troubled: awaited?.troubled,
        root: awaited?.root ?? producer,
        otherRoots,
      };
    }),
  ];
}

/** The jobs whose trouble keeps this run time of the producer from coming. */
function rootsOf(producer: JobHealth | undefined, runTime: Instant): JobHealth[] {
  const awaited = producer?.pending.get(runTime);
  if (!producer || !awaited) return [];
  return [...(awaited.troubled ? [awaited.root ?? producer] : []), ...(awaited.otherRoots ?? [])];
}

function unique(healths: readonly JobHealth[]): JobHealth[] {
  return [...new Set(healths)];
}

/** A job with `trigger: inputs` has nothing queued while its source does not publish, and misses the same run times. */
function expectedOf(
  job: Job,
  { lastPublished }: JobRecord,
  source: JobHealth | undefined,
  upstream: ReadonlyMap<string, JobHealth>,
): Pending[] {
  const expected = [...(source?.pending.values() ?? [])]
    .filter(({ origin, runTime }) => origin !== 'run' || runTime > (lastPublished?.runTime ?? ''))
    .map(({ runTime, origin, stuck, troubled, root = source, otherRoots }): Pending => {
      const reason = `${source?.job.name ?? ''} has not published it`;
      return { runTime, origin, reason, stuck, troubled, root, otherRoots, expected: true };
    });
  const newest = expected
    .filter(({ troubled }) => troubled)
    .sort((a, b) => a.runTime.localeCompare(b.runTime))
    .slice(-MOST_FORESEEN);
  for (const each of newest) {
    each.otherRoots = unique([...(each.otherRoots ?? []), ...rootsOfInputs(job, each.runTime, upstream)]);
  }
  return expected;
}

/** No pass has noted what a run would wait for that is not queued, so this works it out for all but the trigger. */
function rootsOfInputs(job: Job, runTime: Instant, upstream: ReadonlyMap<string, JobHealth>): JobHealth[] {
  return job.inputs
    .filter(isEdge)
    .slice(1)
    .flatMap((input) => {
      const producer = upstream.get(input.producer);
      const troubled = [...(producer?.pending.values() ?? [])].filter(
        (each) => each.troubled && each.runTime <= runTime,
      );
      if (!producer || troubled.length === 0) return [];
      try {
        const { output, slices } = slicesRead(job, input, producer.job, runTime);
        const read = new Set(slices);
        const awaited = troubled.findLast((each) =>
          read.has(sliceName(output, fixedValues(producer.job, output, each.runTime))),
        );
        return awaited ? rootsOf(producer, awaited.runTime) : [];
      } catch (error) {
        if (error instanceof UserError) return [];
        throw error;
      }
    });
}

/** Sets `late`, `missed` and `troubled`, and gives the run times that the record has to remember. */
function markMissed(job: Job, record: JobRecord, pending: Pending[], now: Instant, told: readonly Instant[]): RunTimes {
  const { deadlineMs, suspend, schedule, outputs } = job;
  const lateThrough = deadlineMs === undefined || suspend ? '' : addMs(now, -deadlineMs);
  const published = record.lastPublished?.runTime ?? '';
  const takesLatest = schedule?.catchUp === 'latest';
  const isKeyed = outputs.some(({ partition }) => partition.some(({ value }) => usesRunTime(value)));
  let missed = record.missed ?? [];
  // `catchUp: latest` skips a missed run time for a later one, which has to be published in its place.
  const newest = boundsOf(missed)?.through ?? '';
  const passesOn = takesLatest && newest > published && !pending.some(({ runTime }) => runTime === newest);
  for (const each of pending) {
    const { runTime, origin } = each;
    const isKnown = includesRunTime(missed, runTime);
    each.late = hasDeadline(origin) && runTime <= lateThrough;
    each.missed ||=
      each.late ||
      isKnown ||
      told.includes(runTime) ||
      (passesOn && runTime > newest && (origin === 'inputs' || (origin === 'schedule' && !suspend)));
    each.troubled ||= each.missed || each.stuck;
    if (each.missed && !isKnown)
      missed = withRunTime(missed, runTime, schedule, takesLatest && !isKeyed ? published : undefined);
  }
  return missed;
}

/** A job that is catching up is still part of the trouble that put it behind, and so is what falls due meanwhile. */
function markBacklog({ suspend }: Job, pending: Pending[], root: JobHealth, through: Instant): void {
  const free = pending.filter((each) => !each.root && (!each.stuck || suspend));
  if (!free.some(({ runTime }) => runTime <= through)) return;
  for (const each of free) if (each.missed || each.runTime <= through) Object.assign(each, { root, troubled: true });
}

function judge(
  facts: Omit<JobHealth, 'hasOwnTrouble' | 'heldUp' | 'holdsUp'>,
  source: JobHealth | undefined,
): JobHealth {
  const { record, failed, holds } = facts;
  const pending = [...facts.pending.values()];
  const behind = pending
    .filter(({ root, troubled }) => root && troubled)
    .sort((a, b) => a.runTime.localeCompare(b.runTime));
  // The run that frees its source's table triggers the one that frees its own.
  const isHeldWithSource =
    source !== undefined &&
    holds.length > 0 &&
    (record.runs.some(({ replacesFuture }) => replacesFuture) ||
      holds.every(({ runTime }) => source.holds.some((hold) => hold.runTime === runTime)));
  const rootOfSource = source?.hasOwnTrouble ? source : (source?.heldUp?.by ?? source);
  const by = isHeldWithSource ? rootOfSource : (behind.find(({ missed }) => missed) ?? behind[0])?.root;
  return {
    ...facts,
    hasOwnTrouble:
      failed.length > 0 ||
      (holds.length > 0 && !isHeldWithSource) ||
      pending.some(({ missed, root }) => missed && !root),
    heldUp: by && { by, through: behind.at(-1)?.runTime ?? '' },
    holdsUp: [],
  };
}

/** One job's trouble in sum. */
export interface TroubleFacts {
  /** How many of its run times have failed or been missed, and the first and the last of them. */
  count: number;
  from?: Instant;
  through?: Instant;
  /** The exception behind the latest failure that names one. */
  exception?: string;
  /** The tables downstream that wait for it. */
  holdsUp: TableName[];
}

export function factsOfTrouble({ record, failed, pending, holdsUp }: JobHealth): TroubleFacts {
  const missed = [...pending.values()].filter((each) => each.missed && !includesRunTime(failed, each.runTime));
  const ends = [...missed.map(({ runTime }) => runTime), ...Object.values(boundsOf(failed) ?? {})].sort();
  return {
    count: countRunTimes(failed) + missed.length,
    from: ends[0],
    through: ends.at(-1),
    exception: record.failures.map(rootExceptionOf).findLast(Boolean),
    holdsUp: holdsUp.flatMap(({ job }) => job.outputs.map(({ table }) => table)),
  };
}

/** It holds no value, so it may be shown anywhere (P10). Without a log, the engine or the inspector may have named it. */
function rootExceptionOf({ exception, ending }: AttemptSummary): string | undefined {
  return exception ?? (ending.outcome === 'failed' ? exceptionIn(ending.message) : undefined);
}

/** The run times that are past the job's `deadline` and not published. A rerun that someone asked for has none. */
export function lateRunTimes(job: Job, record: JobRecord, now: Instant): { runTime: Instant; reason: string }[] {
  if (job.deadlineMs === undefined || job.suspend) return [];
  const through = addMs(now, -job.deadlineMs);
  const late = ownOf(job, record, new Map(), now).filter(
    ({ runTime, origin }) => hasDeadline(origin) && runTime <= through,
  );
  return [...new Map(late.map(({ runTime, reason }) => [runTime, { runTime, reason }])).values()];
}

function hasDeadline(origin: Origin): boolean {
  return origin === 'schedule' || origin === 'inputs' || origin === 'change';
}
