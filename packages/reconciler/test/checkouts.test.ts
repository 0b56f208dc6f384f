import { aJob, anApplication, anInput, anOutput, aWorld, BY_DAY, type JobOptions, type World } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';
import { apply, backfill, cancel, reconcile, rollback, runJob } from '../src/index.ts';

const JOB = 'sensor-status';
const daily = (options: JobOptions = {}) =>
  aJob({ schedule: '0 2 * * *', outputs: [anOutput({ partition: BY_DAY })], ...options });
const another = (name: string, options: JobOptions = {}) =>
  daily({ name, outputs: [anOutput({ table: `gold.${name}`, partition: BY_DAY })], ...options });
const EDITED = { [JOB]: 'print("branch")' };
const ran = async (world: World, job = JOB) => (await world.attempts(job)).map(({ runTime }) => runTime.slice(5, 16));
const records = async (world: World) => [...(await world.ledger.open()).jobs.values()].map(({ name }) => name);
const deployed = async (world: World) => (await world.ledger.open()).deployment?.commit;
const day = (date: string) => `2026-${date}T02:00:00.000Z`;

async function aDeployedWorld(options: Parameters<typeof aWorld>[0] = { jobs: [daily()] }) {
  const world = aWorld(options);
  expect((await world.reconcile({ wait: true })).ok).toBe(true);
  return world;
}

describe('a run from a branch', () => {
  it.each<[string, Parameters<World['branch']>[0], string?]>([
    ['edits', { code: EDITED }],
    ['renames', { jobs: [daily({ name: 'status', renamedFrom: JOB })] }, 'status'],
    ['reschedules', { jobs: [daily({ schedule: '0 2 1,30 * *' })] }],
    ['suspends', { jobs: [daily({ suspend: true })], code: EDITED }],
    ['retriggers', { jobs: [daily({ schedule: undefined, trigger: 'change' })] }],
    ['renames the catalog of', { name: 'telemetry', renamedFrom: 'sensors' }],
    [
      'renames the application of',
      { applications: [anApplication({ name: 'batch', renamedFrom: 'etl' })], jobs: [daily({ application: 'batch' })] },
    ],
  ])('that %s its job leaves the schedule and the history whole', async (_, changes, name = JOB) => {
    const world = await aDeployedWorld();
    const [main, from] = [world.head.repository.commit, world.branch(changes)];
    const tried = await world.run(name, { from, at: '2026-11-30T02:00Z' });
    expect(tried).toMatchObject({ ok: true, result: { commit: from.repository.commit } });
    expect(await deployed(world)).toBe(main);

    world.advance('2d');
    expect((await world.reconcile({ wait: true, prune: true })).ok).toBe(true);
    expect(await ran(world)).toEqual(['11-30T02:00', '12-01T02:00', '12-02T02:00', '12-03T02:00']);
    expect((await world.attempts(JOB)).slice(1).map(({ commit }) => commit)).toEqual([main, main, main]);
    expect([await records(world), await world.ledger.skips(JOB)]).toEqual([[JOB], []]);
    expect(world.emr.applications.map(({ tags }) => tags['runyard:application'])).toEqual(['etl']);
    expect((await world.plan()).steps).toEqual([]);
  });

  it('reruns a `trigger: change` job only once it is merged', async () => {
    const world = await aDeployedWorld({ jobs: [aJob({ trigger: 'change' })] });
    world.advance('1h');
    await world.run(JOB, { from: world.branch({ code: EDITED }) });
    await world.reconcile({ wait: true });
    expect(world.jobRuns()).toHaveLength(2);
    world.advance('1h');
    await world.run(JOB, { from: world.branch({ code: EDITED }) });
    world.commit({ code: EDITED });
    await world.reconcile({ wait: true });
    expect(world.jobRuns()).toHaveLength(4);
  });

  it('leaves a stream running, and is refused for the stream itself', async () => {
    const stream = aJob({ name: 'stream', mode: 'streaming', outputs: [] });
    const world = await aDeployedWorld({ jobs: [daily(), stream] });
    const from = world.branch({
      jobs: [daily(), aJob({ name: 'stream', outputs: [] })],
      applications: [anApplication({ architecture: 'ARM64' })],
    });
    await expect(world.run('stream', { from })).rejects.toThrow('deployed as a streaming job');
    expect((await world.run(JOB, { from, wait: false })).pending).toMatchObject([{ application: 'etl' }]);
    await world.reconcile({ wait: true });
    expect(world.jobRuns('stream').map(({ state }) => state)).toEqual(['RUNNING']);
  });

  it('sets off the consumers that are deployed, also from a branch that lacks or renames them', async () => {
    const consumer = (name: string, more = {}) =>
      another(name, { schedule: undefined, trigger: 'inputs', inputs: [anInput(daily())], ...more });
    const world = await aDeployedWorld({ jobs: [daily(), consumer('kept'), consumer('gone')] });
    const from = world.branch({ jobs: [daily(), { ...consumer('kept'), name: 'moved', renamedFrom: 'kept' }] });
    await world.run('moved', { from });
    const range = { job: JOB, from: day('11-30'), to: day('11-30'), wait: true };
    await world.operate((context) => backfill(context, range), from);
    await world.reconcile({ wait: true });
    expect(await ran(world, 'gone')).toEqual(['11-30T02:00', '12-01T02:00']);
    expect(await ran(world, 'kept')).toEqual(['11-30T02:00', '12-01T02:00', '12-01T02:00']);
  });

  it('starts none of the scheduled runs with its own code', async () => {
    const world = await aDeployedWorld({ jobs: [daily({ maxRunning: 1 })] });
    world.advance('2d');
    await world.reconcile();
    const from = world.branch({ code: EDITED });
    await world.operate((it) => backfill(it, { job: JOB, from: day('11-30'), to: day('11-30'), wait: true }), from);
    await world.reconcile({ wait: true });
    const own = (await world.attempts(JOB)).filter(({ commit }) => commit === from.repository.commit);
    expect([own.map(({ runTime }) => runTime), (await ran(world)).length]).toEqual([[day('11-30')], 4]);
  });

  it('works after the default branch has moved on', async () => {
    const world = await aDeployedWorld();
    const from = world.branch({ code: EDITED });
    world.commit({});
    await world.apply();
    expect((await world.run(JOB, { from })).ok).toBe(true);
  });

  it('says so if a pass came first and ran the deployed code', async () => {
    const world = await aDeployedWorld({ jobs: [aJob({ retries: 1, retryDelay: '10m' })] });
    world.script(JOB, { endsAs: 'FAILED' });
    await betweenPasses(world, world.branch({ code: EDITED }), (context) =>
      runJob(context, { job: JOB, runTime: world.clock.now(), wait: true }),
    );
    expect(world.events).toContainEqual({ kind: 'warning', message: expect.stringContaining('ran its own version') });
  });
});

