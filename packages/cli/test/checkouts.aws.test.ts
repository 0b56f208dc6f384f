import { rmSync } from 'node:fs';
import { aProject, aWorkflowRun, type Project } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';
import { aJob, useAws } from './aws-project.ts';
import { merge, succeed } from './deploying.ts';

const world = useAws();

const DEPLOYMENT = { Bucket: 'test-state', Key: 'prod/ledger/open/deployment.json' };
const commitsRun = () => world.aws.emr.runs.map(({ tags }) => tags['runyard:commit']);

function cloneOf(project: Project, ...flags: string[]) {
  const clone = aProject({ git: false, env: project.env });
  clone.git('clone', '--quiet', ...flags, `file://${project.folder}`, '.');
  return clone;
}

/** As actions/checkout leaves it: every branch fetched, and no `origin/HEAD`. */
function aRunnersClone(project: Project, branch: string) {
  const clone = aProject({ env: project.env });
  clone.git('fetch', '--quiet', project.folder, '+refs/heads/*:refs/remotes/origin/*');
  clone.git('checkout', '--quiet', '--detach', `origin/${branch}`);
  return clone;
}

/** Leaves the project on the branch that it was on. */
async function fromABranch(project: Project, command: string) {
  project.git('switch', '--quiet', '--create', 'topic');
  const commit = merge(project, { 'jobs/counts.py': 'print("topic")\n' });
  await succeed(project, command);
  project.git('switch', '--quiet', '-');
  return commit;
}

/** What the first release would have left: its own version of this document, and none of the newer ones. */
async function asTheFirstRelease(commit: string) {
  const stored = { catalog: 'demo', formerNames: [], environment: 'prod', commit, passes: 0, tablesChecked: 0 };
  await world.aws.s3.putObject({ ...DEPLOYMENT, Body: JSON.stringify({ formatVersion: 1, writeId: 'w', ...stored }) });
  for (const name of ['definitions', 'open/policies']) {
    await world.aws.s3.deleteObject({ ...DEPLOYMENT, Key: `prod/ledger/${name}.json` });
  }
}

describe('the default branch', () => {
  it('carries on after a run from a branch, with its own code', async () => {
    const project = world.project();
    const main = (await succeed(project, 'apply')).commit;
    const stale = cloneOf(project);
    const topic = await fromABranch(project, 'run counts --at 2026-01-01');
    expect((await succeed(stale, 'status')).commit).toBe(main);
    await succeed(stale, 'reconcile --wait');
    expect(commitsRun()).toEqual([topic, main]);
    expect(Object.keys(await world.locations())).toHaveLength(2);
  });

  it('is not held up by a deploy from a branch, fetched or not, and an older commit is still refused', async () => {
    const project = world.project();
    project.commit();
    await succeed(project, 'apply');
    const stale = cloneOf(project);
    await fromABranch(project, 'apply');
    stale.git('checkout', '--quiet', 'HEAD~');
    expect(await stale.run('apply -e prod')).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining('is older than'),
    });
    stale.git('checkout', '--quiet', 'main');
    expect((await succeed(stale, 'apply')).kinds).toContain('update-job');
  });

  it.each([
    ['main', {}],
    ['live', { GITHUB_EVENT_NAME: 'schedule', GITHUB_REF: 'refs/heads/live' }],
    ['live', { GITHUB_EVENT_PATH: '.git/event.json' }],
  ])('is found on a runner as %s with %o, after the first release took a branch for deployed', async (name, env) => {
    const project = world.project();
    project.git('branch', '--move', name);
    project.commit();
    await asTheFirstRelease(await fromABranch(project, 'apply'));
    const runner = aRunnersClone(project, name);
    runner.write({ '.git/event.json': JSON.stringify({ repository: { default_branch: name } }) });
    const onGitHub = { ...env, GITHUB_ACTIONS: 'true' };
    await succeed(runner, 'apply', onGitHub);
    runner.git('checkout', '--quiet', 'HEAD~');
    expect((await runner.run('apply -e prod', { env: onGitHub })).stderr).toContain('is older than');
  });
});

