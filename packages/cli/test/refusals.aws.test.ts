import { rmSync } from 'node:fs';
import { aProject, type CommandResult } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';
import { aJob, useAws } from './aws-project.ts';

const world = useAws();

function expectRefusal({ exitCode, stdout, stderr }: CommandResult, message: RegExp) {
  expect(stderr).toMatch(message);
  expect(stderr.match(/error:/g)).toHaveLength(1);
  expect(stderr).not.toMatch(/^\s+at |fault in Runyard/m);
  expect({ exitCode, stdout }).toEqual({ exitCode: 1, stdout: '' });
}

describe('bad input gets one message, and changes nothing', () => {
  it.each([
    ['broken YAML', 'counts.yaml', "'@daily'", '@daily', /jobs\/counts.yaml:3:11: .*quot/i],
    ['a broken field', 'counts.yaml', 'spark:', 'retries: often\nspark:', /jobs\/counts.yaml:4:10: .*retries/],
    ['an unknown field', 'counts.yaml', 'spark:', 'retrys: 2\nspark:', /jobs\/counts.yaml:4:1: .*retrys.*retries/],
    ['a missing script', 'counts.yaml', 'counts.py', 'gone.py', /jobs\/counts.yaml:5:15: .*gone.py/],
    [
      'an unknown application',
      'counts.yaml',
      'spark:',
      'application: elt\nspark:',
      /jobs\/counts.yaml:4:14: .*"elt".*"etl"/,
    ],
    ['the wrong account', 'catalog.yaml', /123456789012/g, '999999999999', /123456789012.*999999999999/],
  ])('%s', async (_, file, from, to, message) => {
    const project = world.project();
    project.write({ [`jobs/${file}`]: project.read(`jobs/${file}`).replace(from, to) });
    project.commit();
    expectRefusal(await project.run('reconcile -e prod'), message);
    expect(world.writes()).toEqual([]);
  });

  it.each(['test-state', 'test-lake'])('the missing bucket %s', async (Bucket) => {
    await world.aws.s3.deleteBucket({ Bucket });
    expectRefusal(
      await world.project().run('reconcile -e prod'),
      new RegExp(`${Bucket}.*(does not exist|no such bucket)`, 'is'),
    );
    expect(world.writes()).toEqual([]);
  });

  it('missing credentials', async () => {
    const env = { AWS_ACCESS_KEY_ID: undefined, AWS_SECRET_ACCESS_KEY: undefined };
    expectRefusal(await world.project().run('reconcile -e prod', { env }), /credentials/);
    expect(world.aws.calls).toEqual([]);
  });
});

describe('a dirty checkout', () => {
  const sharingCode = () =>
    world.project({
      'jobs/counts.yaml': aJob('counts').replace('spark:', 'spark:\n  pyFiles: [../lib]'),
      'lib/shared.py': '',
      'lib/other.py': '',
      'README.md': '',
      '.gitignore': 'private*',
    });

  it.each([
    ['an edited script', 'jobs/counts.py', '# edited'],
    ['a new file in the catalog', 'jobs/new.py', ''],
    ['an ignored definition', 'jobs/private.yaml', 'kind: Application\nname: mine\nreleaseLabel: emr-7.12.0\n'],
    ['edited code that is shipped from elsewhere', 'lib/shared.py', '# edited'],
    ['a file deleted from such code', 'lib/other.py', undefined],
  ])('is refused for %s', async (_, file, content) => {
    const project = sharingCode();
    if (content === undefined) rmSync(project.path(file));
    else project.write({ [file]: content });
    expectRefusal(await project.run('apply -e prod'), new RegExp(`uncommitted changes: ${file}[^]*--allow-dirty`));
    expect(world.aws.calls).toEqual([]);
  });

  it('is not dirty for a file that no job ships, and is marked when allowed', async () => {
    const project = sharingCode();
    const head = project.git('rev-parse', 'HEAD');
    project.write({ 'README.md': 'edited' });
    expect((await project.run('plan -e prod --json')).json()).toMatchObject({ commit: head });
    project.write({ 'lib/shared.py': '# edited' });
    await project.run('apply -e prod --allow-dirty');
    expect(world.inputsOf('CreateApplication')).toMatchObject([{ tags: { 'runyard:commit': `${head}-dirty` } }]);
  });

  it('includes a folder that is no repository', async () => {
    const project = world.project();
    rmSync(project.path('.git'), { recursive: true });
    expectRefusal(await project.run('apply -e prod'), /not in any git commit/);
  });
});

describe('an older commit', () => {
  it('is refused, whether or not the clone has seen the newer one', async () => {
    const project = world.project();
    const stale = aProject({ git: false, env: project.env });
    stale.git('clone', '--quiet', project.folder, '.');
    project.edit('jobs/etl.yaml', 'cpu: 400', 'cpu: 500');
    project.commit();
    expect((await project.run('apply -e prod')).exitCode).toBe(0);
    world.aws.calls.length = 0;

    expectRefusal(await stale.run('apply -e prod'), /this clone does not have it[^]*Pull first/);
    stale.git('fetch', '--quiet');
    expectRefusal(await stale.run('apply -e prod --allow-dirty'), /is older than/);
    expect(world.writes().filter(({ input }) => !String(input.Key).includes('lease'))).toEqual([]);
  });

  it('is not what a squashed branch leaves behind', async () => {
    const project = world.project();
    project.git('checkout', '--quiet', '-b', 'trial');
    project.commit('Try it');
    await project.run('apply -e prod');
    project.git('checkout', '--quiet', 'main');
    project.commit('Take it, squashed');
    expect((await project.run('apply -e prod')).exitCode).toBe(0);
  });
});
