import type { Check } from '@runyard/catalog';
import { aParquetFile, columnsOf, MemoryStore } from '@runyard/testkit';
import { describe, expect, it, vi } from 'vitest';
import type { AttemptOutput } from '../ledger/documents/attempt.ts';
import { PortError } from '../ports/errors.ts';
import { NULL_PARTITION } from './hive-path.ts';
import { type VerificationContext, verifyOutputs } from './verify-outputs.ts';

type Files = Record<string, string | Uint8Array>;

const LOCATION = 's3://lake/gold/status/attempt/';
const REPORT = 's3://state/logs/report.json';
const COLUMNS = { status: 'string', readings: 'bigint' };
const BY_SITE = { partitionBy: columnsOf({ site: 'string' }) };
const ON_A_DAY = { fixed: [{ name: 'dt', type: 'date', value: '2026-12-01' }] };
const rows = (count: number, columns: Record<string, string> = COLUMNS) => aParquetFile(columns, count);
const bytes = (content: string | Uint8Array) => (typeof content === 'string' ? Buffer.from(content) : content);

function anOutput(fields: Partial<AttemptOutput>): AttemptOutput {
  return {
    name: 'status',
    table: 'gold.status',
    location: LOCATION,
    format: 'parquet',
    fixed: [],
    keyedByRun: false,
    partitionBy: [],
    replace: 'all',
    allowEmpty: false,
    allowBreakingChange: false,
    adopt: false,
    checks: [],
    retain: { versions: 3, forMs: 0 },
    ...fields,
  };
}

async function aStore(files: Files): Promise<MemoryStore> {
  const store = new MemoryStore();
  for (const [path, content] of Object.entries(files)) await store.put(LOCATION + path, bytes(content));
  return store;
}

async function verify(
  files: Files | MemoryStore,
  fields: Partial<AttemptOutput> = {},
  {
    previous = {},
    report,
    samples = false,
  }: { previous?: VerificationContext['previous'][string]; report?: unknown; samples?: boolean } = {},
): Promise<any> {
  const store = files instanceof MemoryStore ? files : await aStore(files);
  if (report) await store.put(REPORT, bytes(JSON.stringify({ version: 1, outputs: { status: report } })));
  const context = {
    previous: { status: previous },
    discretion: { samples },
    reportLocation: REPORT,
    inspected: report !== undefined,
  };
  return verifyOutputs(store, [anOutput(fields)], context);
}

const refusal = (text: string, cause = 'output') => ({
  kind: 'refused',
  cause,
  message: expect.stringContaining(text),
});

