import { producersOf, upstreamOf } from '@runyard/catalog';
import { addMs, groupBy, hideSecrets, HOUR_MS, type Instant, msBetween, nextFiring } from '@runyard/core';
import {
  type AttemptSummary,
  countRunTimes,
  dueRunTimes,
  factsOfTrouble,
  failedRunTimes,
  healthOfJobs,
  type Hold,
  type JobHealth,
  type JobRecord,
  lateRunTimes,
  type Run,
  type TroubleFacts,
} from '@runyard/reconciler';
import type { LedgerSnapshot } from '../ledger-snapshot.ts';
import { HOURS_WITHOUT_A_PASS } from '../readiness/checkups.ts';
import { allJobs, damageOf, type JobSubject } from '../subjects/job.ts';
import { type StaleData, staleData } from './staleness.ts';

/** The worst first. A job is in the first of them that is true of it. */
export const JOB_STATES = [
  'damaged',
  'failed',
  'held',
  'late',
  'stuck',
  'stale',
  'warned',
  'running',
  'waiting',
  'due',
  'suspended',
  'cancelled',
  'ok',
  'new',
] as const;
export type JobState = (typeof JOB_STATES)[number];

export interface Status {
  catalog: string;
  environment: string;
  at: Instant;
  /** The commit that was last applied. */
  commit?: string;
  lastPassAt?: Instant;
  /** Work has been due for hours and no pass has come, so the workflow has probably stopped. */
  passesHaveStopped: boolean;
  /** Problems first, and otherwise in the catalog's order. */
  jobs: JobStatus[];
  draining: { application: string; since: Instant; reason: string }[];
  /** Ledger documents that cannot be read. */
  damage: string[];
}

export interface JobStatus {
  name: string;
  owner?: string;
  state: JobState;
  /** It has left the catalog, and is listed because something of it is still open. */
  removed: boolean;
  last?: AttemptResult;
  /** For the newest run time that was published. */
  lastPublished?: AttemptResult;
  /** The latest run times that failed for good, and that nothing has made up for. */
  failures: AttemptResult[];
  /** How many there are in all. */
  failedRunTimes: number;
  /** Its tables that have the data of a run time in the future, which no run can replace. */
  held: Hold[];
  /** Present if it has failed, been late or is held, or if others wait for it in vain. */
  trouble?: TroubleFacts;
  /** The job upstream whose trouble keeps its data from coming. */
  heldUpBy?: string;
  running: { attemptId: string; runTime: Instant; number: number; state: string; since: Instant; jobRunId?: string }[];
  waiting: { runTime: Instant; reason: string; stuck: boolean; notBefore?: Instant }[];
  /** Firings that no pass has queued yet. The count stops at 1,000. */
  due?: { count: number; oldest: Instant };
  /** Run times of backfills that are not queued yet. */
  backfilling: number;
  late: { runTime: Instant; reason: string }[];
  stale: StaleData[];
  nextFiring?: Instant;
}

export interface AttemptResult {
  attemptId: string;
  runTime: Instant;
  endedAt: Instant;
  outcome: AttemptSummary['ending']['outcome'];
  message?: string;
  warnings: string[];
}

export const MOST_DUE = 1000;

/** From the ledger alone, so it says what the last pass saw and asks the engine nothing. */
export async function statusOf(
  snapshot: LedgerSnapshot,
  { jobs: selected }: { jobs?: ReadonlySet<string> } = {},
): Promise<Status> {
  const { catalog, open, now } = snapshot;
  const damage = [...open.unreadable.values()].map(({ message }) => message);
  const found = await staleData(snapshot, selected && upstreamOf(catalog, selected));
  damage.push(...found.damage);
  const stale = groupBy(found.stale, ({ job }) => job);

  const healths = healthOfJobs(catalog, open.jobs, now);
  const jobs = allJobs(snapshot)
    .filter(({ name, job, record }) => (selected?.has(name) ?? true) && (job ?? record?.runs.length))
    .map((subject) => statusOfJob(snapshot, subject, healths, stale.get(subject.name) ?? []))
    .sort((a, b) => JOB_STATES.indexOf(a.state) - JOB_STATES.indexOf(b.state));
  const lastPassAt = open.deployment?.lastPassAt;
  const isOverdue = (since: Instant): boolean => msBetween(since, now) > HOURS_WITHOUT_A_PASS * HOUR_MS;
  const hasWork = jobs.some(
    ({ due, running, state }) => running.length > 0 || (state !== 'suspended' && due && isOverdue(due.oldest)),
  );
  return {
    catalog: catalog.name,
    environment: catalog.environment.name,
    at: now,
    commit: open.deployment?.commit,
    lastPassAt,
    passesHaveStopped:
      catalog.environment.kind === 'aws' && lastPassAt !== undefined && isOverdue(lastPassAt) && hasWork,
    jobs,
    draining: [...open.applications.values()].flatMap(({ name, draining }) =>
      draining ? [{ application: name, ...draining }] : [],
    ),
    damage,
  };
}

