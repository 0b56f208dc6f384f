import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { messageOf } from '@runyard/core';
import {
  aLocalEnvironment,
  type EmrRun,
  type Executor,
  type Outcome,
  REPOSITORY_ROOT,
  type TestAws,
} from '@runyard/testkit';
import { openLocal } from '../src/index.ts';
import { cached, cachePath } from '../src/toolchain/cache.ts';
import { runProgram } from '../src/toolchain/programs.ts';

/** Fetches the S3A jars with Maven, once, and gives their folder. */
export async function s3aJars(): Promise<string> {
  const pom = fileURLToPath(new URL('fixtures/s3a/pom.xml', import.meta.url));
  const folder = cachePath(
    'test-tools',
    `s3a-${createHash('sha256').update(readFileSync(pom)).digest('hex').slice(0, 16)}`,
  );
  await cached(folder, {
    doing: 'Fetching S3A',
    onProgress() {},
    async fill(staging) {
      const mvn = await runProgram('mvn', ['-B', '-q', '-f', pom, 'dependency:copy', `-DoutputDirectory=${staging}`]);
      if (!mvn.ok) throw new Error(`Maven could not fetch the S3A jars: ${mvn.stdout}${mvn.stderr}`);
    },
  });
  return folder;
}

/** Has the EMR test server run each request on real Spark, which reaches the test's S3, as the job's role, and no other. */
export function sparkExecutor(aws: TestAws, jars: string, folder: string): Executor {
  const environment = aLocalEnvironment(folder);
  const { engine } = openLocal(environment, {
    onProgress() {},
    pythonFolder: join(REPOSITORY_ROOT, 'python'),
  });
  const credentials = aws.envFor('job');
  const service = Object.entries({
    'spark.driver.extraClassPath': `${jars}/*`,
    'spark.hadoop.fs.s3.impl': 'org.apache.hadoop.fs.s3a.S3AFileSystem',
    'spark.hadoop.fs.s3a.endpoint': aws.endpoint,
    'spark.hadoop.fs.s3a.endpoint.region': aws.environment.region,
    'spark.hadoop.fs.s3a.path.style.access': 'true',
    'spark.hadoop.fs.s3a.directory.marker.retention': 'keep',
    'spark.hadoop.fs.s3a.aws.credentials.provider': 'org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider',
    'spark.hadoop.fs.s3a.access.key': credentials.AWS_ACCESS_KEY_ID,
    'spark.hadoop.fs.s3a.secret.key': credentials.AWS_SECRET_ACCESS_KEY,
  }).map(([key, value]) => `--conf ${key}="${value}"`);

  async function execute({ application, request }: EmrRun): Promise<Outcome> {
    if (!('sparkSubmit' in request.jobDriver)) throw new Error('It is no Spark job');
    const { releaseLabel, runtimeConfiguration } = application.settings;
    const settings = { releaseLabel, runtimeConfiguration, type: 'SPARK' as const };
    const created = await engine.createApplication({ ...settings, name: 'emr', clientToken: application.id, tags: {} });
    if (created.kind !== 'done') throw new Error(created.why);
    const { sparkSubmit } = request.jobDriver;
    const sparkSubmitParameters = [sparkSubmit.sparkSubmitParameters ?? '', ...service].join(' ');
    const jobDriver = { sparkSubmit: { ...sparkSubmit, sparkSubmitParameters } };
    const started = await engine.startRun({ ...request, applicationId: created.id, jobDriver });
    if (started.kind !== 'done') throw new Error(started.why);

    const run = { applicationId: created.id, id: started.id };
    while ((await engine.getRun(run))?.state === 'RUNNING') await sleep(engine.pollMs);
    if ((await engine.getRun(run))?.state === 'SUCCESS') return { state: 'SUCCESS' };
    const logs = `${environment.state}logs/applications/${run.applicationId}/jobs/${run.id}/SPARK_DRIVER/`;
    const lines = ['stdout', 'stderr'].flatMap((log) => readFileSync(logs + log, 'utf8').split('\n'));
    throw new Error(lines.filter((line) => /Exception|Error/.test(line)).join('\n'));
  }

  return (run, finish) => {
    execute(run).then(finish, (error: unknown) => finish({ state: 'FAILED', stateDetails: messageOf(error) }));
  };
}
