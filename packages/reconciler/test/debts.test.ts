import { jobNamed } from '@runyard/catalog';
import { firings } from '@runyard/core';
import { aCatalog, aJob, anOutput } from '@runyard/testkit';
import { expect, it, vi } from 'vitest';
import { Debts } from '../src/inputs/owed.ts';
import { SliceSearch } from '../src/inputs/slice-search.ts';

const cadence = { cron: '0 * * * *', timezone: 'Pacific/Auckland' };
const through = '2026-11-30T00:00:00.000Z';

function owing(partition: object, from: string) {
  const catalog = aCatalog({ jobs: [aJob({ name: 'raw', schedule: cadence, outputs: [anOutput({ partition })] })] });
  const job = jobNamed(catalog, 'raw');
  const record = { runs: [], spans: [], failures: [], backfills: [{ runTimes: [{ from, through, ...cadence }] }] };
  const debts = new Debts(catalog, new Map([['raw', record]]), through);
  return { on: (slice: string) => debts.on(job, job.outputs[0], slice), search: new SliceSearch(job, job.outputs[0]) };
}

const LAYOUTS = [
  {},
  { dt: '${{ run.date }}' },
  { kind: 'a/b', dt: 'day ${{ run.date - 40d }}', hour: '${{ run.hour }}' },
  { at: '${{ run.time + 3h }}' },
  { y: '${{ run.year }}', m: '${{ run.month }}', d: '${{ run.day }}' },
  { stamp: '${{ run.day }}${{ run.month }}${{ run.year }}' },
  { month: '${{ run.year - 1d }}-${{ run.month - 1d }}' },
  { hour: '${{ run.hour }}' },
];

it.each(LAYOUTS)("finds a backfill's first run time for every slice of %o", (partition) => {
  const { on, search } = owing(partition, '2026-09-01T00:00:00.000Z');
  const firsts = new Map(
    firings(cadence, '2026-08-31T23:59:00.000Z', through)
      .reverse()
      .map((at) => [search.sliceOf(at), at]),
  );
  expect([...firsts.keys()].map((slice) => on(slice).map(({ runTime }) => runTime))).toEqual(
    [...firsts.values()].map((at) => [at]),
  );
  expect(on('dt=none')).toEqual([]);
});

it.each(LAYOUTS.slice(0, 6))('looks at a few days of a ten-year backfill for one slice of %o', (partition) => {
  const { on, search } = owing(partition, '2016-12-01T00:00:00.000Z');
  const slice = search.sliceOf('2026-06-01T00:00:00.000Z');
  const looks = vi.spyOn(SliceSearch.prototype, 'sliceOf');
  expect(on(slice)).toHaveLength(1);
  const count = looks.mock.calls.length;
  looks.mockRestore();
  expect(count).toBeLessThanOrEqual(5 * 24);
});
