import { setTimeout as sleep } from 'node:timers/promises';
import type { ApplicationRequest, JobRunRequest } from '@runyard/emr';
import type { Engine, Reply, RunRef } from '@runyard/reconciler';
import { beforeEach, describe, expect, it } from 'vitest';

export type Program = 'succeeds' | 'fails' | 'hangs';

export interface EngineUnderTest {
  /** With no applications yet. */
  engine: Engine;
  /** The fields of a request whose job run behaves so. One that hangs goes on until it is cancelled. */
  requestFor(program: Program): Partial<JobRunRequest>;
  /** Lets a little time pass. Default: 50 ms of real time. */
  tick?: () => void | Promise<void>;
}

const APPLICATION: ApplicationRequest = {
  name: 'etl',
  clientToken: 'create-etl',
  releaseLabel: 'emr-7.12.0',
  type: 'SPARK',
  maximumCapacity: { cpu: '16 vCPU', memory: '64 GB' },
  tags: { 'runyard:environment': 'prod', team: 'telemetry' },
};

const LONG_AGO = '2001-01-01T00:00:00.000Z';

/** What every `Engine` does. It starts four job runs. */
export function describeEngine(name: string, open: () => EngineUnderTest | Promise<EngineUnderTest>): void {
  describe(`${name}, as an Engine`, { timeout: 300_000 }, () => {
    let subject: EngineUnderTest;
    let engine: Engine;
    let applicationId: string;
    beforeEach(async () => {
      subject = await open();
      engine = subject.engine;
      applicationId = (await done(() => engine.createApplication(APPLICATION))).id;
    }, 120_000);

    async function eventually<Value>(look: () => Promise<Value | false | undefined>): Promise<Value> {
      for (let tries = 0; tries < 5000; tries++) {
        const value = await look();
        if (value !== false && value !== undefined) return value;
        await (subject.tick ? subject.tick() : sleep(50));
      }
      throw new Error(`It never came true: ${String(look)}`);
    }
    const done = <Result>(call: () => Promise<Reply<Result>>) =>
      eventually(async () => {
        const reply = await call();
        if (reply.kind === 'rejected') throw new Error(`Rejected: ${reply.why}`);
        return reply.kind === 'done' && reply;
      });
    const application = () => eventually(() => engine.getApplication(applicationId));
    const reaches = (state: string) => eventually(async () => (await application()).state === state);
    const request = (program: Program): JobRunRequest => ({
      applicationId,
      clientToken: `token-${program}`,
      name: `it-${program}`,
      executionRoleArn: 'arn:aws:iam::123456789012:role/sensor-jobs',
      jobDriver: { sparkSubmit: { entryPoint: `s3://acme-runyard/${program}.py` } },
      configurationOverrides: {
        applicationConfiguration: [{ classification: 'spark-defaults', properties: { 'spark.ui.enabled': 'false' } }],
      },
      tags: { 'runyard:job': program, 'runyard:run-time': LONG_AGO },
      ...subject.requestFor(program),
    });
    async function start(program: Program): Promise<RunRef> {
      return { applicationId, id: (await done(() => engine.startRun(request(program)))).id };
    }
    const endOf = (ref: RunRef) =>
      eventually(async () => {
        const run = await engine.getRun(ref);
        return ['SUCCESS', 'FAILED', 'CANCELLED'].includes(run?.state ?? '') && run;
      });

    it('creates one application for a token, however often it is sent', async () => {
      expect((await done(() => engine.createApplication(APPLICATION))).id).toBe(applicationId);
      expect(await engine.listApplications()).toMatchObject([{ id: applicationId, name: 'etl' }]);
      expect(await application()).toMatchObject({
        name: 'etl',
        tags: APPLICATION.tags,
        settings: { releaseLabel: 'emr-7.12.0' },
      });
    });

    it('says of a missing application or job run that it is not there', async () => {
      expect(await engine.getApplication('00missing')).toBeUndefined();
      expect(await engine.getRun({ applicationId, id: '00missing' })).toBeUndefined();
      expect(await engine.listRuns(applicationId, LONG_AGO)).toEqual([]);
      expect(await engine.listOpenRuns(applicationId)).toEqual([]);
    });

    it('updates the fields that are sent, and no others', async () => {
      const before = await application();
      await done(() => engine.updateApplication(applicationId, { releaseLabel: 'emr-7.13.0' }, 'update-1'));
      expect((await application()).settings).toEqual({ ...before.settings, releaseLabel: 'emr-7.13.0' });
    });

    it('sets and removes tags', async () => {
      await engine.tagApplication(await application(), { 'runyard:commit': 'abc' }, ['team']);
      expect((await application()).tags).toEqual({ 'runyard:environment': 'prod', 'runyard:commit': 'abc' });
    });

    it('starts, stops and deletes an application, and counts a repeat as done', async () => {
      await done(() => engine.startApplication(applicationId));
      await reaches('STARTED');
      expect(await engine.startApplication(applicationId)).toMatchObject({ kind: 'done' });
      await done(() => engine.stopApplication(applicationId));
      await reaches('STOPPED');
      expect(await engine.stopApplication(applicationId)).toMatchObject({ kind: 'done' });
      await done(() => engine.deleteApplication(applicationId));
      expect(await engine.deleteApplication(applicationId)).toMatchObject({ kind: 'done' });
      expect(await engine.getApplication(applicationId)).toBeUndefined();
      expect(await engine.listApplications()).toEqual([]);
    });

    it('starts one job run for a token, follows it to SUCCESS and lists it by name', async () => {
      const run = await start('succeeds');
      expect(await start('succeeds')).toEqual(run);
      expect(await endOf(run)).toMatchObject({ ...run, name: 'it-succeeds', state: 'SUCCESS' });
      expect(await start('succeeds')).toEqual(run);
      expect(await engine.listRuns(applicationId, LONG_AGO)).toMatchObject([{ ...run, name: 'it-succeeds' }]);
      expect(await engine.listRuns(applicationId, '2099-01-01T00:00:00.000Z')).toEqual([]);
      expect(await engine.listOpenRuns(applicationId)).toEqual([]);
      await engine.cancelRun(run);
      expect((await engine.getRun(run))?.state).toBe('SUCCESS');
    });

    it('gives back the request with its tags, while the job run is open and after it has ended', async () => {
      const { jobDriver, configurationOverrides, tags } = request('hangs');
      const run = await start('hangs');
      expect((await engine.getRun(run))?.request).toEqual({ jobDriver, configurationOverrides, tags });
      await engine.cancelRun(run);
      expect((await endOf(run)).request).toEqual({ jobDriver, configurationOverrides, tags });
    });

    it('says why a job run failed', async () => {
      const run = await endOf(await start('fails'));
      expect(run.state).toBe('FAILED');
      expect(run.stateDetails).toMatch(/\w/);
    });

    it('keeps an application while a job run is open, and cancels the job run when asked', async () => {
      const run = await start('hangs');
      await eventually(async () => (await engine.getRun(run))?.state === 'RUNNING');
      expect(await engine.listOpenRuns(applicationId)).toMatchObject([{ ...run, name: 'it-hangs' }]);
      expect(await engine.stopApplication(applicationId)).toMatchObject({ kind: 'later' });
      expect(await engine.deleteApplication(applicationId)).toMatchObject({ kind: 'later' });
      await engine.cancelRun(run);
      expect((await endOf(run)).state).toBe('CANCELLED');
    });
  });
}
