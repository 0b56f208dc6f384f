import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { aProject, aWorkflowRun, REPOSITORY_ROOT } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';

const CATALOG = 'jobs/catalog.yaml';
const STATUS = 'jobs/sensor-status/job.yaml';

/** The example catalog on a branch off `main`. */
function aBranch() {
  const project = aProject({ example: true });
  const base = project.git('rev-parse', 'HEAD');
  project.git('switch', '--quiet', '--create', 'feature');
  return { project, base };
}

const oversize = (project) =>
  project.edit(CATALOG, 'executor: { cores: 2, memory: 4g }', 'executor: { cores: 4, memory: 28g }');
const addDeadline = (project) => project.edit(STATUS, 'name: sensor-status\n', 'name: sensor-status\ndeadline: 5h\n');

describe('validate', () => {
  it('passes the example with --strict, but not an environment that it lacks', async () => {
    const { project } = aBranch();
    expect(await project.run('validate --strict')).toMatchObject({
      exitCode: 0,
      stdout: 'The catalog is valid.\n',
      stderr: '',
    });
    expect(await project.run('validate -e prd')).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining('"prod"?'),
    });
  });

  it('fails on a warning only with --strict, and never shows a secret', async () => {
    const { project } = aBranch();
    project.edit('jobs/readings/job.yaml', 'spark:\n', 'spark:\n  env: { DB_PASSWORD: hunter2 }\n');
    const [plain, strict] = [await project.run('validate'), await project.run('validate --strict --json')];
    expect([plain.exitCode, strict.exitCode]).toEqual([0, 1]);
    expect(plain.stdout).toContain('env: { DB_PASSWORD: ***');
    expect(strict.json().diagnostics).toMatchObject([
      { file: 'jobs/readings/job.yaml', severity: 'warning', rule: 'plain-secret' },
    ]);
    expect(plain.stdout + strict.stdout).not.toContain('hunter2');
  });

  it('in a workflow annotates by the path in the repository, writes a summary and leaves its JSON whole', async () => {
    const { project, base } = aBranch();
    const { env, summary } = await aWorkflowRun({ baseCommit: base });
    oversize(project);
    const result = await project.run('validate -C . --json', { env, cwd: 'jobs' });
    expect(result.exitCode).toBe(1);
    expect(result.json().diagnostics).toHaveLength(1);
    expect(result.stderr).toMatch(
      /^::error file=jobs\/catalog\.yaml,line=\d+,col=\d+,title=worker-memory::28g plus .*\n$/,
    );
    expect(summary()).toContain('the catalog has 1 error');
  });
});

describe('plan --base', () => {
  it('finds nothing in an unchanged checkout, or in what others have merged since', async () => {
    const { project } = aBranch();
    project.git('switch', '--quiet', 'main');
    addDeadline(project);
    project.commit();
    project.git('switch', '--quiet', 'feature');
    expect(await project.run('plan --base main --detailed-exitcode')).toMatchObject({
      exitCode: 0,
      stdout: expect.stringMatching(/^No changes against main \(\w{7}\)\.\n$/),
    });
  });

  it('finds an uncommitted change of code, exits 2 for it on request, and writes nothing', async () => {
    const { project } = aBranch();
    project.edit('jobs/readings/ingest.py', 'FAILFAST', 'PERMISSIVE');
    const result = await project.run('plan --base main -e prod --json --detailed-exitcode');
    expect(result.exitCode).toBe(2);
    expect(result.json().environments).toMatchObject([
      {
        environment: 'prod',
        jobs: [{ name: 'readings', fields: [], code: [{ file: 'ingest.py', action: 'change' }] }],
        downstream: ['moving-average', 'sensor-status'],
      },
    ]);
    expect(project.git('status', '--porcelain', '--ignored')).toBe('M jobs/readings/ingest.py');
    expect((await project.run('plan --base main -s sensor-* --detailed-exitcode')).exitCode).toBe(0);
  });

  it('shows a local path from the repository, not from the folder that the base was read into', async () => {
    const { project } = aBranch();
    project.edit(CATALOG, 'raw: ./sample', 'raw: ./other');
    expect((await project.run('plan --base main')).stdout).toContain(
      'inputs.raw.location: ./jobs/sample/readings/ → ./jobs/other/readings/',
    );
  });

  it('takes everything for new where the base has no catalog', async () => {
    const { project } = aBranch();
    project.git('mv', 'jobs', 'pipelines');
    const { stdout } = await project.run('plan --base main -C pipelines');
    expect(stdout).toContain('The base has no catalog');
    expect(stdout).toContain('prod: 7 to add, 3 runs to start');
  });

  it('shows the fix of an invalid base as just that', async () => {
    const { project } = aBranch();
    oversize(project);
    const broken = project.commit();
    project.edit(CATALOG, 'memory: 28g', 'memory: 27g');
    const { base, environments } = (await project.run(`plan --base ${broken} -e prod --json`)).json();
    expect(base.catalog).toBe('invalid');
    expect(environments[0].jobs.map(({ fields }) => fields)).toEqual(
      Array(3).fill([{ path: 'spark.executor.memory', from: '28g', to: '27g' }]),
    );
  });

  it('names the cause for an unknown revision and for a shallow clone', async () => {
    const { project, base } = aBranch();
    project.commit();
    expect(await project.run('plan --base mian')).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining('No git revision is named "mian"'),
    });
    const clone = aProject({ git: false });
    clone.git('clone', '--quiet', '--depth=1', `file://${project.folder}`, '.');
    expect(await clone.run(`plan --base ${base}`)).toMatchObject({
      exitCode: 1,
      stderr: expect.stringMatching(/shallow[^]*fetch-depth: 0/),
    });
  });
});

