import { existsSync } from 'node:fs';
import { aProject, startAws, type TestAws } from '@runyard/testkit';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';

let aws: TestAws;
beforeAll(async () => {
  aws = await startAws();
});
afterAll(() => aws.stop());

const anEmptyCatalog = () =>
  aProject({
    env: aws.env,
    files: {
      'jobs/catalog.yaml': `kind: Catalog\nversion: 1\nname: shop\nenvironments:\n  prod: ${aws.environmentYaml}\n`,
    },
  });

describe('runyard import', () => {
  it('moves in an application and its job, which then renders as it was requested', async () => {
    const project = anEmptyCatalog();
    const jobDriver = {
      sparkSubmit: {
        entryPoint: 's3://code/load.py',
        entryPointArguments: ['a b'],
        sparkSubmitParameters: '--conf spark.executor.cores=2',
      },
    };
    const job = { executionRoleArn: aws.environment.executionRole, jobDriver };
    project.write({
      'requests.json': JSON.stringify([job, { name: 'etl', releaseLabel: 'emr-7.12.0', type: 'Spark' }]),
    });

    expect((await project.run('import requests.json --dry-run')).stdout).toContain('executor: { cores: 2 }');
    expect(existsSync(project.path('jobs/load.yaml'))).toBe(false);

    expect(await project.run('import requests.json')).toMatchObject({ exitCode: 0, stderr: '' });
    expect((await project.run('render job load -e prod')).json()).toMatchObject(job);

    project.edit('jobs/load.yaml', 'cores: 2', 'cores: 4');
    expect(await project.run('import requests.json')).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining('already has a job'),
    });
    expect(project.read('jobs/load.yaml')).toContain('cores: 4');
  });

  it('prints no password that a request holds', async () => {
    const project = anEmptyCatalog();
    const properties = { 'spark.shop.password': 'correct-horse' };
    const runtimeConfiguration = [{ classification: 'spark-defaults', properties }];
    project.write({
      'request.json': JSON.stringify({ name: 'etl', releaseLabel: 'emr-7.12.0', runtimeConfiguration }),
    });
    for (const flag of ['--dry-run', '--json']) {
      const { stdout, stderr } = await project.run(`import request.json ${flag}`);
      expect(stdout).toContain('spark.shop.password');
      expect(stdout + stderr).not.toContain('correct-horse');
    }
    expect(project.read('jobs/applications/etl.yaml')).toContain('correct-horse');
  });

  it("finds an account's jobs among its runs, changes nothing there, and finds nothing the second time", async () => {
    const create = (name: string, tags = {}) =>
      (
        aws.emr.call('CreateApplication', {
          clientToken: name,
          name,
          releaseLabel: 'emr-7.12.0',
          type: 'SPARK',
          tags,
        }) as { applicationId: string }
      ).applicationId;
    const applicationId = create('reports');
    create('theirs', { 'runyard:catalog': 'other' });
    const runs = [
      ['orders-2026-11-29', 'orders.py'],
      ['orders-2026-11-30', 'orders.py'],
      [undefined, 'stock.py'],
      [undefined, 'prices.py'],
      ['broken', 'runner.jar'],
    ];
    await expect.poll(() => JSON.stringify(aws.emr.call('GetApplication', { applicationId }))).toContain('"CREATED"');
    for (const [index, [name, script]] of runs.entries()) {
      const jobDriver = { sparkSubmit: { entryPoint: name === 'broken' ? script : `s3://code/${script}` } };
      aws.emr.call('StartJobRun', {
        applicationId,
        clientToken: `run${index}`,
        name,
        executionRoleArn: aws.environment.executionRole,
        jobDriver,
      });
    }
    const project = anEmptyCatalog();
    const outcomes = async () => {
      const result = await project.run('import --live -e prod --json');
      const { definitions } = result.json() as { definitions: { name: string; yaml?: string }[] };
      return [result.exitCode, ...definitions.map(({ name, yaml }) => (yaml ? name : `refused ${name}`))];
    };

    expect(await outcomes()).toEqual([1, 'reports', 'prices', 'stock', 'refused broken', 'orders']);
    expect(project.read('jobs/applications/reports.yaml')).toContain('adopt: true');
    expect(await outcomes()).toEqual([1, 'refused broken']);
    expect(aws.calls.filter(({ action }) => !/^(Get|List)/.test(action))).toEqual([]);
  });
});