/** Lets a `reconcile --wait` from the default branch run the first time that the command pauses. */
function betweenPasses<T>(world: World, from: World['head'], command: (context) => Promise<T>): Promise<T> {
  let pass: Promise<unknown> | undefined;
  return world.operate((context) => {
    const { clock } = context.ports;
    const sleep = (ms: number) => (pass ??= world.reconcile({ wait: true })).then(() => clock.sleep(ms));
    return command({ ...context, ports: { ...context.ports, clock: { now: () => clock.now(), sleep } } });
  }, from);
}

describe('a job that only a branch has', () => {
  const added = (schedule: JobOptions['schedule'] = '0 2 * * *') => ({
    jobs: [daily(), another('trial', { schedule, maxRunning: 1 })],
  });

  it('has its open attempt published by the default branch, and no schedule', async () => {
    const world = await aDeployedWorld();
    await world.run('trial', { from: world.branch(added()), wait: false });
    world.advance('3d');
    await world.reconcile({ wait: true });
    expect((await world.attempts('trial')).map(({ ending }) => ending.outcome)).toEqual(['published']);
    expect(await world.ledger.skips('trial')).toEqual([]);
  });

  it('fails the backfill whose rest a deploy skips, and the history says why', async () => {
    const world = await aDeployedWorld();
    const range = { job: 'trial', from: day('11-28'), to: day('11-30'), wait: true };
    const outcome = await betweenPasses(world, world.branch(added()), (context) => backfill(context, range));
    expect(outcome).toMatchObject({ ok: false, problems: [{ message: expect.stringContaining('has skipped') }] });
    expect(await world.ledger.skips('trial')).toMatchObject(
      ['11-29', '11-30'].map((date) => ({ from: day(date), reason: expect.stringContaining('another commit') })),
    );
  });

  it('begins its schedule when it is merged, without what was tried', async () => {
    const world = await aDeployedWorld();
    const changes = added({ cron: '0 2 * * *', start: '2026-11-29' });
    await world.run('trial', { from: world.branch(changes), at: '2026-11-30' });
    await world.reconcile({ wait: true });
    world.commit(changes);
    await world.reconcile({ wait: true });
    expect(await ran(world, 'trial')).toEqual(['11-29T02:00', '11-30T02:00', '12-01T02:00']);
  });

  it('does not take the place of the job that is later renamed to it', async () => {
    const world = await aDeployedWorld();
    await world.run('status', { from: world.branch({ jobs: [daily({ name: 'status' })] }), at: '2026-11-30' });
    world.commit({ jobs: [daily({ name: 'status', renamedFrom: JOB })] });
    world.advance('2d');
    await world.reconcile({ wait: true });
    expect(await ran(world, 'status')).toEqual(['12-01T02:00', '12-02T02:00', '12-03T02:00']);
  });
});

