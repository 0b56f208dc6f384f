import { type CatalogInput, type Job, jobNamed, type Output, type TableName } from '@runyard/catalog';
import type { Instant } from '@runyard/core';
import { slicesRead } from '../jobs/reads.ts';
import { waiting, type Waiting } from '../jobs/waiting.ts';
import type { Pin, Slice } from '../ledger/documents/index.ts';
import { isGone } from '../ledger/pages/entries.ts';
import { TABLE_KINDS } from '../tables/kinds.ts';
import { describeSlice, versionOf } from '../tables/slices.ts';
import type { Debt, Debts } from './owed.ts';
import type { InputResolver } from './resolver.ts';

interface SliceNeed {
  input: string;
  runTime: Instant;
  producer: Job;
  output: Output;
  slices: string[];
}

interface SliceSight {
  slices: ReadonlyMap<TableName, ReadonlyMap<string, Slice>>;
  debts: Debts;
}

/** A table that a job of the catalog writes. A run waits until its slices are published, and pins them. */
export const catalogInput: InputResolver<CatalogInput, SliceNeed, SliceSight> = {
  isAwaited: () => true,
  comesUnseen: false,

  signs({ table, producer: name }, catalog, { ledger, debts }) {
    const producer = jobNamed(catalog, name);
    const layouts = producer.outputs.map(({ partition }) => partition);
    return [ledger.table(table)?.moveId, debts.of(producer), debts.isFarBehind(producer), producer.schedule, layouts];
  },

  need(input, { catalog, job, runTime, glance }) {
    const producer = jobNamed(catalog, input.producer);
    return {
      input: input.name,
      runTime,
      producer,
      ...slicesRead(job, input, producer, runTime, glance ? 1 : Infinity),
    };
  },

  sizeOf: ({ slices }) => slices.length,

  async observe(needs, { ledger, debts }) {
    const slices = new Map<TableName, Map<string, Slice>>();
    for (const table of new Set(needs.map(({ output }) => output.table))) {
      const names = needs.flatMap((need) => (need.output.table === table ? need.slices : []));
      slices.set(table, await (await ledger.slicesOf(table)).named(new Set(names)));
    }
    return { slices, debts };
  },

  waits(need, sight) {
    if (need.slices.length > 0) return need.slices.flatMap((name) => waitForSlice(need, name, sight) ?? []);
    return [waiting(`${need.producer.name} has no run time in the span of ${need.input}`, true)];
  },

  pins: ({ input, output, slices }, sight) =>
    slices.flatMap((name) => {
      const slice = sight.slices.get(output.table)?.get(name);
      if (!slice) throw new Error(`${describeSlice({ table: output.table, name })} is pinned before it is published.`);
      return pinSlice(input, slice);
    }),
};

function waitForSlice({ producer, output, runTime }: SliceNeed, name: string, sight: SliceSight): Waiting | undefined {
  const slice = sight.slices.get(output.table)?.get(name);
  const debts = sight.debts.on(producer, output, name, slice && { published: slice.newest.runTime, runTime });
  const what = describeSlice({ table: output.table, name });
  if (!slice) {
    const isComing = sight.debts.isFarBehind(producer);
    return waitFor(what, debts) ?? waiting(`${producer.name} has not published ${what}`, !isComing);
  }
  if (isGone(slice)) {
    const again = debts.filter(({ kind, hindrance }) => kind === 'again' && hindrance === undefined);
    return (
      waitFor(what, again) ??
      waiting(`${what} ${slice.lastMove.kind === 'expire' ? 'has expired' : 'was dropped'}`, true)
    );
  }
  return waitFor(what, debts);
}

function waitFor(what: string, debts: readonly Debt[]): Waiting | undefined {
  const coming = debts.find(({ hindrance }) => hindrance === undefined);
  if (coming) return { ...waiting(`${what} is still to come from ${coming.job}`, false), behind: coming };
  const last = debts.at(-1);
  return last?.hindrance && { ...waiting(`${what} is missing, as ${last.job} ${last.hindrance}`, true), behind: last };
}

function pinSlice(input: string, slice: Slice): Pin[] {
  const { kind } = versionOf(slice, (slice.pointers[0] ?? slice.newest).attemptId);
  return TABLE_KINDS[kind].pin(slice).map(({ attemptId, location }) => {
    const { runTime } = versionOf(slice, attemptId);
    return { input, table: slice.table, slice: slice.name, attemptId, runTime, location };
  });
}
