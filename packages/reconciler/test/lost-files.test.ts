// Nothing points readers, or a consumer, at files that someone has deleted (P9).
import {
  aJob,
  anInput,
  anOutput,
  aParquetFile,
  aWorld,
  BY_DAY,
  COLUMNS,
  columnsOf,
  type World,
} from '@runyard/testkit';
import { describe, expect, it } from 'vitest';

const [JOB, TABLE] = ['sensor-status', 'gold.sensor_status'];
const TWO_FILES = { files: { 'part-00001.parquet': aParquetFile(columnsOf(COLUMNS), 2) } };
const GONE = /Files that the attempt \S+ wrote to \S+ are gone from s3:/;

const LOSSES: [string, (world: World, location: string) => void][] = [
  ['all of its files', (world, location) => world.erase(location)],
  ['one of its two files', (world, location) => world.erase(`${location}part-00001`)],
];

describe.each(LOSSES)('a version that has lost %s', (_, lose) => {
  const published = async (options = {}, job = JOB) => {
    const world = aWorld(options);
    const { result } = await world.run(job, TWO_FILES);
    return { world, id: result.id, location: result.outputs[0].location };
  };

  it('is not rolled back to', async () => {
    const { world, id, location } = await published();
    await world.run(JOB);
    lose(world, location);
    for (const to of [undefined, id]) await expect(world.rollback(TABLE, { to })).rejects.toThrow(GONE);
    expect((await world.show(TABLE))?.rows).toHaveLength(3);
    expect(await world.apply()).toMatchObject({ ok: true, steps: [] });
  });

  it('is not rolled back to by the pass that finds the rollback announced', async () => {
    const { world, location } = await published();
    await world.run(JOB);
    world.crashAt('before', 'tables.updateTable');
    await expect(world.rollback(TABLE)).rejects.toThrow('Killed');
    lose(world, location);
    await world.reconcile();
    expect((await world.show(TABLE))?.rows).toHaveLength(3);
    expect(world.events).toContainEqual({ kind: 'warning', message: expect.stringMatching(GONE) });
  });

  it('is not brought back after a drop', async () => {
    const { world, location } = await published({ jobs: [aJob({ outputs: [anOutput({ partition: BY_DAY })] })] });
    await world.drop(TABLE, { dt: '2026-12-01' });
    lose(world, location);
    await expect(world.rollback(TABLE)).rejects.toThrow(GONE);
  });

  it.each([{}, { partition: BY_DAY }])('is not pointed at by a repair, with %o', async (output) => {
    const { world, location } = await published({ jobs: [aJob({ outputs: [anOutput(output)] })] });
    lose(world, location);
    world.tables.stored.delete(TABLE);
    expect(await world.reconcile()).toMatchObject({ ok: false, problems: [{ message: expect.stringMatching(GONE) }] });
    expect((await world.show(TABLE))?.partitions).toEqual(output.partition && []);
    await world.run(JOB);
    expect(await world.reconcile()).toMatchObject({ ok: true });
  });

  it('is not published after a crash', async () => {
    const world = aWorld();
    await world.run(JOB);
    world.crashAt('before', 'tables.updateTable');
    await expect(world.run(JOB, TWO_FILES)).rejects.toThrow('Killed');
    lose(world, (await world.ledger.open()).jobs.get(JOB).runs[0].attempt.outputs[0].location);
    expect((await world.reconcile()).failed).toMatchObject([
      { ending: { cause: 'output', message: expect.stringMatching(GONE) } },
    ]);
    expect((await world.show(TABLE))?.rows).toHaveLength(3);
  });

  it.each([
    [0, { failures: 1, jobRuns: 1 }],
    [1, { failures: 0, jobRuns: 2 }],
  ])('is not taken for published if a crash left readers on it, with %i retries', async (retries, expected) => {
    const world = aWorld({ jobs: [aJob({ schedule: '0 2 * * *', retries })] });
    const record = async () => (await world.ledger.open()).jobs.get(JOB);
    world.script(JOB, TWO_FILES);
    world.crashAt('after', 'tables.createTable');
    await expect(world.reconcile({ wait: true })).rejects.toThrow('Killed');
    lose(world, (await record()).runs[0].attempt.outputs[0].location);
    await world.reconcile({ wait: true });
    world.advance('1h');
    await world.reconcile({ wait: true });
    expect({ failures: (await record()).failures.length, jobRuns: world.jobRuns().length }).toEqual(expected);
  });

  it('starts no consumer, and keeps no other run time from its room', async () => {
    const ingest = aJob({ name: 'ingest', outputs: [anOutput({ table: 'silver.readings', partition: BY_DAY })] });
    const consumer = aJob({ maxRunning: 1, inputs: [anInput(ingest)], outputs: [anOutput({ partition: BY_DAY })] });
    const { world, location } = await published({ jobs: [ingest, consumer] }, 'ingest');
    lose(world, location);
    expect(await world.run(JOB)).toMatchObject({
      ok: false,
      waiting: [{ stuck: true, reason: expect.stringContaining('are gone') }],
    });
    await world.run(JOB, { at: '2026-12-02', wait: false });
    await world.run('ingest', { at: '2026-12-02' });
    await world.reconcile({ wait: true });
    expect((await world.show(TABLE))?.partitions.map(({ values }) => values[0])).toEqual(['2026-12-02']);
    await world.run('ingest');
    expect(await world.reconcile({ wait: true })).toMatchObject({ ok: true, waiting: [] });
  });
});
