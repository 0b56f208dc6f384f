import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { aProject, Project, REPOSITORY_ROOT } from '@runyard/testkit';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';

/** A fresh clone of the working tree, so that no build here disturbs the checkout's `dist/`. */
let clone: Project;

beforeAll(() => {
  clone = new Project();
  const files = execFileSync('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], {
    cwd: REPOSITORY_ROOT,
    encoding: 'utf8',
  });
  for (const file of files.split('\0').filter((name) => name !== '' && existsSync(join(REPOSITORY_ROOT, name)))) {
    cpSync(join(REPOSITORY_ROOT, file), clone.path(file));
  }
  clone.commit();
});
afterAll(() => clone.remove());

async function succeed(project: Project, program: string, ...args: string[]) {
  // What `npm test` passes down describes this package, not the one being installed.
  const inherited = Object.keys(process.env).filter((name) =>
    /^npm_(?!config_)|^npm_config_(local_|global_)?prefix$/.test(name),
  );
  const env = {
    ...Object.fromEntries(inherited.map((name) => [name, undefined])),
    npm_config_prefer_offline: 'true',
    npm_config_audit: 'false',
  };
  const result = await project.spawn(program, args, { env }).done;
  expect(result.exitCode, result.stdout + result.stderr).toBe(0);
  return result;
}

describe('the package', () => {
  it('packs in a fresh clone, installs alone, and publishes the example by init and reconcile', async () => {
    const [{ filename }] = (await succeed(clone, 'npm', 'pack', '--json')).json() as any;
    expect(clone.git('status', '--porcelain')).toBe('');

    const user = aProject({ files: { 'package.json': '{}' } });
    await succeed(user, 'npm', 'install', '--offline', clone.path(filename));
    expect(readdirSync(user.path('node_modules')).filter((name) => !name.startsWith('.'))).toEqual(['runyard']);
    expect(readdirSync(user.path('node_modules/runyard'))).toEqual(expect.arrayContaining(['python', 'schemas']));
    expect(existsSync(user.path('node_modules/runyard/packages'))).toBe(false);
    expect(user.read('node_modules/runyard/dist/THIRD-PARTY-NOTICES.txt')).toMatch(
      /^commander \S+ \(MIT\)\n\n.*MIT License/m,
    );

    const runyard = user.path('node_modules/.bin/runyard');
    await succeed(user, runyard, 'init');
    user.commit();
    const { steps } = (await succeed(user, runyard, 'reconcile', '--wait', '--json')).json() as any;
    const published = steps.filter(({ kind }: any) => kind === 'publish').map(({ table, rows }: any) => [table, rows]);
    expect(Object.fromEntries(published)).toEqual({
      'silver.readings': 10_000,
      'gold.moving_average': 10_000,
      'gold.sensor_status': 3,
    });
    expect(user.git('status', '--porcelain')).toBe('');
  });

  it.each([
    ['into a project', [], 'node_modules/.bin/runyard'],
    ['globally', ['--global', '--install-links', '--prefix', 'global'], 'global/bin/runyard'],
  ])('installs from a git URL %s', async (_, flags, command) => {
    const user = aProject({ files: { 'package.json': '{}' } });
    await succeed(user, 'npm', 'install', ...flags, `git+file://${clone.folder}`);
    await succeed(user, user.path(command), 'init');
    // That uploads all of the example's code, with the Python that Runyard adds to it.
    expect((await succeed(user, user.path(command), 'apply')).stderr).toContain('Uploaded 2 files of sensor-status');
  });
});
