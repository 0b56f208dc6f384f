import { describe, expect, it } from 'vitest';
import { aJob, outputOf, useAws } from './aws-project.ts';

const world = useAws();
const TWO_JOBS = { 'jobs/other.yaml': aJob('other'), 'jobs/other.py': '' };

describe('plan and apply', () => {
  it('plan writes nothing and exits 2 for changes, until apply has made them', async () => {
    const project = world.project();
    const plan = () => project.run('plan -e prod --detailed-exitcode', { env: world.aws.envFor('plan') });
    expect(await plan()).toMatchObject({ exitCode: 2, stdout: expect.stringContaining('+ create application etl') });
    expect(world.writes()).toEqual([]);

    expect((await project.run('apply -e prod')).exitCode).toBe(0);
    expect(world.inputsOf('StartJobRun')).toEqual([]);
    expect(await plan()).toMatchObject({ exitCode: 0, stdout: expect.stringContaining('no changes, 1 run to start') });

    project.edit('jobs/etl.yaml', 'cpu: 400', 'cpu: 500');
    expect((await plan()).stdout).toMatch(/~ update application etl.*\n\s+maximumCapacity.cpu: 400.* -> 500/);
  });

  it('deletes an application that has left the catalog only with --prune', async () => {
    const project = world.project({ 'jobs/spare.yaml': 'kind: Application\nname: spare\nreleaseLabel: emr-7.12.0\n' });
    await project.run('apply -e prod');
    project.git('rm', '--quiet', 'jobs/spare.yaml');
    project.commit();
    await project.run('apply -e prod');
    expect(world.inputsOf('DeleteApplication')).toEqual([]);
    expect((await project.run('apply -e prod --prune')).stderr).toContain('Deleted application spare');
    expect(world.inputsOf('DeleteApplication')).toHaveLength(1);
  });
});

describe('selecting', () => {
  const started = () => world.inputsOf('StartJobRun').map(({ tags }) => tags['runyard:job']);

  it('--select runs only those jobs', async () => {
    await world.project(TWO_JOBS).run('reconcile -e prod -s oth*');
    expect(started()).toEqual(['other']);
  });

  it('--changed-since picks the jobs whose code, definition, defaults or application changed', async () => {
    const project = world.project(TWO_JOBS);
    const pickedAfter = async (file: string, from: string, to: string) => {
      project.commit();
      project.edit(file, from, to);
      const { steps } = (await project.run('plan --changed-since HEAD --json')).json() as any;
      return steps.filter(({ kind }: any) => kind === 'add-job').map(({ job }: any) => job);
    };
    expect(await pickedAfter('jobs/counts.py', 'counts', 'more')).toEqual(['counts']);
    expect(await pickedAfter('jobs/other.yaml', 'spark:', '# only a comment\nspark:')).toEqual([]);
    expect(await pickedAfter('jobs/other.yaml', 'spark:', 'retries: 3\nspark:')).toEqual(['other']);
    expect(await pickedAfter('jobs/catalog.yaml', 'size: small', 'size: medium')).toEqual(['counts', 'other']);
    expect(await pickedAfter('jobs/etl.yaml', '7.12.0', '7.11.0')).toEqual(['counts', 'other']);
  });
});

describe('manual operations', () => {
  it('backfill lists, and then fills, the missing days of a range', async () => {
    const project = world.project();
    await project.run('run counts -e prod --at 2026-01-02');
    const backfill = 'backfill counts -e prod --from 2026-01-01 --to 2026-01-03 --missing';
    expect((await project.run(`${backfill} --dry-run`)).stdout).toContain(
      'counts: 2 run times, 2026-01-01T00:00Z to 2026-01-03T00:00Z',
    );
    expect(world.inputsOf('StartJobRun')).toHaveLength(1);

    const result = await project.run(`${backfill} --max-running 1 --json`);
    expect(result.json()).toMatchObject({
      ok: true,
      parts: [{ runTimes: ['2026-01-01T00:00:00.000Z', '2026-01-03T00:00:00.000Z'] }],
    });
    expect(Object.keys(await world.locations()).sort()).toEqual(['2026-01-01', '2026-01-02', '2026-01-03']);
  });

  it('cancel stops a run that was left going, also from a dirty checkout, and names who asked', async () => {
    world.aws.emr.executor = () => undefined;
    const project = world.project();
    expect((await project.run('run counts -e prod --no-wait --json')).json()).toMatchObject({
      ok: true,
      open: [{ job: 'counts' }],
    });
    project.edit('jobs/counts.py', 'counts', 'mended');
    const result = await project.run('cancel counts -e prod --json', { env: { GITHUB_ACTOR: 'on-call' } });
    expect(result.exitCode).toBe(0);
    expect(result.json()).toMatchObject({
      open: [],
      ended: [{ outcome: 'cancelled', message: expect.stringContaining('on-call') }],
    });
    expect(world.inputsOf('CancelJobRun')).toHaveLength(1);
  });

  it('rollback points back, and gc then deletes only what was replaced', async () => {
    const project = world.project({ 'jobs/counts.yaml': aJob('counts', '    retain: { versions: 1, for: 0s }\n') });
    const run = async (rows: number) => {
      world.aws.script((jobRun) => ({ files: outputOf(jobRun, rows) }));
      return ((await project.run('run counts -e prod --at 2026-01-01 --json')).json() as any).result.attemptId;
    };
    const files = async () =>
      (await world.aws.s3.listObjectsV2({ Bucket: 'test-lake' })).Contents?.map(({ Key }) => Key);
    const [first] = [await run(1), await run(2), await run(3)];

    const rollback = await project.run(`rollback gold.counts -e prod --partition dt=2026-01-01 --to ${first}`);
    expect(rollback.stdout).toContain(`Rolled back gold.counts dt=2026-01-01 to attempt ${first}`);
    expect((await world.locations())['2026-01-01']).toContain(first);

    const { deleted } = (await project.run('gc -e prod --dry-run --json')).json() as any;
    expect(deleted.length).toBeGreaterThan(0);
    expect(await files()).toHaveLength(3);
    expect((await project.run('gc -e prod')).stdout).toContain(`Deleted ${deleted.length} output`);
    expect(await files()).toHaveLength(3 - deleted.length);
    expect(await files()).toContain(`warehouse/gold/counts/${first}/part-0.parquet`);
  });
});
