// What surrounds Spark. A shell script stands in for spark-submit here, and runs the entry point as one too.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ApplicationSettings } from '@runyard/catalog';
import type { JobRunRequest } from '@runyard/emr';
import type { RunRef } from '@runyard/reconciler';
import { aLocalEnvironment, REPOSITORY_ROOT } from '@runyard/testkit';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { openLocal } from '../src/index.ts';
import { startOf } from '../src/processes.ts';
import { aFolder } from './folder.ts';

const PYTHON_FOLDER = join(REPOSITORY_ROOT, 'python');
const PATIENTLY = { timeout: 30_000 };

afterEach(() => vi.unstubAllEnvs());

async function anEngine(script: string, settings: Partial<ApplicationSettings> = {}) {
  const project = aFolder();
  for (const folder of ['bin', 'jars']) mkdirSync(`${project}spark/${folder}`, { recursive: true });
  writeFileSync(`${project}spark/jars/spark-core_2.12-3.5.6.jar`, '');
  writeFileSync(`${project}spark/bin/spark-submit`, `#!/bin/sh\nproject='${project}'\n${script}`, { mode: 0o755 });
  vi.stubEnv('SPARK_HOME', `${project}spark`);
  const open = () => openLocal(aLocalEnvironment(project), { onProgress() {}, pythonFolder: PYTHON_FOLDER }).engine;
  const engine = open();
  const application = { name: 'etl', clientToken: 'etl', releaseLabel: 'emr-7.12.0', type: 'SPARK' as const, tags: {} };
  const applicationId = ((await engine.createApplication({ ...application, ...settings })) as any).id as string;
  const request = (sparkSubmitParameters?: string, fields: Partial<JobRunRequest> = {}): JobRunRequest => ({
    applicationId,
    clientToken: 'token',
    name: 'run',
    executionRoleArn: 'none',
    jobDriver: { sparkSubmit: { entryPoint: `${project}main.py`, sparkSubmitParameters } },
    tags: {},
    ...fields,
  });
  return {
    project,
    engine,
    open,
    request,
    start: async (...args: Parameters<typeof request>): Promise<RunRef> => ({
      applicationId,
      id: ((await engine.startRun(request(...args))) as any).id,
    }),
    endOf: (run: RunRef) =>
      vi.waitUntil(async () => {
        const now = await engine.getRun(run);
        return now?.state.endsWith('ING') === false && now;
      }, PATIENTLY),
    stdout: (run: RunRef) =>
      readFileSync(
        `${project}.runyard/state/logs/applications/${applicationId}/jobs/${run.id}/SPARK_DRIVER/stdout`,
        'utf8',
      ),
    pidIn: (file: string) =>
      vi.waitUntil(() => existsSync(project + file) && Number(readFileSync(project + file, 'utf8')), PATIENTLY),
  };
}