it('looks, undoes and collects from an older checkout, by the deployed retention', async () => {
  const retaining = (time: string) => ({
    'jobs/counts.yaml': aJob('counts', `    retain: { versions: 1, for: ${time} }\n`),
  });
  const project = world.project(retaining('0s'));
  await succeed(project, 'run counts');
  const first = await world.locations();
  await succeed(project, 'run counts');
  merge(project, retaining('365d'));
  await succeed(project, 'apply');
  project.git('checkout', '--quiet', 'HEAD~');

  expect((await succeed(project, 'gc')).deleted).toEqual([]);
  for (const command of ['status', 'show gold.counts', 'rollback gold.counts']) {
    expect(await project.run(`${command} -e prod`), command).toMatchObject({
      exitCode: 0,
      stderr: expect.stringContaining('This checkout is older'),
    });
  }
  expect(await world.locations()).toEqual(first);
});

describe('with an invalid catalog', () => {
  const BROKEN = { 'jobs/counts.yaml': 'kind: Job\nname: [', 'jobs/counts.py': 'print("never")\n' };

  /** It has to start and publish the run time that is due, as that commit. */
  async function expectCarryingOn(project: Project, commit: string, flags = '') {
    const result = await project.run(`reconcile -e prod --wait --json${flags}`);
    expect(result.json()).toMatchObject({
      ok: false,
      commit,
      ended: [{ outcome: 'published' }],
      problems: [{ subject: 'catalog' }],
      error: { message: 'The catalog is invalid.', diagnostics: expect.any(Array) },
    });
    expect([result.exitCode, commitsRun()]).toEqual([1, [commit]]);
  }

  it('the deployed commit carries on, with one alert, and looking and undoing work', async () => {
    const { github, env } = await aWorkflowRun();
    const project = world.project();
    Object.assign(project.env, env);
    project.edit('jobs/catalog.yaml', '"account"', '"alerts": [{ "webhookEnv": "SLACK_URL" }], "account"');
    const good = project.commit();
    await succeed(project, 'apply');
    await succeed(project, 'run counts --at 2026-01-01');
    await succeed(project, 'run counts --at 2026-01-01');
    world.aws.emr.runs.length = 0;
    merge(project, BROKEN);
    await expectCarryingOn(project, good);
    rmSync(project.path('jobs/counts.yaml'));
    merge(project, { 'jobs/other.yaml': 'kind: Jbo' });
    expect((await project.run('reconcile -e prod')).exitCode).toBe(1);

    const looking = [
      'status',
      'why gold.counts',
      'history counts',
      'logs counts',
      'diagnose counts',
      'show gold.counts',
      'cost',
    ];
    const undoing = ['cancel counts', 'rollback gold.counts --partition dt=2026-01-01', 'gc'];
    for (const command of [...looking, `report --out ${project.path('.git/report')}`, ...undoing]) {
      const result = await project.run(`${command} -e prod --json`);
      const { exitCode, stderr } = result;
      expect([exitCode, result.json()], command + stderr).toEqual([
        0,
        expect.not.objectContaining({ error: expect.anything() }),
      ]);
      expect(stderr, command).toMatch(
        new RegExp(`jobs/other.yaml:1[^]*invalid, so this goes by commit ${good.slice(0, 12)}`),
      );
    }
    for (const command of ['apply', 'plan', 'run counts']) {
      expect((await project.run(`${command} -e prod --json`)).json(), command).toEqual({ error: expect.anything() });
    }

    expect(github.messages).toEqual([expect.stringMatching(/invalid[^]*jobs\/counts.yaml/)]);
    project.git('revert', '--no-edit', 'HEAD', 'HEAD~');
    expect((await succeed(project, 'reconcile')).steps).toEqual([]);
    expect(github.messages.slice(1)).toEqual([expect.stringContaining('recovered')]);
  });

  it.each<[string, (text: string) => string]>([
    ['cannot be parsed', (text) => `${text}\n]`],
    ['has lost its state', (text) => text.replace('"state"', '"stat"')],
    ['names another state', (text) => `${text.replace('test-state/prod', 'test-state/new')}vars: 1\n`],
    ['is wrong only in another environment', (text) => `${text}  staging: { region: 1 }\n`],
  ])('it carries on if catalog.yaml %s', async (_, spoil) => {
    const project = world.project();
    const { commit } = await succeed(project, 'apply');
    merge(project, { 'jobs/catalog.yaml': spoil(project.read('jobs/catalog.yaml')) });
    merge(project, BROKEN);
    await expectCarryingOn(project, commit);
    expect(world.aws.calls.filter(({ input }) => /unknown/.test(String(input.Bucket)))).toEqual([]);
  });

  it('it carries on from a shallow clone, though it was deployed with uncommitted changes', async () => {
    const project = world.project();
    project.write({ 'jobs/counts.py': 'print("dirty")\n' });
    const { commit } = await succeed(project, 'apply --allow-dirty');
    merge(project, BROKEN);
    await expectCarryingOn(cloneOf(project, '--depth=1'), commit);
  });

  it('what the first release deployed carries on from git', async () => {
    const project = world.project();
    const { commit } = await succeed(project, 'apply');
    await asTheFirstRelease(commit);
    merge(project, BROKEN);
    await expectCarryingOn(project, commit);
  });

  it('what the first release deployed carries on though it is refused today', async () => {
    const project = world.project();
    await succeed(project, 'apply');
    const commit = merge(project, {
      'jobs/catalog.yaml': `${project.read('jobs/catalog.yaml')}  staging: { region: 1 }\n`,
    });
    await asTheFirstRelease(commit);
    await expectCarryingOn(project, commit);
  });

  it('the alert also ends when the bad commit is taken off the branch', async () => {
    const { github, env } = await aWorkflowRun();
    const project = world.project({ 'jobs/counts.yaml': `${aJob('counts')}suspend: true\n` });
    Object.assign(project.env, { SLACK_URL: env.SLACK_URL });
    project.edit('jobs/catalog.yaml', '"account"', '"alerts": [{ "webhookEnv": "SLACK_URL" }], "account"');
    project.commit();
    await succeed(project, 'apply');
    project.git('switch', '--quiet', '--create', 'topic');
    merge(project, BROKEN);
    expect([(await project.run('reconcile -e prod')).exitCode, github.messages]).toEqual([1, []]);
    project.git('checkout', '--quiet', '-B', 'main');
    await project.run('reconcile -e prod');
    project.git('reset', '--quiet', '--hard', 'HEAD~');
    await succeed(project, 'reconcile');
    expect(github.messages).toEqual([expect.stringContaining('invalid'), expect.stringContaining('recovered')]);
  });

  it('an uncommitted mistake reconciles nothing, and still lets its author look', async () => {
    const project = world.project();
    await succeed(project, 'apply');
    project.write({ 'jobs/catalog.yaml': ']' });
    world.aws.calls.length = 0;
    expect(await project.run('reconcile -e prod')).toMatchObject({ exitCode: 1, stdout: '' });
    expect(world.aws.calls).toEqual([]);
    expect((await succeed(project, 'status')).jobs).toHaveLength(1);
  });

  it('`local` needs neither git nor a readable catalog.yaml', async () => {
    const project = world.project({ 'jobs/counts.yaml': aJob('counts').replace("schedule: '@daily'\n", '') });
    rmSync(project.path('.git'), { recursive: true });
    expect((await project.run('apply')).exitCode).toBe(0);
    project.write({ ...BROKEN, 'jobs/catalog.yaml': ']' });
    expect((await project.run('status --json')).json()).toMatchObject({ catalog: 'demo', jobs: [{ name: 'counts' }] });
    const { exitCode, stdout } = await project.run('reconcile --json');
    expect([exitCode, stdout]).toEqual([1, expect.stringContaining('carries on')]);
  });
});
