import { rmSync } from 'node:fs';
import { beforeEach, describe, expect, it, vi } from 'vitest';
import { aJob, useAws } from './aws-project.ts';
import { merge, succeed } from './deploying.ts';

const account = useAws();
const scheduled = (name: string, cron: string) => ({
  [`jobs/${name}.yaml`]: aJob(name).replace('@daily', cron),
  [`jobs/${name}.py`]: '',
});

describe('bootstrap', () => {
  it('works offline, and takes the repository from the remote', async () => {
    const project = account.project();
    project.git('remote', 'add', 'origin', 'git@github.com:Acme/data.jobs.git');
    expect((await succeed(project, 'bootstrap')).Parameters).toMatchObject({
      GitHubOwner: { Default: 'Acme' },
      GitHubRepository: { Default: 'data.jobs' },
      Branch: { Default: 'main' },
    });
    expect(account.aws.calls).toEqual([]);
  });

  it.each([
    ['bootstrap', 'The local environment needs nothing on AWS'],
    ['bootstrap --env prod --repository acme/*', '--repository takes OWNER/NAME'],
    ['bootstrap --env prod --branch *', '--branch takes the name of one branch'],
  ])('refuses `%s`', async (command, message) => {
    const result = await account.project().run(command);
    expect(result).toMatchObject({ exitCode: 1, stdout: '', stderr: expect.stringContaining(message) });
  });
});

it('shares, repairs and prunes wake-ups in the group and with the role that bootstrap made', async () => {
  const { aws } = account;
  const project = account.project({ ...scheduled('same', '0 0 * * *'), ...scheduled('weekend', '30 2 * * 6,7') });
  project.edit('jobs/catalog.yaml', 'prod: {', 'prod: {"wakeUps":true,');
  project.commit();
  const template = (await succeed(project, 'bootstrap')) as any;
  const { ScheduleGroup, EventBus, SchedulerRole, ScheduleRule } = template.Resources;
  const GroupName = ScheduleGroup.Properties.Name;
  aws.usePolicies(template);
  await aws.scheduler.createScheduleGroup({ Name: GroupName });
  async function schedules() {
    const { Schedules = [] } = await aws.scheduler.listSchedules({ GroupName });
    const all = await Promise.all(Schedules.map(({ Name }) => aws.scheduler.getSchedule({ GroupName, Name })));
    return Object.fromEntries(all.map((schedule) => [schedule.ScheduleExpression!, schedule]));
  }

  await succeed(project, 'apply');
  expect(Object.keys(await schedules()).sort()).toEqual(['cron(0 0 * * ? *)', 'cron(30 2 ? * SUN,SAT *)']);
  const daily = (await schedules())['cron(0 0 * * ? *)'] as any;
  expect(daily.Target).toMatchObject({
    Arn: `arn:aws:events:us-east-1:123456789012:event-bus/${EventBus.Properties.Name}`,
    RoleArn: `arn:aws:iam::123456789012:role/${SchedulerRole.Properties.RoleName}`,
    EventBridgeParameters: { Source: ScheduleRule.Properties.EventPattern.source[0] },
  });

  await aws.scheduler.updateSchedule({ ...daily, State: 'DISABLED' });
  await aws.scheduler.createSchedule({ ...daily, Name: 'by-hand', ScheduleExpression: 'cron(5 5 * * ? *)' });
  rmSync(project.path('jobs/weekend.yaml'));
  merge(project, {});
  await succeed(project, 'apply');
  expect(Object.keys(await schedules()).sort()).toEqual(['cron(0 0 * * ? *)', 'cron(5 5 * * ? *)']);
  expect((await schedules())['cron(0 0 * * ? *)']?.State).toBe('ENABLED');
  expect((await succeed(project, 'plan', aws.envFor('plan'))).hasChanges).toBe(false);
  expect(aws.takeDenials()).toEqual([]);
});

it('lets the read-only role see the status and the plan of an environment with history', async () => {
  const { aws } = account;
  const project = account.project();
  await succeed(project, 'reconcile --wait');
  aws.script(() => ({ state: 'FAILED', stateDetails: 'ExitCode: 1' }));
  expect((await project.run('run counts --env prod')).exitCode).toBe(1);
  aws.calls.length = 0;

  const commands = ['status', 'plan', 'history counts'];
  const results = await Promise.all(
    commands.map((command) => project.run(`${command} --env prod`, { env: aws.envFor('plan') })),
  );
  expect(results[0]?.stdout).toContain('counts');
  expect(results.map(({ stderr }) => stderr).join()).not.toContain('error');
  expect([account.writes(), aws.takeDenials()]).toEqual([[], []]);
});

