import { aJob, anOutput, aWorld, BY_DAY, type JobOptions, type World } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';

const JOB = 'sensor-status';
const withJob = (options: JobOptions = {}) =>
  aWorld({ jobs: [aJob({ schedule: '0 2 * * *', owner: '@acme/data', ...options })] });
const heard = (world: World) => world.alerts.received.map(({ kind, state }) => `${kind} ${state}`);
const nextDay = async (world: World) => {
  world.advance('1d');
  await world.reconcile({ wait: true });
};

describe('alerts', () => {
  it('tell of a final failure once, not of a retry, and of the recovery', async () => {
    const world = withJob({ retries: 1 });
    world.script(JOB, { endsAs: 'FAILED' }, { endsAs: 'FAILED', stateDetails: 'ExitCode: 3' });
    await world.reconcile({ wait: true });
    await world.reconcile();
    expect(world.alerts.received).toMatchObject([
      { job: JOB, owner: '@acme/data', message: expect.stringContaining('ExitCode: 3') },
    ]);
    await nextDay(world);
    await nextDay(world);
    expect(heard(world)).toEqual(['failure firing', 'failure recovered']);
  });

  it('count a partition as recovered only when that run time is published', async () => {
    const world = withJob({ outputs: [anOutput({ partition: BY_DAY })] });
    world.script(JOB, { endsAs: 'FAILED' });
    await world.reconcile({ wait: true });
    await nextDay(world);
    expect(heard(world)).toEqual(['failure firing']);
    await world.run(JOB, { at: '2026-12-01' });
    await world.reconcile();
    expect(heard(world)).toEqual(['failure firing', 'failure recovered']);
  });

  it.each(['error', 'warn'] as const)('tell of a failed check of severity %s', async (severity) => {
    const world = withJob({ outputs: [anOutput({ checks: [{ minRows: 2, severity }] })] });
    world.script(JOB, { writesRows: 1 });
    await world.reconcile({ wait: true });
    await nextDay(world);
    expect(heard(world)).toEqual(['check firing', 'check recovered']);
  });

  it('tell of a missed deadline while the job run goes on', async () => {
    const world = withJob({ deadline: '90m' });
    world.script(JOB, { takes: '1h' });
    await world.reconcile();
    expect(heard(world)).toEqual([]);
    await world.reconcile({ wait: true });
    expect(heard(world)).toEqual(['deadline firing', 'deadline recovered']);
  });

  it('leave a slow target to later passes once the timeout is over', async () => {
    const names = Array.from({ length: 10 }, (_, at) => `job-${at}`);
    const world = aWorld({
      jobs: names.map((name) => aJob({ name, schedule: '0 2 * * *', deadline: '1m', outputs: [] })),
    });
    for (const name of names) world.script(name, { endsAs: 'never' });
    const remove = world.intercept(async ({ name }, proceed) => {
      if (name.startsWith('alerts')) await world.clock.sleep(6000);
      return proceed();
    });
    await world.reconcile({ wait: true, timeoutMs: 10_000 });
    expect(heard(world)).toHaveLength(2);
    remove();
    await world.reconcile();
    expect(world.alerts.received.map(({ job }) => job).sort()).toEqual(names);
  });

  it('wait for a target that is down, which delays no publication and fails no pass', async () => {
    const world = withJob();
    world.alerts.down = true;
    world.script(JOB, { endsAs: 'FAILED' });
    await world.reconcile({ wait: true });
    world.advance('1d');
    expect((await world.reconcile({ wait: true })).ok).toBe(true);
    expect(await world.show('gold.sensor_status')).toBeDefined();
    world.alerts.down = false;
    await world.reconcile();
    expect(heard(world)).toEqual(['failure firing', 'failure recovered']);
  });
});
