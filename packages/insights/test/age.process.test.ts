// Calls and bytes follow what is open, and not what is past (P11). Unlike time, they are exact.
import { DAY_MS, HOUR_MS } from '@runyard/core';
import {
  aJob,
  anInput,
  anOutput,
  anOutsideInput,
  aWorld,
  BY_DAY,
  runTimesUpTo,
  type Traffic,
  trafficOf,
  withLongPast,
  withSamePast,
  type World,
} from '@runyard/testkit';
import { beforeAll, describe, expect, it } from 'vitest';
import { gatherReport, statusOf, takeSnapshot, whyTable } from '../src/index.ts';

const [JOB, TABLE, SOURCE] = ['sensor-status', 'gold.sensor_status', 'silver.readings'];
const BY_HOUR = { ...BY_DAY, hour: '${{ run.hour }}' };
const hourly = (output, fields = {}) => aJob({ schedule: '0 * * * *', outputs: [anOutput(output)], ...fields });
const hours = (days: number) => runTimesUpTo('2026-12-01T02:00:00Z', days * 24, HOUR_MS);
const bytesIn = ({ read, written }: Traffic) => read + written;
const ask = (world: World, question) => world.operate(async (context) => question(await takeSnapshot(context)));

/** The command checks its credentials and both buckets first, and sends a heartbeat last. */
const CALLS_AROUND_A_PASS = 4;

describe('one publication after ten years of hourly runs, with no gc, costs at most 1.5 times one of the second month', () => {
  const producer = hourly({ table: SOURCE, partition: BY_HOUR }, { name: 'ingest' });
  const span = anInput(producer, { runs: { from: '${{ run.time - 719h }}', to: '${{ run.time }}' } });

  it.each([
    ['in an unpartitioned table', [hourly({})]],
    ['with `replace: written`', [hourly({ partitionBy: ['hour'], replace: 'written' })]],
    [
      'in a partitioned table, and for the consumer of a 30-day span of it',
      [producer, hourly({ partition: BY_HOUR }, { inputs: [span] })],
    ],
  ])('%s', { timeout: 600_000 }, async (_, jobs) => {
    const costAfter = async (days: number) => {
      const world = aWorld({ jobs });
      world.scriptFor = () => ({ partitions: [`hour=${world.clock.now().slice(0, 13)}`] });
      const pins = jobs.length > 1 ? await withLongPast(world, SOURCE, hours(days)) : [];
      // The ends of a span stand for all of it. What a version keeps of more pins than eight does not depend on their number.
      await withLongPast(world, TABLE, hours(days), (at) =>
        at < 719 ? [] : pins.slice(at - 719, at - 714).concat(pins.slice(at - 4, at + 1)),
      );
      expect(await world.apply()).toMatchObject({ ok: true });
      await world.reconcile({ wait: true });

      const publishing = (count: number, operation: () => Promise<{ ended: unknown[] }>) =>
        trafficOf(world, async () =>
          expect((await operation()).ended).toMatchObject(
            Array(count).fill({ attempt: { ending: { outcome: 'published' } } }),
          ),
        );
      world.advance('1h');
      const costs = [await publishing(jobs.length, () => world.reconcile({ wait: true }))];
      // `run` checks for no drift, which would water the difference down.
      world.advance('1h');
      for (const job of jobs) costs.push(await publishing(1, () => world.run(job.name)));
      return costs.flatMap((traffic) => [traffic.requests.length, bytesIn(traffic)]);
    };
    const [young, old] = [await costAfter(45), await costAfter(3650)];
    for (const [at, cost] of old.entries())
      expect(cost, `${old.join()} against ${young.join()}`).toBeLessThanOrEqual(1.5 * young[at]);
  });
});

