import type { AlertEntry } from '../ledger/documents/index.ts';
import type { Trouble } from './troubles.ts';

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

/** What a target has yet to hear. One that was down hears of the trouble first, even if that is over by now. */
export function newsFor({ recovered, told }: AlertEntry, sink: string): 'firing' | 'recovered' | undefined {
  const heard = told[sink];
  const state = recovered && heard !== undefined ? 'recovered' : 'firing';
  return heard === state ? undefined : state;
}
