import type { Instant, TableName } from '@runyard/catalog';
import type { Pin, Pointer, SliceRecord } from '../ledger/documents/index.ts';
import { locationOf, versionOf } from '../publishing/slices.ts';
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
  const { producer, output, within } = need;
  const slice = sight.slices.get(output.table)?.get(name);
  const debts = sight.debts.on(producer, output, name);
  const narrowed = output.partitionBy.flatMap((key, at) =>
    within[at] === undefined ? [] : `${key.name}=${within[at]}`,
  );
  const what = [output.table, [name, ...narrowed].filter(Boolean).join('/')].filter(Boolean).join(' ');
  const pointers = slice?.pointers.filter(({ values }) =>
    within.every((value, at) => value === undefined || value === values[slice.fixed.length + at]),
  );
  if (!slice || !pointers || (pointers.length === 0 && narrowed.length > 0)) {
    const isComing = sight.debts.isFarBehind(producer);
    return waitFor(what, debts) ?? waiting(`${producer.name} has not published ${what}`, !isComing);
  }
  // What is there will do unless the producer still owes something that this run time ought to see.
  const published = slice.newest.runTime;
  const relevant = debts.filter(
    (debt) =>
      (debt.runTime > published && debt.runTime <= runTime) || (debt.runTime === published && debt.kind === 'again'),
  );
  return waitFor(what, relevant) ?? locate(need, slice, pointers);
}

function waitFor(what: string, debts: readonly Debt[]): Waiting | undefined {
  const coming = debts.find(({ hindrance }) => hindrance === undefined);
  if (coming) return waiting(`${what} is still to come from ${coming.job}`, false);
  const last = debts.at(-1);
  return last?.hindrance && waiting(`${what} is missing, as ${last.job} ${last.hindrance}`, true);
}

/** One folder where that holds just the wanted data, so that Spark finds the keys below it; else one per partition. */
function locate({ input, within }: TableNeed, slice: SliceRecord, pointers: readonly Pointer[]): Pin[] {
  const pin = (attemptId: string, location: string): Pin => {
    const { runTime } = versionOf(slice, attemptId);
    return { input, table: slice.table, slice: slice.name, attemptId, runTime, location };
  };
  const version = versionOf(slice, pointers[0]?.attemptId ?? slice.newest.attemptId);
  const own = slice.pointers.filter(({ attemptId }) => attemptId === version.attemptId);
  const isIntact = own.reduce((rows, pointer) => rows + pointer.rows, 0) === version.rows;
  const depth = within.findLastIndex((value) => value !== undefined) + 1;
  const isOneFolder = !within.slice(0, depth).includes(undefined);
  if (!isIntact || !isOneFolder || pointers.some(({ attemptId }) => attemptId !== version.attemptId)) {
    return pointers.map((pointer) => pin(pointer.attemptId, locationOf(slice, pointer)));
  }
  const folders = (pointers[0]?.path ?? '').split('/').slice(0, depth);
  return [pin(version.attemptId, version.location + folders.map((folder) => `${folder}/`).join(''))];
}
