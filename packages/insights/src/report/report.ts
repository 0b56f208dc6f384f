import { consumersOf, isPinned, type Job, producersOf, type Schedule, type TableName } from '@runyard/catalog';
import { hideSecrets } from '@runyard/core';
import {
  type AbridgedAttempt,
  type ClosedAttempt,
  type JobRecord,
  MOST_RECENT,
  readRecent,
  type Skip,
  UnreadableDocument,
} from '@runyard/reconciler';
import pMap from 'p-map';
import { type AttemptFacts, factsOf } from '../audit/attempt-facts.ts';
import { type CommitFacts, commitIdOf, type GitFacts } from '../audit/git-facts.ts';
import { diagnose } from '../diagnosis/diagnose.ts';
import type { Diagnosis } from '../diagnosis/diagnosis.ts';
import { type LedgerSnapshot, READS_AT_ONCE } from '../ledger-snapshot.ts';
import { type JobStatus, type Status, statusOf } from '../status/status.ts';
import { closedEntriesOf, latestFirst, openAttemptsOf } from '../subjects/attempt.ts';
import { allJobs, type JobSubject } from '../subjects/job.ts';
import { type ReportedTable, reportTable } from './tables.ts';

/** All that the report's pages show. */
export interface Report {
  status: Omit<Status, 'jobs'>;
  /** Problems first. */
  jobs: ReportedJob[];
  tables: ReportedTable[];
  /** By the commit as attempts spell it, for those that this clone has. */
  commits: Record<string, CommitFacts>;
  attemptsPerJob: number;
}

export interface ReportedJob extends JobStatus {
  /** Left out for a job that has left the catalog. */
  definition?: Pick<Job, 'description' | 'application' | 'trigger' | 'mode'> & { file: string; schedule?: Schedule };
  producers: string[];
  consumers: string[];
  /** Tables of the catalog, and the locations or names of outside data. */
  reads: { table?: TableName; outside?: string }[];
  writes: TableName[];
  /** The latest first, open ones included. */
  attempts: ReportedAttempt[];
  skips: Skip[];
  /** Of its latest failure that nothing has made up for. */
  diagnosis?: Diagnosis;
}

/** `morePins`: how many it has beside those that are given. */
export type ReportedAttempt = AttemptFacts & { morePins?: number };

/** Each attempt is a page, and the workflow writes a report after every pass. */
const ATTEMPTS = { inAll: 5000, fewest: 5, most: MOST_RECENT };
/** Of all tables together, and at least one of each. */
const PAGES = 1000;
/** Each reads a log. */
const MOST_DIAGNOSES = 20;

export async function gatherReport(
  snapshot: LedgerSnapshot,
  options: { jobs?: ReadonlySet<string>; attempts?: number; git?: GitFacts } = {},
): Promise<Report> {
  const { jobs: statuses, ...status } = await statusOf(snapshot, options);
  const affordable = Math.floor(ATTEMPTS.inAll / Math.max(1, statuses.length));
  const attemptsPerJob = options.attempts ?? Math.min(ATTEMPTS.most, Math.max(ATTEMPTS.fewest, affordable));
  const subjects = new Map(allJobs(snapshot).map((subject) => [subject.name, subject]));
  // A damaged document is the very thing that a report should show, so it does not end one.
  const orDamage: OrDamage = (reading) =>
    reading.catch((error: unknown) => {
      if (!(error instanceof UnreadableDocument)) throw error;
      if (!status.damage.includes(error.message)) status.damage.push(error.message);
      return undefined;
    });

  const jobs = await pMap(
    statuses,
    async (job, rank): Promise<ReportedJob> => {
      const subject = subjects.get(job.name) ?? { name: job.name };
      const past = await pastOf(snapshot, subject, attemptsPerJob, orDamage);
      const diagnosis = rank < MOST_DIAGNOSES ? await orDamage(diagnoseFailure(snapshot, subject)) : undefined;
      return { ...job, ...describeJob(snapshot, subject.job), ...past, diagnosis };
    },
    { concurrency: READS_AT_ONCE },
  );
  const outputs = jobs.flatMap(
    ({ name }) => subjects.get(name)?.job?.outputs.map((output) => ({ name, output })) ?? [],
  );
  const tables = await pMap(
    outputs,
    async ({ name, output }) => {
      const report = (mostPages: number): Promise<ReportedTable> => reportTable(snapshot, name, output, mostPages);
      return (await orDamage(report(Math.ceil(PAGES / outputs.length)))) ?? report(0);
    },
    { concurrency: READS_AT_ONCE },
  );
  const commits: Report['commits'] = {};
  for (const commit of new Set(jobs.flatMap(({ attempts }) => attempts.map((attempt) => attempt.commit)))) {
    const id = commitIdOf(commit);
    const facts = id === undefined ? undefined : options.git?.commit(id);
    if (facts) commits[commit] = facts;
  }
  return { status, jobs, tables: tables.sort((a, b) => a.name.localeCompare(b.name)), commits, attemptsPerJob };
}

