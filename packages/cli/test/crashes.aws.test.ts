import { readFileSync } from 'node:fs';
import { openAws } from '@runyard/aws';
import { aParquetFile, argumentAfter, type Call, type Project, REPOSITORY_ROOT } from '@runyard/testkit';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { restoreFiles } from '../../testkit/src/snapshots/saved-files.ts';
import type { SavedWorld } from '../../testkit/src/snapshots/saved-world.ts';
import { steadyJobs } from '../../testkit/src/snapshots/steady-world.ts';
import { aDailyJob, aJob, aStream, COLUMNS, outputOf, useAws } from './aws-project.ts';
import { backUp, erase, filesBelow, filesOfReaders } from './buckets.ts';
import { succeed } from './deploying.ts';

const account = useAws();
const RECONCILE = 'reconcile --wait -e prod';

const describeCall = ({ action, input }: Call) => `${action} ${(input.Key as string | undefined) ?? ''}`;

/** The folder that each job run was told to write to, if it has succeeded. */
const succeeded = () =>
  account.aws.emr.runs
    .filter(({ state }) => state === 'SUCCESS')
    .flatMap((run) => Object.keys(outputOf(run)).map((file) => file.replace(/[^/]*$/, '')));

async function published(table = 'counts'): Promise<string[]> {
  const locations = await account.locations(table).catch((error: Error) => {
    if (error.name !== 'EntityNotFoundException') throw error;
    return {};
  });
  return Object.values(locations).map((location) => location.replace(/\/?$/, '/'));
}

/** Kills the command once AWS has carried out its write of that number. It gives the write, if it got that far. */
async function killAfterWrite(
  project: Project,
  number: number,
  line = RECONCILE,
  isPassedOver?: RegExp,
): Promise<string | undefined> {
  let writes = 0;
  let fatal: string | undefined;
  const command = project.start(line);
  const remove = account.aws.after(async (call) => {
    if (!call.writes || isPassedOver?.test(describeCall(call)) || ++writes !== number) return undefined;
    fatal = describeCall(call);
    command.process.kill('SIGKILL');
    await command.done;
    return 'drop';
  });
  const { exitCode, stderr } = await command.done;
  remove();
  expect(exitCode, stderr).toBe(fatal === undefined ? 0 : null);
  return fatal;
}

describe('the built command', () => {
  it('can be killed after any of its writes, and the next pass finishes the work (P1, P3, P7)', async () => {
    const { aws } = account;
    const project = account.project({ 'jobs/counts.yaml': aDailyJob('counts') });
    const killedAfter: string[] = [];
    for (let fatal; (fatal = await killAfterWrite(project, killedAfter.length + 1));) {
      const context = `killed after write ${killedAfter.push(fatal)}, ${fatal}`;
      const shown = await published();
      expect(succeeded(), context).toEqual(expect.arrayContaining(shown));

      // So that only the ledger and a look at the service can prevent a second application or job run.
      aws.emr.forgetTokens();
      const { exitCode, stderr } = await project.run(RECONCILE);
      expect(exitCode, `${context}: ${stderr}`).toBe(0);
      expect([aws.emr.applications.length, aws.emr.runs.length], context).toEqual([1, 1]);
      expect(await published(), context).toEqual(succeeded());
      const { Contents = [] } = await aws.s3.listObjectsV2({
        Bucket: 'test-state',
        Prefix: 'prod/ledger/history/attempts/',
      });
      expect(Contents, context).toMatchObject([{ Key: expect.stringMatching(/\.published\.json$/) }]);

      await aws.reset();
      aws.script((run) => ({ files: outputOf(run) }));
    }
    expect(killedAfter.map((call) => call.split(' ')[0])).toEqual(
      expect.arrayContaining(['PutObject', 'CreateApplication', 'StartJobRun', 'CreateTable', 'BatchCreatePartition']),
    );
  }, 1_800_000);

  it('runs each job once when three reconcilers start together (P3)', async () => {
    const names = ['counts', 'orders', 'visits', 'returns'];
    const project = account.project(
      Object.fromEntries(
        names.flatMap((name) => [
          [`jobs/${name}.yaml`, aDailyJob(name)],
          [`jobs/${name}.py`, `# ${name}\n`],
        ]),
      ),
    );
    // All three find the lease free before any of them can take it.
    let arrived = 0;
    let letGo = () => {};
    const together = new Promise<void>((resolve) => (letGo = resolve));
    account.aws.before(async (call) => {
      if (!describeCall(call).match(/^PutObject .*lease/)) return;
      if (++arrived === 3) letGo();
      await together;
    });

    const results = await Promise.all([1, 2, 3].map(() => project.run(RECONCILE)));
    expect(results).toMatchObject([{ exitCode: 0 }, { exitCode: 0 }, { exitCode: 0 }]);
    expect(account.aws.calls.filter(({ status }) => status === 412).length).toBeGreaterThanOrEqual(2);
    expect([account.inputsOf('CreateApplication').length, account.inputsOf('StartJobRun').length]).toEqual([1, 4]);
    expect((await Promise.all(names.map((name) => published(name)))).flat().sort()).toEqual(succeeded().sort());
    expect(succeeded()).toHaveLength(4);
  });
});

