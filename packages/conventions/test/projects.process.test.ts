// Asks vitest and nx themselves how they divide this repository.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';

const ROOT = join(import.meta.dirname, '../../..');
const nxData = mkdtempSync(join(tmpdir(), 'runyard-nx-'));
afterAll(() => rmSync(nxData, { recursive: true }));

function run(program: string, ...args: string[]) {
  const env = { ...process.env, NX_WORKSPACE_DATA_DIRECTORY: nxData, NX_CACHE_DIRECTORY: nxData };
  return execFileSync(program, args, { cwd: ROOT, env, encoding: 'utf8' });
}
const ask = (tool: string, ...args: string[]) => JSON.parse(run(`node_modules/.bin/${tool}`, ...args, '--json'));
const nxShow = (...args: string[]) => ask('nx', 'show', ...args);
const named = (names: string[]) => names.map((name) => `@runyard/${name}`);

const tests: { file: string; projectName: string }[] = ask('vitest', 'list', '--filesOnly');

it('puts every test file in exactly one vitest project', () => {
  const files = run('git', 'ls-files', '--cached', '--others', '--exclude-standard', '*.test.*')
    .split('\n')
    .filter((file) => file !== '' && existsSync(join(ROOT, file)));
  expect(files).toContain(relative(ROOT, import.meta.filename));
  expect(tests.map(({ file }) => relative(ROOT, file)).sort()).toEqual(files.sort());
});

describe('nx', () => {
  it('has a unit target for every package with unit tests', () => {
    const packages = tests
      .filter(({ projectName }) => projectName === 'unit')
      .map(({ file }) => relative(ROOT, file).split('/')[1]);
    expect(nxShow('projects', '--with-target', 'unit').sort()).toEqual(named([...new Set(packages)]).sort());
  });

  it.each([
    ['python/sql_runner.py', ['catalog', 'cli', 'local', 'views']],
    ['templates/action.yml', ['aws', 'cli']],
    ['jobs/sample/generate.py', ['cli', 'local', 'testkit']],
    ['schemas/job.json', ['catalog', 'cli']],
    ['docs/concepts.md', ['catalog', 'cli', 'rules']],
    ['README.md', ['cli', 'rules']],
    ['.github/workflows/reconcile.yml', ['cli']],
    ['packages/views/src/index.ts', ['cli', 'conventions', 'views']],
  ])('takes a change to %s to affect %j, and not core', (file, readers) => {
    const affected = nxShow('projects', '--affected', '--files', file);
    expect(affected).toEqual(expect.arrayContaining(['runyard', ...named(readers)]));
    expect(affected).not.toContain('@runyard/core');
  });

  it.each([
    ['@runyard/catalog:unit', ['python/sql_runner.py', 'schemas/job.json', 'docs/reference/fields.md'], '.ci/run'],
    ['@runyard/cli:unit', ['templates/action.yml', 'jobs/sample/generate.py', '.github/workflows/ci.yml'], undefined],
    ['@runyard/views:unit', ['python/sql_runner.py', 'packages/core/src/index.ts', 'vitest.config.ts'], 'README.md'],
    ['runyard:eslint', ['eslint.config.js', 'templates/report/report.js', 'packages/core/src/index.ts'], 'README.md'],
    ['runyard:mypy', ['python/sql_runner.py', 'jobs/sample/generate.py', 'pyproject.toml'], 'README.md'],
    [
      'runyard:build',
      ['packages/core/src/index.ts', 'packages/cli/scripts/build.ts', 'package-lock.json'],
      'README.md',
    ],
  ])('keys the cache of %s on %j', (target, read, unread) => {
    const { files } = nxShow('target', 'inputs', target);
    expect(files).toEqual(expect.arrayContaining(read));
    if (unread) expect(files).not.toContain(unread);
  });
});
