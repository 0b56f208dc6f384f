// What `gc` prunes from the state, and what can still be asked afterwards.
import { runJob } from '@runyard/reconciler';
import { aJob, anAwsEnvironment, anOutput, aWorld, Crash, type World } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';
import { diagnoseJob, historyOf, readLogs, whyTable } from '../src/index.ts';
import { snapshotOf } from './worlds.ts';

const JOB = 'sensor-status';
const below = (world: World, folder: string) => world.store.below(`${world.catalog.environment.state}${folder}/`);
const scripts = (world: World) =>
  below(world, 'code')
    .map((location) => Buffer.from(world.store.read(location) ?? '').toString())
    .filter((text) => text.startsWith('# v'))
    .sort();
const deploy = async (world: World, version: number, job = JOB) => {
  world.commit({ code: { [job]: `# v${version}` } });
  await world.apply();
};

describe('code', () => {
  it('goes once nothing needs it, as a dry run foretells, and comes back with a revert', async () => {
    const world = aWorld();
    for (const version of [1, 2, 3]) await deploy(world, version);
    const pruned = [{ what: 'code', location: `${world.catalog.environment.state}code/`, files: 2, bytes: 8 }];
    expect(await world.gc({ dryRun: true })).toMatchObject({ deleted: [], pruned, problems: [] });
    expect((await world.gc({ jobs: new Set([JOB]) })).pruned).toEqual([]);
    expect(scripts(world)).toHaveLength(3);
    expect(await world.gc()).toMatchObject({ deleted: [], pruned, problems: [] });
    expect(scripts(world)).toEqual(['# v3']);
    await deploy(world, 1);
    expect(scripts(world)).toEqual(['# v1', '# v3']);
  });

  it('stays for an open attempt, for a failure that `diagnose` explains, and if it is the inspector or not an upload', async () => {
    const world = aWorld({ jobs: [aJob({ outputs: [anOutput({ checks: [{ unique: ['status'] }] })] })] });
    world.store.write(`${world.catalog.environment.state}code/mine/job.py`, '# v0');
    await deploy(world, 1);
    await world.run(JOB, { at: '2026-11-01' });
    await deploy(world, 2);
    await world.run(JOB, { at: '2026-11-02', endsAs: 'FAILED' });
    await deploy(world, 3);
    await world.run(JOB, { at: '2026-11-03', endsAs: 'never', wait: false });
    await deploy(world, 4);
    const before = below(world, 'code');
    expect(before.filter((location) => location.includes('inspect'))).toHaveLength(1);
    await world.gc();
    expect([scripts(world), below(world, 'code').length]).toEqual([
      ['# v0', '# v2', '# v3', '# v4'],
      before.length - 1,
    ]);
  });

  it('stays for a stream that still runs it', async () => {
    const world = aWorld({ jobs: [aJob({ mode: 'streaming', outputs: [] })] });
    world.scriptFor = () => ({ endsAs: 'never' });
    await deploy(world, 1);
    await world.reconcile();
    await deploy(world, 2);
    await world.gc();
    expect(scripts(world)).toEqual(['# v1', '# v2']);
  });

  it('stays for the deployed job while a run from a branch has borrowed it', async () => {
    const world = aWorld();
    await deploy(world, 1);
    const branch = world.branch({ code: { [JOB]: '# v2' } });
    await world.operate((context) => runJob(context, { job: JOB, runTime: world.clock.now(), wait: true }), branch);
    await world.gc();
    expect(scripts(world)).toEqual(['# v1', '# v2']);
  });

  it('stays while the ledger is lost or damaged', async () => {
    const world = aWorld();
    await deploy(world, 1);
    world.store.write(world.ledger.layout.record('jobs', JOB), '{');
    await world.gc().catch(() => undefined);
    await world.store.remove(below(world, 'ledger'));
    await world.gc().catch(() => undefined);
    expect(scripts(world)).toEqual(['# v1']);
  });
});