describe('a local job run', () => {
  it('starts once for a token that several reconcilers send at once (P3)', async () => {
    const { project, open, request, endOf } = await anEngine('echo ran >> "$project/starts"');
    const replies = await Promise.all([1, 2, 3].map(() => open().startRun(request())));
    expect(new Set(replies.map((reply: any) => reply.id)).size).toBe(1);
    const run = await endOf({ applicationId: request().applicationId, id: (replies[0] as any).id });
    expect(run).toMatchObject({ state: 'SUCCESS', usage: { storageGbHours: 0 } });
    expect(run.usage?.memoryGbHours).toBeGreaterThan(0);
    expect(readFileSync(`${project}starts`, 'utf8')).toBe('ran\n');
  });

  it('does not start if its reconciler died before recording it (P3)', async () => {
    const project = aFolder();
    const supervisor = spawn('python3', [join(PYTHON_FOLDER, 'supervise_run.py'), project], { detached: true });
    const launch = { command: ['touch', `${project}ran`], env: {}, stage: [], logs: project, timeoutMinutes: 0 };
    supervisor.stdin.end(JSON.stringify(launch));
    expect(await once(supervisor, 'close')).toEqual([0, null]);
    expect(readdirSync(project)).toEqual([]);
  });

  it('fails when its process vanishes, and leaves no Spark behind', async () => {
    const { start, endOf, pidIn } = await anEngine(
      'echo $PPID > "$project/parent"; echo $$ > "$project/pid"; sleep 600',
    );
    const run = await start();
    const spark = await pidIn('pid');
    process.kill(await pidIn('parent'), 'SIGKILL');
    expect(await endOf(run)).toMatchObject({ state: 'FAILED', stateDetails: expect.stringContaining('vanished') });
    await vi.waitUntil(() => startOf(spark) === undefined, PATIENTLY);
  });

  it('is cancelled even if it ignores the signal, with all that it started', async () => {
    const { engine, start, endOf, pidIn } = await anEngine(`trap '' TERM; sleep 600 & echo $! > "$project/pid"; wait`);
    const run = await start();
    const child = await pidIn('pid');
    await engine.cancelRun(run, { graceSeconds: 0 });
    expect((await endOf(run)).state).toBe('CANCELLED');
    await vi.waitUntil(() => startOf(child) === undefined, PATIENTLY);
  });

  it('stops when its folder is deleted, since nobody could cancel it any more', async () => {
    const { project, start, pidIn } = await anEngine('echo $$ > "$project/pid"; sleep 600');
    await start();
    const spark = await pidIn('pid');
    expect(startOf(spark)).toBeDefined();
    rmSync(`${project}.runyard/engine`, { recursive: true });
    await vi.waitUntil(() => startOf(spark) === undefined, PATIENTLY);
  });

  it('ends as CANCELLED at its execution timeout, as on EMR Serverless', async () => {
    const { start, endOf } = await anEngine('sleep 600');
    const run = await endOf(await start(undefined, { executionTimeoutMinutes: 0.005 }));
    expect(run).toMatchObject({ state: 'CANCELLED', stateDetails: expect.stringContaining('execution timeout') });
  });

  it("takes --conf over the job's spark-defaults, which discard the application's", async () => {
    const defaults = (properties: Record<string, string>) => [{ classification: 'spark-defaults', properties }];
    const { start, endOf, stdout } = await anEngine(`printf '%s\\n' "$@"`, {
      runtimeConfiguration: defaults({ 'spark.x.application': '1' }),
    });
    const settingsOf = async (run: RunRef) => (await endOf(run)) && stdout(run).match(/^spark\.x\..*/gm);
    expect(await settingsOf(await start())).toEqual(['spark.x.application=1']);
    const configurationOverrides = { applicationConfiguration: defaults({ 'spark.x.a': 'job', 'spark.x.b': 'job' }) };
    const overriding = await start('--conf spark.x.b="a flag"', { clientToken: 'other', configurationOverrides });
    expect(await settingsOf(overriding)).toEqual(['spark.x.a=job', 'spark.x.b=a flag']);
  });

  it('is made to fit this machine', async () => {
    const { start, endOf, stdout } = await anEngine(`printf '%s\\n' "$@"`);
    const run = await start('--driver-memory 100t --num-executors 50 --conf spark.dynamicAllocation.maxExecutors=99');
    await endOf(run);
    expect(stdout(run)).toMatch(/^spark\.driver\.memory=\d{4,6}m$/m);
    expect(stdout(run)).not.toMatch(/instances|dynamicAllocation/);
  });

  it('finds its files, and its archives unpacked, in the folder that it runs in', async () => {
    const { project, start, endOf, stdout } = await anEngine('cat "a table.txt" alias/inside.txt');
    writeFileSync(`${project}a table.txt`, 'one ');
    writeFileSync(`${project}inside.txt`, 'two');
    execFileSync('tar', ['-czf', 'data.tar.gz', 'inside.txt'], { cwd: project });
    const run = await start(`--files "${project}a table.txt" --archives "${project}data.tar.gz#alias"`);
    await endOf(run);
    expect(stdout(run)).toBe('one two');
  });

  it('takes a secret from a variable, and neither stores it nor gives it the others', async () => {
    const { project, engine, request, start, endOf, stdout } = await anEngine(
      'env | grep -c hunter2; test $DB = hunter2',
    );
    const parameters = '--conf spark.emr-serverless.driverEnv.DB=EMR.secret@prod/db-password';
    expect(await engine.startRun(request(parameters))).toEqual({
      kind: 'rejected',
      why: expect.stringContaining('set the variable RUNYARD_SECRET_PROD_DB_PASSWORD'),
    });
    vi.stubEnv('RUNYARD_SECRET_PROD_DB_PASSWORD', 'hunter2');
    vi.stubEnv('RUNYARD_SECRET_OTHER', 'hunter2');
    const run = await start(parameters);
    expect((await endOf(run)).state).toBe('SUCCESS');
    expect(stdout(run)).toBe('1\n');
    expect(() =>
      execFileSync('grep', ['-r', 'hunter2', `${project}.runyard/engine`, `${project}.runyard/state`]),
    ).toThrow();
  });

  it('is refused for Hive', async () => {
    const { engine, request } = await anEngine('');
    const reply = await engine.startRun(request(undefined, { jobDriver: { hive: { query: '/query.sql' } } }));
    expect(reply).toEqual({ kind: 'rejected', why: expect.stringContaining('not Hive') });
  });

  it('does not come to exist while the toolchain is missing', async () => {
    const { engine, request } = await anEngine('');
    vi.stubEnv('SPARK_HOME', aFolder());
    await expect(engine.startRun(request())).rejects.toMatchObject({ name: 'PortError', kind: 'refused' });
    expect(await engine.listRuns(request().applicationId, '2001-01-01T00:00:00.000Z')).toEqual([]);
  });
});
