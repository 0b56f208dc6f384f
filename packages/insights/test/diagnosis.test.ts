import { PortError } from '@runyard/reconciler';
import { aCatalog, aJob, anOutput, aWorld, BY_DAY, type JobScript, type World } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';
import { diagnose, diagnoseJob } from '../src/index.ts';
import { definitions, problemsAfter } from './definitions.ts';
import { snapshotOf } from './worlds.ts';

const JOB = 'sensor-status';
const diagnosisOf = async (world: World, job = JOB) => diagnoseJob(await snapshotOf(world), job);

describe('an attempt that was not published', () => {
  const withOutput = (fields: string, more = '') =>
    `spark: { args: ["\${{ outputs.main.location }}"] }\noutputs: { main: { table: gold.main, ${fields} } }\n${more}`;

  it.each<[string, string, JobScript]>([
    ['timeout', withOutput('', 'timeout: 20m'), { takes: '30m' }],
    ['empty-output', withOutput(''), { writesRows: 0 }],
    ['contract', withOutput('columns: { a: int, b: int }'), { columns: { a: 'bigint', c: 'string' } }],
    ['check', withOutput('checks: [{ minRows: 5 }, { notNull: [status] }]'), {}],
    ['check', withOutput(`checks: [{ where: "status in ('a', 'b')" }, { minRows: 1 }]`), { offendingRows: 2 }],
  ])('gets YAML with which the same job run is published: %s', async (signature, job, script) => {
    const written = definitions(job);
    const world = aWorld(written);
    await world.run('report', script);
    const { finding } = await diagnosisOf(world, 'report');
    expect(finding?.signature).toBe(signature);
    expect(problemsAfter(written, finding?.yaml)).toEqual([]);

    world.commit(definitions(job, finding?.yaml?.text));
    await world.run('report', script);
    const mended = await diagnosisOf(world, 'report');
    expect([mended.outcome, mended.finding]).toEqual(['published', undefined]);
  });

  it.each<[string, JobScript]>([
    ['cancelled-elsewhere', { endsAs: 'CANCELLED' }],
    ['inspection-failed', { inspectionEndsAs: 'FAILED' }],
    ['unfit-output', { files: { 'broken.parquet': 'not Parquet at all' } }],
  ])('is explained: %s', async (signature, script) => {
    const checks = [{ notNull: ['status'] }];
    const world = aWorld({ jobs: [aJob({ outputs: [anOutput({ checks })] })] });
    await world.run(JOB, script);
    expect((await diagnosisOf(world)).finding?.signature).toBe(signature);
  });

  it('offers allowBreakingChange for a schema that would break readers', async () => {
    const world = aWorld({ jobs: [aJob({ outputs: [anOutput({ columns: undefined })] })] });
    await world.run(JOB);
    await world.run(JOB, { columns: { status: 'int' } });
    expect((await diagnosisOf(world)).finding?.yaml?.text).toBe('outputs:\n  status:\n    allowBreakingChange: true');
  });

  it('needs no mending if it was superseded, or cancelled on request', async () => {
    const world = aWorld({ jobs: [aJob({ schedule: '@daily' })] });
    await world.run(JOB);
    await world.run(JOB, { at: '2026-11-01' });
    expect((await diagnosisOf(world)).finding?.signature).toBe('superseded');
    await world.run(JOB, { wait: false, endsAs: 'never', log: 'java.lang.OutOfMemoryError' });
    await world.cancel(JOB);
    expect(await diagnosisOf(world)).toMatchObject({ outcome: 'cancelled', finding: undefined });
  });

  it('suggests a retry for a job run that was lost', async () => {
    const world = aWorld();
    world.intercept(async (call, proceed) =>
      call.name === 'engine.getRun' ? undefined : call.name.match(/list(Open)?Runs/) ? [] : proceed(),
    );
    await world.run(JOB);
    expect((await diagnosisOf(world)).finding).toMatchObject({ signature: 'lost', yaml: { text: 'retries: 1' } });
  });

  it('names the largest heap for a worker that does not fit', async () => {
    const world = aWorld({
      jobs: [aJob({ spark: { executor: { cores: 8, memory: '60g' } } })],
      waive: ['worker-memory'],
    });
    const refusal = { kind: 'rejected', why: 'The requested memory is not supported' };
    world.intercept(async (call, proceed) => (call.name === 'engine.startRun' ? refusal : proceed()));
    await world.run(JOB);
    expect((await diagnosisOf(world)).finding?.yaml?.text).toBe('spark:\n  executor: { cores: 8, memory: 54g }');
  });

  it('tells that local Spark has no S3', async () => {
    const world = aWorld();
    await world.run(JOB, { endsAs: 'FAILED', stateDetails: 'No FileSystem for scheme "s3"' });
    const catalog = aCatalog({}, 'local');
    const { finding } = await diagnose({ catalog, ports: world }, (await world.attempts(JOB))[0]);
    expect(finding?.signature).toBe('s3-in-local');
  });
});

it('says why a job run is slow to start only once that is unusual', async () => {
  const world = aWorld({ emr: { timings: { launchMs: 600_000 } } });
  await world.run(JOB, { wait: false });
  expect(await diagnosisOf(world)).toMatchObject({ outcome: 'open', finding: undefined });
  world.advance('3m');
  expect((await diagnosisOf(world)).finding?.fix).toContain('vCPU quota');
});

it('takes the failure that still stands over a later success', async () => {
  const world = aWorld({ jobs: [aJob({ schedule: '@daily', outputs: [anOutput({ partition: BY_DAY })] })] });
  await world.run(JOB, { at: '2026-11-29', endsAs: 'FAILED' });
  await world.run(JOB, { at: '2026-11-30' });
  expect(await diagnosisOf(world)).toMatchObject({ outcome: 'failed', runTime: '2026-11-29T00:00:00.000Z' });
});

it('does without a log that it may not read, and masks secrets', async () => {
  const world = aWorld();
  await world.run(JOB, { endsAs: 'FAILED', stateDetails: 'No space left on device, password=hunter2hunter2' });
  const [attempt] = await world.attempts(JOB);
  world.store.list = () => Promise.reject(new PortError('refused', 'Access denied'));
  const diagnosis = await diagnose({ catalog: world.catalog, ports: world }, attempt);
  expect(diagnosis).toMatchObject({
    finding: { signature: 'disk-full' },
    notes: ['The log could not be read: Access denied', expect.stringContaining('is left out')],
  });
  expect(JSON.stringify(diagnosis)).not.toContain('hunter2');
});
