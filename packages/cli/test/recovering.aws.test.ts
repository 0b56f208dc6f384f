// Follows docs/recovering.md: its commands are taken from the page, and run as they stand.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { argumentAfter, type Project, REPOSITORY_ROOT } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';
import { aDailyJob, aStream, outputOf, useAws } from './aws-project.ts';
import { backUp, erase, filesBelow, filesOfReaders } from './buckets.ts';
import { succeed } from './deploying.ts';

const account = useAws();
const GUIDE = readFileSync(join(REPOSITORY_ROOT, 'docs/recovering.md'), 'utf8');
const [STATE, TABLE, ROOT] = ['s3://test-state/prod/', 'silver.readings', 's3://test-lake/warehouse/silver/readings/'];
const BRIEFLY = '    retain: { versions: 1, for: 0s }\n';

/** The lines of each shell block in a section, without their comments. */
function blocksUnder(heading: string): string[][] {
  const section = GUIDE.split(/^#+ /m).find((text) => text.startsWith(`${heading}\n`)) ?? '';
  return [...section.matchAll(/^```sh\n([^]*?)\n```/gm)].map(([, block]) => block.replace(/ +#.*/g, '').split('\n'));
}

const [STOP, DELETE_RECORD] = blocksUnder('The ledger is lost, restored or damaged');
const [RECOVER] = blocksUnder('Recover');
const [FILL_GAPS] = blocksUnder('What comes back');
const [MAKE_AGAIN] = blocksUnder('Files are gone');
const [ERASE] = blocksUnder("Erasing someone's rows");

/** Gives what each `runyard` command printed. What writes nothing is run with the read-only role. */
async function follow(project: Project, lines: string[]): Promise<string[]> {
  const printed: string[] = [];
  for (const line of lines) {
    const [program, ...words] = line.split(' ');
    if (program === 'runyard') {
      const env = /^runyard plan|--dry-run/.test(line) ? account.aws.envFor('plan') : {};
      const { exitCode, stdout, stderr } = await project.run(words, { env });
      expect(exitCode, `${line}\n${stderr}${stdout}`).toBe(0);
      printed.push(stderr + stdout);
    } else if (line.startsWith('aws s3 rm ')) {
      const file = words[2].replace('acme-runyard', 'test-state');
      expect(await filesBelow(account.aws, file)).toEqual([file]);
      await erase(account.aws, file);
    } else {
      expect(line).toMatch(/^gh workflow (dis|en)able \S+$/);
      expect(existsSync(join(REPOSITORY_ROOT, 'templates/workflows', words[2])), line).toBe(true);
    }
  }
  return printed;
}

/** `readings` is run by hand, and its consumer writes a table without partitions. */
function aCatalog(output = '', files: Record<string, string> = {}) {
  const unscheduled = (job: string) => job.replace(/schedule:.*\n/, '');
  const input = `inputs:\n  readings: { table: ${TABLE}, partition: { dt: '\${{ run.date }}' } }\n`;
  const project = account.project({
    'jobs/readings.yaml': unscheduled(aDailyJob('readings', output)).replace('gold.', 'silver.'),
    'jobs/readings.py': '',
    'jobs/counts.yaml': unscheduled(aDailyJob('counts', output + input))
      .replace(/^ +partition:.*\n/m, '')
      .replace('[--output', "[--input, '${{ inputs.readings.location }}', --output"),
    ...files,
  });
  /** Gives the folder that it wrote. */
  async function run(job: string, day: number): Promise<string> {
    await succeed(project, `run ${job} --at 2026-01-0${day}`);
    return argumentAfter(account.aws.emr.runs.at(-1)!, '--output');
  }
  return { project, run };
}

const shown = (table = TABLE) => filesOfReaders(account.aws, table);
const filesIn = (...folders: string[]) => folders.map((folder) => `${folder}part-0.parquet`).sort();
const json = async (project: Project, line: string) => (await project.run(`${line} -e prod --json`)).json();

it('has no shell block that is not followed here, and starts the workflows that it stops', () => {
  expect([STOP, DELETE_RECORD, RECOVER, FILL_GAPS, MAKE_AGAIN, ERASE].filter(Boolean)).toHaveLength(
    GUIDE.match(/^```sh/gm)!.length,
  );
  expect(RECOVER.filter((line) => line.startsWith('gh '))).toEqual(STOP.map((line) => line.replace('dis', 'en')));
});

describe('a ledger that is behind (P9)', () => {
  it('is restored from before a publication and a `gc`, and takes nothing from readers', async () => {
    const { project, run } = aCatalog(BRIEFLY);
    const publish = async () => [await run('readings', 1), await run('counts', 1)];
    const deleted = await publish();
    const restore = await backUp(account.aws, `${STATE}ledger/`);
    const [readings, counts] = await publish();
    expect((await succeed(project, 'gc')).deleted.map(({ location }) => location).sort()).toEqual(deleted.sort());
    const readersSee = async () => [await shown(), await shown('gold.counts')];

    await follow(project, STOP);
    await restore();
    const [foreseen, recovered, planned] = await follow(project, RECOVER);
    expect(foreseen).toContain('Would recover 2 tables and 2 jobs.');
    expect(recovered).toContain(`Recovered table ${TABLE}: 1 partition found`);
    expect(recovered).toMatch(/do not give back the history[^]*Recovered 2 tables and 2 jobs\.\n$/);
    expect(planned).not.toMatch(/recover|repair/);
    expect(await readersSee()).toEqual([filesIn(readings), filesIn(counts)]);
    expect(await json(project, 'recover')).toEqual({
      environment: 'prod',
      dryRun: false,
      steps: [],
      notes: [],
      problems: [],
    });

    // The same, where a pass comes first.
    await restore();
    expect((await succeed(project, 'reconcile')).kinds).toContain('recover-table');
    await succeed(project, 'gc');
    expect(await project.run(`rollback ${TABLE} -e prod`)).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining('was recovered from its marks'),
    });
    expect(await readersSee()).toEqual([filesIn(readings), filesIn(counts)]);
  });

  it('belongs to a second catalog of the same name, and does not move the table back', async () => {
    const first = aCatalog(BRIEFLY);
    const second = aCatalog(BRIEFLY);
    second.project.edit('jobs/catalog.yaml', STATE, `${STATE}copy/`);
    second.project.commit();
    await first.run('readings', 1);
    const newer = await second.run('readings', 1);
    expect((await succeed(first.project, 'reconcile')).kinds).toContain('recover-table');
    await succeed(first.project, 'gc');
    expect(await shown()).toEqual(filesIn(newer));
  });

  it.each([
    ['by the guide', RECOVER],
    ['by the next command', []],
  ])('is lost, and recovered %s: a consumer finds its input, and older data replaces nothing', async (_, lines) => {
    const { project, run } = aCatalog();
    const [older] = [await run('readings', 1), await run('readings', 2)];
    const newest = await run('counts', 2);
    await erase(account.aws, STATE);
    await follow(project, lines);

    const { ended } = await succeed(project, 'run counts --at 2026-01-01');
    expect(ended).toMatchObject([{ outcome: 'superseded' }]);
    expect(argumentAfter(account.aws.emr.runs[3], '--input')).toBe(older);
    expect(await shown('gold.counts')).toEqual(filesIn(newest));
  });

  it('is lost while a stream and a job run are going, and both are adopted', async () => {
    const { aws } = account;
    aws.script(() => new Promise(() => undefined));
    const project = account.project({ 'jobs/counts.yaml': aDailyJob('counts'), ...aStream('clicks') });
    await succeed(project, 'reconcile');
    await erase(aws, `${STATE}ledger/`);
    const [, recovered] = await follow(project, RECOVER);
    for (const job of ['clicks', 'counts']) expect(recovered).toContain(`Picked up ${job}`);

    await erase(aws, `${STATE}ledger/`);
    const batch = aws.emr.runs.find(({ request }) => request.mode !== 'STREAMING')!;
    expect((await succeed(project, 'reconcile')).kinds.filter((kind) => kind === 'adopt-run')).toHaveLength(2);
    for (const [file, body] of Object.entries(outputOf(batch))) await aws.write(file, body);
    aws.emr.finish(batch, { state: 'SUCCESS' });
    await succeed(project, 'reconcile --wait');
    expect(aws.emr.runs.map(({ state }) => state).sort()).toEqual(['RUNNING', 'SUCCESS']);
    expect(await shown('gold.counts')).toEqual(Object.keys(outputOf(batch)));
  });

  it('is lost, and a backfill fills only the gaps', async () => {
    const { aws } = account;
    const { project, run } = aCatalog('', { 'jobs/readings.yaml': aDailyJob('readings').replace('gold.', 'silver.') });
    await succeed(project, 'reconcile --wait');
    await run('readings', 2);
    await erase(aws, STATE);
    await follow(project, RECOVER);
    expect(aws.emr.runs).toHaveLength(2);
    await follow(project, FILL_GAPS);
    await succeed(project, 'reconcile --wait');
    const days = aws.emr.runs.slice(2).map(({ tags }) => tags['runyard:run-time'].slice(0, 10));
    expect(days.sort()).toEqual(['2026-01-01', '2026-01-03']);
  });

  it.each([
    ['a damaged record', 'open/tables', 'not JSON', DELETE_RECORD],
    ['a damaged page', 'pages', 'not JSON', []],
    ['a missing page', 'pages', undefined, []],
  ])('has %s, which is named and then rebuilt', async (_, folder, damage, first) => {
    const { aws } = account;
    const { project, run } = aCatalog();
    const published = await run('readings', 1);
    const [file] = await filesBelow(aws, `${STATE}ledger/${folder}/${TABLE}`);
    await (damage === undefined ? erase(aws, file) : aws.write(file, damage));
    const { exitCode, stdout } = await project.run('reconcile -e prod');
    expect([exitCode, stdout]).toEqual([1, expect.stringContaining(file)]);
    expect(stdout.replace(/\s+/g, ' ')).toContain('`runyard recover`');

    await follow(project, [...first, ...RECOVER]);
    await run('counts', 1);
    expect([await shown(), argumentAfter(aws.emr.runs[1], '--input')]).toEqual([filesIn(published), published]);
  });
});

it('neither rolls back to files that are gone, nor starts a consumer on them (P9)', async () => {
  const { aws } = account;
  const { project, run } = aCatalog();
  const [earlier, current] = [await run('readings', 2), await run('readings', 2)];
  await erase(aws, earlier);
  expect(await project.run(`rollback ${TABLE} -e prod`)).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining(`are gone from ${earlier}`),
  });
  expect(await shown()).toEqual(filesIn(current));

  await erase(aws, current);
  const held = await project.run('run counts --at 2026-01-02 -e prod --json');
  expect([held.exitCode, held.json(), aws.emr.runs.length]).toMatchObject([
    1,
    { waiting: [{ stuck: true, reason: expect.stringContaining('are gone') }] },
    2,
  ]);
  await follow(project, MAKE_AGAIN);
  await succeed(project, 'reconcile --wait');
  expect(await shown()).toEqual(filesIn(argumentAfter(aws.emr.runs[3], '--input')));
});

describe('taking data away', () => {
  it('erases all of a table that readers do not see, and names what the ledger does not know', async () => {
    const { aws } = account;
    const { project, run } = aCatalog();
    const erased = [await run('readings', 1), await run('readings', 2)];
    const stranger = `${ROOT}20260101-000000-000abcdef/`;
    await aws.write(`${stranger}part-0.parquet`, 'rows');

    const [dropped, , foreseen, collected] = await follow(project, ERASE);
    expect(dropped).toBe(
      `Dropped ${TABLE} dt=2026-01-01.\n\`runyard rollback\` undoes that until \`gc\` has deleted the files.\n`,
    );
    expect(foreseen).toContain('Would delete 2 outputs');
    for (const folder of erased) expect(collected).toContain(`Deleted attempt ${folder.split('/').at(-2)} of ${TABLE}`);
    expect(collected).toContain(`Readers do not see ${stranger}, and it stays: the ledger has no record of it`);
    const rerun = argumentAfter(aws.emr.runs[2], '--output');
    expect([await shown(), await filesBelow(aws, ROOT)]).toEqual([filesIn(rerun), filesIn(stranger, rerun)]);

    expect(await json(project, `gc --table ${TABLE} --now`)).toEqual({
      ...{ environment: 'prod', dryRun: false, deleted: [], pruned: [], expired: [], problems: [] },
      spared: [
        { table: TABLE, attemptId: '20260101-000000-000abcdef', location: stranger, reason: expect.any(String) },
      ],
    });
    await erase(aws, stranger);
    expect(await follow(project, ERASE.slice(-1))).toEqual(['The table has no files that readers do not see.\n']);
    for (const [line, why] of [
      [`rollback ${TABLE} --partition dt=2026-01-01`, /deleted by `gc`/],
      ['gc --now', /takes one table/],
      [`gc --table gold.counts --table ${TABLE} --now`, /takes one value/],
      [`drop ${TABLE}`, /never the whole table/],
    ] as const) {
      expect(await project.run(`${line} -e prod`)).toMatchObject({ exitCode: 1, stderr: expect.stringMatching(why) });
    }
  });

  it('drops a partition, once, until a rollback', async () => {
    const { project, run } = aCatalog();
    const folder = await run('readings', 1);
    const drop = `drop ${TABLE} --partition dt=2026-01-01`;
    expect(await json(project, drop)).toEqual({
      environment: 'prod',
      table: TABLE,
      partitions: 1,
      dropped: [{ slice: 'dt=2026-01-01', partitions: 1 }],
    });
    expect(await project.run(`${drop} -e prod`)).toMatchObject({
      exitCode: 0,
      stdout: 'Those partitions are dropped already.\n',
    });
    expect(await shown()).toEqual([]);
    await succeed(project, `rollback ${TABLE} --partition dt=2026-01-01`);
    expect(await shown()).toEqual(filesIn(folder));
  });

  it('drops what is past `expireAfter`, in `gc` and in a pass, and keeps its files for `retain`', async () => {
    const { project, run } = aCatalog();
    project.edit('jobs/readings.yaml', '    columns:', '    expireAfter: 30d\n    columns:');
    project.commit();
    await succeed(project, 'apply');
    await succeed(project, 'run readings');
    const recent = await shown();

    await run('readings', 1);
    const foreseen = await project.run('gc --dry-run -e prod', { env: account.aws.envFor('plan') });
    expect(foreseen.stdout).toMatch(/drop silver\.readings dt=2026-01-01[^]*Would drop 1 expired partition\./);
    expect(await json(project, 'gc')).toMatchObject({
      deleted: [],
      expired: [{ table: TABLE, slice: 'dt=2026-01-01', partitions: 1 }],
    });
    await run('readings', 2);
    expect((await project.run('reconcile -e prod')).stderr).toContain(`Dropped ${TABLE} dt=2026-01-02`);
    expect(await shown()).toEqual(recent);
    expect(await filesBelow(account.aws, ROOT)).toHaveLength(3);
  });
});
