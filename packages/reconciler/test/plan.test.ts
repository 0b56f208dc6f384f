import { aJob, anApplication, anInput, anOutput, aWorld, BY_DAY, Crash, type World } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';
import { PortError, type Step } from '../src/index.ts';

const ingest = aJob({ name: 'ingest', outputs: [anOutput({ table: 'silver.readings', partition: BY_DAY })] });
const report = aJob({ name: 'report', trigger: 'inputs', inputs: [anInput(ingest)] });
const stream = (suspend = false) => aJob({ name: 'stream', mode: 'streaming', outputs: [], suspend });
const kinds = ({ steps }: { steps: Step[] }) => steps.map(({ kind }) => kind);

async function aSucceededProducer(): Promise<World> {
  const world = aWorld({ jobs: [ingest, report] });
  await world.apply();
  await world.run('ingest', { wait: false });
  world.advance('10m');
  world.calls.length = 0;
  return world;
}

async function aRunningStream(): Promise<World> {
  const world = aWorld({ jobs: [stream()] });
  await world.reconcile({ wait: true });
  return world;
}

describe('a plan', () => {
  it('shows the publication that is due and the consumer that it starts, and writes nothing', async () => {
    const world = await aSucceededProducer();
    const planned = await world.plan();
    expect(kinds(planned)).toEqual(['verify-output', 'publish', 'queue-runs', 'start-attempt']);
    expect(planned.open).toMatchObject([{ job: 'ingest', state: 'running' }]);
    expect(world.calls.filter(({ writes }) => writes)).toEqual([]);
    expect((await world.reconcile()).steps).toEqual([
      ...planned.steps,
      expect.objectContaining({ kind: 'submit-run' }),
    ]);
  });

  it('goes as far as the verification with a role that may not read the data', async () => {
    const world = await aSucceededProducer();
    world.intercept(async ({ name, args }, proceed) => {
      const readsData =
        name.startsWith('store.') && name !== 'store.list' && JSON.stringify(args[0]).includes('/warehouse/');
      if (readsData) throw new PortError('refused', 'Access denied');
      return proceed();
    });
    expect(await world.plan()).toMatchObject({ steps: [{ kind: 'verify-output' }], problems: [] });
    expect(await world.reconcile()).toMatchObject({
      steps: [],
      problems: [{ subject: 'job ingest', message: 'Access denied' }],
    });
  });

  it('shows the retry of a job run that has failed', async () => {
    const world = aWorld({ jobs: [aJob({ retries: 1, retryDelay: '0s' })] });
    await world.run('sensor-status', { wait: false, endsAs: 'FAILED' });
    world.advance('10m');
    expect((await world.plan()).steps).toMatchObject([{ kind: 'start-attempt', number: 2 }]);
  });

  it('shows that a suspended stream is stopped', async () => {
    const world = await aRunningStream();
    world.commit({ jobs: [stream(true)] });
    const planned = await world.plan();
    expect(planned.steps.at(-1)).toMatchObject({ kind: 'cancel-run', job: 'stream', reason: 'the job is suspended' });
    expect((await world.reconcile()).steps).toEqual(planned.steps);
  });

  it('shows a request once, though two stages find it unsent', async () => {
    const world = aWorld({ jobs: [stream()] });
    world.crashAt('before', 'engine.startRun');
    await expect(world.reconcile({ wait: true })).rejects.toThrow(Crash);
    world.commit({ jobs: [stream(true)] });
    expect(kinds(await world.plan()).filter((kind) => kind === 'submit-run')).toHaveLength(1);
  });

  it('takes no table for drifted because a later output could not be looked at', async () => {
    const outputs = ['a', 'b'].map((name) => anOutput({ name, table: `gold.${name}` }));
    const world = aWorld({ jobs: [aJob({ outputs })] });
    await world.reconcile();
    await world.run('sensor-status');
    await world.run('sensor-status', { wait: false });
    world.advance('10m');
    let looks = 0;
    world.intercept(async ({ name, args }, proceed) => {
      const isThrottled = name === 'tables.getTable' && args[0] === 'gold.b' && ++looks === 3;
      return isThrottled ? Promise.reject(new PortError('transient', 'Throttled')) : proceed();
    });
    const planned = await world.plan();
    expect([kinds(planned), planned.problems.length]).toEqual([['verify-output', 'publish'], 1]);
  });

  it('shows with prune that a replaced application is deleted', async () => {
    const world = aWorld({ jobs: [], applications: [anApplication()] });
    await world.apply();
    world.commit({ applications: [anApplication({ type: 'HIVE' })] });
    expect(kinds(await world.plan())).toEqual(['replace-application']);
    const { steps } = await world.plan({ prune: true });
    expect(steps.at(-1)).toMatchObject({ kind: 'delete-application' });
    expect((await world.reconcile({ prune: true })).steps).toContainEqual(steps.at(-1));
  });

  it('shows that a drain stops the streams on the application', async () => {
    const world = await aRunningStream();
    world.commit({ applications: [anApplication({ releaseLabel: 'emr-7.13.0' })] });
    expect(kinds(await world.plan()).filter((kind) => kind !== 'update-job')).toEqual([
      'drain-application',
      'cancel-run',
    ]);
  });
});

describe('an attempt of another engine', () => {
  it('is neither sent again nor given up', async () => {
    const world = aWorld();
    await world.run('sensor-status', { wait: false });
    const location = world.ledger.layout.record('jobs', 'sensor-status');
    const text = Buffer.from(world.store.read(location)).toString();
    world.store.write(location, text.replace('"engine":"emr-serverless"', '"engine":"emr-on-eks"'));
    world.advance('1h');
    expect(await world.reconcile()).toMatchObject({
      steps: [],
      open: [{ state: 'running' }],
      problems: [{ message: expect.stringContaining('is for the engine "emr-on-eks"') }],
    });
  });
});