type OrDamage = <Result>(reading: Promise<Result>) => Promise<Result | undefined>;

function describeJob(
  { catalog }: LedgerSnapshot,
  job: Job | undefined,
): Pick<ReportedJob, 'definition' | 'producers' | 'consumers' | 'reads' | 'writes'> {
  if (!job) return { producers: [], consumers: [], reads: [], writes: [] };
  const { description, application, trigger, mode, schedule, source } = job;
  return {
    definition: { description, application, trigger, mode, schedule, file: source.file },
    producers: producersOf(job),
    consumers: [...consumersOf(catalog, job.name)],
    reads: job.inputs.map((input) =>
      isPinned(input) ? { table: input.table } : { outside: hideSecrets(input.location ?? input.table ?? '') },
    ),
    writes: job.outputs.map(({ table }) => table),
  };
}

async function pastOf(
  snapshot: LedgerSnapshot,
  subject: JobSubject,
  limit: number,
  orDamage: OrDamage,
): Promise<Pick<ReportedJob, 'attempts' | 'skips'>> {
  const { record } = subject;
  if (!record) return { attempts: [], skips: [] };
  const { closed, skips } = await closedOf(snapshot, record, limit, orDamage);
  const byId = new Map(
    [...openAttemptsOf(record), ...closed].flatMap((attempt) => (attempt ? [[attempt.id, attempt]] : [])),
  );
  const morePins = new Map(closed.flatMap((attempt) => (attempt?.morePins ? [[attempt.id, attempt.morePins]] : [])));
  const attempts = [...byId.values()].sort(latestFirst).map((attempt) => ({
    ...factsOf(snapshot.catalog.environment, attempt),
    morePins: morePins.get(attempt.id),
  }));
  return { attempts, skips };
}

/** One call where the job's copy of its latest history is current, and otherwise two listings and a read for each. */
async function closedOf(
  snapshot: LedgerSnapshot,
  record: JobRecord,
  limit: number,
  orDamage: OrDamage,
): Promise<{ closed: ((ClosedAttempt & { morePins?: number }) | undefined)[]; skips: Skip[] }> {
  const { ledger, ports } = snapshot;
  const hasPast = record.last !== undefined || record.lastSkip !== undefined;
  const recent = hasPast && limit <= MOST_RECENT ? await readRecent(ports.store, ledger, record) : undefined;
  if (recent) {
    const whole = async (attempt: AbridgedAttempt): Promise<ClosedAttempt | undefined> =>
      attempt.quotes && snapshot.catalog.environment.samples
        ? orDamage(ledger.findAttempt(record.id, attempt.runTime, attempt.id))
        : attempt;
    return { closed: await Promise.all(recent.attempts.slice(0, limit).map(whole)), skips: recent.skips.slice(-limit) };
  }
  const entries = record.latestAttemptId
    ? (await closedEntriesOf(snapshot, { name: record.name, record })).slice(0, limit)
    : [];
  return {
    closed: await pMap(entries, (entry) => orDamage(ledger.attempt(entry)), { concurrency: 4 }),
    skips: (await orDamage(ledger.skips(record.id, limit))) ?? [],
  };
}

async function diagnoseFailure(snapshot: LedgerSnapshot, { record }: JobSubject): Promise<Diagnosis | undefined> {
  const failure = record?.failures.at(-1);
  const attempt = record && failure && (await snapshot.ledger.findAttempt(record.id, failure.runTime, failure.id));
  return attempt && diagnose(snapshot, attempt);
}
