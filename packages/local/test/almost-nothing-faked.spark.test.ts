// The built command and the real SDK; Spark that fetches its code from S3 and writes there; a reader that follows Glue.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { aProject, pythonTool, startAws } from '@runyard/testkit';
import { expect, it, onTestFinished, vi } from 'vitest';
import { provideToolchain } from '../src/index.ts';
import { expectExampleNumbers, SAMPLE } from './example-numbers.ts';
import { aFolder } from './folder.ts';
import { BRIEF_SPARK } from './published.ts';
import { s3aJars, sparkExecutor } from './spark-executor.ts';

const fixture = (name: string) => fileURLToPath(new URL(`fixtures/s3a/${name}`, import.meta.url));

const JAR_JOB = `
kind: Job
name: squares
trigger: change
spark:
  entryPoint: squares.jar
  class: Squares
  args: ['\${{ outputs.squares.location }}']
outputs:
  squares: { table: gold.squares, partitionBy: [half] }
`;

it('publishes the example and a JAR job to Glue, from real Spark on S3', async ({ skip }) => {
  // The jars fit the Hadoop in the release's Spark, and perhaps not the one in a developer's own.
  for (const [name, value] of Object.entries({ ...BRIEF_SPARK, SPARK_HOME: '' })) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
  const jars = await s3aJars().catch((error: unknown) => {
    if (process.env.CI) throw error;
    return skip(String(error));
  });
  const { spark } = await provideToolchain('emr-7.12.0', () => undefined);

  const aws = await startAws();
  onTestFinished(() => aws.stop());
  aws.emr.executor = sparkExecutor(aws, jars, aFolder());
  const raw = `${aws.inputs}sensors`;
  await aws.write(`${raw}/readings/readings.csv`, readFileSync(SAMPLE));

  const project = aProject({ example: true, env: { ...aws.env, RUNYARD_POLL_MS: '250' } });
  const prod = JSON.stringify({ ...JSON.parse(aws.environmentYaml), limits: { vcpu: 16 }, vars: { raw } });
  const catalog = project.read('jobs/catalog.yaml').replace(/^environments:.*/ms, `environments:\n  prod: ${prod}\n`);
  project.write({ 'jobs/catalog.yaml': catalog, 'jobs/squares.yaml': JAR_JOB });
  project.edit('jobs/catalog.yaml', 'retries: 2', 'retries: 0');
  const classes = aFolder();
  execFileSync('javac', [
    '-proc:none',
    '-cp',
    `${spark.home}/jars/*`,
    '-d',
    classes,
    '-encoding',
    'UTF-8',
    fixture('Squares.java'),
  ]);
  execFileSync('jar', ['cf', project.path('jobs/squares.jar'), '-C', classes, '.']);
  project.commit();

  const result = await project.run('reconcile --env prod --wait --json');
  expect(result.exitCode, result.stderr).toBe(0);
  const actionsBy = (role: string) => aws.calls.filter((call) => call.accessKeyId === role).map((call) => call.action);
  expect(actionsBy('deploy').filter((action) => action === 'StartJobRun')).toHaveLength(5);
  expect(actionsBy('job')).toEqual(expect.arrayContaining(['GetObject', 'PutObject']));
  expect(JSON.stringify(result.json())).toContain('holds for 3 rows');

  const tables = ['silver.readings', 'gold.sensor_status', 'gold.moving_average', 'gold.squares'];
  const reader = await project.spawn(await pythonTool('python'), [fixture('read_table.py'), ...tables], {
    // To boto3 an empty variable is not an unset one.
    env: Object.fromEntries(Object.entries(aws.envFor('admin')).map(([name, value]) => [name, value || undefined])),
  }).done;
  expect(reader.exitCode, reader.stderr).toBe(0);
  const [readings, status, averages, squares] = reader.json() as any[];
  expectExampleNumbers({ readings, status, averages });
  expect(squares.map(({ id, square, half }: any) => [id, square, half]).sort()).toEqual([
    [0, 0, 'a/b c'],
    [1, 1, 'a/b c'],
    [2, 4, 'é'],
    [3, 9, 'é'],
  ]);
});
