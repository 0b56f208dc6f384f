// The rules about large clusters, which local Spark cannot show, on event logs that are made up in Spark's format.
import { GB, MB } from '@runyard/core';
import { aWorld, type World } from '@runyard/testkit';
import { expect, it } from 'vitest';
import { advise } from '../src/index.ts';
import { definitions, problemsAfter } from './definitions.ts';
import { logsOf, snapshotOf } from './worlds.ts';

const HEALTHY = {
  minutes: 20,
  tasks: 80,
  cpu: 0.7,
  heap: 0.7,
  gc: 0.02,
  wait: 0,
  shuffleBytes: 150 * MB,
  spilled: 0,
  taskMs: 120_000,
};

/** One stage on two executors of 4 cores and 14g. */
function eventsOf(run: Partial<typeof HEALTHY>) {
  const { minutes, tasks, cpu, heap, gc, wait, shuffleBytes, spilled, taskMs } = { ...HEALTHY, ...run };
  const task = {
    Event: 'SparkListenerTaskEnd',
    'Stage ID': 1,
    'Task End Reason': { Reason: 'Success' },
    'Task Executor Metrics': { JVMHeapMemory: heap * 14 * GB },
    'Task Metrics': {
      'Executor Run Time': taskMs,
      'Executor CPU Time': ((cpu * 8 * minutes * 60_000) / tasks) * 1e6,
      'JVM GC Time': gc * taskMs,
      'Disk Bytes Spilled': spilled,
      'Shuffle Read Metrics': {
        'Fetch Wait Time': wait * taskMs,
        'Remote Bytes Read': shuffleBytes,
        'Local Bytes Read': 0,
        'Total Records Read': 1e6,
      },
      'Shuffle Write Metrics': { 'Shuffle Write Time': 0 },
      'Input Metrics': { 'Records Read': 0 },
    },
  };
  return [
    { Event: 'SparkListenerApplicationStart', Timestamp: 0 },
    ...['1', '2'].map((id) => ({
      Event: 'SparkListenerExecutorAdded',
      Timestamp: 0,
      'Executor ID': id,
      'Executor Info': { 'Total Cores': 4 },
    })),
    ...Array(tasks).fill(task),
    { Event: 'SparkListenerStageCompleted', 'Stage Info': { 'Stage ID': 1, 'Stage Name': 'save', Accumulables: [] } },
    { Event: 'SparkListenerApplicationEnd', Timestamp: minutes * 60_000 },
  ].map((event) => `${JSON.stringify(event)}\n`);
}

/** Rolled into more than ten files, so that their order as text is the wrong one. */
async function runWith(world: World, run: Partial<typeof HEALTHY>) {
  await world.run('report');
  const folder = `${await logsOf(world, 'report')}sparklogs/eventlog_v2_run/`;
  const events = eventsOf(run);
  world.store.write(`${folder}appstatus_run`, '');
  for (let index = 1; events.length > 0; index++) {
    world.store.write(`${folder}events_${index}_run`, events.splice(0, index < 12 ? 5 : Infinity).join(''));
  }
}

const theWorld = () => aWorld(definitions());
const adviceOf = async (world: World) => advise(await snapshotOf(world), 'report', { runs: 3 });

it.each([
  ['memory-bound', { heap: 0.95, cpu: 0.4 }, 'executor: { cores: 4, memory: 21g }'],
  ['cpu-bound', { heap: 0.5, cpu: 0.9 }, 'executor: { cores: 8, memory: 28g }'],
  ['workers-saturated', { heap: 0.95, cpu: 0.95 }, 'executor: { cores: 8, memory: 28g }'],
  ['workers-idle', { heap: 0.2, cpu: 0.1 }, 'maxExecutors: 1'],
  ['garbage-collection', { gc: 0.15 }, 'memory: 17g'],
  ['slow-shuffle', { wait: 0.5 }, 'storage: shuffleOptimized'],
  ['spill', { spilled: GB }, 'storage: serverless'],
  ['large-partitions', { shuffleBytes: GB }, 'spark.sql.shuffle.partitions: 640'],
  ['small-partitions', { tasks: 10_000, taskMs: 100, shuffleBytes: MB }, 'spark.sql.shuffle.partitions: 79'],
])('gives %s its evidence and valid YAML', async (rule, run, yaml) => {
  const world = theWorld();
  await runWith(world, run);
  const { advice, notes } = await adviceOf(world);
  expect(advice).toMatchObject([
    { rule, evidence: expect.stringMatching(/\d/), yaml: { text: expect.stringContaining(yaml) } },
  ]);
  expect([...notes, ...problemsAfter(definitions(), advice[0].yaml)]).toEqual([]);
});

it.each([{}, { minutes: 1, heap: 0.1, cpu: 0.1 }])(
  'has nothing to say of a healthy or a short run (%o)',
  async (run) => {
    const world = theWorld();
    await runWith(world, run);
    expect(await adviceOf(world)).toMatchObject({ advice: [], attempts: [{ tasks: 80 }] });
  },
);

it('counts the runs that show a fault, and forgets those of an earlier definition', async () => {
  const world = theWorld();
  await runWith(world, { gc: 0.2 });
  await runWith(world, {});
  expect(await adviceOf(world)).toMatchObject({ attempts: { length: 2 }, advice: [{ attemptIds: { length: 1 } }] });
  world.commit({ code: { report: 'mended' } });
  await runWith(world, {});
  expect(await adviceOf(world)).toMatchObject({ attempts: { length: 1 }, advice: [] });
});

it('says so when there is no event log', async () => {
  const world = theWorld();
  await expect(adviceOf(world)).rejects.toThrow('report has not run yet.');
  await world.run('report');
  expect((await adviceOf(world)).notes).toEqual([expect.stringContaining('left no event log')]);
});