describe('logs', () => {
  const logsIn = ({ pruned }) => pruned.filter(({ what }) => what === 'logs');
  const keeping = (retainLogs?: string) => ({ environment: { ...anAwsEnvironment(), retainLogs } });
  /** A success and a failure of forty days ago, a stream that is as old and silent, and a success of today. */
  const aged = async (retainLogs?: string) => {
    const world = aWorld({
      ...keeping(retainLogs),
      jobs: [aJob(), aJob({ name: 'broken', outputs: [] }), aJob({ name: 'stream', mode: 'streaming', outputs: [] })],
    });
    const { state } = world.catalog.environment;
    world.script('stream', { endsAs: 'never', log: 'Started' });
    await world.reconcile();
    await world.run(JOB, { log: 'Old' });
    await world.run('broken', { endsAs: 'FAILED', log: 'KeyError: site' });
    for (const path of ['logs/inspections/old.json', 'logs/mine.txt', 'checkpoints/stream/offsets/0'])
      world.store.write(state + path, '{}');
    world.advance('40d');
    await world.run(JOB, { log: 'New' });
    return world;
  };

  it('go when they are past `retainLogs`, but for those of a running stream, and all that is no log', async () => {
    const world = await aged('30d');
    const foretold = await world.gc({ dryRun: true });
    expect(below(world, 'logs')).toHaveLength(6);
    expect(await world.gc()).toEqual(foretold);
    expect(logsIn(foretold)).toMatchObject([
      { what: 'logs', files: 2 },
      { what: 'logs', files: 1, bytes: 2 },
    ]);
    const names = below(world, 'logs').map(
      (location) => /\/jobs\/([^/]+)/.exec(location)?.[1] ?? location.split('/').at(-1),
    );
    expect(names.sort()).toEqual([world.jobRuns('stream')[0].id, world.jobRuns(JOB)[1].id, 'mine.txt'].sort());
    expect(below(world, 'checkpoints')).toHaveLength(1);
  });

  it('go only by the value that is deployed', async () => {
    const world = await aged();
    world.commit(keeping('1d'));
    expect(logsIn(await world.gc())).toEqual([]);
    await world.apply();
    world.commit(keeping('1000d'));
    expect(logsIn(await world.gc())).toHaveLength(2);
  });

  it('stay for a job run whose id the ledger has not learnt yet', async () => {
    const world = aWorld(keeping('1d'));
    world.crashAt('after', 'engine.startRun');
    await expect(world.run(JOB, { endsAs: 'never', log: 'Going' })).rejects.toThrow(Crash);
    world.advance('5m');
    world.advance('3d');
    await world.gc();
    expect(below(world, 'logs')).toHaveLength(1);
  });

  it('are said to be pruned wherever `gc` is killed, and `why` and `history` still answer', async () => {
    let kills = 0;
    for (let isThrough = false; !isThrough; kills++) {
      const world = await aged('30d');
      let writes = 0;
      world.crashAt('after', (call) => call.writes && writes++ === kills);
      isThrough = !((await world.gc().catch((error) => error)) instanceof Crash);
      writes = Infinity;
      const { notes, logs } = await diagnoseJob(await snapshotOf(world), 'broken');
      expect(notes.join().includes('logs were pruned')).toBe(world.store.below(logs).length === 0);

      await world.gc();
      const snapshot = await snapshotOf(world);
      const events = [];
      for await (const event of readLogs(snapshot, 'broken')) events.push(event);
      expect(events.at(-1)).toEqual({ kind: 'notice', message: expect.stringContaining('logs were pruned') });
      expect(below(world, 'logs')).toHaveLength(3);
      const [first] = await world.attempts(JOB);
      expect(JSON.stringify(await historyOf(snapshot, JOB, { limit: 5 }))).toContain(first.id);
      expect(JSON.stringify(await whyTable(snapshot, 'gold.sensor_status', { at: '2026-12-02', limit: 5 }))).toContain(
        first.id,
      );
    }
    expect(kills).toBeGreaterThan(4);
  });
});
