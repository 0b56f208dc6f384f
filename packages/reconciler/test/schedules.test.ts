import { aJob, anOutput, aWorld, BY_DAY, type JobOptions, type World } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';

const JOB = 'sensor-status';
const daily = (options: JobOptions = {}) =>
  aJob({ schedule: '0 2 * * *', outputs: [anOutput({ partition: BY_DAY })], ...options });
const hourly = (schedule: JobOptions['schedule']) =>
  aJob({ schedule, outputs: [anOutput({ partition: { ...BY_DAY, hour: '${{ run.hour }}' } })] });
const ran = async (world: World, job = JOB) => (await world.attempts(job)).map(({ runTime }) => runTime.slice(5, 16));
const skips = async (world: World) =>
  (await world.ledger.skips(JOB)).map(({ from, through }) => [from.slice(5, 16), through.slice(5, 16)]);

describe('a schedule', () => {
  it('begins with its latest firing, and runs each firing once however many passes there are', async () => {
    const world = aWorld({ jobs: [daily()] });
    await world.reconcile({ wait: true });
    await world.reconcile({ wait: true });
    expect(await ran(world)).toEqual(['12-01T02:00']);
  });

  it('gives each missed firing its own run time when a pass is days late (P5)', async () => {
    const world = aWorld({ jobs: [daily()] });
    await world.apply();
    world.advance('2d');
    await world.reconcile({ wait: true });
    expect(await ran(world)).toEqual(['12-01T02:00', '12-02T02:00', '12-03T02:00']);
  });

  it('waits for a start in the future', async () => {
    const world = aWorld({ jobs: [daily({ schedule: { cron: '0 2 * * *', start: '2026-12-03' } })] });
    await world.reconcile({ wait: true });
    world.advance('2d');
    await world.reconcile({ wait: true });
    expect(await ran(world)).toEqual(['12-03T02:00']);
  });

  it('queues a year of missed hours a hundred at a time, oldest first', async () => {
    const world = aWorld({ jobs: [hourly({ cron: '@hourly', start: '2025-12-01' })] });
    expect((await world.plan()).backlog).toMatchObject([{ job: JOB, count: 365 * 24 + 4 - 100 }]);
    await world.reconcile();
    await world.reconcile();
    expect(world.jobRuns()).toHaveLength(100);
    for (let minutes = 0; minutes < 7; minutes += 1) world.advance('1m');
    await world.reconcile();
    expect(world.jobRuns()).toHaveLength(200);
    expect((await ran(world)).slice(0, 2)).toEqual(['12-01T00:00', '12-01T01:00']);
  });

  it('goes from batch to batch under wait', async () => {
    const world = aWorld({ jobs: [hourly({ cron: '@hourly', start: '2026-11-26' })] });
    expect((await world.reconcile({ wait: true })).ok).toBe(true);
    expect((await world.show('gold.sensor_status'))?.partitions).toHaveLength(5 * 24 + 4);
  });

  it('skips all but the newest, visibly, with catchUp: latest', async () => {
    const world = aWorld({ jobs: [aJob({ schedule: { cron: '* * * * *', start: '2025-12-01', catchUp: 'latest' } })] });
    await world.reconcile();
    expect(world.jobRuns()).toHaveLength(1);
    expect(await skips(world)).toEqual([['12-01T00:00', '12-01T02:59']]);
  });

  it('counts a change from the change: no run time in the past is made, and none that was due is lost', async () => {
    const world = aWorld({ now: '2026-12-01T07:14:00Z', jobs: [daily({ schedule: '40 5 * * *' })] });
    await world.reconcile({ wait: true });
    world.advance('1d');
    world.commit({ jobs: [daily({ schedule: '50 5 * * *' })] });
    await world.reconcile({ wait: true });
    world.advance('1d');
    await world.reconcile({ wait: true });
    expect(await ran(world)).toEqual(['12-01T05:40', '12-02T05:40', '12-03T05:50']);
  });

  it('gives up what lies before a start that was moved forward', async () => {
    const world = aWorld({ jobs: [daily({ schedule: { cron: '0 2 * * *', start: '2026-01-01' } })] });
    await world.apply();
    world.commit({ jobs: [daily({ schedule: { cron: '0 2 * * *', start: '2026-11-30' } })] });
    await world.reconcile({ wait: true });
    expect(await ran(world)).toEqual(['11-30T02:00', '12-01T02:00']);
    expect(await skips(world)).toEqual([['01-01T02:00', '11-29T02:00']]);
  });

  it.each([
    ['all', ['12-01T02:00', '12-02T02:00', '12-03T02:00']],
    ['latest', ['12-03T02:00']],
  ] as const)('holds run times while suspended, and leaves them to catchUp: %s', async (catchUp, expected) => {
    const schedule = { cron: '0 2 * * *', catchUp };
    const world = aWorld({ jobs: [daily({ schedule, suspend: true })] });
    await world.reconcile({ wait: true });
    world.advance('2d');
    await world.reconcile({ wait: true });
    expect(world.jobRuns()).toEqual([]);
    expect((await world.plan()).backlog).toMatchObject([{ count: 3, suspended: true }]);
    world.commit({ jobs: [daily({ schedule })] });
    await world.reconcile({ wait: true });
    expect(await ran(world)).toEqual(expected);
  });

  it('does not run again a due run time that someone has run by hand', async () => {
    const world = aWorld({ jobs: [daily({ schedule: { cron: '0 2 * * *', start: '2026-11-30' } })] });
    await world.run(JOB);
    await world.reconcile({ wait: true });
    expect(await ran(world)).toEqual(['11-30T02:00', '12-01T02:00']);
  });

  it('shares wake-ups between jobs, and removes those that nobody needs', async () => {
    const other = (schedule: string) => aJob({ name: 'other', schedule, outputs: [] });
    const world = aWorld({ jobs: [daily(), other('0 9 * * *')] });
    await world.apply();
    expect(world.scheduler.wakeUps.size).toBe(2);
    world.commit({ jobs: [daily(), other('0 2 * * *')] });
    await world.apply();
    expect(world.scheduler.wakeUps.size).toBe(1);
  });
});

