import type { AlertEntry } from '../../ledger/documents/index.ts';
import type { Trouble } from './troubles.ts';

type State = AlertEntry['told'][string];

export interface AlertMessage {
  entry: AlertEntry;
  state: State;
}

/** A failed backfill must not bury its owner. The rest follow with later passes. */
const MOST_PER_PASS = 10;

/** Adds the new troubles and marks those that are over. `isKnown` is false for a job that could not be looked at. */
export function planEntries(
  entries: readonly AlertEntry[],
  troubles: readonly Trouble[],
  isKnown: (entry: AlertEntry) => boolean,
): AlertEntry[] {
  const current = new Map(troubles.map((trouble) => [trouble.key, trouble]));
  const updated = entries.map((entry) => (isKnown(entry) ? { ...entry, recovered: !current.has(entry.key) } : entry));
  for (const { key } of entries) current.delete(key);
  return [...updated, ...[...current.values()].map((trouble) => ({ ...trouble, recovered: false, told: {} }))];
}

/** What a target has yet to hear of a trouble. One that was down hears of it first, even if it is over by now. */
export function newsFor({ recovered, told }: AlertEntry, sink: string): State[] {
  const heard = told[sink];
  if (!recovered) return heard === 'firing' ? [] : ['firing'];
  if (heard === undefined) return ['firing', 'recovered'];
  return heard === 'recovered' ? [] : ['recovered'];
}

export function planMessages(entries: readonly AlertEntry[], sink: string): AlertMessage[] {
  return entries.flatMap((entry) => newsFor(entry, sink).map((state) => ({ entry, state }))).slice(0, MOST_PER_PASS);
}
