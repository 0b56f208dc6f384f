// Races that the simulation has met, each spelled out so that it no longer hangs on a seed.
import { cancel } from '@runyard/reconciler';
import { describe, expect, it } from 'vitest';
import { aJob, anInput, anOutput, aWorld, BY_DAY, Crash, type PortCall } from '../src/index.ts';

const daily = (fields = {}) => aJob({ schedule: '0 2 * * *', outputs: [anOutput({ partition: BY_DAY })], ...fields });

describe('one run time', () => {
  it('has one job run at a time when a retry and a request by hand fall due together (P3)', async () => {
    const world = aWorld({ jobs: [daily({ retries: 1 })] });
    world.script('sensor-status', { endsAs: 'FAILED' });
    await world.reconcile();
    await world.run('sensor-status', { wait: false });
    world.advance('1m');
    world.crashAt('after', (call) => call.name === 'store.put' && call.args[0].endsWith('.failed.json'));
    await expect(world.reconcile()).rejects.toThrow(Crash);
    world.advance('5m');

    await world.reconcile();
    expect(world.jobRuns().map(({ state }) => state)).toEqual(['FAILED', 'RUNNING']);
  });

  it('does not give up a job run that was sent long after it was recorded, and is not readable yet (P3)', async () => {
    const world = aWorld({ jobs: [daily({ retries: 1, retryDelay: '0s' })] });
    world.crashAt('before', 'engine.startRun');
    await expect(world.reconcile()).rejects.toThrow(Crash);
    world.advance('1h');
    await world.reconcile();

    const catchUp = world.intercept(async (call, proceed) => (call.name === 'engine.getRun' ? undefined : proceed()));
    await world.reconcile();
    catchUp();
    await world.reconcile({ wait: true });
    expect(await world.attempts('sensor-status')).toMatchObject([{ ending: { outcome: 'published' } }]);
  });
});

describe('an attempt that is closed from an older checkout', () => {
  const consumerOf = (producer: ReturnType<typeof aJob>) =>
    aJob({
      name: 'report',
      trigger: 'inputs',
      inputs: [anInput(producer)],
      outputs: [anOutput({ table: 'gold.report', partition: BY_DAY })],
    });

  /** `cancel` of any job follows every open attempt, and works from any commit. */
  async function closeAfterRenaming(script: { endsAs?: 'FAILED' }) {
    const other = aJob({ name: 'other', outputs: [] });
    const world = aWorld({ jobs: [daily(), other] });
    const older = world.head;
    world.script('sensor-status', script);
    await world.reconcile();
    const renamed = daily({ name: 'status', renamedFrom: 'sensor-status', retries: 1 });
    world.commit({ jobs: [renamed, consumerOf(renamed), other] });
    await world.apply();
    world.advance('1m');
    await world.operate((context) => cancel(context, { job: 'other' }), older);
    expect(await world.attempts('status')).toHaveLength(1);
    await world.reconcile({ wait: true });
    return world;
  }

  it('sets off the consumers that have been applied since (P5)', async () => {
    const world = await closeAfterRenaming({});
    expect((await world.show('gold.report'))?.rows).toHaveLength(3);
  });

  it('is retried as the applied definition says (P5)', async () => {
    const world = await closeAfterRenaming({ endsAs: 'FAILED' });
    expect((await world.attempts('status')).map(({ ending }) => ending.outcome)).toEqual(['failed', 'published']);
  });
});

describe('a lease holder that freezes just before it writes to Glue, while another publishes newer data', () => {
  async function thawAfterNewerData(write: PortCall['name'], output = anOutput()) {
    const world = aWorld({ jobs: [daily({ outputs: [output] })] });
    const rows = async () => (await world.show('gold.sensor_status'))?.rows.length;
    await world.run('sensor-status', { writesRows: 1 });
    let frozen: Promise<unknown> | undefined;
    const thaw = await new Promise<() => void>((onFrozen) => {
      const remove = world.intercept(async (call, proceed) => {
        if (call.name !== write) return proceed();
        remove();
        await new Promise<void>(onFrozen);
        return proceed();
      });
      frozen = world.run('sensor-status', { writesRows: 2 });
    });
    await world.run('sensor-status', { writesRows: 3 });
    expect(await rows()).toBe(3);
    thaw();
    await frozen;
    return { world, rows };
  }

  it('cannot move an unpartitioned table back (P4)', async () => {
    const { rows } = await thawAfterNewerData('tables.updateTable');
    expect(await rows()).toBe(3);
  });

  it('can move a partition back, which is the known limit of P4, and the next pass repairs it', async () => {
    const { world, rows } = await thawAfterNewerData('tables.updatePartitions', anOutput({ partition: BY_DAY }));
    expect(await rows()).toBe(2);
    expect((await world.reconcile()).steps).toContainEqual(expect.objectContaining({ kind: 'repair-partitions' }));
    expect(await rows()).toBe(3);
  });
});

it('runs once what `run` queued in a write that seemed to fail, though another process has finished it', async () => {
  const world = aWorld();
  await world.apply();
  const remove = world.intercept(async ({ name, args }, proceed) => {
    if (name !== 'store.put' || !args[0].includes('/open/jobs/')) return proceed();
    remove();
    await proceed();
    world.advance('5m');
    await world.reconcile({ wait: true });
    return { kind: 'conflict' };
  });
  expect(await world.run('sensor-status')).toMatchObject({ ok: true, result: { ending: { outcome: 'published' } } });
  expect(world.jobRuns()).toHaveLength(1);
});
