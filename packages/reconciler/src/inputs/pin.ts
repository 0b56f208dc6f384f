import type { TableName } from '@runyard/catalog';
import type { Instant } from '@runyard/core';
import type { Pin, SliceRecord } from '../ledger/documents/index.ts';
import { describeSlice, locationOf, versionOf } from '../publishing/slices.ts';
import { waiting, type Waiting } from '../queue/waiting.ts';
import type { Need, TableNeed } from './needs.ts';
import type { Debt, Debts } from './owed.ts';

/** What was seen of the inputs of one job's queued runs. */
export interface InputSight {
  slices: ReadonlyMap<TableName, ReadonlyMap<string, SliceRecord>>;
  /** The awaited files that exist. */
  files: ReadonlySet<string>;
  debts: Debts;
}

/** Pins a run's inputs, or says what it waits for. */
export function pinInputs(
  needs: readonly Need[],
  runTime: Instant,
  sight: InputSight,
): { kind: 'pinned'; pins: Pin[] } | Waiting {
  const pins: Pin[] = [];
  const waits: Waiting[] = [];
  for (const need of needs) {
    if (need.kind === 'file') {
      if (!sight.files.has(need.location)) waits.push(waiting(`${need.location} does not exist yet`, true));
      continue;
    }
    if (need.slices.length === 0)
      waits.push(waiting(`${need.producer.name} has no run time in the span of ${need.input}`, true));
    for (const name of need.slices) {
      const result = pinSlice(need, name, runTime, sight);
      if (Array.isArray(result)) pins.push(...result);
      else waits.push(result);
    }
  }
  const wait = waits.find(({ stuck }) => stuck) ?? waits[0];
  if (!wait) return { kind: 'pinned', pins };
  return waits.length === 1 ? wait : { ...wait, reason: `${wait.reason} (and ${waits.length - 1} more)` };
}

function pinSlice(need: TableNeed, name: string, runTime: Instant, sight: InputSight): Pin[] | Waiting {
  const { producer, output } = need;
  const slice = sight.slices.get(output.table)?.get(name);
  const debts = sight.debts.on(producer, output, name);
  const what = describeSlice({ table: output.table, name });
  if (!slice) {
    const isComing = sight.debts.isFarBehind(producer);
    return waitFor(what, debts) ?? waiting(`${producer.name} has not published ${what}`, !isComing);
  }
  // What is there will do unless the producer still owes something that this run time ought to see.
  const published = slice.newest.runTime;
  const relevant = debts.filter(
    (debt) =>
      (debt.runTime > published && debt.runTime <= runTime) || (debt.runTime === published && debt.kind === 'again'),
  );
  return waitFor(what, relevant) ?? locate(need, slice);
}

function waitFor(what: string, debts: readonly Debt[]): Waiting | undefined {
  const coming = debts.find(({ hindrance }) => hindrance === undefined);
  if (coming) return waiting(`${what} is still to come from ${coming.job}`, false);
  const last = debts.at(-1);
  return last?.hindrance && waiting(`${what} is missing, as ${last.job} ${last.hindrance}`, true);
}

/** The attempt's folder if it holds just what readers see, so that Spark finds the keys below it; else each partition's. */
function locate({ input }: TableNeed, slice: SliceRecord): Pin[] {
  const pin = (attemptId: string, location: string): Pin => {
    const { runTime } = versionOf(slice, attemptId);
    return { input, table: slice.table, slice: slice.name, attemptId, runTime, location };
  };
  const { pointers } = slice;
  const version = versionOf(slice, pointers[0]?.attemptId ?? slice.newest.attemptId);
  const isWhole =
    pointers.every(({ attemptId }) => attemptId === version.attemptId) &&
    pointers.reduce((rows, pointer) => rows + pointer.rows, 0) === version.rows;
  return isWhole
    ? [pin(version.attemptId, version.location)]
    : pointers.map((pointer) => pin(pointer.attemptId, locationOf(slice, pointer)));
}
