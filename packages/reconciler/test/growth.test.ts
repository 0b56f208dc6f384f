// What keeps the ledger's documents small over the years.
import { aJob, anInput, anOutput, aWorld, BY_DAY } from '@runyard/testkit';
import { expect, it } from 'vitest';

const JOB = 'sensor-status';

it('writes no more for a backfill with ten years left than for one with ten days', async () => {
  const bytesOfAPass = async (from: string) => {
    const world = aWorld({ jobs: [aJob({ schedule: '0 * * * *', maxRunning: 1 })] });
    await world.backfill({ job: JOB, from, to: '2026-11-30', wait: false });
    world.advance('10m');
    world.calls.length = 0;
    expect((await world.reconcile()).ended).toHaveLength(1);
    const puts = world.calls.filter(({ name, args }) => name === 'store.put' && args[0].includes('/ledger/'));
    return puts.reduce((bytes, { args }) => bytes + args[1].length, 0);
  };
  expect(await bytesOfAPass('2016-12-01')).toBeLessThan(1.01 * (await bytesOfAPass('2026-11-20')));
});

it('counts the moves of a table across its slices, rollbacks included', async () => {
  const world = aWorld({ jobs: [aJob({ outputs: [anOutput({ partition: BY_DAY })] })] });
  for (const at of ['2026-11-29', '2026-11-30', '2026-11-29']) await world.run(JOB, { at });
  await world.rollback('gold.sensor_status');
  expect((await world.ledger.moves('gold.sensor_status')).map(({ sequence }) => sequence)).toEqual([1, 2, 3, 4]);
  expect((await world.ledger.open()).tables.get('gold.sensor_status')?.sequence).toBe(4);
});

it('keeps in a slice only the pins of what readers see', async () => {
  const ingest = aJob({ name: 'ingest', outputs: [anOutput({ table: 'silver.readings' })] });
  const world = aWorld({ jobs: [ingest, aJob({ inputs: [anInput(ingest)] })] });
  for (const job of ['ingest', JOB, JOB]) await world.run(job);
  const [{ versions }] = await world.slices('gold.sensor_status');
  expect(versions.map(({ pins }) => pins?.length)).toEqual([undefined, 1]);
});
