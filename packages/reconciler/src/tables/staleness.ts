// Which data was built from inputs that have changed since. The ledger has the last answer, and what has moved since.
import { type Catalog, isPinned, type TableName } from '@runyard/catalog';
import { groupBy, type Instant } from '@runyard/core';
import { UnreadableDocument } from '../ledger/codec.ts';
import type { Period, Pin, Slice, StaleVersion, TableRecord, Version } from '../ledger/documents/index.ts';
import { periodOf } from '../ledger/pages/entries.ts';
import { condensed, overlap } from '../ledger/pages/periods.ts';
import type { LedgerReader, OpenRecords } from '../ledger/reader.ts';
import { inParallel, Memo } from '../parallel.ts';
import { changeSince } from './visible.ts';

/** Beyond this many, run times whose staleness has changed are looked at together with those in between. */
const MOST_PERIODS = 16;

interface Sources {
  catalog: Catalog;
  ledger: Pick<LedgerReader, 'slices' | 'findAttempt' | 'layout'>;
  open: OpenRecords;
}

/** With `jobs`, only their tables are brought up to date. Where nothing has moved, it reads nothing. */
export async function findStale(
  sources: Sources,
  jobs?: ReadonlySet<string>,
): Promise<{ versions: StaleVersion[]; damage: UnreadableDocument[] }> {
  const { catalog, open } = sources;
  const stale = groupBy(open.stale?.versions ?? [], ({ table }) => table);
  const revised = new Map<TableName, Period[]>(
    [...open.tables.values()].map(({ name, changed = [] }) => [name, changed.filter(({ isRevised }) => isRevised)]),
  );
  const isSuspect = (table: TableName): boolean =>
    open.tables.get(table)?.revisedAt !== undefined || !!stale.get(table)?.length;
  const damage: UnreadableDocument[] = [];

  // Producers come first, so a job's inputs are judged before it is.
  for (const job of catalog.jobs.values()) {
    const inputs = job.inputs.filter(isPinned).map(({ table }) => table);
    for (const record of job.outputs.flatMap(({ table }) => open.tables.get(table) ?? [])) {
      const { name } = record;
      const periods = [...(record.changed ?? []), ...inputs.flatMap((table) => revised.get(table) ?? [])];
      const isDue = (period?: Period): boolean => periods.some((each) => period && overlap(each, period));
      const before = stale.get(name) ?? [];
      const kept = before.filter(({ period, input }) => !isDue(period) && inputs.includes(input.table));
      const mustLook = periods.length > 0 && inputs.some(isSuspect) && (jobs?.has(job.name) ?? true);
      try {
        const after = [...kept, ...(mustLook ? await judge(sources, record, isDue, stale) : [])];
        const runTimes = differing(before, after).map(({ runTime }) => ({ from: runTime, through: runTime }));
        revised.set(name, condensed([...(revised.get(name) ?? []), ...runTimes], MOST_PERIODS));
        stale.set(
          name,
          after.sort((a, b) => (a.slice + a.attemptId < b.slice + b.attemptId ? -1 : 1)),
        );
      } catch (error) {
        if (!(error instanceof UnreadableDocument)) throw error;
        damage.push(error);
      }
    }
  }
  return { versions: [...stale.values()].flat(), damage };
}

async function judge(
  sources: Sources,
  record: TableRecord,
  isDue: (period?: Period) => boolean,
  stale: ReadonlyMap<TableName, StaleVersion[]>,
): Promise<StaleVersion[]> {
  const { ledger, open } = sources;
  const staleInputs = new Memo<Set<string>>();
  const inputSlices = new Memo<Slice | undefined>(10_000);
  const changeOf = async (
    pin: Pin,
    consumer: { runTime: Instant; pins: Pin[] },
  ): Promise<StaleVersion['input']['change'] | undefined> => {
    const input = open.tables.get(pin.table);
    const read = async (table: TableRecord): Promise<Slice | undefined> => (await ledger.slices(table)).one(pin.slice);
    const slice = input?.revisedAt && (await inputSlices.get(`${pin.table} ${pin.slice}`, () => read(input)));
    const ids = await staleInputs.get(
      pin.table,
      async () => new Set(stale.get(pin.table)?.map(({ attemptId }) => attemptId)),
    );
    return (slice ? changeSince(pin, consumer, slice) : undefined) ?? (ids.has(pin.attemptId) ? 'stale' : undefined);
  };

  const versions = await (await ledger.slices(record)).versions(({ period }) => isDue(period));
  const due = versions.filter(({ value }) => isDue(periodOf(value)));
  const found = await inParallel(due, async ({ slice, value: version }): Promise<StaleVersion[]> => {
    const { runTime, attemptId } = version;
    const pins = await pinsOf(sources, version);
    for (const pin of pins) {
      const change = await changeOf(pin, { runTime, pins });
      const input = change && { table: pin.table, slice: pin.slice, change };
      if (input) return [{ table: record.name, slice, runTime, attemptId, period: periodOf(version), input }];
    }
    return [];
  });
  return found.flat();
}

/** What a version was built from. Where it has no copy, its attempt says. */
async function pinsOf({ ledger, open }: Sources, { pins, reads, jobId, attemptId, runTime }: Version): Promise<Pin[]> {
  if (pins ?? reads.length === 0) return pins ?? [];
  const attempt =
    open.jobs.get(jobId)?.runs.find((run) => run.attempt?.id === attemptId)?.attempt ??
    (await ledger.findAttempt(jobId, runTime, attemptId));
  if (attempt) return attempt.pins;
  throw new UnreadableDocument(`${ledger.layout.attempts(jobId, runTime)}${attemptId}`, 'is missing');
}

/** Those that are in only one of the two. */
function differing(before: readonly StaleVersion[], after: readonly StaleVersion[]): StaleVersion[] {
  const counts = groupBy([...before, ...after], ({ attemptId }) => attemptId);
  return [...counts.values()].filter(({ length }) => length === 1).flat();
}
