import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { AwsEnvironment } from '@runyard/catalog';
import { loadCatalogFromFiles } from '@runyard/rules';
import { aProject, type Call, isLike, missingPermissions, pythonTool, REPOSITORY_ROOT } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { bootstrapTemplate, needsOf, templateText, type StackTemplate } from '../src/bootstrap/index.ts';

const ALIAS = 'lake-1a2b3c4d5e6f7g8h9i0j-ext-s3alias';
const ROLE = 'arn:aws:iam::123456789012:role/teams/sensor-jobs';

function bootstrapped(environment: object = {}, jobs: object[] = [{}], application: object = {}) {
  const prod = {
    ...{ account: '123456789012', region: 'us-east-1', executionRole: ROLE },
    ...{ state: 's3://acme-runyard/prod', warehouse: 's3://acme-lake/warehouse', ...environment },
  };
  const definitions = [
    { kind: 'Catalog', version: 1, name: 'sensors', environments: { prod } },
    { kind: 'Application', name: 'etl', releaseLabel: 'emr-7.12.0', ...application },
    ...jobs.map((job, index) => ({
      ...{ kind: 'Job', name: `job-${index}`, application: 'etl', schedule: '@daily' },
      spark: { entryPoint: 'main.py', args: ['${{ outputs.main.location }}'] },
      outputs: { main: { table: `gold.table_${index}` } },
      ...job,
    })),
  ];
  const yaml = definitions.map((definition) => JSON.stringify(definition)).join('\n---\n');
  const catalog = loadCatalogFromFiles({ 'all.yaml': yaml, 'main.py': '' }).resolve('prod');
  const needs = needsOf(catalog, catalog.environment as AwsEnvironment);
  const template = bootstrapTemplate(needs, { owner: 'acme', name: 'data' });
  return { template, text: templateText(needs, template) };
}

const everything = () =>
  bootstrapped(
    { wakeUps: true, warehouse: `s3://${ALIAS}/warehouse` },
    [
      {
        inputs: { raw: { location: 's3://acme-raw/sensors/dt=${{ run.date }}/', format: 'csv', waitFor: '_SUCCESS' } },
      },
      {
        executionRole: 'arn:aws:iam::123456789012:role/other',
        spark: { entryPoint: 's3://acme-builds/job.py', metastore: 'glue', args: ['${{ outputs.main.location }}'] },
        inputs: { sites: { table: 'reference.sites' }, files: { location: 's3://nas-1a2b3c-ext-s3alias/drop/' } },
      },
    ],
    {
      networkConfiguration: { subnetIds: ['subnet-0a1b2c3d'], securityGroupIds: ['sg-0a1b2c3d'] },
      monitoringConfiguration: { cloudWatchLoggingConfiguration: { enabled: true } },
    },
  );

const crowded = () =>
  bootstrapped(
    { wakeUps: true, state: 's3://acme-lake/runyard', warehouse: 's3://acme-lake/warehouse' },
    Array.from({ length: 200 }, (_, index) => ({
      inputs: { raw: { location: `s3://acme-raw/source_${index}/`, format: 'csv' } },
      outputs: { main: { table: `team_${index}.events` } },
    })),
  );

it('passes cfn-lint', async () => {
  const files = { 'plain.yaml': bootstrapped().text, 'all.yaml': everything().text, 'crowded.yaml': crowded().text };
  const { stdout, stderr, status } = spawnSync(await pythonTool('cfn-lint'), Object.keys(files), {
    cwd: aProject({ files, git: false }).folder,
    encoding: 'utf8',
  });
  expect({ status, output: stdout + stderr }).toEqual({ status: 0, output: '' });
});

it('prints the template that people review', async () => {
  const { text, template } = everything();
  expect(parse(text, { version: '1.1' })).toEqual(template);
  await expect(text).toMatchFileSnapshot('golden/bootstrap.yaml');
});

it("stays within IAM's and CloudFormation's limits for a large catalog", () => {
  const { template, text } = crowded();
  for (const { Properties } of Object.values(template.Resources)) {
    expect(JSON.stringify(Properties.Policies ?? '').length).toBeLessThan(10_240);
  }
  expect(text.length).toBeLessThan(51_200);
});