function statusOfJob(
  snapshot: LedgerSnapshot,
  subject: JobSubject,
  healths: ReadonlyMap<string, JobHealth>,
  stale: StaleData[],
): JobStatus {
  const { now } = snapshot;
  const { name, job, record } = subject;
  const runs = record?.runs ?? [];
  const health = healths.get(name);
  const expected = [...(health?.pending.values() ?? [])].filter((each) => each.expected);
  // A producer can be busy for days with no trouble of its own, as when it is not allowed to publish.
  const longAwaited = expected.filter(
    ({ troubled, origin, runTime }) =>
      !troubled && origin === 'schedule' && msBetween(runTime, now) > HOURS_WITHOUT_A_PASS * HOUR_MS,
  );
  const sources = triggersOf(health, healths);
  const due = dueRunTimes(record?.spans ?? [], now, MOST_DUE);
  const schedule =
    job && !job.suspend && (job.trigger === 'schedule' || job.trigger === 'inputs') ? job.schedule : undefined;
  const facts: Omit<JobStatus, 'state'> = {
    name,
    owner: job?.owner,
    removed: !job,
    last: record?.last && resultOf(record.last),
    lastPublished: record?.lastPublished && resultOf(record.lastPublished),
    failures: record?.failures.map(resultOf) ?? [],
    failedRunTimes: record ? countRunTimes(failedRunTimes(record)) : 0,
    held: health?.holds ?? [],
    trouble: health && (health.hasOwnTrouble || health.holdsUp.length > 0) ? factsOfTrouble(health) : undefined,
    heldUpBy: health?.heldUp?.by.job.name,
    running: runs.flatMap(runningOf),
    waiting: [
      ...runs.flatMap((run) => waitingOf(run, now)),
      ...longAwaited.map(({ runTime, reason, stuck }) => ({ runTime, reason, stuck })),
    ],
    due: due[0] === undefined ? undefined : { count: due.length, oldest: due[0] },
    backfilling: record?.backfills.reduce((sum, { runTimes }) => sum + countRunTimes(runTimes), 0) ?? 0,
    late: [
      ...(job && record ? lateRunTimes(job, withQueued(record, due), now) : []),
      ...expected.flatMap(({ late, runTime, reason }) => (late ? { runTime, reason } : [])),
    ],
    stale,
    nextFiring:
      schedule && nextFiring(schedule, schedule.start && schedule.start > now ? addMs(schedule.start, -1) : now),
  };
  const isTrue: Record<JobState, unknown> = {
    damaged: !record && damageOf(snapshot, job ?? { name }),
    failed: facts.failedRunTimes,
    held: facts.held.length,
    late: facts.late.length,
    stuck: !job?.suspend && [...facts.waiting, ...expected].some(({ stuck }) => stuck),
    stale: stale.length,
    warned: facts.lastPublished?.warnings.length,
    running: facts.running.length,
    waiting:
      !job?.suspend && (facts.waiting.length + facts.backfilling > 0 || expected.some(({ troubled }) => troubled)),
    due: !job?.suspend && (facts.due ?? sources.some((source) => isLongDue(source, now))),
    suspended: job?.suspend,
    cancelled:
      facts.last?.outcome === 'cancelled' ||
      (record &&
        [record, ...sources].some(
          ({ cancelledThrough = '' }) => cancelledThrough > (record.lastPublished?.runTime ?? ''),
        )),
    ok: facts.last,
    new: true,
  };
  return { ...facts, state: JOB_STATES.find((state) => isTrue[state]) ?? 'new' };
}

/** The records of the jobs whose publications set this one off, directly or through others. */
function triggersOf(health: JobHealth | undefined, healths: ReadonlyMap<string, JobHealth>): JobRecord[] {
  const source = health?.job.trigger === 'inputs' ? healths.get(producersOf(health.job)[0] ?? '') : undefined;
  return source ? [source.record, ...triggersOf(source, healths)] : [];
}

function isLongDue({ spans }: JobRecord, now: Instant): boolean {
  const live = spans.filter(({ parked }) => !parked);
  return dueRunTimes(live, addMs(now, -HOURS_WITHOUT_A_PASS * HOUR_MS), 1).length > 0;
}

/** A run time is late even if no pass has come to queue it. */
function withQueued(record: JobRecord, due: Instant[]): JobRecord {
  const waiting = { reason: 'no pass has queued it', stuck: false };
  const runs = due.map((runTime): Run => ({ id: runTime, runTime, origin: 'schedule', tried: 0, waiting }));
  return { ...record, runs: [...record.runs, ...runs] };
}

function resultOf({ id, runTime, endedAt, ending, warnings }: AttemptSummary): AttemptResult {
  const message = 'message' in ending ? hideSecrets(ending.message) : undefined;
  return { attemptId: id, runTime, endedAt, outcome: ending.outcome, message, warnings };
}

function runningOf({ attempt }: Run): JobStatus['running'] {
  if (!attempt) return [];
  const { id, runTime, number, state, main } = attempt;
  return [{ attemptId: id, runTime, number, state, since: main.recordedAt, jobRunId: main.jobRunId }];
}

function waitingOf({ attempt, runTime, waiting, notBefore, tried }: Run, now: Instant): JobStatus['waiting'] {
  if (attempt) return [];
  if (notBefore !== undefined && notBefore > now) {
    return [{ runTime, reason: `attempt ${tried} failed, and a retry follows`, stuck: false, notBefore }];
  }
  return [{ runTime, reason: waiting?.reason ?? 'the next pass starts it', stuck: waiting?.stuck ?? false }];
}
