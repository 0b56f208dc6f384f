import { type Instant, parseTime, UserError } from '@runyard/core';
import type { Attempt, AttemptEntry, ClosedAttempt, Ending, JobRecord } from '@runyard/reconciler';
import type { LedgerSnapshot } from '../ledger-snapshot.ts';
import type { JobSubject } from './job.ts';

export type AnyAttempt = Attempt | ClosedAttempt;

/** Which attempt a user means. With neither field it is the latest. */
export interface AttemptChoice {
  /** Its id, or enough of either end of it. */
  attempt?: string;
  /** A run time, or a date, in the job's zone. */
  at?: string;
}

export function endingOf(attempt: AnyAttempt): Ending | undefined {
  return 'ending' in attempt ? attempt.ending : undefined;
}

export function openAttemptsOf(record: JobRecord | undefined): Attempt[] {
  return record?.runs.flatMap(({ attempt }) => attempt ?? []) ?? [];
}

/** A job's closed attempts, the latest first. It costs a listing, and reads none of them. */
export async function closedEntriesOf({ ledger }: LedgerSnapshot, { record }: JobSubject): Promise<AttemptEntry[]> {
  return record ? (await ledger.attempts(record.id)).sort(latestFirst) : [];
}

export async function findAttempt(
  snapshot: LedgerSnapshot,
  jobId: string,
  { id, runTime }: { id: string; runTime: Instant },
): Promise<AnyAttempt | undefined> {
  const open = openAttemptsOf(snapshot.open.jobs.get(jobId)).find((attempt) => attempt.id === id);
  return open ?? (await snapshot.ledger.findAttempt(jobId, runTime, id));
}

/** `undefined` only for a job that has made no attempt at all. */
export async function chooseAttempt(
  snapshot: LedgerSnapshot,
  subject: JobSubject,
  { attempt: id, at }: AttemptChoice,
): Promise<AnyAttempt | undefined> {
  const { name, job, record } = subject;
  const open = openAttemptsOf(record);
  if (id === undefined && at === undefined) {
    const [latest] = [...open, ...(record?.last ? [record.last] : [])].sort(latestFirst);
    return record && latest && findAttempt(snapshot, record.id, latest);
  }
  const range = at === undefined ? undefined : parseTime(at, job?.timezone ?? 'UTC');
  const fitting = [...open, ...(await closedEntriesOf(snapshot, subject))]
    .filter((each) => id === undefined || each.id.startsWith(id) || each.id.endsWith(id))
    .filter(({ runTime }) => range === undefined || (runTime >= range.from && runTime <= range.through))
    .sort(latestFirst);
  const [chosen] = fitting;
  const hint = `\`runyard history ${name}\` lists its attempts.`;
  if (!chosen) {
    const asked = [id, at && `for ${at}`].filter(Boolean).join(' ');
    throw new UserError(`${name} has no attempt ${asked}.`, { hint });
  }
  if (id !== undefined && fitting.some((each) => each.id !== chosen.id)) {
    throw new UserError(`${fitting.length} attempts of ${name} fit "${id}".`, { hint });
  }
  return 'main' in chosen ? chosen : snapshot.ledger.attempt(chosen);
}

export function latestFirst(a: { id: string }, b: { id: string }): number {
  return Number(a.id < b.id) - Number(a.id > b.id);
}

/** What to tell of a job for which `chooseAttempt` found nothing. */
export function whyNoAttempt({ name, record }: JobSubject): string {
  const reason = record?.runs.find(({ waiting }) => waiting)?.waiting?.reason;
  return `${name} has not run yet${reason === undefined ? '' : `: ${reason}`}.`;
}
