import { groupBy } from '@runyard/core';
import type { ApplicationRecord, JobRecord } from './documents/index.ts';
import type { ReadOnlyLedger } from './ledger.ts';
import { recordNamed } from './reader.ts';

type Filed = JobRecord | ApplicationRecord;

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
 * Pairs each definition with its record. The rest of the records have left the catalog.
 * `identityOf` throws for a definition whose record may be an unreadable one.
 */
export function identify<R extends Filed>(
  ledger: Pick<ReadOnlyLedger, 'records' | 'layout'>,
  kind: 'jobs' | 'applications',
  records: ReadonlyMap<string, R>,
  definitions: ReadonlyMap<string, Named>,
): { identityOf: (name: string) => Identity<R>; left: R[] } {
  const { claimed, left } = pairRecords(records.values(), definitions);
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
  return { identityOf, left };
}

/**
 * By name, by `renamedFrom`, or by a name that the record had before, as after a revert. A deployed record goes before
 * one that has left the catalog or was only ever tried from a branch.
 */
export function pairRecords<R extends Filed>(
  records: Iterable<R>,
  definitions: ReadonlyMap<string, Named>,
): { claimed: Map<string, R>; left: R[] } {
  const unclaimed = new Set(records);
  const claimed = new Map<string, R>();
  const claim = (among: R[], namesOf: (record: R) => string[], field: keyof Named): void => {
    const entries = among.flatMap((record) => namesOf(record).map((name) => ({ name, record })));
    const byName = groupBy(entries, ({ name }) => name);
    for (const definition of definitions.values()) {
      const found = byName.get(definition[field] ?? '')?.find(({ record }) => unclaimed.has(record));
      if (!found || claimed.has(definition.name)) continue;
      claimed.set(definition.name, found.record);
      unclaimed.delete(found.record);
    }
  };
  for (const mustBeDeployed of [true, false]) {
    for (const namesOf of [(record: R) => [deployedAs(record).name], allNamesOf]) {
      const among = [...unclaimed].filter((record) => deployedAs(record).isDeployed === mustBeDeployed);
      claim(among, namesOf, 'name');
      claim(among, namesOf, 'renamedFrom');
    }
  }
  return { claimed, left: [...unclaimed] };
}

/** The record that has this name or, failing that, had it. */
export function recordKnownAs<R extends Filed>(records: ReadonlyMap<string, R>, name: string): R | undefined {
  return recordNamed(records, name) ?? [...records.values()].find((record) => allNamesOf(record).includes(name));
}

/** How a new record begins. A branch, or a revert, may still call it by the name that it never had here. */
export function namesFor(id: string, { name, renamedFrom }: Named): Pick<Filed, 'id' | 'name' | 'formerNames'> {
  return { id, name, ...(renamedFrom !== undefined && { formerNames: [renamedFrom] }) };
}

/** The record under that name, remembering the one that it had. */
export function renamed<R extends Filed>(record: R, name: string): R {
  if (record.name === name) return record;
  const formerNames = [...new Set([...(record.formerNames ?? []), record.name])].filter((other) => other !== name);
  return { ...record, name, formerNames };
}

/** The first release kept no former names, but an id is the first of them. */
function allNamesOf({ id, name, formerNames = [] }: Filed): string[] {
  return [name, ...formerNames, id];
}

function deployedAs(record: Filed): { name: string; isDeployed: boolean } {
  if (!('runs' in record)) return { name: record.name, isDeployed: true };
  const { name, applied } = record.borrowed ?? record;
  return { name, isDeployed: applied !== undefined };
}

function freeId(name: string, records: ReadonlyMap<string, unknown>): string {
  let id = name;
  for (let n = 2; records.has(id); n += 1) id = `${name}~${n}`;
  return id;
}
