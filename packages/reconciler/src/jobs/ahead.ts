// Newer wins (P4), so data that was published for a run time in the future keeps every earlier one from its slice.
import { expandForRun, type Job, type Output, type TableName } from '@runyard/catalog';
import { addMs, HOUR_MS, type Instant, latestFiring, nextFiring } from '@runyard/core';
import { timeOfId } from '../ids.ts';
import type { ClosedAttempt, JobRecord, Run } from '../ledger/documents/index.ts';
import { type Waiting, waiting } from './waiting.ts';

/** A table that the job's runs cannot change, since it has the data of this later run time. */
export interface Hold {
  table: TableName;
  runTime: Instant;
  /** The one that frees it, less `runyard` and the environment. */
  command: string;
}

export function holdsOf(job: Job, record: JobRecord, now: Instant): Hold[] {
  if (!record.ahead) return [];
  return holdsAgainst(job, record, (job.schedule && latestFiring(job.schedule, now)) ?? now, now);
}

/** Spares a job run whose every output would be dropped. Whoever asks by hand sees that happen, and may want it. */
export function waitWhileHeld(job: Job, record: JobRecord, run: Run, now: Instant): Waiting | undefined {
  if (run.requestedBy || run.replacesFuture || job.outputs.some(({ replace }) => replace !== 'all')) return undefined;
  const holds = holdsAgainst(job, record, run.runTime, now);
  const [hold] = holds;
  if (!hold || holds.length < job.outputs.length) return undefined;
  return waiting(`${hold.table} is held by the run time ${hold.runTime}, until \`runyard ${hold.command}\``, true);
}

/** Notes a publication ahead of its time, or that one has been replaced. */
export function aheadAfterPublishing({ ahead = [] }: JobRecord, attempt: ClosedAttempt): JobRecord['ahead'] {
  const { runTime, endedAt, replacesFuture, outputs } = attempt;
  const slices = outputs.map(({ table, fixed }) =>
    sliceKey(
      table,
      fixed.map(({ value }) => value),
    ),
  );
  const others = ahead
    .filter((each) => each.runTime > endedAt && each.runTime !== runTime)
    .map((each) => (replacesFuture ? { ...each, freed: [...new Set([...each.freed, ...slices])] } : each));
  // What a fast clock took for due is replaced without being asked.
  const isAhead = runTime > endedAt && runTime > attempt.main.recordedAt && outputs.length > 0;
  const all = isAhead ? [...others, { runTime, publishedAt: endedAt, freed: [] }] : others;
  return all.length > 0 ? all : undefined;
}

/** A job that has taken a table over learns of the future data in it by losing to it. */
export function aheadAfterLosing({ ahead = [] }: JobRecord, { ending, endedAt }: ClosedAttempt): JobRecord['ahead'] {
  const winners = new Set(ending.outcome === 'superseded' ? ending.ahead : []);
  const unknown = [...winners].filter((runTime) => !ahead.some((each) => each.runTime === runTime));
  const all = [...ahead, ...unknown.map((runTime) => ({ runTime, publishedAt: endedAt, freed: [] }))];
  return all.length > 0 ? all : undefined;
}

/** For a record that is rebuilt: adds what readers see of the run times that were asked for ahead of their time. */
export function aheadAfterRecovery(
  { ahead = [] }: JobRecord,
  seen: readonly { attemptId: string; runTime: Instant }[],
  now: Instant,
): JobRecord['ahead'] {
  const all = [...ahead];
  for (const { attemptId, runTime } of seen) {
    const publishedAt = timeOfId(attemptId) ?? now;
    const isNew = runTime > now && runTime > publishedAt && !all.some((each) => each.runTime === runTime);
    if (isNew) all.push({ runTime, publishedAt, freed: [] });
  }
  return all.length > 0 ? all : undefined;
}

/** The record once a rollback has left `newest` as the latest run time in one slice, which has these fixed values. */
export function afterRollback(
  record: JobRecord,
  table: TableName,
  fixed: readonly string[],
  newest: Instant,
): JobRecord {
  const slice = sliceKey(table, fixed);
  const ahead = record.ahead?.map((each) => {
    const others = each.freed.filter((other) => other !== slice);
    return { ...each, freed: each.runTime > newest ? [...others, slice] : others };
  });
  return { ...record, ahead };
}

function holdsAgainst(job: Job, { ahead = [] }: JobRecord, runTime: Instant, now: Instant): Hold[] {
  const future = ahead
    .filter(
      (each) => each.runTime > now && each.runTime > runTime && each.runTime > harmlessUntil(job, each.publishedAt),
    )
    .sort((a, b) => b.runTime.localeCompare(a.runTime));
  if (future.length === 0) return [];
  return job.outputs.flatMap((output) => {
    const slice = sliceAt(job, output, runTime);
    const holder = future.find((each) => sliceAt(job, output, each.runTime) === slice && !each.freed.includes(slice));
    return holder ? { table: output.table, runTime: holder.runTime, command: `run ${job.name} --replace-future` } : [];
  });
}

/** The next firing may be run early, and a job without a schedule may meet a clock that is a little ahead. */
function harmlessUntil({ schedule }: Job, at: Instant): Instant {
  return (schedule && nextFiring(schedule, at)) ?? addMs(at, HOUR_MS);
}

function sliceAt(job: Job, { table, partition }: Output, runTime: Instant): string {
  // A slice that is named after the commit is not taken for a shared one.
  return sliceKey(
    table,
    partition.map(({ value }) => expandForRun(value, job, runTime, { attempt: 1, commit: runTime })),
  );
}

function sliceKey(table: TableName, fixed: readonly string[]): string {
  return [table, ...fixed].join(' ');
}
