import type { ApplicationRequest, JobRunRequest } from '@runyard/emr';
import { EmrModel, type EmrOptions } from '@runyard/testkit';
import { expect, it } from 'vitest';
import { createEngine } from './engine.ts';

async function anEngine(settings: Partial<ApplicationRequest> = {}, options: EmrOptions = {}) {
  const emr = new EmrModel({ executor: () => undefined, ...options });
  const engine = createEngine(async (action, input) => emr.call(action, input));
  const create = (name: string) =>
    engine.createApplication({
      name,
      clientToken: name,
      type: 'SPARK',
      releaseLabel: 'emr-7.12.0',
      tags: {},
      ...settings,
    });
  await create('etl');
  const id = emr.applications[0]!.id;
  const start = (name: string, more: Partial<JobRunRequest> = {}) =>
    engine.startRun({
      ...{ applicationId: id, name, clientToken: name, tags: {} },
      executionRoleArn: 'arn:aws:iam::123456789012:role/jobs',
      jobDriver: { sparkSubmit: { entryPoint: 's3://code/main.py' } },
      ...more,
    });
  return { emr, engine, id, create, start };
}

it('follows every page of applications and of job runs', async () => {
  const { engine, id, create, start } = await anEngine({}, { pageSize: 2 });
  for (const name of ['a', 'b', 'c', 'd']) await Promise.all([create(name), start(name)]);
  expect(await engine.listApplications()).toHaveLength(5);
  expect(await engine.listOpenRuns(id)).toHaveLength(4);
  expect(await engine.listRuns(id, '2001-01-01T00:00:00.000Z')).toHaveLength(4);
});

it('counts queued and cancelling job runs as open', async () => {
  const queue = { schedulerConfiguration: { maxConcurrentRuns: 1 } };
  const { emr, engine, id, start } = await anEngine(queue, { timings: { cancelMs: 60_000 } });
  await start('first');
  await start('second');
  await engine.cancelRun(emr.runs[0]!);
  expect((await engine.listOpenRuns(id)).map(({ state }) => state).sort()).toEqual(['CANCELLING', 'QUEUED']);
});

it('tells a refusal over the state from one over the request', async () => {
  const { engine, id, start } = await anEngine();
  await start('first');
  expect(await engine.updateApplication(id, { architecture: 'ARM64' }, 'a')).toMatchObject({ kind: 'later' });
  expect(await engine.updateApplication(id, { releaseLabel: 'emr 7' }, 'b')).toMatchObject({ kind: 'rejected' });
  expect(await start('second', { tags: { team: 'a,b' } })).toMatchObject({ kind: 'rejected' });
  expect(await start('third', { applicationId: '00gone' })).toMatchObject({ kind: 'rejected' });
});

it.each([
  ['being created', {}, { timings: { createMs: 60_000 } }],
  ['stopped, with auto start off', { autoStartConfiguration: { enabled: false } }, {}],
])('starts a job run later on an application that is %s', async (_state, settings, options) => {
  const { start } = await anEngine(settings, options);
  expect(await start('first')).toMatchObject({ kind: 'later' });
});

it('answers "later" to a conflict over a token, and starts no second job run (P3)', async () => {
  const { emr, start } = await anEngine();
  await start('first');
  expect(await start('first', { executionTimeoutMinutes: 5 })).toMatchObject({ kind: 'later' });
  expect(emr.runs).toHaveLength(1);
});

it.each([
  ['emr-7.12.0', 60],
  ['emr-7.2.0', undefined],
])('cancels on %s with the grace period that it has', async (releaseLabel, graceSeconds) => {
  const { emr, engine, start } = await anEngine({ releaseLabel });
  await start('stream');
  await engine.cancelRun(emr.runs[0]!, { graceSeconds: 60 });
  expect(emr.runs[0]).toMatchObject({ state: 'CANCELLING', graceSeconds });
});

it('has no link to the Spark UI until the job run has started, and then has its times and usage', async () => {
  let now = Date.parse('2026-12-01T00:00:00Z');
  const { emr, engine, start } = await anEngine({}, { now: () => now, timings: { launchMs: 60_000 } });
  await start('first');
  const run = { applicationId: emr.runs[0]!.applicationId, id: emr.runs[0]!.id };
  expect(await engine.dashboardUrl(run)).toBeUndefined();
  now += 60_000;
  expect(await engine.dashboardUrl(run)).toMatch(/^https:/);
  now += 30 * 60_000;
  emr.finish(emr.runs[0]!, { state: 'SUCCESS' });
  expect(await engine.getRun(run)).toMatchObject({
    startedAt: '2026-12-01T00:01:00.000Z',
    endedAt: '2026-12-01T00:31:00.000Z',
    usage: { vcpuHours: 2, memoryGbHours: 8, storageGbHours: 0 },
  });
});
