import { type Catalog, type EdgeInput, isEdge, type Job, type Output } from '@runyard/catalog';
import { groupBy, type Instant } from '@runyard/core';
import { listRunTimes } from '../jobs/run-times.ts';
import { BATCH } from '../jobs/runs.ts';
import { dueRunTimes } from '../jobs/spans.ts';
import type { JobRecord } from '../ledger/documents/index.ts';
import { fixedValues, sliceName } from '../tables/slices.ts';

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

/** What each producer still owes, as of one moment of the ledger. */
export class Debts {
  private readonly bySlice = new Map<Output, Map<string, Debt[]>>();

  constructor(
    private readonly catalog: Catalog,
    private readonly records: ReadonlyMap<string, JobRecord>,
    private readonly now: Instant,
  ) {}

  on(producer: Job, output: Output, slice: string): Debt[] {
    let index = this.bySlice.get(output);
    if (!index) {
      index = groupBy(this.of(producer), ({ runTime }) => sliceName(output, fixedValues(producer, output, runTime)));
      this.bySlice.set(output, index);
    }
    return index.get(slice) ?? [];
  }

  /** Whether the producer is catching up from so far behind that `on` does not know all that it owes. */
  isFarBehind(producer: Job): boolean {
    const source = triggerOf(this.catalog, producer);
    if (producer.suspend) return false;
    return this.due(producer).length > BATCH || (source !== undefined && this.isFarBehind(source));
  }

  of(producer: Job): Debt[] {
    const record = this.records.get(producer.name);
    const debt = (runTime: Instant, kind: Debt['kind'], hindrance?: Debt['hindrance']): Debt => ({
      job: producer.name,
      runTime,
      kind,
      hindrance,
    });
    const held = producer.suspend ? 'is suspended' : undefined;
    const own = [
      ...(record?.runs ?? []).map(({ runTime, waiting }) =>
        debt(runTime, 'again', waiting?.stuck ? (held ?? 'cannot start') : undefined),
      ),
      ...(record?.backfills ?? []).flatMap(({ runTimes }) =>
        listRunTimes(runTimes).map((runTime) => debt(runTime, 'again')),
      ),
      ...this.due(producer).map((runTime) => debt(runTime, 'due', held)),
      ...(record?.failures ?? []).map(({ runTime }) => debt(runTime, 'failed', 'failed')),
    ];
    const source = triggerOf(this.catalog, producer);
    if (!source) return own;
    const letters = this.records.get(source.name)?.outbox.filter(({ to }) => to === producer.name) ?? [];
    return [...own, ...letters.map(({ runTime }) => debt(runTime, 'again')), ...this.of(source)];
  }

  private due(producer: Job): Instant[] {
    return dueRunTimes(this.records.get(producer.name)?.spans ?? [], this.now, BATCH + 1);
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
