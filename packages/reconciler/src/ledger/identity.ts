import type { UnreadableDocument } from './codec.ts';
import type { ReadOnlyLedger } from './ledger.ts';

interface Named {
  name: string;
  renamedFrom?: string;
}

export type Identity<R> =
  { kind: 'known'; record: R } | { kind: 'new'; id: string } | { kind: 'unreadable'; error: UnreadableDocument };

/** Pairs each definition with its record, by name or by `renamedFrom`. The rest of the records have left the catalog. */
export function identify<R extends { id: string; name: string }>(
  ledger: Pick<ReadOnlyLedger, 'records' | 'layout'>,
  kind: 'jobs' | 'applications',
  records: ReadonlyMap<string, R>,
  definitions: ReadonlyMap<string, Named>,
): { identities: Map<string, Identity<R>>; left: R[] } {
  const unclaimed = new Map([...records.values()].map((record) => [record.name, record]));
  const identities = new Map<string, Identity<R>>();
  const claim = (name: string, recordName: string | undefined): void => {
    const record = recordName === undefined ? undefined : unclaimed.get(recordName);
    if (!record || identities.has(name)) return;
    identities.set(name, { kind: 'known', record });
    unclaimed.delete(record.name);
  };
  for (const { name } of definitions.values()) claim(name, name);
  for (const { name, renamedFrom } of definitions.values()) claim(name, renamedFrom);

  const { layout } = ledger;
  const unreadable = new Map([...ledger.records.unreadable].filter(([at]) => at.startsWith(`${layout.open}${kind}/`)));
  // A record is filed under its first name. One that matches no definition may be that of any renamed one.
  const filedAt = (name: string): string => layout.record(kind, name);
  const matched = new Set(unreadable.size === 0 ? [] : [...definitions.keys()].map(filedAt));
  const anyones = [...unreadable.values()].find(({ location }) => !matched.has(location));
  for (const { name } of definitions.values()) {
    if (identities.has(name)) continue;
    const error = unreadable.get(filedAt(name)) ?? anyones;
    identities.set(name, error ? { kind: 'unreadable', error } : { kind: 'new', id: freeId(name, records) });
  }
  return { identities, left: [...unclaimed.values()] };
}

function freeId(name: string, records: ReadonlyMap<string, unknown>): string {
  let id = name;
  for (let n = 2; records.has(id); n += 1) id = `${name}~${n}`;
  return id;
}