describe('doctor', () => {
  async function createJobRole(Service: string) {
    const { IAM } = await import('@aws-sdk/client-iam');
    const trust = {
      Version: '2012-10-17',
      Statement: [{ Effect: 'Allow', Principal: { Service }, Action: 'sts:AssumeRole' }],
    };
    await new IAM().createRole({ RoleName: 'test-jobs', AssumeRolePolicyDocument: JSON.stringify(trust) });
  }
  async function examine(project = account.project(), env = {}) {
    const result = await project.run('doctor --env prod --json', { env });
    const { checks } = result.json() as { checks: { check: string; status: string; detail: string; fix?: string }[] };
    const troubles = checks.filter(({ status }) => status === 'failed' || status === 'warning');
    for (const { fix } of troubles) expect(fix).toMatch(/\w/);
    const lines = troubles.map(({ check, status, detail }) => `${check} ${status}: ${detail}`);
    return { exitCode: result.exitCode, lines, checks };
  }
  beforeEach(() => {
    for (const [name, value] of Object.entries(account.aws.envFor('admin'))) vi.stubEnv(name, value);
    return () => vi.unstubAllEnvs();
  });

  it('finds a ready environment ready and leaves nothing behind, until passes stop', async () => {
    const { aws } = account;
    const project = account.project();
    await createJobRole('emr-serverless.amazonaws.com');
    expect(await examine(project)).toMatchObject({ exitCode: 0, lines: ['last-pass warning: no pass has run yet'] });
    expect((await aws.s3.listObjectsV2({ Bucket: 'test-state' })).KeyCount).toBe(0);

    await succeed(project, 'reconcile');
    const Key = 'prod/ledger/open/deployment.json';
    const record = await (await aws.s3.getObject({ Bucket: 'test-state', Key })).Body!.transformToString();
    const longAgo = new Date(Date.now() - 30 * 3_600_000).toISOString();
    await aws.write(`s3://test-state/${Key}`, record.replace(/("lastPassAt": ?")[^"]+/, `$1${longAgo}`));
    expect(await examine(project)).toMatchObject({
      exitCode: 1,
      lines: [expect.stringMatching(/^last-pass failed: 1d6h/)],
    });
  });

  it('reports every fault at once', async () => {
    const { aws } = account;
    await createJobRole('ec2.amazonaws.com');
    await aws.s3.deleteBucket({ Bucket: 'test-lake' });
    aws.fail('GetTable', { code: 'AccessDeniedException', status: 400, message: 'No glue:GetTable.' });
    // As a store would behave that ignores the condition: the object is gone before each write meets it.
    aws.before(async ({ input }) => {
      if (input.IfNoneMatch) await aws.s3.deleteObject({ Bucket: 'test-state', Key: input.Key as string });
    });
    const { exitCode, lines } = await examine();
    expect(exitCode).toBe(1);
    expect(lines).toEqual(
      [
        /^conditional-writes failed: .* does not honour/,
        /^warehouse failed: .* the bucket does not exist/,
        /^glue failed: .* access denied/,
        /^job-role failed: EMR Serverless may not assume/,
        /^last-pass warning/,
      ].map((pattern) => expect.stringMatching(pattern)),
    );
  });

  it('skips what needs the credentials that are missing', async () => {
    const { exitCode, lines, checks } = await examine(undefined, { AWS_ACCESS_KEY_ID: '' });
    expect([exitCode, lines]).toEqual([1, [expect.stringContaining('no AWS credentials were found')]]);
    expect(checks.at(-1)).toEqual({ check: 'last-pass', status: 'skipped', detail: 'needs credentials' });
  });

  it('says what `local` lacks, and installs nothing', async () => {
    const project = account.project();
    const env = { RUNYARD_CACHE_DIR: project.path('cache'), SPARK_HOME: undefined };
    const { exitCode, stdout } = await project.run('doctor', { env });
    expect(stdout).toMatch(/^! spark +3\.5\.6 is not installed yet\n +Fix: /m);
    expect(stdout).toContain('The environment local is ready.');
    expect([exitCode, project.git('status', '--porcelain')]).toEqual([0, '']);
  });
});
