// From a slice to the entries of a page, and back.
import { isDeepStrictEqual } from 'node:util';
import { groupBy } from '@runyard/core';
import type { Entry, Period, Pin, Reading, Slice, Totals, Version } from '../documents/index.ts';
import { covering } from './periods.ts';

/** The entries to put, by key. `undefined` takes one out. */
export type Edits = Map<string, Entry | undefined>;

/** Both ends are included. */
export type KeyRange = readonly [from: string, through: string];

// A slice's name has every `#` escaped, so its entries lie together.
export const KEYS = {
  head: (slice: string): string => `${slice}#h`,
  pointer: (slice: string, values: readonly string[]): string => `${slice}#p${JSON.stringify(values)}`,
  version: (slice: string, attemptId: string): string => `${slice}#v${attemptId}`,
  headAndPointers: (slice: string): KeyRange => [`${slice}#h`, `${slice}#q`],
  whole: (slice: string): KeyRange => [`${slice}#`, `${slice}#z`],
};

export function keyOfEntry({ is, slice, value }: Entry): string {
  if (is === 'head') return KEYS.head(slice);
  return is === 'pointer' ? KEYS.pointer(slice, value.values) : KEYS.version(slice, value.attemptId);
}

/** Leaves out a slice whose head is not among them. */
export function slicesIn(table: string, entries: readonly Entry[]): Slice[] {
  return [...groupBy(entries, ({ slice }) => slice)].flatMap(([name, own]) => {
    const head = own.find((entry) => entry.is === 'head')?.value;
    if (!head) return [];
    const all = own.flatMap((entry) => (entry.is === 'pointer' ? entry.value : []));
    const versions = own.flatMap((entry) => (entry.is === 'version' ? entry.value : []));
    versions.sort((a, b) => (a.moveId < b.moveId ? -1 : 1));
    const [pointers, gone] = [all.filter((each) => !each.gone), all.filter((each) => each.gone)];
    return { ...head, table, name, pointers, gone, versions };
  });
}

/** Only what was read of a slice can be taken out of it. */
export function editsFor(changes: readonly { before?: Slice; after: Slice }[]): Edits {
  const edits: Edits = new Map();
  for (const { before, after } of changes) {
    const old = new Map(before && entriesOf(before).map((entry) => [keyOfEntry(entry), entry]));
    for (const entry of entriesOf(after)) {
      const key = keyOfEntry(entry);
      if (!isDeepStrictEqual(old.get(key), entry)) edits.set(key, entry);
      old.delete(key);
    }
    for (const key of old.keys()) edits.set(key, undefined);
  }
  return edits;
}

export function entriesOf({ name: slice, pointers, gone, versions, ...rest }: Slice): Entry[] {
  const { fixed, newest, partitions, rows, lastMove } = rest;
  return [
    { is: 'head', slice, value: { fixed, newest, partitions, rows, lastMove } },
    ...[...pointers, ...gone].map((value) => ({ is: 'pointer', slice, value }) as const),
    ...versions.map((value) => ({ is: 'version', slice, value }) as const),
  ];
}

/** A slice that was dropped or has expired. That is not the same as one that was published empty. */
export function isGone({ partitions, lastMove: { kind } }: Pick<Slice, 'partitions' | 'lastMove'>): boolean {
  return partitions === 0 && kind !== 'publish';
}

const FEW_PINS = 8;

/** What a version keeps of its attempt's pins. */
export function briefly(pins: readonly Pin[]): Pick<Version, 'reads' | 'pins'> {
  const reads = [...groupBy(pins, ({ table }) => table)].flatMap(([table, own]): Reading[] => {
    const period = covering(own.map(({ runTime }) => runTime));
    return period && own[0] ? [{ table, slice: own[0].slice, pins: own.length, ...period }] : [];
  });
  return { reads, pins: pins.length <= FEW_PINS ? [...pins] : undefined };
}

/** Covers a version's own run time and those that it read. */
export function periodOf({ runTime, reads }: Version): Period {
  return covering([runTime, ...reads]) ?? { from: runTime, through: runTime };
}

export function totalsOfEntry({ is, value }: Entry): Totals {
  const none = { entries: 1, pointers: 0, slices: 0, partitions: 0, rows: 0 };
  if (is === 'head') return isGone(value) ? none : { ...none, slices: 1, period: covering([value.newest.runTime]) };
  if (is === 'version') return value.replacedAt ? none : { ...none, period: periodOf(value) };
  if (value.gone) return { ...none, pointers: 1 };
  return { ...none, pointers: 1, partitions: 1, rows: value.rows, oldest: value.source.runTime };
}

export function sumOf(parts: readonly Totals[]): Totals {
  const sum = (field: keyof Omit<Totals, 'oldest' | 'period'>): number =>
    parts.reduce((total, part) => total + part[field], 0);
  return {
    entries: sum('entries'),
    pointers: sum('pointers'),
    slices: sum('slices'),
    partitions: sum('partitions'),
    rows: sum('rows'),
    oldest: covering(parts.map(({ oldest }) => oldest))?.from,
    period: covering(parts.map(({ period }) => period)),
  };
}
