import { aWorkflowRun, type EmrRun, type Script } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';
import { aJob, outputOf, useAws } from './aws-project.ts';

const world = useAws();

describe('reconcile on AWS', () => {
  it('goes from an empty account to a table, with the commit on everything (P8), and then writes nothing (P7)', async () => {
    const project = world.project();
    const marked = { 'runyard:commit': project.git('rev-parse', 'HEAD') };
    const first = await project.run('reconcile --wait -e prod --json');

    expect(first.exitCode, first.stderr).toBe(0);
    expect(first.stderr).toMatch(/Published gold.counts dt=\d{4}-\d\d-\d\d: 3 rows/);
    expect(first.stderr).not.toMatch(/NodeVersionSupport|Node\.js/);
    const { ended, ...rest } = first.json() as any;
    expect(rest).toMatchObject({
      environment: 'prod',
      commit: marked['runyard:commit'],
      ok: true,
      open: [],
      failed: [],
    });
    expect(ended).toEqual([
      {
        job: 'counts',
        runTime: expect.any(String),
        attemptId: expect.any(String),
        number: 1,
        outcome: 'published',
        checks: [],
      },
    ]);

    expect(world.inputsOf('CreateApplication')).toMatchObject([
      { maximumCapacity: { cpu: expect.stringMatching(/^400/) }, tags: marked },
    ]);
    const [run, ...others] = world.inputsOf('StartJobRun');
    expect(others).toEqual([]);
    expect(run.tags).toMatchObject(marked);
    const [, Key] =
      /^s3:\/\/test-state\/(prod\/code\/[0-9a-f]+\/counts\.py)$/.exec(run.jobDriver.sparkSubmit.entryPoint) ?? [];
    expect(await (await world.aws.s3.getObject({ Bucket: 'test-state', Key })).Body?.transformToString()).toBe(
      'print("counts")\n',
    );

    const { Table } = await world.aws.glue.getTable({ DatabaseName: 'gold', Name: 'counts' });
    expect(Table).toMatchObject({
      TableType: 'EXTERNAL_TABLE',
      Parameters: marked,
      PartitionKeys: [{ Name: 'dt', Type: 'string' }],
      StorageDescriptor: {
        Columns: [
          { Name: 'status', Type: 'string' },
          { Name: 'readings', Type: 'bigint' },
        ],
        SerdeInfo: { SerializationLibrary: expect.stringContaining('ParquetHiveSerDe') },
      },
    });
    const { Partitions } = await world.aws.glue.getPartitions({ DatabaseName: 'gold', TableName: 'counts' });
    expect(Partitions).toMatchObject([
      {
        Parameters: marked,
        StorageDescriptor: { Location: `s3://test-lake/warehouse/gold/counts/${ended[0].attemptId}/` },
      },
    ]);

    world.aws.calls.length = 0;
    const second = await project.run('reconcile -e prod');
    expect(second).toMatchObject({ exitCode: 0, stderr: '', stdout: expect.stringContaining('nothing to do') });
    expect(world.aws.calls.map(({ service }) => service)).toContain('emr-serverless');
    expect(world.writes().filter(({ service }) => ['emr-serverless', 'glue'].includes(service))).toEqual([]);
  });

  it('leaves the table as it was after any bad run, and says why and where the log is (P1)', async () => {
    const project = world.project();
    await project.run('run counts -e prod --at 2026-01-01');
    const before = await world.locations();
    expect(Object.keys(before)).toEqual(['2026-01-01']);

    const badRuns: [RegExp, (run: EmrRun) => Script][] = [
      [/ExitCode: 3/, (run) => ({ files: outputOf(run), state: 'FAILED', stateDetails: 'Job failed. ExitCode: 3.' })],
      [/cancelled/i, (run) => ({ files: outputOf(run), state: 'CANCELLED' })],
      [/no (data|rows|files)|nothing/i, () => ({})],
      [/no rows/, (run) => ({ files: outputOf(run, 0) })],
      [
        /readings.*string.*bigint|readings.*bigint.*string/,
        (run) => ({ files: outputOf(run, 3, { status: 'string', readings: 'string' }) }),
      ],
    ];
    for (const [why, script] of badRuns) {
      world.aws.script(script);
      const { exitCode, stderr } = await project.run('run counts -e prod --at 2026-01-01');
      expect.soft(exitCode).toBe(1);
      expect.soft(stderr).toMatch(why);
      expect.soft(stderr).toMatch(/runyard logs counts .*-e prod/);
      expect(await world.locations()).toEqual(before);
    }
  });

  it('gives a second run a location of its own, so that appending cannot double the rows (P2)', async () => {
    const project = world.project();
    const locationAfterRun = async () => {
      await project.run('run counts -e prod --at 2026-01-01');
      return (await world.locations())['2026-01-01'];
    };
    const [first, second] = [await locationAfterRun(), await locationAfterRun()];
    expect(second).not.toBe(first);
    const { Contents } = await world.aws.s3.listObjectsV2({
      Bucket: 'test-lake',
      Prefix: second?.replace('s3://test-lake/', ''),
    });
    expect(Contents).toHaveLength(1);
  });

  it('stops waiting before exported credentials expire, and leaves the run open', async () => {
    world.aws.emr.executor = () => undefined;
    const env = { AWS_CREDENTIAL_EXPIRATION: new Date(Date.now() + 121_000).toISOString() };
    const result = await world.project().run('reconcile --wait -e prod --json', { env });
    expect(result.exitCode).toBe(0);
    expect(result.json()).toMatchObject({ timedOut: true, open: [{ job: 'counts' }] });
  });

  it('cancels nothing on Ctrl-C, and the next pass publishes that same job run', async () => {
    const project = world.project();
    const running = new Promise<() => Promise<void>>((resolve) => {
      world.aws.emr.executor = (run, finish) =>
        resolve(async () => {
          for (const [location, body] of Object.entries(outputOf(run))) await world.aws.write(location, body);
          finish({ state: 'SUCCESS' });
        });
    });
    const { process, done } = project.start('reconcile --wait -e prod');
    const finishRun = await running;
    process.kill('SIGINT');
    expect((await done).stderr).toContain('Job runs carry on. To pick them up: runyard reconcile --wait -e prod');
    expect(process.signalCode).toBe('SIGINT');

    await finishRun();
    expect((await project.run('reconcile --wait -e prod')).stdout).toContain('1 run published');
    expect(world.inputsOf('StartJobRun')).toHaveLength(1);
  });
});

