import { aJob, anAwsEnvironment, anOutput, aWorld, BY_DAY, type World } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';
import { collectGarbage } from '../src/index.ts';

const JOB = 'sensor-status';
const keeping = (time: string, name = JOB) =>
  aJob({ name, outputs: [anOutput({ table: `gold.${name.replace('-', '_')}`, retain: { versions: 1, for: time } })] });
const deletedFrom = async (world: World, checkout: number) =>
  (await world.operate(collectGarbage, world.checkouts.at(checkout))).deleted.map(({ table }) => table);

/** Two days after one failure and two publications of each job. */
async function withGarbage(...jobs: ReturnType<typeof aJob>[]) {
  const world = aWorld({ jobs });
  for (const { name } of jobs) for (const writesRows of [0, 1, 2]) await world.run(name, { writesRows });
  world.advance('2d');
  return world;
}

describe('gc', () => {
  it.each(['apply', 'reconcile'] as const)('goes by what `%s` deployed, from any checkout', async (deploy) => {
    const world = await withGarbage(keeping('1d'));
    world.commit({ jobs: [keeping('365d')] });
    await world[deploy]();
    world.commit({ jobs: [keeping('0s')] });
    expect([await deletedFrom(world, 0), await deletedFrom(world, 2)]).toEqual([[], []]);
    await world[deploy]();
    expect(await deletedFrom(world, 1)).not.toEqual([]);
  });

  it('keeps what a later deploy has asked for, once a restored ledger is found behind', async () => {
    const writing = (output, retainLogs?: string) => ({
      jobs: [aJob({ outputs: [anOutput({ partition: BY_DAY, ...output })] })],
      environment: { ...anAwsEnvironment(), retainLogs },
    });
    const world = aWorld(writing({ retain: { versions: 1, for: '1d' }, expireAfter: '3d' }, '1d'));
    await world.apply();
    for (const writesRows of [1, 2]) await world.run(JOB, { writesRows });
    world.store.write(`${world.catalog.environment.state}logs/applications/a/jobs/b/stdout`, '');
    const restore = world.backUp();
    world.commit(writing({ retain: { versions: 1, for: '365d' } }));
    await world.apply();
    world.advance('10d');
    await world.run(JOB);
    restore();
    world.advance('2d');
    const collect = async (checkout: number) => {
      const { deleted, expired, pruned } = await world.operate(collectGarbage, world.checkouts.at(checkout));
      return [Math.sign(deleted.length), expired.length, pruned.filter(({ what }) => what === 'logs').length];
    };
    expect(await collect(1)).toEqual([0, 0, 0]);
    expect(await collect(0)).toEqual([1, 1, 1]);
  });

  it('takes no retention from `run`', async () => {
    const world = await withGarbage(keeping('365d'));
    await world.apply();
    world.commit({ jobs: [keeping('0s')] });
    await world.run(JOB);
    expect(await deletedFrom(world, 1)).toEqual([]);
  });

  it('takes from a selected deploy only the retention of its jobs', async () => {
    const world = await withGarbage(keeping('365d', 'a'), keeping('365d', 'b'));
    await world.apply();
    world.commit({ jobs: [keeping('1d', 'a'), keeping('1d', 'b')] });
    await world.apply({ jobs: new Set(['a']) });
    expect(new Set(await deletedFrom(world, 1))).toEqual(new Set(['gold.a']));
  });

  it('keeps to the last retention of a table whose job has left', async () => {
    const world = await withGarbage(keeping('1d'));
    for (const jobs of [[keeping('365d')], []]) {
      world.commit({ jobs });
      await world.apply();
    }
    expect(await deletedFrom(world, 0)).toEqual([]);
  });

  it('lets only the deployed commit shorten a retention that was never recorded', async () => {
    const world = await withGarbage(keeping('365d'));
    world.commit({ jobs: [keeping('1d')] });
    expect(await deletedFrom(world, 1)).toEqual([]);
    await world.apply();
    await world.store.remove([world.ledger.layout.policies]);
    world.commit({ jobs: [keeping('0s')] });
    expect(await deletedFrom(world, 2)).toEqual([]);
    expect(await deletedFrom(world, 1)).not.toEqual([]);
  });
});

it('writes the policies only when they change', async () => {
  const world = aWorld({ jobs: [keeping('1d')] });
  for (const time of ['1d', '1d', '2d', '2d']) {
    world.commit({ jobs: [keeping(time)] });
    await world.reconcile();
  }
  expect(world.calls.filter(({ writes, args }) => writes && args[0] === world.ledger.layout.policies)).toHaveLength(2);
});

it('deletes nothing from an older checkout where a release that recorded no retention has deployed a longer one', async () => {
  const keeping = (retain) => ({ jobs: [aJob({ outputs: [anOutput({ retain })] })] });
  const world = aWorld(keeping({ versions: 1, for: '1d' }));
  const older = world.head;
  for (const writesRows of [1, 2]) await world.run('sensor-status', { writesRows });
  world.commit(keeping({ versions: 1, for: '365d' }));
  await world.apply();
  world.store.erase(world.ledger.layout.policies);
  world.advance('2d');
  expect((await world.operate((context) => collectGarbage(context), older)).deleted).toEqual([]);
  expect(world.events).toContainEqual({ kind: 'warning', message: expect.stringContaining('Deploy once') });
  world.advance('365d');
  expect((await world.gc()).deleted).toHaveLength(1);
});
