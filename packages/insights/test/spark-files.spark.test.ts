// The readers of tables and of event logs, on what real Spark writes.
import { mkdirSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { jobNamed } from '@runyard/catalog';
import type { Format } from '@runyard/core';
import { aCatalog, columnsOf, MemoryStore, MemoryTables, Project } from '@runyard/testkit';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { profileOf } from '../src/advice/event-log.ts';
import { adviceFor } from '../src/advice/rules/index.ts';
import { showTable } from '../src/tables/show.ts';
import { findLogs } from '../src/logs/files.ts';

const EVENT_CODECS = ['none', 'zstd', 'lz4', 'snappy'];
const store = new MemoryStore();
const fixture = (name: string) => readFileSync(new URL(`fixtures/${name}`, import.meta.url));
let project: Project;

beforeAll(() => {
  project = new Project({
    files: {
      'jobs/catalog.yaml': 'kind: Catalog\nversion: 1\nname: samples\ndefaults: { application: etl }\n',
      'jobs/etl.yaml': 'kind: Application\nname: etl\nreleaseLabel: emr-7.12.0\n',
      'jobs/write_samples.py': fixture('write_samples.py'),
      'jobs/unhealthy.py': fixture('unhealthy.py'),
    },
  });
});
afterAll(() => project.remove());

async function run(name: string, spark: object) {
  project.write({ [`jobs/${name}.yaml`]: JSON.stringify({ kind: 'Job', name, spark }) });
  const { exitCode, stderr } = await project.run(['run', name]);
  expect(exitCode, stderr).toBe(0);
}

describe('what Spark has written', () => {
  beforeAll(async () => {
    for (const codec of EVENT_CODECS) mkdirSync(project.path(`out/events/${codec}/sparklogs`), { recursive: true });
    await run('samples', { entryPoint: 'write_samples.py', args: [project.path('out')] });
    for (const name of readdirSync(project.path('out'), { recursive: true, encoding: 'utf8' })) {
      const path = project.path(`out/${name}`);
      if (statSync(path).isFile()) store.write(`s3://lake/${name}`, readFileSync(path));
    }
  });

  const FLAT = {
    big: ['bigint', '9007199254740993'],
    small: ['int', 7],
    ratio: ['float', 0.1],
    odd: ['double', 'NaN'],
    flag: ['boolean', true],
    text: ['string', 'naïve, "x"'],
    wide: ['decimal(29,9)', '12345678901234567890.123456789'],
    narrow: ['decimal(2,2)', '-0.05'],
    middle: ['decimal(12,2)', '1234567890.50'],
    day: ['date', '2026-12-01'],
    at: ['timestamp', '2026-12-01T02:30:00.123456Z'],
    nothing: ['string', null],
  };
  const ALL = {
    ...FLAT,
    bytes: ['binary', 'AP8='],
    list: ['array<bigint>', [1, null]],
    prices: ['map<string,decimal(2,1)>', { a: '1.5' }],
    nested: ['struct<day:date,tags:array<string>>', { day: '1969-12-31', tags: ['x'] }],
  };
  const part = (fields: Record<string, any[]>, index: number) =>
    Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, field[index]]));

  async function show(format: Format, codec: string, fields: Record<string, any[]> = ALL) {
    const tables = new MemoryTables();
    await tables.ensureDatabase('gold', {});
    await tables.createTable({
      name: 'gold.sample',
      location: `s3://lake/${format}/${codec}/`,
      format,
      csv: format === 'csv' ? { header: true, sep: ',', quote: '"' } : undefined,
      columns: columnsOf(part(fields, 0)),
      partitionKeys: [],
      parameters: {},
    });
    return showTable({ catalog: aCatalog(), ports: { store, tables } }, { table: 'gold.sample', rows: 2 });
  }

  it.each(['none', 'snappy', 'gzip', 'zstd', 'lz4', 'legacy'])(
    'shows Parquet (%s) with no digit lost',
    async (codec) => {
      const { rowCount, rows, notes } = await show('parquet', codec);
      expect({ rowCount, rows, notes }).toEqual({ rowCount: 3, rows: [part(ALL, 1), part(ALL, 1)], notes: [] });
    },
  );

  // Spark writes only milliseconds into text.
  const at = '2026-12-01T02:30:00.123Z';

  it.each(['none', 'gzip'])('shows JSON (%s)', async (codec) => {
    const { rowCount, rows } = await show('json', codec);
    expect([rowCount, rows[0]]).toEqual([3, { ...part(ALL, 1), at }]);
  });

  it('shows quoted CSV, and does not count its header', async () => {
    const { rowCount, rows } = await show('csv', 'gzip', FLAT);
    expect([rowCount, rows[0]]).toEqual([3, { ...part(FLAT, 1), at, nothing: '' }]);
  });

  it.each(['none', 'snappy', 'zlib', 'zstd', 'lz4'])(
    'counts the rows of ORC (%s), and says why it shows none',
    async (codec) => {
      expect(await show('orc', codec)).toMatchObject({
        rowCount: 3,
        rows: [],
        notes: [expect.stringContaining('ORC')],
      });
    },
  );

  it.each(EVENT_CODECS)("reads a healthy run's event log (%s), and has no advice", async (codec) => {
    const profile = await profileOf(store, await findLogs(store, `s3://lake/events/${codec}/`));
    expect(profile).toMatchObject({
      isWhole: true,
      tasks: { count: 4 },
      stages: [{ tasks: 4, median: { rows: 250 } }],
    });
    const catalog = aCatalog();
    const job = jobNamed(catalog, 'sensor-status');
    expect(adviceFor(profile!, { catalog, job, application: 'etl', conf: {} })).toEqual([]);
  });

  it.each(EVENT_CODECS)('reads what there is of an event log (%s) that is cut short', async (codec) => {
    const location = store.below(`s3://lake/events/${codec}/`).find((each) => each.includes('/events_1_'))!;
    store.write(`s3://cut/${codec}/sparklogs/events_1_x`, store.read(location)!.subarray(0, -30));
    const profile = await profileOf(store, await findLogs(store, `s3://cut/${codec}/`));
    expect(profile).toMatchObject({ isWhole: false, conf: { 'spark.eventLog.compression.codec': codec } });
  });
});

