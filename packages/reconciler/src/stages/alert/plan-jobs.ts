// The troubles of jobs: which there are, how each ends, and what a job's record has to remember of them.
import { isDeepStrictEqual } from 'node:util';
import type { Catalog } from '@runyard/catalog';
import { groupBy, type Instant } from '@runyard/core';
import { itemsAround } from '../../jobs/run-times.ts';
import { factsOfTrouble, healthOfJobs, type JobHealth } from '../../jobs/troubles.ts';
import type { AlertEntry, JobRecord, RunTimes } from '../../ledger/documents/index.ts';
import type { AlertEnd, Trouble, Watch } from './plan.ts';
import { describeTrouble } from './wording.ts';

export type TroubleNotes = Pick<JobRecord, 'missed' | 'heldUp' | 'gaveUpFailures'>;

/** How many of its missed run times, or stretches of them, a record keeps although nothing is going to bring them. */
const MOST_MISSED = 100;

/** `notes` are by the id of a record, where it says something else. */
export function watchJobs(
  catalog: Catalog,
  records: ReadonlyMap<string, JobRecord>,
  entries: readonly AlertEntry[],
  now: Instant,
): Watch & { notes: Map<string, TroubleNotes> } {
  // Format 1 remembered a late run time only in its alert.
  const lateBefore = groupBy(
    entries.filter(({ kind, raisedAt, end }) => kind === 'deadline' && !raisedAt && !end),
    jobIdOf,
  );
  const told = new Map([...lateBefore].map(([id, own]) => [id, own.flatMap(({ runTime }) => runTime ?? [])]));
  const healths = new Map(
    [...healthOfJobs(catalog, records, now, told).values()].map((each) => [each.record.id, each]),
  );
  const open = new Set(entries.flatMap(({ topic, end }) => (end ? [] : topic)));
  const troubled = new Set(
    [...healths.values()].filter((each) => isTroubled(each, open.has(`${each.record.id}/data`))),
  );

  const notes = new Map<string, TroubleNotes>();
  for (const [id, record] of records) {
    const health = healths.get(id);
    if (!health && record.applied) continue;
    const { missed, heldUp, gaveUpFailures } = record;
    const next = notesOf(health, health !== undefined && troubled.has(health));
    if (!isDeepStrictEqual(next, { missed, heldUp, gaveUpFailures })) notes.set(id, next);
  }
  return {
    troubles: [...healths.values()].flatMap((health) => [
      ...(troubled.has(health) ? [troubleOf(health)] : []),
      ...warningOf(health),
    ]),
    endOf(entry) {
      const health = healths.get(jobIdOf(entry));
      if (health) return endOf(entry, health, records);
      const record = records.get(jobIdOf(entry));
      return record && !record.applied ? { how: 'closed', message: 'The job has left the catalog.' } : undefined;
    },
    notes,
  };
}

function jobIdOf({ topic }: AlertEntry): string {
  return topic.slice(0, Math.max(0, topic.lastIndexOf('/')));
}

function hasMissed({ pending, holds }: JobHealth): boolean {
  return holds.length > 0 || [...pending.values()].some(({ missed }) => missed);
}

/** An open alert lasts until the jobs behind it have caught up, or each of them would miss its deadline by itself. */
function isTroubled(health: JobHealth, isOpen: boolean): boolean {
  const isWaiting = (other: JobHealth): boolean =>
    other.heldUp?.by === health &&
    !other.hasOwnTrouble &&
    (hasMissed(other) || (isOpen && other.job.deadlineMs !== undefined && !other.job.suspend));
  return health.hasOwnTrouble || health.holdsUp.some(isWaiting);
}

