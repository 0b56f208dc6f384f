import { aJob, anInput, anOutput, aWorld, BY_DAY, Crash, type OutputOptions, type World } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';
import { PortError } from '../src/index.ts';

const JOB = 'sensor-status';
const TABLE = 'gold.sensor_status';
const rowCount = async (world: World) => (await world.show(TABLE))?.rows.length;
const kept = async (world: World) =>
  (await world.attempts(JOB)).map(({ outputs }) => world.store.below(outputs[0].location).length > 0);

/** Publishes one row, then two, and so on. */
async function withVersions(count: number, output: OutputOptions = {}) {
  const world = aWorld({ jobs: [aJob({ schedule: '0 2 * * *', outputs: [anOutput(output)] })] });
  for (let rows = 1; rows <= count; rows += 1) await world.run(JOB, { writesRows: rows });
  return world;
}

describe('rollback', () => {
  it('goes back one publication at a time, copies nothing, and stays through later passes (P4)', async () => {
    const world = await withVersions(3);
    const files = world.store.below(world.catalog.environment.warehouse);
    await world.rollback(TABLE);
    await world.reconcile({ wait: true });
    expect(await rowCount(world)).toBe(2);
    await world.rollback(TABLE);
    expect(await rowCount(world)).toBe(1);
    await expect(world.rollback(TABLE)).rejects.toThrow('no earlier data');
    expect(world.store.below(world.catalog.environment.warehouse)).toEqual(files);
  });

  it('goes back to what readers saw, not to a version that was rolled back', async () => {
    const world = await withVersions(2);
    await world.rollback(TABLE);
    await world.run(JOB, { writesRows: 3 });
    await world.rollback(TABLE);
    expect(await rowCount(world)).toBe(1);
  });

  it('goes to a named attempt, forwards too', async () => {
    const world = await withVersions(3);
    const [first, , third] = await world.attempts(JOB);
    await world.rollback(TABLE, { to: first.id });
    expect(await rowCount(world)).toBe(1);
    await world.rollback(TABLE, { to: third.id });
    expect(await rowCount(world)).toBe(3);
  });

  it('is not undone by an attempt that was under way, but by the next (P4)', async () => {
    const world = await withVersions(2);
    await world.run(JOB, { wait: false, writesRows: 3 });
    await world.rollback(TABLE);
    await world.reconcile({ wait: true });
    expect(await rowCount(world)).toBe(1);
    await world.run(JOB, { writesRows: 4 });
    expect(await rowCount(world)).toBe(4);
  });

  it('takes one partition that the job wrote, and leaves the rest', async () => {
    const world = await withVersions(2, { partition: BY_DAY, partitionBy: ['site'] });
    await world.rollback(TABLE, { partition: { dt: '2026-12-01', site: 'a' } });
    expect((await world.show(TABLE))?.rows.map(({ site }) => site)).toEqual(['a', 'b', 'b']);
  });

  it('brings back the columns of an unpartitioned table', async () => {
    const world = await withVersions(1, { columns: undefined });
    await world.run(JOB, { columns: { status: 'string', readings: 'bigint', note: 'string' } });
    await world.rollback(TABLE);
    expect((await world.show(TABLE))?.columns).toHaveLength(2);
  });

  it('is finished by the next pass if its process dies (P7)', async () => {
    const world = await withVersions(2);
    world.crashAt('before', 'tables.updateTable');
    await expect(world.rollback(TABLE)).rejects.toThrow(Crash);
    await world.reconcile();
    expect(await rowCount(world)).toBe(1);
  });

  it.each([
    ['gold.sensor_statsu', {}, 'Nothing has been published'],
    [TABLE, { partition: { day: '1' } }, 'no partition key "day"'],
    [TABLE, { partition: { dt: '2020-01-01' } }, 'Nothing has been published to that partition'],
    [TABLE, { to: 'nonsense' }, 'no data of the attempt nonsense'],
  ])('of %s with %o is refused', async (table, options, message) => {
    const world = await withVersions(2, { partition: BY_DAY });
    await expect(world.rollback(table, options)).rejects.toThrow(message);
  });
});

