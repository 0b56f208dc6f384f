import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { aProject } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';

const outcomesOf = (result: { json(): any }) =>
  Object.fromEntries(result.json().files.map(({ path, outcome }: any) => [path, outcome]));

describe('init', () => {
  it('writes a catalog without warnings, whose files all point at a schema that is there', async () => {
    const project = aProject();
    const written = Object.keys(outcomesOf(await project.run('init -C data/jobs --json')));
    expect((await project.run('validate --strict -C data/jobs')).exitCode).toBe(0);

    const definitions = written.filter((path) => path.startsWith('data/jobs/') && path.endsWith('.yaml'));
    const schemas = definitions.map((path) =>
      join(dirname(path), /\$schema=(\S+)/.exec(project.read(path))?.[1] ?? 'none'),
    );
    schemas.push(...Object.keys(JSON.parse(project.read('.vscode/settings.json'))['yaml.schemas']));
    expect(schemas).toHaveLength(6);
    expect(schemas.filter((path) => !existsSync(project.path(path)))).toEqual([]);
  });

  it('fits the workflows to the catalog and the branch, whatever their names', async () => {
    const project = aProject();
    project.git('checkout', '--quiet', '-b', 'trunk');
    await project.run(['init', '-C', "it's: $& #1"]);
    const workflows = readdirSync(project.path('.github/workflows')).map((name) =>
      parse(project.read(`.github/workflows/${name}`)),
    );
    expect(workflows.map(({ env }) => env.CATALOG)).toEqual(Array(5).fill("it's: $& #1"));
    expect(workflows.flatMap(({ on }) => on.push?.branches ?? [])).toEqual(['trunk', 'trunk']);
  });

  it('overwrites nothing, adds no example to a catalog, and changes nothing the second time', async () => {
    const mine = { 'jobs/mine.yaml': '# mine', '.github/workflows/ci.yml': '# mine' };
    const project = aProject({ files: { ...mine, '.gitignore': '*.zip\r\n__pycache__' } });
    expect(outcomesOf(await project.run('init --json'))['.github/workflows/ci.yml']).toBe('kept');
    expect(Object.keys(mine).map((file) => project.read(file))).toEqual(['# mine', '# mine']);
    expect(readdirSync(project.path('jobs'))).toEqual(['mine.yaml']);
    expect(project.read('.gitignore')).toBe('*.zip\r\n__pycache__\r\n.runyard/\r\n');

    project.commit();
    expect(project.git('ls-files')).toContain('runyard.zip');
    const again = outcomesOf(await project.run('init --json', { env: { TZ: 'Asia/Tokyo' } }));
    expect(Object.keys(again).filter((path) => again[path] !== 'unchanged')).toEqual(['.github/workflows/ci.yml']);
  });

  it.each(['.', '../jobs', '.github/jobs'])('refuses to keep the catalog in %s', async (folder) => {
    const project = aProject({ git: false });
    expect(await project.run(`init -C ${folder}`)).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining('a folder of its own'),
    });
    expect(readdirSync(project.folder)).toEqual([]);
  });

  it('warns where GitHub would not find the workflows', async () => {
    const project = aProject({ files: { 'team/README.md': '' } });
    expect((await project.run('init', { cwd: 'team' })).stdout).toContain('only at the root of a repository');
  });

  it('leaves a copy that a runner can run with no registry', async () => {
    const project = aProject({ files: { 'temp/path': '' } });
    await project.run('init');
    const { run } = parse(project.read('.github/actions/runyard/action.yml')).runs.steps.at(-1);
    const env = {
      GITHUB_ACTION_PATH: project.path('.github/actions/runyard'),
      RUNNER_TEMP: project.path('temp'),
      GITHUB_PATH: project.path('temp/path'),
    };
    expect(await project.spawn('bash', ['-eo', 'pipefail', '-c', run], { env }).done).toMatchObject({ exitCode: 0 });

    const runyard = join(readFileSync(env.GITHUB_PATH, 'utf8').trim(), 'runyard');
    const rendered = await project.spawn(runyard, ['render', 'job', 'sensor-status', '-e', 'prod']).done;
    expect(rendered).toMatchObject({ exitCode: 0, stdout: expect.stringContaining('sql_runner.py') });
  });
});
