// Every format, kind of check and awkward value, in one job, since each start of Spark is slow.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync } from 'node:fs';
import { Project } from '@runyard/testkit';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { provideToolchain } from '../src/index.ts';
import { FolderStore } from '../src/store/folder-store.ts';
import { FolderTables } from '../src/tables/folder-tables.ts';
import { BRIEF_SPARK, published } from './published.ts';
import { offlineVariables, writeWheel } from './wheels.ts';

const SPACES = 'a b,  c=d';
const QUOTES = String.raw`say "hi" and 'bye' \d $PATH é`;
const SITES = ['a/b=c', '100% + "1"; [2]', 'Zürich 日本', '007', '7', '%2F', '..'];
const CWD = 'an œuvre/';
const HOME = `${CWD}.runyard/`;

let project: Project;
let checks: any[];

const read = (table: string) => published(project, `show.${table}`, HOME);
const byId = (rows: Record<string, any>[]) => rows.toSorted((a, b) => Number(a.id - b.id));

beforeAll(async () => {
  const { spark, java } = await provideToolchain('emr-7.12.0', () => undefined);
  project = new Project({ env: { ...BRIEF_SPARK, SPARK_HOME: spark.home, JAVA_HOME: java.home } });
  cpSync(new URL('fixtures/showcase', import.meta.url), project.path(`${CWD}jobs`), { recursive: true });
  mkdirSync(project.path('wheels'));
  writeWheel(project.path('wheels'), { name: 'greeting', files: { 'greeting.py': 'WORD = "hello"' } });
  const env = { ...offlineVariables(project.path('wheels'), project.path('cache')), RUNYARD_SECRET_DB: 'hunter2' };
  for (const job of ['everything', 'joined']) {
    const result = await project.run(`run ${job} --at 2026-12-01 --json`, { cwd: CWD, env });
    expect(result.exitCode, result.stderr).toBe(0);
    checks ??= (result.json() as any).result.checks;
  }
});
afterAll(() => project.remove());

describe('a job on real Spark', () => {
  it('gets its arguments, settings, variables, files, modules and requirements unchanged', async () => {
    expect(JSON.parse((await read('seen')).rows[0]?.found)).toEqual({
      args: ['two words, "quoted" and \'single\' $HOME `id` \\n é', '--conf'],
      conf: [SPACES, QUOTES, 'from the application'],
      env: [SPACES, QUOTES, 'hunter2'],
      executor: `hello ${QUOTES}`,
      file: 'noted',
    });
  });

  it('leaves an uncompressed event log, with no secret in it', () => {
    const filesWith = (text: string) =>
      spawnSync('grep', ['-rl', text, project.path(`${HOME}state`)]).stdout.toString();
    expect(filesWith('SparkListenerApplicationEnd')).toMatch(/\/jobs\/\w+\/sparklogs\/eventlog_v2_[^/]+\/events_1_/);
    expect(filesWith('hunter2')).toBe('');
  });

  it('has its types read from the footers, whatever the codec and the layout of its files', async () => {
    const tables = new FolderTables(new FolderStore(project.path(HOME)), project.path(`${HOME}tables/`));
    const table = await tables.getTable('show.types');
    expect(readdirSync(table?.location ?? '').filter((file) => file.startsWith('part-'))).toHaveLength(5);
    expect(table?.columns.map(({ name, type }) => `${name} ${type}`)).toEqual([
      ...['a boolean', 'b tinyint', 'c smallint', 'd int', 'e bigint', 'f float', 'g double', 'h string', 'i binary'],
      ...['j date', 'k timestamp', 'l decimal(3,2)', 'm decimal(38,10)'],
      'nested array<struct<id:int,tags:map<string,array<bigint>>>>',
    ]);
  });

  it('publishes the partitions that it wrote, with their values decoded', async () => {
    const { rows, types } = await read('sites');
    expect(types).toEqual({ id: 'bigint', note: 'string', dt: 'date', site: 'string', shelf: 'int' });
    expect(byId(rows).map(({ site }) => site)).toEqual([...SITES, '__HIVE_DEFAULT_PARTITION__']);
    expect(byId(rows)[0]).toMatchObject({ dt: '2026-12-01', shelf: '1' });
    expect((await read('as_orc')).partitions).toHaveLength(8);
  });

  it('is published in spite of the checks that only warn, which give counts and rows', () => {
    expect(checks.map(({ check, passed, detail }) => [check, passed, detail])).toEqual([
      ['notNull: [id, dt]', true, 'holds for 8 rows'],
      ['unique: [site, id]', true, 'holds for 8 rows'],
      ["where: shelf between 1 and 2 and dt = date'2026-12-01'", true, 'holds for 8 rows'],
      ['minRows: 8', true, '8 rows'],
      ['maxRowChange: 10%', true, '8 rows, and no earlier rows to compare with'],
      ['notNull: [note, site]', false, '1 of 8 rows has a null'],
      ['unique: [shelf]', false, '8 of 8 rows share a key'],
      ["where: note = 'fine'", false, '2 of 8 rows do not meet it'],
      ['where: size(detail.shelves) = 1', true, 'holds for 8 rows'],
    ]);
    expect(checks[5].samples).toEqual(['{"id":8,"note":null,"site":null,"shelf":2,"dt":"2026-12-01"}']);
    expect(checks[6].samples).toEqual(['{"shelf":2,"(rows)":5}', '{"shelf":1,"(rows)":3}']);
  });
});

it('gives a .sql job its inputs in all four formats, and its expressions as text', async () => {
  const rows = byId((await read('joined')).rows);
  expect(rows.map(({ site, orc_site, csv_site }) => [site, orc_site, csv_site])).toEqual(
    [...SITES, null].map((site) => [site, site, site]),
  );
  const owner = String.raw`O'Neil; "the" \ $HOME`;
  expect(rows[6]).toMatchObject({ note: 'odd', shelf: '2', owner, yesterday: '2026-11-30' });
});