describe('a revert', () => {
  it('of two renames of a job, an application and the catalog keeps each of them', async () => {
    const named = (suffix: string, from?: string) => {
      const identity = (name: string) => ({
        name: name + suffix,
        renamedFrom: from === undefined ? from : name + from,
      });
      const application = `etl${suffix}`;
      return {
        ...identity('sensors'),
        applications: [anApplication(identity('etl'))],
        jobs: [daily({ ...identity(JOB), application })],
        code: { [JOB + suffix]: 'print(1)' },
      };
    };
    const world = await aDeployedWorld(named(''));
    for (const changes of [named('-b', ''), named('-c', '-b'), named('-b', ''), named('')]) {
      world.commit(changes);
      world.advance('1d');
      expect((await world.reconcile({ wait: true, prune: true })).problems).toEqual([]);
    }
    expect(await ran(world)).toEqual([1, 2, 3, 4, 5].map((date) => `12-0${date}T02:00`));
    expect([await records(world), world.emr.applications.length]).toEqual([[JOB], 1]);
  });
});

describe('a deploy', () => {
  it('from the default branch follows one from a branch, and an older one is still refused', async () => {
    const world = await aDeployedWorld();
    const older = world.head;
    world.commit({});
    await world.apply();
    await world.operate(apply, world.branch({ code: EDITED }, older));
    await expect(world.operate(apply, older)).rejects.toThrow('is older than');
    await world.operate(apply, world.branch({ code: EDITED }));
    expect((await world.reconcile()).ok).toBe(true);
    expect(await deployed(world)).toBe(world.head.repository.commit);
  });

  it('is not held up by the commit of a branch that the first release left behind', async () => {
    const world = await aDeployedWorld();
    const older = world.head;
    world.commit({});
    const { commit } = world.branch({}).repository;
    const stored = { catalog: 'sensors', formerNames: [], environment: 'prod', commit, passes: 1, tablesChecked: 0 };
    world.store.write(world.ledger.layout.deployment, JSON.stringify({ formatVersion: 1, writeId: 'w', ...stored }));
    await expect(world.operate(reconcile, older)).rejects.toThrow('is older than');
    await world.cancel(JOB);
    expect(JSON.parse(world.store.readText(world.ledger.layout.deployment) ?? '')).toMatchObject({
      formatVersion: 2,
      commit,
    });
    expect((await world.reconcile()).ok).toBe(true);
  });
});

it('lets an older checkout undo, with a warning, and not run', async () => {
  const world = await aDeployedWorld();
  const older = world.head;
  world.commit({ name: 'telemetry', renamedFrom: 'sensors', jobs: [daily({ name: 'status', renamedFrom: JOB })] });
  await world.apply();
  await world.run('status', { writesRows: 7 });
  await world.run('status', { at: '2026-11-30', takes: '9h', wait: false });
  await expect(world.run(JOB, { from: older })).rejects.toThrow('is older than');
  await world.operate((context) => cancel(context, { job: JOB }), older);
  await world.operate((context) => rollback(context, { table: 'gold.sensor_status' }), older);
  expect(world.jobRuns().at(-1)?.state).toBe('CANCELLED');
  expect((await world.show('gold.sensor_status'))?.rows).toHaveLength(3);
  expect(world.events).toContainEqual({ kind: 'warning', message: expect.stringContaining('checkout is older') });
  expect(await deployed(world)).toBe(world.head.repository.commit);
});

it('keeps one ledger and one record if a branch that renames them is the first to write', async () => {
  const world = aWorld({ jobs: [daily()] });
  const from = world.branch({
    name: 'telemetry',
    renamedFrom: 'sensors',
    jobs: [daily({ name: 'status', renamedFrom: JOB })],
  });
  await world.run('status', { from });
  expect((await world.reconcile({ wait: true })).ok).toBe(true);
  expect([await records(world), await ran(world)]).toEqual([[JOB], ['12-01T02:00']]);
});

it('plans no deletion of the application that a revert goes back to', async () => {
  const world = aWorld({ jobs: [], applications: [anApplication()] });
  await world.apply();
  world.commit({ applications: [anApplication({ type: 'HIVE' })] });
  await world.apply();
  world.commit({ applications: [anApplication()] });
  const deleted = ({ steps }) => steps.flatMap(({ kind, id }) => (kind === 'delete-application' ? id : []));
  expect(deleted(await world.plan({ prune: true }))).toEqual([world.emr.applications[1].id]);
  expect(deleted(await world.apply({ prune: true }))).toEqual([world.emr.applications[1].id]);
});
