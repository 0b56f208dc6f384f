import { expect, it } from 'vitest';
import { useAws } from './aws-project.ts';

const account = useAws();

it('adds what a changed job has cost lately, only on request, and does without if it cannot be read', async () => {
  const project = account.project();
  await project.run('reconcile -e prod --wait');
  project.edit('jobs/counts.yaml', 'name: counts', 'name: tallies\nrenamedFrom: counts');

  const callsSoFar = account.aws.calls.length;
  expect((await project.run('plan --base main')).stdout).not.toContain('the last 7 days');
  expect(account.aws.calls).toHaveLength(callsSoFar);

  const command = 'plan --base main --recent-cost prod';
  const { stdout } = await project.run(command, { env: account.aws.envFor('plan') });
  expect(stdout).toMatch(/renamed from counts.*\n +the last 7 days: about <?\$[\d.]+ in 1 attempt\n/);

  const without = await project.run(command, { env: { AWS_ACCESS_KEY_ID: '', AWS_SECRET_ACCESS_KEY: '' } });
  expect(without).toMatchObject({ exitCode: 0, stderr: expect.stringContaining('The recent cost is left out') });
});