describe('gc', () => {
  const retain = { versions: 2, for: '1d' };

  it('deletes a replaced version only when it is past both limits', async () => {
    const world = await withVersions(3, { retain });
    await world.gc();
    expect(await kept(world)).toEqual([true, true, true]);
    world.advance('2d');
    expect((await world.gc({ dryRun: true })).deleted).toHaveLength(1);
    expect(await kept(world)).toEqual([true, true, true]);
    await world.gc();
    expect(await kept(world)).toEqual([false, true, true]);
    await world.rollback(TABLE);
    await expect(world.rollback(TABLE)).rejects.toThrow('deleted by `gc`');
  });

  it('counts the time from the replacement, not from the publication', async () => {
    const world = await withVersions(1, { retain: { ...retain, versions: 1 } });
    world.advance('30d');
    await world.run(JOB);
    expect((await world.gc()).deleted).toEqual([]);
  });

  it.each(['before', 'after'] as const)(
    'counts it from when readers moved, if a pass died %s moving them',
    async (when) => {
      const world = await withVersions(1, { retain: { ...retain, versions: 1 } });
      world.crashAt(when, 'tables.updateTable');
      await expect(world.run(JOB)).rejects.toThrow(Crash);
      world.advance('30d');
      expect((await world.gc()).deleted).toEqual([]);
      await world.apply();
      expect((await world.gc()).deleted).toEqual([]);
      world.advance('1d');
      expect((await world.gc()).deleted).toHaveLength(1);
    },
  );

  it('deletes what a failed attempt left, and nothing that was never recorded (P6)', async () => {
    const world = await withVersions(1, { retain });
    await world.run(JOB, { endsAs: 'FAILED' });
    const neighbour = `${(await world.attempts(JOB))[1].outputs[0].location.slice(0, -1)}_copy/part-0`;
    world.store.write(neighbour, 'x');
    world.advance('2d');
    await world.gc();
    expect([await kept(world), world.store.readText(neighbour)]).toEqual([[true, false], 'x']);
  });

  it('deletes the output that lost to newer data, of an attempt whose other output was published', async () => {
    const daily = anOutput({ name: 'daily', table: 'gold.daily', partition: { dt: '${{ run.date }}' }, retain });
    const world = aWorld({ jobs: [aJob({ outputs: [anOutput({ retain }), daily] })] });
    await world.run(JOB);
    const { result } = await world.run(JOB, { at: '2026-11-01' });
    expect((await world.gc()).deleted).toEqual([]);
    world.advance('2d');
    expect((await world.gc()).deleted).toMatchObject([{ location: result?.outputs[0].location }]);
  });

  it('keeps a version that an open attempt has pinned (P6)', async () => {
    const producer = aJob({ outputs: [anOutput({ retain: { versions: 1, for: '0s' } })] });
    const world = aWorld({ jobs: [producer, aJob({ name: 'reader', inputs: [anInput(producer)], outputs: [] })] });
    await world.run(JOB);
    await world.run('reader', { wait: false, takes: '1h' });
    await world.run(JOB);
    await world.gc();
    expect(await kept(world)).toEqual([true, true]);
    await world.reconcile({ wait: true });
    await world.gc();
    expect(await kept(world)).toEqual([false, true]);
  });

  it('keeps a version that someone has pointed the table at (P6)', async () => {
    const world = await withVersions(2, { retain: { versions: 1, for: '0s' } });
    world.tables.stored.get(TABLE)!.table.location = (await world.attempts(JOB))[0].outputs[0].location;
    expect((await world.gc()).deleted).toEqual([]);
  });

  it('deletes nothing when it cannot see what a table points at (P6)', async () => {
    const world = await withVersions(2, { retain: { versions: 1, for: '0s' } });
    world.intercept((call, proceed) =>
      call.name === 'tables.getTable' ? Promise.reject(new PortError('transient', 'Down.')) : proceed(),
    );
    await expect(world.gc()).rejects.toThrow('Down.');
    expect(await kept(world)).toEqual([true, true]);
  });

  it('lets nothing point at a version that it has begun to delete', async () => {
    const world = await withVersions(2, { retain: { versions: 1, for: '0s' } });
    world.crashAt('before', 'store.remove');
    await expect(world.gc()).rejects.toThrow(Crash);
    await expect(world.rollback(TABLE)).rejects.toThrow('deleted by `gc`');
    await world.gc();
    expect(await kept(world)).toEqual([false, true]);
  });
});
