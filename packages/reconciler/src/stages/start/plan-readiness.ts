// Tells the queued runs that lack nothing but room from those that wait for something else.
import type { Catalog, JobCode } from '@runyard/catalog';
import { type Instant, UserError } from '@runyard/core';
import { type InputSight, resolveInputs } from '../../inputs/resolve.ts';
import { waitWhileHeld } from '../../jobs/ahead.ts';
import { openAttempts } from '../../jobs/open-attempt.ts';
import { isUntouched } from '../../jobs/runs.ts';
import { stuckFor, type Waiting, waiting } from '../../jobs/waiting.ts';
import type { OpenRecords } from '../../ledger/reader.ts';
import type { Availability } from '../../pass/results.ts';
import { planRequest, type Queued, type Start } from './plan-attempt.ts';

/** With `seen`, it can rest: see `Signs`. With `lost`, files that it would pin are gone. */
export type Held = Queued & Waiting & { seen?: string; lost?: string };

/** What holds for all the queued runs of one pass. */
export interface Circumstances {
  catalog: Catalog;
  commit: string;
  now: Instant;
  applications: ReadonlyMap<string, Availability>;
  /** As `<job> <attempt id>`: the publications that are still in their producer's outbox. */
  undelivered: ReadonlySet<string>;
  /** As `<job> <run time>`: what has an open attempt. */
  attempted: ReadonlySet<string>;
}

export function circumstancesOf(
  records: Pick<OpenRecords, 'jobs'>,
  known: Omit<Circumstances, 'undelivered' | 'attempted'>,
): Circumstances {
  const letters = [...records.jobs.values()].flatMap(({ outbox }) => outbox);
  return {
    ...known,
    undelivered: new Set(letters.map(({ to, attemptId }) => `${to} ${attemptId}`)),
    attempted: attemptedIn(records),
  };
}

export function attemptedIn(records: Pick<OpenRecords, 'jobs'>): Set<string> {
  return new Set(openAttempts(records).map(({ record, run }) => `${record.name} ${run.runTime}`));
}

/** A retry and a request by hand can both be queued for one run time. They go one after the other (P3). */
const AFTER_ITS_TWIN = waiting('an earlier attempt for this run time is still open', false);

/** What keeps a run from starting, whatever its inputs. */
export function obstacleTo(
  { job, record, run }: Queued,
  code: JobCode,
  circumstances: Circumstances,
): Waiting | undefined {
  const { now, applications, undelivered, attempted } = circumstances;
  const { notBefore = now } = run;
  const isApplied = record.applied?.fingerprint === code.fingerprint;
  if (!isApplied) return waiting('this version of the job is not the applied one', true);
  if (job.suspend && !run.requestedBy) return waiting('the job is suspended', true);
  const held = waitWhileHeld(job, record, run, now);
  if (held) return held;
  if (notBefore > now) return waiting(`it is tried again at ${notBefore}`, false);
  if (attempted.has(`${job.name} ${run.runTime}`)) return AFTER_ITS_TWIN;
  if (undelivered.has(`${job.name} ${run.id}`)) return waiting('its producer is still handing it over', false);
  const application = applications.get(job.application);
  if (!application) return waiting(`the application ${job.application} could not be applied`, true);
  if (application.kind === 'ready') return undefined;
  return waiting(`the application ${job.application} is not ready: ${application.reason}`, false);
}

/** Takes the runs of one job that meet no obstacle, oldest first. */
export function planReadiness(
  queue: readonly Queued[],
  code: JobCode,
  inputs: InputSight,
  { catalog, commit }: Circumstances,
): { ready: Start[]; held: Held[] } {
  const ready: Start[] = [];
  const held: Held[] = [];
  for (const queued of queue) {
    const { runTime } = queued.run;
    const found = ready.at(-1)?.run.runTime === runTime ? AFTER_ITS_TWIN : resolveInputs(inputs, runTime);
    if (found.kind === 'waiting') {
      held.push({ ...queued, ...found });
      continue;
    }
    const start = { ...queued, code, pins: found.pins };
    const trial = tryRequest(catalog, start, commit);
    if (trial.kind === 'waiting') held.push({ ...queued, ...trial });
    else ready.push({ ...start, bytes: trial.bytes });
  }

  const untouched = ready.filter(({ job, run }) => job.schedule?.catchUp === 'latest' && isUntouched(run));
  const passedOver = new Set(untouched.slice(0, -1));
  for (const start of passedOver) held.push({ ...start, ...waiting('a later run time is ready', false) });
  return { ready: ready.filter((start) => !passedOver.has(start)), held };
}

/**
 * A request that cannot be made holds up its run before that takes any room. After `replace: written` or a rollback of
 * some partitions, for one, a slice lies in several locations, and only rendering knows whether the job can take that.
 */
function tryRequest(catalog: Catalog, start: Start, commit: string): { kind: 'fits'; bytes: number } | Waiting {
  try {
    const request = planRequest(catalog, start, { id: 'trial', applicationId: 'trial', commit });
    return { kind: 'fits', bytes: JSON.stringify([request, start.pins]).length };
  } catch (error) {
    if (error instanceof UserError) return stuckFor(error);
    throw error;
  }
}
