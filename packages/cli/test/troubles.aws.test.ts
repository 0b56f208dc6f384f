import { expect, it } from 'vitest';
import { aJob, useAws } from './aws-project.ts';

const account = useAws();

it('frees a held table by the very command that `status` prints', async () => {
  const project = account.project({ 'jobs/counts.yaml': aJob('counts').replace(/ +partition:.*\n/, '') });
  expect(await project.run('run counts -e prod --at 2062-12-01')).toMatchObject({ exitCode: 0 });
  const { stdout } = await project.run('status -e prod');
  expect(stdout).toMatch(/counts +held[^]*gold\.counts is held/);
  const [, command] = /runyard (run .*)/.exec(stdout);
  expect((await project.run(`${command} --json`)).json().result).toMatchObject({ outcome: 'published' });
  expect((await project.run('status -e prod --json')).json().jobs).toMatchObject([{ state: 'ok', held: [] }]);
});

it('gives failures up with `cancel --failed`, and does not call the job ok', async () => {
  const project = account.project();
  const job = async () => (await project.run('status -e prod --json')).json().jobs[0];
  account.aws.script(() => ({ endsAs: 'FAILED' }));
  await project.run('run counts -e prod');
  expect(await job()).toMatchObject({ state: 'failed', failedRunTimes: 1 });
  expect(await project.run('cancel counts --failed -e prod')).toMatchObject({ exitCode: 0 });
  expect(await job()).toMatchObject({ state: 'cancelled', failedRunTimes: 0 });
});