function notesOf(health: JobHealth | undefined, isTroubled: boolean): TroubleNotes {
  const lasts = health && (isTroubled || hasMissed(health));
  const { by, through } = health?.heldUp ?? {};
  const missed = lasts ? worthKeeping(health) : [];
  const hasForgotten = lasts && missed.length < health.missed.length;
  return {
    missed: missed.length > 0 ? missed : undefined,
    heldUp: by && through ? { by: by.record.id, through } : undefined,
    gaveUpFailures: lasts ? hasForgotten || health.record.gaveUpFailures : undefined,
  };
}

/** A trouble can last for years while run times are skipped. Of the older ones it is enough to know that there were some. */
function worthKeeping({ missed, pending, failed }: JobHealth): RunTimes {
  if (missed.length <= MOST_MISSED) return missed;
  const older = missed.slice(0, -MOST_MISSED);
  const open = new Set([...itemsAround(older, [...pending.keys()].sort()), ...itemsAround(older, failed)]);
  return [...older.filter((item) => open.has(item)), ...missed.slice(-MOST_MISSED)];
}

function troubleOf(health: JobHealth): Trouble {
  const { job, record, holds, failed } = health;
  const facts = factsOfTrouble(health);
  const ending = record.failures.at(-1)?.ending;
  const failure = ending?.outcome === 'failed' && ending.cause === 'check' ? 'check' : 'failure';
  const kind = !health.hasOwnTrouble
    ? 'blocking'
    : holds.length > 0
      ? 'held'
      : failed.length > 0
        ? failure
        : 'deadline';
  return {
    topic: `${record.id}/data`,
    kind,
    job: job.name,
    owner: job.owner,
    runTime: holds[0]?.runTime ?? facts.from,
    through: facts.through,
    published: record.lastPublished?.runTime,
    message: describeTrouble(health, facts),
    command: holds[0]?.command ?? (record.failures.length > 0 ? `diagnose ${job.name}` : `status -s ${job.name}+`),
  };
}

/** Its data has come, so this is a matter of its own, and never hides an outage. */
function warningOf({ job, record: { id, lastPublished } }: JobHealth): Trouble[] {
  if (!lastPublished?.warnings.length) return [];
  const { runTime, warnings } = lastPublished;
  const message = `It was published with warnings. ${warnings.join('; ')}`;
  return [
    {
      topic: `${id}/warned`,
      kind: 'check',
      job: job.name,
      owner: job.owner,
      runTime,
      message,
      command: `diagnose ${job.name}`,
    },
  ];
}

/** Only a publication takes a run time out of `missed`, so whatever is left there was given up. */
function endOf(entry: AlertEntry, health: JobHealth, records: ReadonlyMap<string, JobRecord>): AlertEnd {
  const { job, record, missed, heldUp } = health;
  const { kind, runTime = '', topic } = entry;
  const recovered = (message: string): AlertEnd => ({ how: 'recovered', message });
  const closed: AlertEnd = {
    how: 'closed',
    message: 'Nothing is waited for any more, but run times were cancelled or skipped, and have no data.',
  };
  if (topic.endsWith('/warned')) return record.lastPublished ? recovered('Newer data has passed its checks.') : closed;
  if (heldUp && hasMissed(health))
    return { how: 'merged', message: `It is part of the alert for ${heldUp.by.job.name}.` };
  const isBehindStill = (other: JobRecord): boolean => other.heldUp?.by === record.id && other.missed !== undefined;
  if (missed.length > 0 || record.gaveUpFailures) return closed;
  if (kind === 'blocking' && [...records.values()].some(isBehindStill)) {
    return {
      how: 'closed',
      message: 'It holds nothing up any more, but not all that waited for it has been published.',
    };
  }
  if (kind === 'held') return recovered('Its tables take new data again.');
  if (job.mode === 'streaming') return recovered('The stream has stayed up.');
  // A record that was lost and made anew has no failures either.
  const hasPublished = (record.lastPublished?.runTime ?? '') >= runTime || record.last?.ending.outcome === 'superseded';
  return hasPublished ? recovered('Its data has been published.') : closed;
}