describe('plan --base --comment', () => {
  it('keeps one comment true as the pull request changes, breaks and is taken back', async () => {
    const { project, base } = aBranch();
    const { github, env, summary } = await aWorkflowRun();
    const plan = async () => [
      (await project.run(`plan --base ${base} --comment`, { env })).exitCode,
      ...github.comments.map(({ body }) => body),
    ];

    addDeadline(project);
    expect(await plan()).toEqual([0, expect.stringContaining('deadline: (not set) → 5h')]);
    expect(summary()).toContain('deadline: (not set) → 5h');
    oversize(project);
    expect(await plan()).toEqual([1, expect.stringContaining('does not fit 4 vCPUs')]);
    project.git('checkout', '--quiet', '.');
    expect(await plan()).toEqual([0, expect.stringContaining('no changes')]);
  });

  it('from a fork falls back to the summary and stays green', async () => {
    const { project, base } = aBranch();
    const { github, env, summary } = await aWorkflowRun();
    github.readOnly = true;
    addDeadline(project);
    const result = await project.run(`plan --base ${base} --comment`, { env });
    expect(result).toMatchObject({ exitCode: 0, stderr: expect.stringMatching(/^::notice .*No comment was posted/) });
    expect(summary()).toContain('deadline: (not set) → 5h');
  });
});

describe('the manual and the README', () => {
  /** Commits and firings differ from one run to the next. */
  const timeless = (text) =>
    text
      .replace(/\(\w{7}\)/g, '(commit)')
      .replace(/\d{4}-\d\d-\d\d/g, 'date')
      .trim();
  const sessionsIn = (page, command) =>
    [...readFileSync(join(REPOSITORY_ROOT, page), 'utf8').matchAll(/^```console\n\$ runyard (.*)\n([^]*?)^```/gm)]
      .filter(([, typed]) => typed === command)
      .map(([, , shown]) => timeless(shown));

  async function expectShown(project, command) {
    const printed = timeless((await project.run(command)).stdout);
    expect(sessionsIn('docs/pull-requests.md', command)).toEqual([printed]);
    // The README may show a part of it.
    const pages = readdirSync(REPOSITORY_ROOT).filter((name) => name.endsWith('.md'));
    for (const shown of pages.flatMap((page) => sessionsIn(page, command))) expect(printed).toContain(shown);
  }

  it('show a real diagnostic', async () => {
    const { project } = aBranch();
    oversize(project);
    await expectShown(project, 'validate');
  });

  it('show a real plan', async () => {
    const { project } = aBranch();
    project.git('rm', '--quiet', '-r', 'jobs/moving-average');
    project.edit('jobs/etl.yaml', 'emr-7.12.0', 'emr-7.13.0');
    project.edit('jobs/readings/ingest.py', 'humidity double', 'humidity_percent double');
    project.edit('jobs/readings/job.yaml', 'humidity: double', 'humidity_percent: double');
    project.edit('jobs/readings/job.yaml', "'30 2 * * *'", "'15 1 * * *'");
    await expectShown(project, 'plan --base main');
  });
});
