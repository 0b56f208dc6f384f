import { type Catalog, type EdgeInput, isEdge, type Job, type Output } from '@runyard/catalog';
import { addMs, groupBy, type Instant } from '@runyard/core';
import { holdsOf } from '../jobs/ahead.ts';
import { failedRunTimes } from '../jobs/failures.ts';
import type { Stretch } from '../jobs/run-times.ts';
import { BATCH } from '../jobs/runs.ts';
import { dueRunTimes } from '../jobs/spans.ts';
import type { JobRecord, RunTimes } from '../ledger/documents/index.ts';
import { SliceSearch } from './slice-search.ts';

/** A run time that a producer has not published, or is about to publish again. */
export interface Debt {
  /** The job that it hangs on: the producer, or one whose publication would trigger it. */
  job: string;
  runTime: Instant;
  /** `again` replaces what the run time has already published. `due` and `failed` matter only if it has not. */
  kind: 'due' | 'again' | 'failed';
  /** Set if nothing under way is going to settle it. It follows the job's name in a sentence. */
  hindrance?: 'failed' | 'is suspended' | 'cannot start';
}

const END: Instant = '9999-12-31T23:59:59.999Z';

/** The same for one run time or for a stretch of them. */
type Owed = Omit<Debt, 'runTime'> & { when: RunTimes[number] };

interface Index {
  search: SliceSearch;
  bySlice: Map<string, Debt[]>;
  stretches: (Omit<Debt, 'runTime'> & { stretch: Stretch })[];
}

/** What each producer still owes, as of one moment of the ledger. */
export class Debts {
  private readonly indexes = new Map<Output, Index>();

  constructor(
    private readonly catalog: Catalog,
    private readonly records: ReadonlyMap<string, JobRecord>,
    private readonly now: Instant,
  ) {}

  /**
   * What is owed of one slice. If it has data, of the run time `published`, that will do for a reader unless the
   * producer owes something that the reader's `runTime` ought to see. Of a stretch it gives only the first.
   */
  on(producer: Job, output: Output, slice: string, seen?: { published: Instant; runTime: Instant }): Debt[] {
    const { search, bySlice, stretches } = this.indexOf(producer, output);
    const { published = '', runTime: through = END } = seen ?? {};
    // Data from the future that holds the table is not what the present is waiting for.
    const isHeld = published > through && this.isHeld(producer, output);
    const windowsOf = (kind: Debt['kind']): [from: Instant, through: Instant][] => [
      [published && !isHeld ? addMs(published, 1) : '', through],
      ...(kind === 'again' && published ? [[published, published] satisfies [Instant, Instant]] : []),
    ];
    const single = (bySlice.get(slice) ?? []).filter(({ kind, runTime }) =>
      windowsOf(kind).some(([from, to]) => runTime >= from && runTime <= to),
    );
    const ofStretches = stretches.flatMap(({ stretch, ...debt }) =>
      windowsOf(debt.kind).flatMap(([from, to]) => {
        const part = {
          ...stretch,
          from: from > stretch.from ? from : stretch.from,
          through: to < stretch.through ? to : stretch.through,
        };
        const runTime = part.from <= part.through ? search.first(part, slice) : undefined;
        return runTime === undefined ? [] : { ...debt, runTime };
      }),
    );
    return [...ofStretches, ...single];
  }

  /** Whether the producer is catching up from so far behind that `on` does not know all that it owes. */
  isFarBehind(producer: Job): boolean {
    const source = triggerOf(this.catalog, producer);
    if (producer.suspend) return false;
    return this.due(producer).length > BATCH || (source !== undefined && this.isFarBehind(source));
  }

  of(producer: Job): Owed[] {
    const record = this.records.get(producer.name);
    const debt = (when: Owed['when'], kind: Debt['kind'], hindrance?: Debt['hindrance']): Owed => ({
      job: producer.name,
      when,
      kind,
      hindrance,
    });
    const held = producer.suspend ? 'is suspended' : undefined;
    const own = [
      ...(record?.runs ?? []).map(({ runTime, waiting }) =>
        debt(runTime, 'again', waiting?.stuck ? (held ?? 'cannot start') : undefined),
      ),
      ...(record?.backfills ?? []).flatMap(({ runTimes }) => runTimes.map((when) => debt(when, 'again'))),
      ...this.due(producer).map((runTime) => debt(runTime, 'due', held)),
      ...(record ? failedRunTimes(record) : []).map((when) => debt(when, 'failed', 'failed')),
    ];
    const source = triggerOf(this.catalog, producer);
    if (!source) return own;
    const letters = this.records.get(source.name)?.outbox.filter(({ to }) => to === producer.name) ?? [];
    return [...own, ...letters.map(({ runTime }) => debt(runTime, 'again')), ...this.of(source)];
  }

  private indexOf(producer: Job, output: Output): Index {
    const known = this.indexes.get(output);
    if (known) return known;
    const [search, owed] = [new SliceSearch(producer, output), this.of(producer)];
    const single = owed.flatMap(({ when, ...debt }) => (typeof when === 'string' ? { ...debt, runTime: when } : []));
    const stretches = owed.flatMap(({ when, ...debt }) => (typeof when === 'string' ? [] : { ...debt, stretch: when }));
    const index = { search, bySlice: groupBy(single, ({ runTime }) => search.sliceOf(runTime)), stretches };
    this.indexes.set(output, index);
    return index;
  }

  private isHeld(producer: Job, output: Output): boolean {
    const record = this.records.get(producer.name);
    return record !== undefined && holdsOf(producer, record, this.now).some(({ table }) => table === output.table);
  }

  private due(producer: Job): Instant[] {
    const spans = this.records.get(producer.name)?.spans.filter(({ parked }) => !parked);
    return dueRunTimes(spans ?? [], this.now, BATCH + 1);
  }
}

/** The job whose publications queue this one, if it has `trigger: inputs`. */
function triggerOf(catalog: Catalog, job: Job): Job | undefined {
  const input = triggeringInput(job);
  return input && catalog.jobs.get(input.producer);
}

export function triggeringInput(job: Job): EdgeInput | undefined {
  return job.trigger === 'inputs' ? job.inputs.find(isEdge) : undefined;
}
