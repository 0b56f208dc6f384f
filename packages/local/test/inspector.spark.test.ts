// Files that only Spark can find fault with. One run of the inspector covers them all.
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { type AttemptOutput, verifyOutputs } from '@runyard/reconciler';
import { aParquetFile, columnsOf, Project, REPOSITORY_ROOT } from '@runyard/testkit';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { provideToolchain } from '../src/index.ts';
import { FolderStore } from '../src/store/folder-store.ts';
import { BRIEF_SPARK } from './published.ts';

const COLUMNS = columnsOf({ id: 'int', name: 'string' });
const csv = (header: boolean): Partial<AttemptOutput> => ({ format: 'csv', csv: { header, sep: ',' } });
const JSON_LINES: Partial<AttemptOutput> = { format: 'json' };

const CASES: [what: string, fields: Partial<AttemptOutput>, files: (string | Uint8Array)[], message: string][] = [
  ['a header and no rows', csv(true), ['id,name\n'], 'is empty: its files hold no rows'],
  ['columns in another order', csv(true), ['name,id\na,1\n'], 'the files have the order name, id'],
  ['a header that is declared but not written', csv(true), ['1.5,a b\n2,b\n'], 'first line'],
  ['one file with another header', csv(true), ['id,name\n1,a\n2,b\n', 'id,x\n1,a\n'], 'CSV header does not conform'],
  [
    'a header that is not declared',
    { ...csv(false), columns: columnsOf({ a: 'string', b: 'string' }) },
    ['a,B\nx,y\n'],
    '1 row that cannot be read as its columns, such as "a,B"',
  ],
  ['a value of the wrong type', csv(false), ['1,a\nx,b\n'], '1 row that cannot be read as its columns, such as "x,b"'],
  ['quotes that are not declared', csv(false), ['1,"a,b"\n'], 'Do header, sep and quote'],
  ['a key that is not declared', JSON_LINES, ['{"id":1,"extra":2}\n'], 'extra is in the files, but not declared'],
  ['a wrong type and a broken line', JSON_LINES, ['{"id":1}\n{"id":"x"}\n{"id":\n'], '2 rows that cannot be read'],
  ['a file that is not ORC', { format: 'orc' }, ['not ORC at all'], 'cannot be read as orc'],
  [
    'a condition that is no SQL',
    { checks: [{ kind: 'where', condition: 'idd > 0', severity: 'error' }] },
    [aParquetFile(COLUMNS, 1)],
    '`where: idd > 0`: could not be evaluated',
  ],
];

const project = new Project({ git: false });
const store = new FolderStore(project.folder);
const context = { previous: {}, reportLocation: project.path('report.json'), discretion: { samples: true } };
const outputs = CASES.map(([, fields], index): AttemptOutput => ({
  ...{ name: `case_${index}`, table: 'gold.t', location: project.path(`[${index}]/`), format: 'parquet' },
  ...{ columns: COLUMNS, fixed: [], keyedByRun: false, partitionBy: [], checks: [], replace: 'all' },
  ...{ allowEmpty: false, allowBreakingChange: false, adopt: false, retain: { versions: 1, forMs: 0 } },
  ...fields,
}));

beforeAll(async () => {
  for (const [index, [, , files]] of CASES.entries()) {
    project.write(Object.fromEntries(files.map((content, part) => [`[${index}]/part-${part}`, content])));
  }
  const plan = await verifyOutputs(store, outputs, { ...context, inspected: false });
  if (plan.kind !== 'inspect') throw new Error(JSON.stringify(plan));
  const { spark, java, python } = await provideToolchain('emr-7.12.0', () => undefined);
  const tools = { SPARK_HOME: spark.home, JAVA_HOME: java.home, PYSPARK_PYTHON: python.path };
  await promisify(execFile)(
    join(spark.home, 'bin/spark-submit'),
    ['--conf', 'spark.ui.enabled=false', join(REPOSITORY_ROOT, 'python/inspect_output.py'), ...plan.args],
    {
      cwd: project.folder,
      env: { ...process.env, ...BRIEF_SPARK, ...tools, SPARK_LOCAL_IP: '127.0.0.1' },
      maxBuffer: Infinity,
    },
  );
});
afterAll(() => project.remove());

it.each(CASES.map(([what, , , message], index) => [what, message, index] as const))(
  'refuses an output with %s',
  async (_, message, index) => {
    expect(await verifyOutputs(store, outputs.slice(index, index + 1), { ...context, inspected: true })).toMatchObject({
      kind: 'refused',
      message: expect.stringContaining(message),
    });
  },
);

it('leaves no value from a row in its report (P10)', () => {
  const report = project.read('report.json');
  expect(report).toContain('AnalysisException: [UNRESOLVED_COLUMN');
  expect(report).not.toMatch(/"samples": \[[^\]]|1\.5|a b|id, x/);
});