it('advises a job that skews, spills, shuffles a small table, writes small files and calls Python by the row', async () => {
  await run('unhealthy', {
    entryPoint: 'unhealthy.py',
    args: [project.path('small-files')],
    driver: { cores: 1, memory: '600m' },
    conf: {
      'spark.sql.adaptive.enabled': false,
      'spark.sql.autoBroadcastJoinThreshold': -1,
      'spark.sql.shuffle.partitions': 8,
    },
  });
  const { advice, notes } = (await project.run('advise unhealthy --json')).json() as any;
  const { 'garbage-collection': _, ...byRule } = Object.fromEntries(advice.map((piece: any) => [piece.rule, piece]));
  expect(notes).toEqual([]);
  expect(Object.keys(byRule)).toEqual(['skew', 'broadcast-join', 'spill', 'small-files', 'python-udf']);
  expect(byRule.skew.evidence).toMatch(/one of 8 tasks took \S+ for 1,3\d\d,\d{3} rows/);
  expect(byRule.skew.yaml.text).toContain('spark.sql.adaptive.enabled: true');
  expect(byRule['broadcast-join'].evidence).toMatch(/^The join on key shuffled \d{3} MB to meet a side of only \d+ KB/);
  expect(byRule.spill.yaml.text).toContain('spark.sql.shuffle.partitions: 32');
  expect(byRule['small-files'].evidence).toMatch(/^One write made 60 files of \d+ B/);
  expect(byRule['python-udf'].evidence).toContain('for doubled');
  expect((await project.run('advise unhealthy')).stdout).toContain('In jobs/unhealthy.yaml:\n    spark:\n      conf:');
});
