import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { aParquetFile, aProject, columnsOf, REPOSITORY_ROOT } from '@runyard/testkit';
import { expect, it } from 'vitest';
import { provideToolchain } from '../src/index.ts';
import { BRIEF_SPARK } from './published.ts';

it("gives a .sql job the partition keys of an input that lies in several attempts' folders", async () => {
  const project = aProject({ git: false });
  const folders = ['t=1/first/site=007/shelf=1/', 't=1/second/site=a%2Fb/shelf=2/', 't=1/second/site=old/shelf=3/'];
  const file = aParquetFile(columnsOf({ id: 'int' }), 1);
  project.write({
    'query.sql': 'SELECT /*+ REPARTITION(1) */ site, shelf FROM readings',
    ...Object.fromEntries(folders.map((folder) => [`${folder}part-0.parquet`, file])),
  });
  const locations = folders.slice(0, 2).map((folder) => project.path(folder));
  const partitionBy = columnsOf({ site: 'string', shelf: 'int' });
  const job = {
    sql: project.path('query.sql'),
    values: {},
    inputs: [{ name: 'readings', locations, format: 'parquet', options: {}, partitionBy }],
    output: { location: project.path('out/'), format: 'csv', options: {}, partitionBy: [] },
  };

  const { spark, java, python } = await provideToolchain('emr-7.12.0', () => undefined);
  const tools = { SPARK_HOME: spark.home, JAVA_HOME: java.home, PYSPARK_PYTHON: python.path };
  await promisify(execFile)(
    join(spark.home, 'bin/spark-submit'),
    ['--conf', 'spark.ui.enabled=false', join(REPOSITORY_ROOT, 'python/sql_runner.py'), JSON.stringify(job)],
    {
      cwd: project.folder,
      env: { ...process.env, ...BRIEF_SPARK, ...tools, SPARK_LOCAL_IP: '127.0.0.1' },
      maxBuffer: Infinity,
    },
  );

  const parts = readdirSync(project.path('out')).filter((name) => name.startsWith('part-'));
  const lines = parts.flatMap((name) =>
    readFileSync(project.path(`out/${name}`), 'utf8')
      .trim()
      .split('\n'),
  );
  expect(lines.sort()).toEqual(['007,1', 'a/b,2']);
});