describe("a job's identity", () => {
  it('keeps its history and its place in the schedule through renamedFrom', async () => {
    const schedule = { cron: '0 2 * * *', start: '2026-11-30' };
    const world = aWorld({ jobs: [daily({ schedule })] });
    await world.reconcile({ wait: true });
    world.advance('1d');
    world.commit({ jobs: [daily({ schedule, name: 'status', renamedFrom: JOB })] });
    await world.reconcile({ wait: true });
    expect(await ran(world, 'status')).toEqual(['11-30T02:00', '12-01T02:00', '12-02T02:00']);
  });

  it('lets a removed job finish its attempt, skips what it owed, and keeps its table', async () => {
    const world = aWorld({ jobs: [daily()] });
    await world.reconcile();
    world.advance('1d');
    world.commit({ jobs: [] });
    await world.reconcile({ wait: true });
    expect((await world.show('gold.sensor_status'))?.partitions).toHaveLength(1);
    expect(await skips(world)).toEqual([['12-02T02:00', '12-02T02:00']]);
  });

  it('does not take the jobs outside a selection for removed', async () => {
    const world = aWorld({ jobs: [daily(), aJob({ name: 'other', schedule: '0 2 * * *', outputs: [] })] });
    await world.apply();
    await world.reconcile({ wait: true, jobs: new Set(['other']) });
    expect(world.jobRuns(JOB)).toEqual([]);
    await world.reconcile({ wait: true });
    expect(await ran(world)).toEqual(['12-01T02:00']);
  });

  it('refuses a renamed catalog until it says so, and then keeps all that it had', async () => {
    const world = aWorld({ jobs: [daily()] });
    await world.reconcile({ wait: true });
    world.commit({ name: 'telemetry' });
    await expect(world.reconcile()).rejects.toThrow('belongs to the catalog "sensors"');
    world.commit({ renamedFrom: 'sensors' });
    expect((await world.reconcile({ wait: true })).ok).toBe(true);
    expect([world.emr.applications.length, world.jobRuns().length]).toEqual([1, 1]);
    expect((await world.tables.getTable('gold.sensor_status'))?.parameters['runyard:catalog']).toBe('telemetry');
  });
});

describe('trigger: change', () => {
  it('runs once for the change that mends a failure, and not also as its retry', async () => {
    const world = aWorld({ jobs: [aJob({ trigger: 'change', retries: 1, retryDelay: '1h' })] });
    world.script(JOB, { endsAs: 'FAILED' });
    await world.reconcile({ wait: true, timeoutMs: 60_000 });
    world.commit({ code: { [JOB]: 'print(2)' } });
    await world.reconcile({ wait: true });
    expect(world.jobRuns().map(({ state }) => state)).toEqual(['FAILED', 'SUCCESS']);
  });

  it('runs once for each change of the code, and not for an unrelated commit', async () => {
    const world = aWorld({ jobs: [aJob({ trigger: 'change' })] });
    await world.reconcile({ wait: true });
    world.commit({});
    await world.reconcile({ wait: true });
    expect(world.jobRuns()).toHaveLength(1);
    world.commit({ code: { [JOB]: 'print(2)' } });
    await world.apply();
    expect(world.jobRuns()).toHaveLength(1);
    await world.reconcile({ wait: true });
    expect(world.jobRuns()).toHaveLength(2);
  });
});

describe('a plan', () => {
  it('lists the steps that a pass then takes, and writes nothing', async () => {
    const world = aWorld({ jobs: [daily()] });
    const planned = (await world.plan()).steps.map(({ kind }) => kind);
    expect(world.calls.filter(({ writes }) => writes)).toEqual([]);
    const taken = (await world.reconcile()).steps.map(({ kind }) => kind);
    expect(taken.sort()).toEqual([...planned, 'submit-run'].sort());
  });
});