describe('in a workflow', () => {
  it("summarises the pass, and keeps a job's words as text", async () => {
    const { env, summary } = await aWorkflowRun();
    const project = world.project({
      'jobs/broken.yaml': aJob('broken'),
      'jobs/broken.py': '',
      'jobs/patient.yaml': aJob('patient', 'inputs:\n  drop: { location: s3://test-lake/drop/, waitFor: _SUCCESS }\n'),
      'jobs/patient.py': '',
    });
    project.edit('jobs/catalog.yaml', '{"account"', '{"samples":true,"account"');
    project.commit('Show what jobs say');
    const stateDetails = '<img src=x> @everyone\n::add-mask::oops';
    world.aws.script((run) =>
      run.tags['runyard:job'] === 'broken' ? { state: 'FAILED', stateDetails } : { files: outputOf(run) },
    );
    const { exitCode, stdout, stderr } = await project.run('reconcile --wait -e prod', { env });

    expect(exitCode).toBe(1);
    expect(summary().match(/^###.*/gm)).toEqual([
      '### Failed',
      '### Changed',
      '### Started',
      '### Published',
      '### Waiting',
    ]);
    expect(summary()).toContain('\\<img src=x\\>');
    expect(summary()).not.toContain('@everyone');
    expect(stdout + stderr).toContain('add-mask');
    expect(stdout + stderr).not.toMatch(/^\s*::/m);
  });

  it('puts an error in the summary too', async () => {
    const { env, summary } = await aWorkflowRun();
    await world.aws.s3.deleteBucket({ Bucket: 'test-state' });
    await world.project().run('reconcile -e prod', { env });
    expect(summary()).toMatch(/Runyard stopped[^]*test-state/);
  });
});