it('names an access point by its ARN, and creates no bucket for it', () => {
  const { template } = everything();
  expect(JSON.stringify(template.Resources)).not.toContain('s3alias');
  expect(Object.keys(template.Parameters)).toContain('WarehouseAccessPointArn');
  expect(Object.keys(template.Resources)).not.toContain('WarehouseBucket');
});

describe('the policies', () => {
  const may = (template: StackTemplate, role: string, call: Partial<Call>, tags = {}) =>
    missingPermissions(template, role, { input: {}, ...call } as Call, tags).length === 0;
  const onObject = (action: string, location: string) => {
    const [Bucket, ...key] = location.split('/');
    return { service: 's3', action, input: { Bucket, Key: key.join('/') } };
  };

  it.each([
    ['JobRole', 'GetObject', 'acme-runyard/prod/code/a/main.py', true],
    ['JobRole', 'PutObject', 'acme-runyard/prod/code/a/main.py', false],
    ['JobRole', 'PutObject', 'acme-runyard/prod/logs/inspections/a.json', true],
    ['JobRole', 'DeleteObject', 'acme-runyard/prod/checkpoints/stream/1', true],
    ['JobRole', 'GetObject', 'acme-runyard/prod/ledger/lease.json', false],
    ['JobRole', 'PutObject', `${ALIAS}/warehouse/gold/t/a/part-0.parquet`, true],
    ['JobRole', 'GetObject', 'acme-raw/sensors/dt=2026-12-01/a.csv', true],
    ['JobRole', 'PutObject', 'acme-raw/sensors/dt=2026-12-01/a.csv', false],
    ['JobRole', 'GetObject', 'acme-raw/payroll/a.csv', false],
    ['JobRole', 'GetObject', 'acme-builds/job.py', true],
    ['DeployRole', 'PutObject', 'acme-runyard/prod/ledger/lease.json', true],
    ['DeployRole', 'PutObject', 'acme-runyard/production/ledger/lease.json', false],
    ['DeployRole', 'PutObject', `${ALIAS}/warehouse/gold/t/a/part-0.parquet`, false],
    ['DeployRole', 'HeadObject', 'acme-raw/sensors/dt=2026-12-01/_SUCCESS', true],
    ['PlanRole', 'GetObject', 'acme-raw/sensors/dt=2026-12-01/a.csv', false],
    ['PlanRole', 'GetObject', 'acme-runyard/prod/ledger/lease.json', true],
    ['PlanRole', 'GetObject', `${ALIAS}/warehouse/gold/t/a/part-0.parquet`, false],
  ])('%s, %s, %s: %s', (role, action, location, allowed) => {
    expect(may(everything().template, role, onObject(action, location))).toBe(allowed);
  });

  it('keep a job out of the ledger even where an input takes in the whole bucket', () => {
    const { template } = bootstrapped({}, [{ inputs: { all: { location: 's3://acme-runyard', format: 'json' } } }]);
    expect(may(template, 'JobRole', onObject('GetObject', 'acme-runyard/other/a.json'))).toBe(true);
    expect(may(template, 'JobRole', onObject('GetObject', 'acme-runyard/prod/ledger/lease.json'))).toBe(false);
  });

  it('keep sample rows from the plan role, even where the warehouse lies below the state (P10)', () => {
    const { template } = bootstrapped({ state: 's3://acme-lake/all', warehouse: 's3://acme-lake/all/warehouse' });
    const samples = 'acme-lake/all/warehouse/gold/t/_20261201-030000-abc.samples/_rows.json';
    expect([
      may(template, 'PlanRole', onObject('GetObject', samples)),
      may(template, 'DeployRole', onObject('GetObject', samples)),
      may(template, 'JobRole', onObject('PutObject', samples)),
    ]).toEqual([false, true, true]);
  });

  it('give the plan role nothing but reads', () => {
    const [policy] = everything().template.Resources.PlanRole!.Properties.Policies as any[];
    const actions = policy.PolicyDocument.Statement.flatMap(({ Action }: any) => Action);
    expect(actions.filter((action: string) => !/:(Get|List|BatchGet)\w+$/.test(action))).toEqual([]);
  });

  it("keep the deploy role to the catalog's databases, roles and applications (P6)", () => {
    const { template } = bootstrapped();
    const arn = (service: string, rest: string) => `arn:aws:${service}:us-east-1:123456789012:${rest}`;
    const update = (table: string) => ({
      service: 'glue',
      action: 'UpdateTable',
      resource: arn('glue', `table/${table}`),
    });
    const onApplication = { service: 'emr-serverless', resource: arn('emr-serverless', '/applications/00a') };
    const start = (executionRoleArn: string) => ({
      ...onApplication,
      action: 'StartJobRun',
      input: { executionRoleArn },
    });
    const remove = { ...onApplication, action: 'DeleteApplication' };
    expect([update('gold/t'), update('finance/t')].map((call) => may(template, 'DeployRole', call))).toEqual([
      true,
      false,
    ]);
    expect([start(ROLE), start(`${ROLE}-admin`)].map((call) => may(template, 'DeployRole', call))).toEqual([
      true,
      false,
    ]);
    expect(may(template, 'DeployRole', remove, { 'runyard:environment': 'prod' })).toBe(true);
    expect(may(template, 'DeployRole', remove)).toBe(false);
  });
});

