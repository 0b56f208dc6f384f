import { gzipSync } from 'node:zlib';
import type { EmrRun } from '@runyard/testkit';
import { expect, it, vi } from 'vitest';
import { aJob, useAws } from './aws-project.ts';

const world = useAws();
const driverOf = (run: EmrRun) =>
  `${world.aws.environment.state}logs/applications/${run.applicationId}/jobs/${run.id}/SPARK_DRIVER/`;

it('explains a failure as it happens, once for all its retries, and gives its log as text', async () => {
  const traceback = '  File "/tmp/spark-1/counts.py", line 1, in <module>\nKeyError: \'site\'\n';
  world.aws.script((run) => ({
    state: 'FAILED',
    files: { [`${driverOf(run)}stdout.gz`]: gzipSync(`\x1b[2J::error::token=abcdef123456\n${traceback}`) },
  }));
  const project = world.project({ 'jobs/counts.yaml': aJob('counts', 'retries: 1\nretryDelay: 1s\n') });
  const { stderr, exitCode } = await project.run('reconcile -e prod --wait');
  expect(exitCode).toBe(1);
  expect(stderr.match(/KeyError: …\s+at jobs\/counts.py:1\s+print\("counts"\)/g)).toHaveLength(1);

  const text = await project.run('logs counts -e prod', { env: { GITHUB_ACTIONS: 'true' } });
  expect(text.stdout).toContain(traceback);
  expect(text.stdout).not.toMatch(/\[2J|^::error|abcdef/m);
  expect((await project.run('logs counts -e prod --json --tail 1')).json()).toMatchObject({
    job: 'counts',
    jobRunId: world.aws.emr.runs[1].id,
    lines: [{ stream: 'stdout', text: "KeyError: 'site'" }],
  });
  expect((await project.run('logs counts -e prod --ui')).stdout).toMatch(/^https:\S+\n$/);
  expect(await project.run('logs cuonts -e prod')).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining('Did you mean "counts"?'),
  });
});

it('traces data to its pull request, and needs only the read-only role for all but the rows', async () => {
  const project = world.project();
  project.git('remote', 'add', 'origin', 'https://x-access-token:hunter2@github.com/acme/data.git');
  project.git('switch', '--quiet', '--create', 'topic');
  project.write({ 'jobs/counts.py': 'import helper\n', 'jobs/helper.py': '' });
  project.commit('Work in progress');
  project.git('switch', '--quiet', 'main');
  project.git(
    'merge',
    '--quiet',
    '--no-ff',
    'topic',
    '-m',
    'Merge pull request #7 from acme/topic',
    '-m',
    'Use a helper',
  );
  project.write({ 'jobs/helper.py': 'X = 1\n' });
  project.commit('Tune the helper (#8)');
  project.write({ 'README.md': 'Hello' });
  const deployed = project.commit('Write a README');
  await project.run('reconcile -e prod --wait');

  const writes = world.writes().length;
  const ask = async (command: string) =>
    (await project.run(`${command} -e prod --json`, { env: world.aws.envFor('plan') })).json() as any;
  expect((await ask('why gold.counts')).lineage).toMatchObject([
    {
      commitFacts: { id: deployed, subject: 'Write a README' },
      lastChange: {
        subject: 'Tune the helper',
        pullRequest: { number: 8, url: 'https://github.com/acme/data/pull/8' },
      },
    },
  ]);
  const shown = await project.run('show gold.counts -e prod --rows 1 --json');
  expect(shown.json()).toMatchObject({ rowCount: 3, rows: [{ status: 'row 1', readings: 1 }] });
  expect((await ask('status')).jobs).toMatchObject([{ name: 'counts', state: 'ok' }]);
  expect((await ask('cost --since 1d')).total.estimatedDollars).toBeCloseTo(0.005, 3);
  expect((await ask('advise counts')).notes).toEqual([expect.stringContaining('no event log')]);

  project.git('rm', '--quiet', 'jobs/counts.yaml');
  project.commit('Retire counts');
  expect((await ask('plan')).recentCost.jobs).toMatchObject([{ name: 'counts', attempts: 1 }]);
  expect((await ask('history counts')).entries.map(({ subject, kind }: any) => subject ?? kind).sort()).toEqual([
    'Add the catalog',
    'Retire counts',
    'attempt',
  ]);
  project.git('revert', '--no-edit', 'HEAD');
  expect((await ask('history counts')).entries).toContainEqual(
    expect.objectContaining({ subject: 'Use a helper', pullRequest: expect.objectContaining({ number: 7 }) }),
  );
  expect(world.writes()).toHaveLength(writes);
});

it('prints the status again when it changes under --watch', async () => {
  const project = world.project();
  let printed = '';
  project.start('status -e prod --watch').process.stdout?.on('data', (text: string) => (printed += text));
  await vi.waitFor(() => expect(printed).toMatch(/counts +new/), 60_000);
  await project.run('reconcile -e prod --wait');
  await vi.waitFor(() => expect(printed).toMatch(/counts +ok/), 60_000);
});
