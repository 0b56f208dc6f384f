import { existsSync } from 'node:fs';
import { aProject } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';

describe('the command line', () => {
  it('takes the global flags before or after the command', async () => {
    const project = aProject({ example: true, git: false });
    const before = await project.run('-C . -e prod render job readings --at 2026-12-01', { cwd: 'jobs' });
    const after = await project.run('render job readings --at 2026-12-01 --env prod');
    expect(before.json()).toEqual(after.json());
    expect(after.json()).toMatchObject({ executionRoleArn: expect.stringContaining('111122223333') });
    expect(after.stdout).toContain('PLACEHOLDER-attempt-id');
    expect(after.stdout).toContain('2026-12-01T02:30');
  });

  it('renders an application', async () => {
    const result = await aProject({ example: true, git: false }).run('render application etl -e prod');
    expect(result.json()).toMatchObject({ releaseLabel: 'emr-7.12.0', architecture: 'ARM64' });
  });

  it.each([
    ['reconcle', /unknown command 'reconcle'[^]*Did you mean reconcile/],
    ['run', /missing required argument 'job'/],
    ['run readings --wiat', /unknown option '--wiat'/],
    ['run readings extra', /too many arguments/],
    ['run readngs', /readngs[^]*Did you mean "?readings/],
    ['run readings --at 2026-02-30', /no such date/],
    ['render application elt', /Did you mean "etl"/],
    ['reconcile --wait --timeout 10', /--timeout "10" is not a duration/],
    ['reconcile -e prd', /no environment "prd"/],
    ['reconcile -s nothing*', /No job matches/],
    ['reconcile -C elsewhere', /no catalog folder "elsewhere"/],
    ['reconcile --changed-since main', /--changed-since needs git/],
    ['apply --prune -s readings', /'--prune' cannot be used with/],
    ['backfill readings --from 2026-01-01', /required option '--to/],
    ['backfill readings --from 2026-01-01 --to 2026-01-02 --max-running 0', /whole number, 1 or more/],
    ['rollback gold.sensor_status --partition dt', /not a key and a value/],
  ])('refuses `%s` with one message, also as JSON, and writes nothing', async (line, message) => {
    const project = aProject({ example: true, git: false });
    const result = await project.run(`${line} --json`);
    expect(result.exitCode).toBe(1);
    expect(result.stderr).toMatch(message);
    expect(result.stderr).not.toMatch(/^\s+at |fault in Runyard/m);
    expect(Object.values((result.json() as any).error).join('\n')).toMatch(message);
    expect(existsSync(project.path('.runyard'))).toBe(false);
  });

  it('colours only when asked or on a terminal, and NO_COLOR wins', async () => {
    const project = aProject({ git: false });
    const isColoured = async (env = {}) => (await project.run('plan', { env })).stderr.includes('\x1b[');
    expect(await isColoured()).toBe(false);
    expect(await isColoured({ FORCE_COLOR: '1' })).toBe(true);
    expect(await isColoured({ FORCE_COLOR: '1', NO_COLOR: '1' })).toBe(false);
  });

  it('ends quietly, with its own exit code, when nobody reads its output', async () => {
    const { process, done } = aProject({ example: true, git: false }).start('plan --detailed-exitcode');
    process.stdout?.destroy();
    expect(await done).toMatchObject({ exitCode: 2, stderr: '' });
  });

  it.each([
    ['outside a repository', false],
    ['before the first commit', true],
  ])('applies to `local` %s', async (_, git) => {
    const project = aProject({ example: true, git: false });
    if (git) project.git('init', '--quiet');
    expect((await project.run('apply --json')).json()).toMatchObject({ ok: true, commit: 'uncommitted' });
    expect((await project.run('apply')).stdout).toBe('sensors in local: nothing to do.\n');
  });
});
