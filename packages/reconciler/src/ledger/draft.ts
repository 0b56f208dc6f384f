import type { Clock, ReadOnlyStore } from '../ports/index.ts';
import type { LedgerStore } from './ledger.ts';

/** A store whose writes stay in memory, on top of one that it only reads. `plan` keeps its ledger there. */
export function draftOn(store: ReadOnlyStore, clock: Clock): LedgerStore {
  /** By location. `undefined` stands for a removal. */
  const drafts = new Map<string, { body: Uint8Array; version: string } | undefined>();
  /** By each folder above them, so that a listing does not go through all the drafts. */
  const below = new Map<string, Set<string>>();
  let writes = 0;
  return {
    get: async (location) => (drafts.has(location) ? drafts.get(location) : store.get(location)),
    async list(prefix) {
      const stored = (await store.list(prefix)).filter(({ location }) => !drafts.has(location));
      const drafted = [...(below.get(prefix) ?? [])].flatMap((location) => {
        const draft = drafts.get(location);
        return draft ? { location, size: draft.body.length, version: draft.version, modifiedAt: clock.now() } : [];
      });
      return [...stored, ...drafted].sort((a, b) => (a.location < b.location ? -1 : 1));
    },
    async put(location, body) {
      const version = `draft ${(writes += 1)}`;
      drafts.set(location, { body, version });
      for (const { index } of location.matchAll(/\//g)) {
        const folder = location.slice(0, index + 1);
        below.set(folder, (below.get(folder) ?? new Set()).add(location));
      }
      return { kind: 'written', version };
    },
    async removeIfUnchanged(location) {
      drafts.set(location, undefined);
    },
  };
}
