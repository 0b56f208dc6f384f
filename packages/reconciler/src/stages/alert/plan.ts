import { isDeepStrictEqual } from 'node:util';
import { addMs, DAY_MS, type Instant } from '@runyard/core';
import type { AlertEntry } from '../../ledger/documents/index.ts';
import type { Alert } from '../../ports/index.ts';

/** Something that is wrong now. It keeps its topic for as long as it lasts. */
export type Trouble = Pick<
  AlertEntry,
  'topic' | 'kind' | 'job' | 'owner' | 'runTime' | 'through' | 'message' | 'command'
> & {
  /** The newest run time that the job has published. */
  published?: Instant;
};

export type AlertEnd = NonNullable<AlertEntry['end']>;

/** One source of troubles, such as the jobs. */
export interface Watch {
  troubles: Trouble[];
  /** For an entry that none of the troubles is about. `undefined` if it is not this source's, or could not be looked at. */
  endOf: (entry: AlertEntry) => AlertEnd | undefined;
}

export interface AlertMessage {
  entry: AlertEntry;
  state: Alert['state'];
  /** It only corrects what was said, and calls nobody. */
  isQuiet: boolean;
}

const MERGED: AlertEnd = { how: 'merged', message: 'The job now has one alert for all of its run times.' };

/** Adds the new troubles, brings the lasting ones up to date, and marks those that are over. */
export function planEntries(entries: readonly AlertEntry[], watches: readonly Watch[], now: Instant): AlertEntry[] {
  const unseen = new Map(watches.flatMap(({ troubles }) => troubles.map((trouble) => [trouble.topic, trouble])));
  // Format 1 had an entry for each run time. The first goes on for them all.
  const isMerged = ({ end }: AlertEntry): number => Number(end?.how === 'merged');
  const mains = new Map(
    entries
      .toSorted((a, b) => isMerged(a) - isMerged(b))
      .reverse()
      .map((entry) => [entry.topic, entry]),
  );
  const updated = entries.map((entry): AlertEntry => {
    if (mains.get(entry.topic) !== entry) return { ...entry, end: entry.end ?? MERGED };
    const trouble = unseen.get(entry.topic);
    unseen.delete(entry.topic);
    if (trouble) return lasting(entry, trouble, now);
    const end = entry.end ?? watches.map(({ endOf }) => endOf(entry)).find(Boolean);
    return end ? { ...entry, end } : entry;
  });
  const raised = [...unseen.values()].map((trouble) => ({
    ...wordsOf(trouble),
    key: trouble.topic,
    raisedAt: now,
    told: {},
  }));
  return [...updated, ...raised];
}

/**
 * A run time that nobody mends keeps its alert open, and must not hide the next outage. So a job that has published
 * since and breaks anew is told of again, at most once a day, and so is a table that becomes held.
 */
function lasting(entry: AlertEntry, trouble: Trouble, now: Instant): AlertEntry {
  const { published = '', through = '' } = trouble;
  const hasRelapsed = entry.through !== undefined && published > entry.through && through > published;
  const isRested = addMs(entry.raisedAt ?? now, DAY_MS) <= now;
  // It stays what it was while the runs that it has kept back catch up.
  const isAftermath = trouble.kind === 'blocking' || (trouble.kind === 'deadline' && entry.kind === 'held');
  const words = wordsOf(isAftermath ? { ...trouble, kind: entry.kind } : trouble);
  const next: AlertEntry = { ...entry, ...words, raisedAt: entry.raisedAt ?? now, end: undefined };
  if ((hasRelapsed && isRested) || (trouble.kind === 'held' && entry.kind !== 'held')) {
    return { ...next, raisedAt: now, isRepeat: true, told: {} };
  }
  if (hasRelapsed) next.through = entry.through;
  const isSame = isDeepStrictEqual([entry.job, entry.kind, entry.message], [next.job, next.kind, next.message]);
  const told = Object.entries(entry.told).map(
    ([sink, heard]) => [sink, heard === 'firing' && !isSame ? 'outdated' : heard] as const,
  );
  return { ...next, told: Object.fromEntries(told) };
}

function wordsOf({ topic, kind, job, owner, runTime, through, message, command }: Trouble): Omit<Trouble, 'published'> {
  return { topic, kind, job, owner, runTime, through, message, command };
}

/** What a target has yet to hear, what calls someone first. One that was down hears of a trouble even if it is over. */
export function planMessages(entries: readonly AlertEntry[], sink: string): AlertMessage[] {
  const messages = entries.flatMap((entry): AlertMessage[] => {
    const { end, told, isRepeat } = entry;
    const heard = told[sink];
    const firing = { entry, state: 'firing', isQuiet: heard === 'outdated' } as const;
    if (!end) return heard === 'firing' ? [] : [firing];
    if (heard === 'over') return [];
    if (end.how === 'merged') return heard || isRepeat ? [{ entry, state: 'closed', isQuiet: true }] : [];
    return [...(heard ? [] : [firing]), { entry, state: end.how, isQuiet: false }];
  });
  return messages.sort((a, b) => Number(a.isQuiet) - Number(b.isQuiet));
}