describe('the trust in GitHub', () => {
  function trusts(role: string, subject: string, given: Record<string, string> = {}) {
    const { Parameters, Resources } = bootstrapped().template as any;
    const [{ Condition }] = Resources[role].Properties.AssumeRolePolicyDocument.Statement;
    const subjects = Condition.StringLike['token.actions.githubusercontent.com:sub'];
    const patterns = subjects['Fn::If']?.[given.GitHubEnvironment ? 1 : 2] ?? subjects;
    const fill = (_: string, name: string) => given[name] ?? Parameters[name].Default;
    return patterns.some((pattern: any) => isLike(subject, pattern['Fn::Sub'].replace(/\$\{(\w+)\}/g, fill)));
  }

  /** Each way in which a job of the shipped workflows asks for a role, with the end of the subject that it presents. */
  function assumptions() {
    const folder = join(REPOSITORY_ROOT, 'templates/workflows');
    return readdirSync(folder).flatMap((file) => {
      const { on, jobs } = parse(readFileSync(join(folder, file), 'utf8'));
      const events = typeof on === 'string' ? [on] : Object.keys(on);
      return Object.values<any>(jobs).flatMap(({ environment, steps = [] }) =>
        (steps as any[]).flatMap((step) => {
          const asked = /RUNYARD_(DEPLOY|PLAN)_ROLE/.exec(step.with?.['role-to-assume'] ?? '')?.[1];
          const byEvent = events.map((event) => (event === 'pull_request' ? event : 'ref:refs/heads/main'));
          const contexts = environment ? [`environment:${environment}`] : byEvent;
          return asked
            ? contexts.map((context) => ({ role: asked === 'PLAN' ? 'PlanRole' : 'DeployRole', context }))
            : [];
        }),
      );
    });
  }

  it('admits every job of the workflows, in both forms of subject', () => {
    expect(new Set(assumptions().map(({ role }) => role))).toEqual(new Set(['DeployRole', 'PlanRole']));
    for (const { role, context } of assumptions()) {
      expect(trusts(role, `repo:acme/data:${context}`), context).toBe(true);
      expect(trusts(role, `repo:acme@12/data@34:${context}`), context).toBe(true);
    }
  });

  it.each([
    'repo:acme/data:pull_request',
    'repo:acme/data:ref:refs/heads/main-2',
    'repo:acme/data:environment:prod',
    'repo:acme/data-2:ref:refs/heads/main',
    'repo:acme-2@12/data@34:ref:refs/heads/main',
  ])('does not let %s deploy', (subject) => {
    expect(trusts('DeployRole', subject)).toBe(false);
  });

  it('can be tied to the ids, or to a GitHub environment', () => {
    expect(trusts('DeployRole', 'repo:acme@99/data@34:ref:refs/heads/main', { GitHubOwnerId: '12' })).toBe(false);
    expect(trusts('DeployRole', 'repo:acme/data:environment:live', { GitHubEnvironment: 'live' })).toBe(true);
    expect(trusts('DeployRole', 'repo:acme/data:ref:refs/heads/main', { GitHubEnvironment: 'live' })).toBe(false);
  });
});