describe('the files of an output', () => {
  it('counts rows from footers, and passes over what is not data', async () => {
    const [a, b] = [rows(2), rows(3)];
    const clutter = { _SUCCESS: '', '.a.crc': 'x', 'marker/': '', x_$folder$: '', '_temporary/0/late': rows(9) };
    expect(await verify({ a, b, ...clutter }, ON_A_DAY)).toEqual({
      kind: 'verified',
      manifests: {
        status: {
          shape: { format: 'parquet', columns: columnsOf(COLUMNS), partitionKeys: columnsOf({ dt: 'date' }) },
          partitions: [{ values: ['2026-12-01'], path: '', rows: 5, files: 2 }],
        },
      },
      written: [{ output: 'status', rows: 5, files: 2, bytes: a.length + b.length, partitions: 1 }],
      checks: [],
    });
  });

  it('decodes the values of partitions, and keeps their folders as listed', async () => {
    const files = { 'Site=a%2Fb c+d/f': rows(1), [`site=${NULL_PARTITION}/f`]: rows(2), 'site=none/f': rows(0) };
    expect((await verify(files, { ...ON_A_DAY, ...BY_SITE })).manifests.status.partitions).toEqual([
      { values: ['2026-12-01', 'a/b c+d'], path: 'Site=a%2Fb c+d/', rows: 1, files: 1 },
      { values: ['2026-12-01', NULL_PARTITION], path: `site=${NULL_PARTITION}/`, rows: 2, files: 1 },
    ]);
  });

  it.each<[string, Files, Partial<AttemptOutput>?]>([
    ['an unfinished commit, _temporary/', { a: rows(1), '_temporary/0/b': rows(1) }],
    ['an unfinished commit, .spark-staging-1/', { '.spark-staging-1/site=a/b': rows(1) }, BY_SITE],
    ['in the folder data/, where readers would not find them', { 'data/a': rows(1) }],
    ['Declare partitionBy: [site]', { 'site=a/a': rows(1) }],
    ['right in its location, but its partitionBy puts them in site=…/', { a: rows(1) }, BY_SITE],
    ['the run fixes dt', { 'dt=2026-12-01/a': rows(1) }, ON_A_DAY],
    ['two folders for one partition', { 'Site=a/f': rows(1), 'site=a/f': rows(1) }, BY_SITE],
    ['n="null", which is not of type int', { 'n=null/f': rows(1) }, { partitionBy: columnsOf({ n: 'int' }) }],
    ['dt="today"', { a: rows(1) }, { fixed: [{ name: 'dt', type: 'date', value: 'today' }] }],
    ['not Parquet: a.csv', { 'a.csv': 'status,readings\nok,1\n' }],
    ['not Parquet: b (it is cut short', { a: rows(1), b: rows(50).subarray(0, 100) }],
    ['not Parquet: a (it has 0 bytes)', { a: '' }],
    ['its footer is damaged', { a: Buffer.from('PAR1\xff\xff\xff\xff\x04\0\0\0PAR1', 'latin1') }],
    ['its footer claims', { a: Buffer.from('PAR1....\xff\xff\xff\x7fPAR1', 'latin1') }],
    ['readings is bigint in a and int in b', { a: rows(1), b: rows(1, { ...COLUMNS, readings: 'int' }) }],
    ['more is missing in a and int in b', { a: rows(1), b: rows(1, { ...COLUMNS, more: 'int' }) }],
    ['is declared as csv, but the job wrote a.snappy.parquet', { 'a.snappy.parquet': rows(1) }, { format: 'csv' }],
    ['no column beside its partition keys', { a: rows(1, { dt: 'date' }) }, ON_A_DAY],
  ])('refuses, saying: %s', async (message, files, fields) => {
    expect(await verify(files, fields)).toMatchObject(refusal(message));
  });

  it('reads only the end of each file, a bounded number at a time', async () => {
    const file = rows(5000);
    const store = await aStore(Object.fromEntries(Array.from({ length: 100 }, (_, index) => [index, file])));
    const readRange = store.readRange.bind(store);
    let [open, mostOpen] = [0, 0];
    const reads = vi.spyOn(store, 'readRange').mockImplementation(async (...range) => {
      mostOpen = Math.max(mostOpen, ++open);
      await new Promise(setImmediate);
      open--;
      return readRange(...range);
    });
    expect((await verify(store)).written[0].rows).toBe(500_000);
    expect(reads.mock.calls.map(([, start]) => start)).toEqual(Array(100).fill(file.length - 16 * 1024));
    expect(mostOpen).toBe(32);
  });

  it('reads a footer that is longer than its first guess', async () => {
    const wide = Object.fromEntries(Array.from({ length: 600 }, (_, index) => [`column_${index}`, 'int']));
    expect((await verify({ a: rows(1, wide) })).manifests.status.shape.columns).toEqual(columnsOf(wide));
  });

  it('does not blame the output for a read that failed', async () => {
    const store = await aStore({ a: rows(1) });
    vi.spyOn(store, 'readRange').mockRejectedValue(new PortError('transient', 'Slow down'));
    await expect(verify(store)).rejects.toThrow(PortError);
  });
});

describe('the contract', () => {
  it('matches by name in any case and order, and passes over a copy of a partition key', async () => {
    const columns = columnsOf({ status: 'varchar(10)', readings: 'bigint' });
    const file = rows(1, { READINGS: 'bigint', dt: 'string', Status: 'string' });
    expect((await verify({ file }, { columns, ...ON_A_DAY })).manifests.status.shape.columns).toEqual(columns);
  });

  it('names every difference at once', async () => {
    const file = rows(1, { readings: 'string', extra: 'int' });
    expect((await verify({ file }, { columns: columnsOf(COLUMNS) })).message).toBe(
      'Output status (gold.status) does not match its columns: status (string) is missing from the files; ' +
        'readings is string in the files, but is declared as bigint; extra (int) is in the files, but not declared.',
    );
  });
});

