import {
  aJob,
  anApplication,
  anAwsEnvironment,
  anInput,
  anOutput,
  aWorld,
  BY_DAY,
  type JobOptions,
  type World,
} from '@runyard/testkit';
import { describe, expect, it } from 'vitest';

// Each attempt reserves two workers of 1 vCPU, 3 GB and 20 GB of disk.
const jobs = (count: number, options: JobOptions = {}) =>
  Array.from({ length: count }, (_, n) => aJob({ name: `job-${n}`, schedule: '0 2 * * *', outputs: [], ...options }));
const started = (world: World) =>
  world.jobRuns().map(({ tags }) => `${tags['runyard:job']} ${tags['runyard:run-time'].slice(5, 10)}`);
const roomy = { cpu: '400 vCPU', memory: '3000 GB' };

describe('admission', () => {
  it.each([
    ['vCPUs', { maximumCapacity: { ...roomy, cpu: '7 vCPU' } }],
    ['memory', { maximumCapacity: { ...roomy, memory: '20 GB' } }],
    ['disk', { maximumCapacity: { ...roomy, disk: '150 GB' } }],
    ['maxConcurrentRuns', { schedulerConfiguration: { maxConcurrentRuns: 3 } }],
  ])("keeps within the application's %s, and gets through all the same", async (limit, settings) => {
    const world = aWorld({ jobs: jobs(5), applications: [anApplication(settings)] });
    const { open, waiting } = await world.reconcile();
    expect(open).toHaveLength(3);
    expect(waiting.map(({ reason }) => reason)).toEqual(Array(2).fill(expect.stringContaining(limit)));
    await world.reconcile({ wait: true });
    expect(world.jobRuns()).toHaveLength(5);
  });

  it("shares the account's vCPUs between applications", async () => {
    const all = jobs(4).map((job, n) => ({ ...job, application: `app-${n}` }));
    const world = aWorld({ jobs: all, environment: anAwsEnvironment({ limits: { vcpu: 5 } }) });
    expect((await world.reconcile()).open).toHaveLength(2);
  });

  it('lets a job that is catching up take turns with the others', async () => {
    const [late, punctual] = jobs(2);
    const behind = aJob({
      name: late.name,
      schedule: { cron: '0 2 * * *', start: '2026-11-28', catchUp: 'all' },
      outputs: [],
    });
    const world = aWorld({ jobs: [behind, punctual], environment: anAwsEnvironment({ limits: { vcpu: 2 } }) });
    await world.reconcile({ wait: true });
    expect(started(world).slice(0, 3)).toEqual(['job-0 11-28', 'job-1 12-01', 'job-0 11-29']);
  });

  it('does not let small runs starve a large one', async () => {
    const large = aJob({
      name: 'job-0b',
      schedule: '0 2 * * *',
      outputs: [],
      spark: { conf: { 'spark.dynamicAllocation.maxExecutors': '3' } },
    });
    const world = aWorld({ jobs: [...jobs(3), large], environment: anAwsEnvironment({ limits: { vcpu: 4 } }) });
    await world.reconcile({ wait: true });
    expect(started(world).slice(0, 2)).toEqual(['job-0 12-01', 'job-0b 12-01']);
  });
});

describe('a backfill', () => {
  const ingest = aJob({
    name: 'ingest',
    schedule: '0 2 * * *',
    outputs: [anOutput({ name: 'readings', table: 'silver.readings', partition: BY_DAY })],
  });
  const range = { job: 'ingest', from: '2026-11-01T00:00Z', to: '2026-11-03T02:00Z' };

  it('runs the range with both ends, and nothing else', async () => {
    const world = aWorld({ jobs: [ingest] });
    expect((await world.backfill(range)).ok).toBe(true);
    expect(started(world)).toEqual(['ingest 11-01', 'ingest 11-02', 'ingest 11-03']);
  });

  it('leaves out what has been published, with missing', async () => {
    const world = aWorld({ jobs: [ingest] });
    await world.run('ingest', { at: '2026-11-01', endsAs: 'FAILED' });
    await world.run('ingest', { at: '2026-11-02' });
    await world.backfill({ ...range, missing: true });
    expect(started(world).slice(2)).toEqual(['ingest 11-01', 'ingest 11-03']);
  });

  it.each(['reconcile', 'the same command'])('is carried on by %s after an interruption', async (by) => {
    const world = aWorld({ jobs: [ingest] });
    expect((await world.backfill({ ...range, maxRunning: 1, wait: false })).open).toHaveLength(1);
    world.advance('1m');
    await (by === 'reconcile' ? world.reconcile({ wait: true }) : world.backfill(range));
    expect(started(world).filter((run) => run.includes('11-'))).toEqual([
      'ingest 11-01',
      'ingest 11-02',
      'ingest 11-03',
    ]);
    expect((await world.ledger.open()).jobs.get('ingest')?.backfills).toEqual([]);
  });

  it('does not rebuild a producer that was through when its consumers were interrupted', async () => {
    const outputs = [anOutput({ partition: BY_DAY })];
    const report = aJob({ name: 'report', schedule: '0 2 * * *', inputs: [anInput(ingest)], outputs });
    const world = aWorld({ jobs: [ingest, report] });
    world.scriptFor = ({ name }) => ({ takes: name === 'report' ? '10m' : '10s' });
    await world.backfill({ ...range, downstream: true, timeoutMs: 120_000 });
    await world.backfill({ ...range, downstream: true });
    expect([world.jobRuns('ingest').length, world.jobRuns('report').length]).toEqual([3, 3]);
  });

  it('yields to scheduled work', async () => {
    const world = aWorld({ jobs: [ingest], environment: anAwsEnvironment({ limits: { vcpu: 2 } }) });
    await world.backfill({ ...range, wait: false });
    await world.reconcile({ wait: true });
    expect(started(world)).toEqual(['ingest 11-01', 'ingest 12-01', 'ingest 11-02', 'ingest 11-03']);
  });

  it.each([
    ['scheduled', { schedule: '0 1 * * *' }],
    ['triggered', { trigger: 'inputs' }],
  ] as const)('rebuilds a %s consumer once, from the new input, with downstream', async (_, options) => {
    const report = aJob({
      name: 'report',
      inputs: [anInput(ingest)],
      outputs: [anOutput({ partition: BY_DAY })],
      ...options,
    });
    const world = aWorld({ jobs: [ingest, report] });
    await world.backfill({ ...range, downstream: true });
    expect((await world.backfill({ ...range, downstream: true })).ok).toBe(true);
    const read = (await world.attempts('report')).map(({ pins }) => pins[0].attemptId);
    expect(read).toEqual((await world.attempts('ingest')).map(({ id }) => id));
  });

  it('fails if one of its run times does, and runs the rest', async () => {
    const world = aWorld({ jobs: [ingest] });
    world.script('ingest', { endsAs: 'FAILED' });
    expect(await world.backfill(range)).toMatchObject({ ok: false, failed: [{ runTime: '2026-11-01T02:00:00.000Z' }] });
    expect((await world.show('silver.readings'))?.partitions).toHaveLength(2);
  });

  it('refuses a job without a schedule, and a range past its limit, before it changes anything', async () => {
    const world = aWorld({ jobs: [aJob(), aJob({ name: 'often', schedule: '* * * * *', outputs: [] })] });
    await expect(world.backfill({ ...range, job: 'sensor-status' })).rejects.toThrow('has no schedule');
    await expect(world.backfill({ ...range, job: 'often', from: '2020-01-01' })).rejects.toThrow('more than 100000');
    expect(world.calls.filter(({ writes }) => writes)).toEqual([]);
  });
});