describe('the built command, killed after each of its writes in turn', { timeout: 1_800_000 }, () => {
  const TABLE = 'gold.counts';
  const RUN = 'run counts --at 2026-01-01';
  /** The same whatever the command, so only the first deployment above is killed after these. */
  const IN_EVERY_PASS = /\/lease\.json$|\/cache\//;
  const shown = (table = TABLE) => filesOfReaders(account.aws, table);
  const sequence = async () =>
    Number(
      (await account.aws.glue.getTable({ DatabaseName: 'gold', Name: 'counts' })).Table?.Parameters?.[
        'runyard:sequence'
      ],
    );
  const actionsIn = (calls: string[]) => calls.map((call) => call.split(' ')[0]);

  interface Round {
    command: string;
    /** Carries on after the kill, and checks what comes of it. */
    after: (context: string) => Promise<void>;
  }

  /** The last round is the one that outlives all of its writes. It gives the writes that ended the others. */
  async function killInTurn(project: Project, prepare: (round: number) => Round | Promise<Round>): Promise<string[]> {
    const killedAfter: string[] = [];
    for (;;) {
      const round = killedAfter.length + 1;
      const { command, after } = await prepare(round);
      const fatal = await killAfterWrite(project, round, `${command} -e prod`, IN_EVERY_PASS);
      await after(`killed after write ${round}, ${fatal}`);
      if (fatal === undefined) return killedAfter;
      killedAfter.push(fatal);
    }
  }

  /** A job by site, run only by hand. It gives the files that each job run wrote. */
  function bySite(sitesOf: (run: number) => string[], more = '') {
    const written: string[][] = [];
    account.aws.script((run) => {
      const files = sitesOf(written.length).map(
        (site) => `${argumentAfter(run, '--output')}site=${site}/part-0.parquet`,
      );
      written.push(files.sort());
      return { files: Object.fromEntries(files.map((file) => [file, aParquetFile(COLUMNS, 2)])) };
    });
    const job = aJob('counts', `    partitionBy: [site]\n${more}`).replace(/schedule:.*\n/, '');
    return { project: account.project({ 'jobs/counts.yaml': job }), written };
  }

  /** So that each move updates one partition, creates one and deletes one. */
  const inTurns = (run: number) => ['a', run % 2 === 0 ? 'b' : 'c'];

  /** The next pass leaves the move made once or, if nothing of it was recorded, not at all. It gives which. */
  async function finishMove(
    project: Project,
    context: string,
    from: { files: string[]; sequence: number },
    to: () => string[],
  ) {
    const atKill = await shown();
    expect([...from.files, ...to()], context).toEqual(expect.arrayContaining(atKill));
    const { kinds } = await succeed(project, 'reconcile --wait');
    expect(
      kinds.filter((kind) => /^(repair|recover)-/.test(kind)),
      context,
    ).toEqual([]);
    const moves = (await sequence()) - from.sequence;
    if (moves === 0) expect([atKill, await shown()], context).toEqual([from.files, from.files]);
    else expect([moves, await shown()], context).toEqual([1, to()]);
    return moves;
  }

  const standing = async () => ({ files: await shown(), sequence: await sequence() });

  it('republishes once, from one job run', async () => {
    const { project, written } = bySite(inTurns);
    await succeed(project, RUN);
    const moves: number[] = [];
    const killedAfter = await killInTurn(project, async () => {
      const from = await standing();
      return {
        command: RUN,
        async after(context) {
          account.aws.emr.forgetTokens();
          moves.push(await finishMove(project, context, from, () => written.at(-1)!));
          expect(account.aws.emr.runs, context).toHaveLength(await sequence());
        },
      };
    });
    expect(moves.join('')).toMatch(/^0*1+$/);
    expect(actionsIn(killedAfter)).toEqual(
      expect.arrayContaining([
        'StartJobRun',
        'UpdateTable',
        'BatchCreatePartition',
        'BatchUpdatePartition',
        'BatchDeletePartition',
      ]),
    );
  });

  it('rolls back wholly or not at all', async () => {
    const { project, written } = bySite(inTurns);
    const ids: string[] = [];
    while (ids.length < 2) ids.push((await succeed(project, RUN)).ended[0].attemptId);
    const moves: number[] = [];
    const killedAfter = await killInTurn(project, async () => {
      const from = await standing();
      const other = from.files[0].includes(ids[0]) ? 1 : 0;
      return {
        command: `rollback ${TABLE} --to ${ids[other]}`,
        after: async (context) => void moves.push(await finishMove(project, context, from, () => written[other])),
      };
    });
    expect(moves.join('')).toMatch(/^0*1+$/);
    expect(actionsIn(killedAfter)).toEqual(expect.arrayContaining(['UpdateTable', 'BatchUpdatePartition']));
  });

  it('drops a partition or leaves it', async () => {
    const { project } = bySite(() => Array.from({ length: 15 }, (_, site) => `s${site}`));
    await succeed(project, RUN);
    const moves: number[] = [];
    const killedAfter = await killInTurn(project, async (round) => {
      const from = await standing();
      const rest = from.files.filter((file) => !file.includes(`site=s${round}/`));
      return {
        command: `drop ${TABLE} --partition site=s${round}`,
        after: async (context) => void moves.push(await finishMove(project, context, from, () => rest)),
      };
    });
    expect(moves.join('')).toMatch(/^0*1+$/);
    expect(actionsIn(killedAfter)).toEqual(expect.arrayContaining(['UpdateTable', 'BatchDeletePartition']));
  });

  it('collects nothing that readers see, and the next `gc` collects the rest (P6)', async () => {
    const { aws } = account;
    const { state, warehouse } = aws.environment;
    const { project, written } = bySite(inTurns, '    retain: { versions: 1, for: 0s }\n');
    while (written.length < 3) await succeed(project, RUN);
    const restores = [await backUp(aws, state), await backUp(aws, warehouse)];
    const killedAfter = await killInTurn(project, async () => {
      for (const restore of restores) await restore();
      return {
        command: 'gc',
        async after(context) {
          expect(await shown(), context).toEqual(written[2]);
          await succeed(project, 'gc');
          expect(await filesBelow(aws, warehouse), context).toEqual(written[2]);
          for (const folder of ['pages', 'manifests'])
            expect(await filesBelow(aws, `${state}ledger/${folder}/`), context).toHaveLength(1);
        },
      };
    });
    expect(actionsIn(killedAfter).filter((action) => action === 'DeleteObjects').length).toBeGreaterThanOrEqual(4);
  });

  it('recovers so that the next pass starts nothing again (P9)', async () => {
    const { aws } = account;
    const project = account.project({ 'jobs/counts.yaml': aDailyJob('counts'), ...aStream('clicks') });
    await succeed(project, 'reconcile --wait');
    const [before, stream] = [await standing(), aws.emr.runs.find(({ request }) => request.mode === 'STREAMING')];
    const killedAfter = await killInTurn(project, async () => {
      await erase(aws, `${aws.environment.state}ledger/`);
      return {
        command: 'recover',
        async after(context) {
          aws.emr.forgetTokens();
          expect((await succeed(project, 'reconcile --wait')).open, context).toMatchObject([{ jobRunId: stream?.id }]);
          expect([aws.emr.applications.length, aws.emr.runs.length, stream?.state], context).toEqual([1, 2, 'RUNNING']);
          expect(await standing(), context).toEqual(before);
        },
      };
    });
    for (const place of ['pages/gold.counts', 'tables/gold.counts', 'jobs/clicks'])
      expect(killedAfter).toContainEqual(expect.stringContaining(place));
  });

  // `gc` both writes the pages and deletes what they came from. A whole pass over a ledger of that format, with open
  // attempts in every state, is killed at every write in memory, in testkit's upgrade.test.ts.
  it('migrates a ledger of format 1, which can then still be rolled back', async () => {
    const { aws } = account;
    const text = readFileSync(`${REPOSITORY_ROOT}/packages/testkit/test/fixtures/steady/format-1.json`, 'utf8');
    const saved = JSON.parse(
      text.replaceAll('acme-lake', 'test-lake').replaceAll('acme-runyard', 'test-state'),
    ) as SavedWorld;
    for (const [name, value] of Object.entries(aws.envFor('admin'))) vi.stubEnv(name, value);
    onTestFinished(() => void vi.unstubAllEnvs());
    const { tables } = await openAws(aws.environment, { catalog: 'sensors' });
    const project = account.project(
      Object.fromEntries(
        steadyJobs().flatMap((job) => [
          [`jobs/${job.name}/job.yaml`, JSON.stringify(job)],
          [`jobs/${job.name}/main.py`, ''],
        ]),
      ),
    );
    project.git('rm', '--quiet', 'jobs/counts.yaml');
    project.edit('jobs/catalog.yaml', 'name: demo', 'name: sensors');
    project.commit();

    const slices = `${aws.environment.state}ledger/slices/`;
    let isMigrated = false;
    const killedAfter = await killInTurn(project, async () => {
      await aws.reset();
      await Promise.all(restoreFiles(saved.files).map(([location, body]) => aws.write(location, body)));
      await tables.ensureDatabase('gold', {});
      for (const { table, partitions } of saved.tables) {
        await tables.createTable(table);
        if (partitions.length > 0) await tables.createPartitions(table, partitions);
      }
      const earlier = (await filesBelow(aws, `${aws.environment.warehouse}gold/readings/`)).slice(0, 2);
      return {
        command: 'gc',
        async after(context) {
          isMigrated = (await filesBelow(aws, slices)).length === 0;
          await succeed(project, 'rollback gold.readings');
          expect(await shown('gold.readings'), context).toEqual(earlier);
        },
      };
    });
    expect(isMigrated).toBe(true);
    expect(killedAfter).toContainEqual(expect.stringContaining('pages/gold.readings'));
  });
});
