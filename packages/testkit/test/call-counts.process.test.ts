// AWS allows few calls a second, so the number of calls is what a large catalog costs. Unlike time, it is exact.
import { instantAt } from '@runyard/core';
import { beforeAll, describe, expect, it } from 'vitest';
import { aJob, anApplication, anOutput, aWorld, BY_DAY, trafficOf, type World } from '../src/index.ts';

/** The command checks its credentials and both buckets first, and sends a heartbeat last. */
const CALLS_AROUND_A_PASS = 4;

const requestsOf = async (world: World, operation: () => Promise<unknown>) =>
  (await trafficOf(world, operation)).requests;

describe('1,000 jobs on 20 applications, with 100,000 past attempts', () => {
  let world: World;
  beforeAll(async () => {
    const jobs = Array.from({ length: 1000 }, (_, index) =>
      aJob({
        name: `job-${index}`,
        application: `app-${index % 20}`,
        // The first few tables really have a hundred days each, and come first in the drift checks.
        schedule: { cron: `${index % 60} 2 * * *`, start: index < 3 ? '2026-08-24' : undefined },
        outputs: [anOutput({ table: `gold.table_${index}`, partition: BY_DAY })],
      }),
    );
    world = aWorld({ jobs });
    world.scriptFor = () => ({ takes: '0s' });
    while ((await world.reconcile()).open.length > 0) world.advance('1m');

    const { layout } = world.ledger;
    const closed = world.store.read(world.store.below(layout.attempts('job-9'))[0] ?? '') ?? '';
    for (const name of jobs.map((job) => job.name).sort()) {
      for (let day = 1; day <= 100; day++) {
        const runTime = instantAt(Date.UTC(2025, 0, day));
        world.store.write(`${layout.attempts(name, runTime)}old-${day}.published.json`, closed);
      }
    }
  }, 300_000);

  it('cost an idle pass at most 60 calls, and in turns have every table checked', async () => {
    expect([world.tables.stored.size, world.tables.stored.get('gold.table_0')?.partitions.size]).toEqual([1000, 100]);
    const checked = new Set<string>();
    for (let pass = 0; pass < 10; pass++) {
      world.calls.length = 0;
      const before = checked.size;
      const requests = await requestsOf(world, () => world.reconcile());
      expect(requests.length + CALLS_AROUND_A_PASS, requests.join(' ')).toBeLessThanOrEqual(60);
      expect(world.calls.filter(({ name, writes }) => writes && !name.startsWith('store.'))).toEqual([]);
      for (const call of world.calls) if (call.name === 'tables.getTable') checked.add(call.args[0]);
      expect(checked.size).toBeGreaterThan(before);
    }
  });

  it('cost one upload when one script changes', async () => {
    world.commit({ code: { 'job-500': 'print("edited")\n' } });
    world.calls.length = 0;
    await world.apply();
    const aboutCode = world.calls.filter(({ args: [at] }) => typeof at === 'string' && at.includes('/code/'));
    expect(aboutCode.map(({ name }) => name)).toEqual(['store.head', 'store.put']);
  });
});

describe('a publication of 10,000 partitions', () => {
  const partitions = Array.from({ length: 10_000 }, (_, index) => `site=${index}`);
  /** Writes in hundreds, and a read-back in thousands. */
  const LEAST = 10_000 / 100 + 10_000 / 1000;

  it('takes at most a fifth more calls to Glue than it must, and only reads the ends of files', async () => {
    const world = aWorld({ jobs: [aJob({ outputs: [anOutput({ partitionBy: ['site'] })] })] });
    for (const write of ['tables.createPartitions', 'tables.updatePartitions']) {
      const requests = await requestsOf(world, () => world.run('sensor-status', { partitions }));
      expect(requests.filter((name) => name === write)).toHaveLength(100);
      expect(requests.filter((name) => name.startsWith('tables.')).length).toBeLessThanOrEqual(1.2 * LEAST);
    }
    expect(world.tables.stored.get('gold.sensor_status')?.partitions.size).toBe(10_000);

    const onData = world.calls.filter(({ args: [at] }) => typeof at === 'string' && at.endsWith('.parquet'));
    const readsAnEnd = ({ name, args: [at, , end] }: (typeof onData)[number]) =>
      name === 'store.readRange' && end === world.store.read(at as string)?.length;
    expect([onData.length, onData.filter(readsAnEnd).length]).toEqual([2 * 10_000, 2 * 10_000]);
  });
});

it('looks at a new table no more often however many passes its run waits for room', async () => {
  const jobs = Array.from({ length: 10 }, (_, index) =>
    aJob({ name: `job-${index}`, schedule: '0 2 * * *', outputs: [anOutput({ table: `gold.table_${index}` })] }),
  );
  const world = aWorld({ jobs, applications: [anApplication({ schedulerConfiguration: { maxConcurrentRuns: 1 } })] });
  expect((await world.reconcile({ wait: true })).ended).toHaveLength(10);
  // Its marks and its contract before the run, four looks to verify and publish it, one to read it back, one for drift.
  expect(world.calls.filter(({ name }) => name === 'tables.getTable').length).toBeLessThanOrEqual(8 * 10);
});
