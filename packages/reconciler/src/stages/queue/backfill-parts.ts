// Which run times a backfill is about.
import { type Catalog, downstreamOf, type Job, jobNamed } from '@runyard/catalog';
import { addMs, firings, type Instant, UserError } from '@runyard/core';
import { timeOfId } from '../../ids.ts';
import { type JobChange, unchanged } from '../../jobs/job-change.ts';
import { listRunTimes, packRunTimes } from '../../jobs/run-times.ts';
import { without } from '../../jobs/spans.ts';
import type { Backfill, JobRecord } from '../../ledger/documents/index.ts';
import { identify } from '../../ledger/identity.ts';
import type { ReadOnlyLedger } from '../../ledger/ledger.ts';
import type { View } from '../../pass/stage.ts';

export interface BackfillRange {
  job: string;
  /** Both ends are included. */
  from: Instant;
  to: Instant;
  /** Only the run times that have never been published. */
  missing?: boolean;
  /** Also the jobs that read its tables, for their own run times in the range. */
  downstream?: boolean;
}

export interface BackfillPart {
  job: string;
  runTimes: Instant[];
  /** The same backfill was interrupted, and these are what it has left. */
  resumed: boolean;
}

const MOST_RUN_TIMES = 100_000;

/** The jobs of a backfill, producers first, each with its run times in the range. It refuses a bad range. */
export function rangeOf(
  catalog: Catalog,
  { job: name, from, to, downstream }: BackfillRange,
  now: Instant,
): Map<Job, Instant[]> {
  const job = jobNamed(catalog, name);
  if (!job.schedule || job.mode === 'streaming') {
    throw new UserError(`${job.name} has no schedule, so no range has run times for it.`, {
      hint: `For one run time, use \`runyard run ${job.name} --at TIME\`.`,
    });
  }
  if (from > to) throw new UserError(`The range ends (${to}) before it begins (${from}).`);
  const names = downstream ? downstreamOf(catalog, [job.name]) : new Set([job.name]);
  const jobs = [...catalog.jobs.values()].filter(
    (other) => names.has(other.name) && other.schedule && other.mode === 'batch',
  );
  return new Map(jobs.map((other) => [other, runTimesIn(other, from, to, now)]));
}

export async function partsOf(
  { catalog, ledger }: View,
  jobs: ReadonlyMap<Job, Instant[]>,
  { from, to, missing }: BackfillRange,
): Promise<BackfillPart[]> {
  const { identityOf } = identify(ledger, 'jobs', ledger.records.jobs, catalog.jobs);
  const known = [...jobs].map(([{ name }, all]) => {
    const { record } = identityOf(name);
    return { job: name, all, record, left: record && leftOf(record, from, to) };
  });
  // A job's part leaves the ledger once it is through. If another's is still there, that says when they began.
  const [began] = known.flatMap(({ left }) => left?.began ?? []).sort();
  const since = missing ? '' : began;
  const parts: BackfillPart[] = [];
  for (const { job, all, record, left } of known) {
    const covered = record && !left && since !== undefined ? await coveredSince(ledger, record, since) : new Set();
    const open = all.filter((runTime) => !covered.has(runTime));
    const runTimes = left?.runTimes ?? (missing ? await neverPublished(ledger, jobNamed(catalog, job), open) : open);
    parts.push({ job, runTimes, resumed: left !== undefined });
  }
  return parts;
}

/** Records one job's part. Of a backfill that is resumed, only `maxRunning` can change. */
export function planBackfill(
  record: JobRecord,
  { schedule }: Job,
  { runTimes, resumed }: BackfillPart,
  asked: Omit<Backfill, 'runTimes'>,
  now: Instant,
): JobChange {
  const { from, to, maxRunning } = asked;
  const backfills = resumed
    ? record.backfills.map((open) => (open.from === from && open.to === to ? { ...open, maxRunning } : open))
    : [...record.backfills, { ...asked, runTimes: schedule ? packRunTimes(runTimes, schedule) : runTimes }];
  // Whoever asks again wants a look at the inputs of the runs that rest.
  const runs = record.runs.map((run) =>
    run.waiting && run.runTime >= from && run.runTime <= to
      ? { ...run, waiting: { ...run.waiting, seen: undefined } }
      : run,
  );
  return unchanged({ ...record, backfills, runs, spans: without(record.spans, runTimes, now) });
}

/** A table that was recovered has data of run times that the history lacks. */
async function neverPublished(ledger: ReadOnlyLedger, job: Job, runTimes: readonly Instant[]): Promise<Instant[]> {
  const [output] = job.outputs;
  if (!output || !ledger.table(output.table)?.recovered) return [...runTimes];
  const slices = await (await ledger.slicesOf(output.table)).whole();
  const known = new Set(slices.flatMap(({ versions }) => versions.map(({ runTime }) => runTime)));
  return runTimes.filter((runTime) => !known.has(runTime));
}

/** The run times with an attempt, begun since then, that has succeeded or is still open. */
async function coveredSince(ledger: ReadOnlyLedger, { id, runs }: JobRecord, since: Instant): Promise<Set<Instant>> {
  const succeeded = (await ledger.attempts(id)).filter(
    ({ outcome }) => outcome === 'published' || outcome === 'superseded',
  );
  const attempts = [...succeeded, ...runs.flatMap(({ attempt }) => attempt ?? [])];
  return new Set(attempts.filter((attempt) => (timeOfId(attempt.id) ?? '') >= since).map(({ runTime }) => runTime));
}

/** What an interrupted backfill over the same range has not finished. */
function leftOf(
  { backfills, runs }: JobRecord,
  from: Instant,
  to: Instant,
): { began?: Instant; runTimes: Instant[] } | undefined {
  const open = backfills.find((candidate) => candidate.from === from && candidate.to === to);
  if (!open) return undefined;
  const runTimes = [
    ...runs.filter(({ backfillId }) => backfillId === open.id).map(({ runTime }) => runTime),
    ...listRunTimes(open.runTimes),
  ];
  return runTimes.length > 0 ? { began: timeOfId(open.id), runTimes } : undefined;
}

function runTimesIn({ name, schedule }: Job, from: Instant, to: Instant, now: Instant): Instant[] {
  const runTimes = schedule ? firings(schedule, addMs(from, -1), to, MOST_RUN_TIMES + 1) : [];
  if (runTimes.length > MOST_RUN_TIMES) {
    throw new UserError(`That range has more than ${MOST_RUN_TIMES} run times of ${name}.`, {
      hint: 'Backfill it in parts.',
    });
  }
  return runTimes.filter((runTime) => runTime <= now);
}