describe('1,000 jobs on 20 applications', () => {
  const nameOf = (index: number) => `gold.table_${String(index).padStart(3, '0')}`;

  /** Each table has that many daily partitions, and the first hundred jobs have a hundred run times that are stuck. */
  async function aLargeWorld(days: number, stuck: number) {
    const jobs = Array.from({ length: 1000 }, (_, index) =>
      aJob({
        name: `job-${index}`,
        application: `app-${index % 20}`,
        schedule: { cron: '0 2 1 * *', start: index < stuck ? '2018-09-01' : undefined, catchUp: 'all' },
        inputs:
          index < stuck ? [anOutsideInput({ location: `s3://raw/${index}/\${{ run.date }}/`, waitFor: 'done' })] : [],
        outputs: [anOutput({ table: nameOf(index), partition: BY_DAY })],
      }),
    );
    const world = aWorld({ jobs });
    world.scriptFor = () => ({ takes: '0s' });
    await withLongPast(world, nameOf(999), runTimesUpTo('2018-01-01T02:00:00Z', days, DAY_MS));
    await world.apply({ jobs: new Set(['job-999']) });
    await world.reconcile({ wait: true });
    const model = world.tables.stored.get(nameOf(999));
    for (let index = 0; index < 999; index++) {
      withSamePast(world, nameOf(999), nameOf(index));
      world.tables.stored.set(nameOf(index), { ...model, table: { ...model.table, name: nameOf(index) } });
    }
    await world.reconcile();
    return world;
  }

  it(
    'with a million partitions and 10,000 run times stuck for over a day cost an idle pass 60 calls and 5 MB at most',
    { timeout: 600_000 },
    async () => {
      const world = await aLargeWorld(999, 100);
      expect(world.tables.stored.get(nameOf(0))?.partitions.size).toBe(1000);
      world.advance('25h');
      for (let pass = 0; pass < 4; pass++) {
        world.events.length = 0;
        let waiting = 0;
        const { requests, read } = await trafficOf(
          world,
          async () => (waiting = (await world.reconcile()).waiting.length),
        );
        expect(requests.length + CALLS_AROUND_A_PASS, requests.join(' ')).toBeLessThanOrEqual(60);
        expect(read).toBeLessThanOrEqual(5e6);
        expect([waiting, requests.filter((name) => name === 'store.head').length, world.events]).toEqual([
          10_000,
          6,
          [],
        ]);
      }
    },
  );

  describe('with 365 partitions each cost a new runner', () => {
    let world: World;
    beforeAll(async () => {
      world = await aLargeWorld(364, 0);
      await world.run('job-999');
    }, 600_000);

    it.each([
      ['status', 5, (snapshot) => statusOf(snapshot)],
      ['why', 30, (snapshot) => whyTable(snapshot, nameOf(999), { limit: 5 })],
      [
        'report',
        3000,
        async (snapshot) =>
          expect((await gatherReport(snapshot)).tables[7]).toMatchObject({ sliceCount: 365, slices: { length: 50 } }),
      ],
    ])('for `%s` at most %i calls', { timeout: 600_000 }, async (_, most, question) => {
      const { requests } = await trafficOf(world, () => ask(world, question));
      expect(requests.length).toBeLessThanOrEqual(most);
    });
  });
});

it(
  'finds a dropped partition in each of 100 busy tables, and deep in a large one, within the passes that the manual states',
  { timeout: 600_000 },
  async () => {
    const tables = Array.from({ length: 100 }, (_, index) => `gold.table_${index}`);
    const world = aWorld({
      jobs: tables.map((table, index) => hourly({ table, partition: BY_HOUR }, { name: `job-${index}` })),
    });
    for (const [index, table] of tables.entries()) await withLongPast(world, table, hours(index === 50 ? 200 : 2));
    await world.apply();
    const victims = tables.map((table) => {
      const { partitions } = world.tables.stored.get(table);
      const key = [...partitions.keys()].at(partitions.size > 1000 ? -700 : 3);
      partitions.delete(key);
      return { partitions, key };
    });
    let passes = 0;
    for (; victims.some(({ partitions, key }) => !partitions.has(key)) && passes < 100; passes++) {
      await world.reconcile();
      world.advance('30m');
    }
    expect(passes).toBeLessThanOrEqual(20);
  },
);

it('goes round the tables of a selection too, beside passes over another', async () => {
  const world = aWorld({
    jobs: [hourly({ partition: BY_HOUR }), aJob({ name: 'other', outputs: [anOutput({ table: SOURCE })] })],
  });
  await withLongPast(world, TABLE, hours(100));
  await world.apply();
  const { partitions } = world.tables.stored.get(TABLE);
  const key = [...partitions.keys()].at(-1);
  partitions.delete(key);
  for (let pass = 0; pass < 3; pass++) {
    expect(partitions.has(key)).toBe(false);
    await world.reconcile({ jobs: new Set([JOB]) });
    await world.reconcile({ jobs: new Set(['other']) });
  }
  expect(partitions.has(key)).toBe(true);
});

it('has `status` read no page after a revision, and a pass only those of the run times that it reaches', async () => {
  const ingest = hourly({ table: SOURCE, partition: BY_HOUR }, { name: 'ingest' });
  const world = aWorld({ jobs: [ingest, hourly({ partition: BY_HOUR }, { inputs: [anInput(ingest)] })] });
  const pins = await withLongPast(world, SOURCE, hours(200));
  await withLongPast(world, TABLE, hours(200), (at) => pins.slice(at, at + 1));
  await world.apply();
  const pagesRead = () =>
    world.calls.splice(0).filter(({ name, args }) => name === 'store.get' && args[0].includes('/pages/')).length;
  const staleSlices = async () =>
    (await ask(world, statusOf)).jobs.find(({ name }) => name === JOB).stale.map(({ slice }) => slice);
  pagesRead();
  await world.run('ingest', { at: '2026-11-20T05:00' });
  expect(pagesRead()).toBeLessThanOrEqual(6);
  expect([await staleSlices(), pagesRead()]).toEqual([['dt=2026-11-20/hour=05'], 0]);
  await world.run(JOB, { at: '2026-11-20T05:00' });
  expect(await staleSlices()).toEqual([]);
});
