import type { ReadOnlyLedger } from './ledger.ts';

interface Named {
  name: string;
  renamedFrom?: string;
}

/** `record` is left out for a definition that is new. */
export interface Identity<R> {
  id: string;
  record?: R;
}

/**
 * Pairs each definition with its record, by name or by `renamedFrom`. The rest of the records have left the catalog.
 * `identityOf` throws for a definition whose record may be an unreadable one.
 */
export function identify<R extends { id: string; name: string }>(
  ledger: Pick<ReadOnlyLedger, 'records' | 'layout'>,
  kind: 'jobs' | 'applications',
  records: ReadonlyMap<string, R>,
  definitions: ReadonlyMap<string, Named>,
): { identityOf: (name: string) => Identity<R>; left: R[] } {
  const unclaimed = new Map([...records.values()].map((record) => [record.name, record]));
  const claimed = new Map<string, R>();
  const claim = (name: string, recordName: string | undefined): void => {
    const record = recordName === undefined ? undefined : unclaimed.get(recordName);
    if (!record || claimed.has(name)) return;
    claimed.set(name, record);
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
  const identityOf = (name: string): Identity<R> => {
    const record = claimed.get(name);
    if (record) return { id: record.id, record };
    const error = unreadable.get(filedAt(name)) ?? anyones;
    if (error) throw error;
    return { id: freeId(name, records) };
  };
  return { identityOf, left: [...unclaimed.values()] };
}

function freeId(name: string, records: ReadonlyMap<string, unknown>): string {
  let id = name;
  for (let n = 2; records.has(id); n += 1) id = `${name}~${n}`;
  return id;
}
