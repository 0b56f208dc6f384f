import { expect, it } from 'vitest';
import { useAws } from './aws-project.ts';
import { succeed } from './deploying.ts';

const account = useAws();
const attempts = (printed: any) => printed.ended.map(({ number, outcome }: any) => `${number} ${outcome}`);

it('makes one application and one job run although both replies and both tokens are lost (P3)', async () => {
  const { aws } = account;
  aws.emr.tokenLifetimeMs = 0;
  aws.loseReply('CreateApplication');
  aws.loseReply('StartJobRun');
  expect(attempts(await succeed(account.project(), 'reconcile --wait'))).toEqual(['1 published']);
  expect([aws.emr.applications.length, aws.emr.runs.length]).toEqual([1, 1]);
});

it('resends a throttled start with the same token, at the cost of no attempt', async () => {
  account.aws.fail('StartJobRun', { code: 'ThrottlingException', status: 429, message: 'Rate exceeded' }, 5);
  expect(attempts(await succeed(account.project(), 'reconcile --wait'))).toEqual(['1 published']);
  const tokens = account.inputsOf('StartJobRun').map(({ clientToken }) => clientToken);
  expect(tokens).toEqual(Array(6).fill(tokens[0]));
});

it('stops when the credentials expire, and the next pass publishes the same job run', async () => {
  const { aws } = account;
  const project = account.project();
  const renew = aws.before(({ service }) => {
    const code = service === 's3' ? 'ExpiredToken' : 'ExpiredTokenException';
    return aws.emr.runs.length > 0 ? { code, status: 400, message: 'The token has expired.' } : undefined;
  });
  const expired = await project.run('reconcile --wait --env prod');
  expect(expired.exitCode).toBe(1);
  expect(expired.stderr).toContain('the AWS credentials have expired');
  expect(expired.stderr).not.toMatch(/^\s+at /m);

  renew();
  expect(attempts(await succeed(project, 'reconcile --wait'))).toEqual(['1 published']);
  expect(aws.emr.runs).toHaveLength(1);
});

it('sends one heartbeat, and only warns if it is refused', async () => {
  account.aws.fail('PutMetricData', { code: 'AccessDeniedException', status: 403, message: 'No.' }, Infinity);
  const { exitCode, stderr } = await account.project().run('reconcile --wait --env prod');
  expect([exitCode, account.inputsOf('PutMetricData').length]).toEqual([0, 1]);
  expect(stderr).toContain('Could not send the heartbeat');
  expect(stderr).not.toMatch(/NodeVersion|node >=/);
});