describe('an output with no rows', () => {
  it('is refused, with or without files', async () => {
    expect(await verify({ a: rows(0) })).toMatchObject(refusal('is empty: its files hold no rows'));
    expect(await verify({ _SUCCESS: '' }, BY_SITE)).toMatchObject(refusal(`wrote no data file to ${LOCATION}`));
    expect(await verify({ 'a.json': '' }, { format: 'json' })).toMatchObject(refusal('is empty'));
  });

  it('has one entry with allowEmpty, and needs no inspection', async () => {
    const checks: Check[] = [{ kind: 'unique', columns: ['status'], severity: 'error' }];
    expect(await verify({ a: rows(0) }, { allowEmpty: true, checks, ...ON_A_DAY })).toMatchObject({
      manifests: { status: { partitions: [{ values: ['2026-12-01'], path: '', rows: 0 }] } },
      checks: [{ passed: true }],
    });
  });

  it('has no partitions with partitionBy, and takes its columns from the contract or the table', async () => {
    const fields = { allowEmpty: true, ...BY_SITE };
    const shape = { format: 'parquet' as const, columns: columnsOf(COLUMNS), partitionKeys: BY_SITE.partitionBy };
    const manifests = { status: { shape, partitions: [] } };
    expect((await verify({}, { ...fields, columns: shape.columns })).manifests).toEqual(manifests);
    expect((await verify({}, fields, { previous: { shape } })).manifests).toEqual(manifests);
    expect(await verify({}, fields)).toMatchObject(refusal('Declare `columns`'));
  });
});

describe('checks', () => {
  const notNull: Check = { kind: 'notNull', columns: ['status'], severity: 'error' };
  const report = (count: number, checks: unknown[]) => ({
    rows: { partitions: [{ values: [], rows: count }], malformed: { count: 0, samples: [] }, checks },
  });

  it.each([
    [107, 100, true, '107 rows after 100 (+7%)'],
    [108, 100, false, '108 rows after 100 (+8%)'],
    [92, 100, false, '92 rows after 100 (-8%)'],
    [1, undefined, true, '1 row, and no earlier rows to compare with'],
    [5, 0, true, '5 rows, and no earlier rows to compare with'],
  ])('judges %i rows after %s against maxRowChange: 7%', async (count, before, passed, detail) => {
    const checks: Check[] = [{ kind: 'maxRowChange', fraction: 0.07, severity: 'warn' }];
    expect(await verify({ a: rows(count) }, { checks }, { previous: { rows: before } })).toMatchObject({
      kind: 'verified',
      checks: [{ check: 'maxRowChange: 7%', severity: 'warn', passed, detail }],
    });
  });

  it('pays for no inspection once minRows has failed', async () => {
    const checks: Check[] = [notNull, { kind: 'minRows', rows: 3, severity: 'error' }];
    expect(await verify({ a: rows(2) }, { checks })).toMatchObject(refusal('fails `minRows: 3`: 2 rows.', 'check'));
    expect(await verify({ a: rows(3) }, { checks })).toMatchObject({ kind: 'inspect' });
  });

  it('shows the check, the count and, where it may, the offending rows', async () => {
    const found = report(3, [{ count: 2, samples: ['{"status":null}'] }]);
    expect(await verify({ a: rows(3) }, { checks: [notNull] }, { report: found, samples: true })).toMatchObject({
      ...refusal('fails `notNull: [status]`: 2 of 3 rows have a null.', 'check'),
      checks: [{ samples: ['{"status":null}'] }],
    });
    expect((await verify({ a: rows(3) }, { checks: [notNull] }, { report: found })).checks[0].samples).toEqual([]);
  });

  it.each([
    ['is damaged', { rows: 'many' }, 'no readable report'],
    ['skips a check', report(3, []), 'could not be evaluated'],
    ['saw other rows than the footers hold', report(2, [{ count: 0, samples: [] }]), 'but Spark read 2'],
  ])('passes nothing on a report that %s (P1)', async (_, found, message) => {
    expect(await verify({ a: rows(3) }, { checks: [notNull] }, { report: found })).toMatchObject({
      kind: 'refused',
      message: expect.stringContaining(message),
    });
  });
});
