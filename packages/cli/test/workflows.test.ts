import { chmodSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { aProject, REPOSITORY_ROOT } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { COMMANDS } from '../src/commands/index.ts';
import { buildProgram } from '../src/frame/program.ts';

const read = (path: string) => readFileSync(join(REPOSITORY_ROOT, path), 'utf8');
const template = (name: string) => parse(read(`templates/workflows/${name}`));
const stepsOf = (name: string) => Object.values<any>(template(name).jobs).flatMap(({ steps }) => steps as any[]);
const TEMPLATES = readdirSync(join(REPOSITORY_ROOT, 'templates/workflows'));

/** Runs a step's script with a `runyard` that only tells its arguments, and reads those as the real one would. */
async function commandOf(script: string, env: Record<string, string>) {
  const project = aProject({ git: false, files: { 'bin/runyard': `#!/bin/sh\nprintf '%s\\0' "$@"\n` } });
  chmodSync(project.path('bin/runyard'), 0o755);
  const PATH = `${project.path('bin')}:${process.env.PATH}`;
  const { stdout } = await project.spawn('bash', ['-e', '-c', script], { env: { ...env, PATH } }).done;
  let command;
  const program = buildProgram(COMMANDS, async ({ name }, options) => void (command = { name, ...options }));
  await program.parseAsync(stdout.split('\0').slice(0, -1), { from: 'user' });
  return command;
}

describe('the workflows', () => {
  it.each(TEMPLATES.filter((name) => name !== 'ci.yml'))("this repository's %s is the template", (name) => {
    expect(read(`.github/workflows/${name}`)).toBe(read(`templates/workflows/${name}`));
  });

  it.each(TEMPLATES)('%s puts no expression into a script, and fetches no package', (name) => {
    expect(stepsOf(name).filter(({ run = '' }) => /\$\{\{|\b(npx|npm)\b/.test(run))).toEqual([]);
  });

  it('call only commands and flags that exist', async () => {
    const scripts = TEMPLATES.flatMap(stepsOf).flatMap(({ run = '' }) => (run.startsWith('runyard ') ? [run] : []));
    const env = { CATALOG: 'jobs', ENVIRONMENT: 'prod', BASE: 'abc', RUNNER_TEMP: '/temp' };
    const commands = await Promise.all(scripts.map((script) => commandOf(script, env)));
    expect(commands.map((command: any) => command.name)).toEqual([
      'reconcile',
      'gc',
      'validate',
      'plan',
      'reconcile',
      'report',
    ]);
  });

  it('keep a manual operation out of the group where a wake-up could displace it', () => {
    expect(template('operate.yml').concurrency.group).toContain('github.run_id');
  });

  it('run gc once a day, in a group where no wake-up can displace it', () => {
    const { on, concurrency } = template('housekeeping.yml');
    expect(on.schedule).toEqual([{ cron: expect.stringMatching(/^\d+ \d+ \* \* \*$/) }]);
    expect(concurrency.group).not.toBe(template('reconcile.yml').concurrency.group);
  });

  const TEXT = '$(echo x) `echo y`; "a b" *';
  it.each([
    [
      { OPERATION: 'run', TARGET: '--allow-dirty', AT: TEXT },
      { name: 'run', job: '--allow-dirty', at: TEXT },
    ],
    [
      { OPERATION: 'backfill', TARGET: TEXT, FROM: 'a', TO: '--json', MISSING: 'true', DOWNSTREAM: 'true' },
      { job: TEXT, to: '--json', missing: true, downstream: true },
    ],
    [
      { OPERATION: 'cancel', TARGET: 'counts', MISSING: 'false' },
      { name: 'cancel', job: 'counts' },
    ],
    [
      { OPERATION: 'rollback', TARGET: 'gold.t', PARTITION: `dt=${TEXT}`, TO: 'id' },
      { table: 'gold.t', partition: [`dt=${TEXT}`], to: 'id' },
    ],
    [{ OPERATION: 'gc', OPTION: 'none' }, { name: 'gc' }],
    [
      { OPERATION: 'gc', OPTION: 'dry-run' },
      { name: 'gc', dryRun: true },
    ],
    [
      { OPERATION: 'cancel', TARGET: 'counts', OPTION: 'failed' },
      { job: 'counts', failed: true },
    ],
    [
      { OPERATION: 'run', TARGET: 'counts', OPTION: 'replace-future' },
      { job: 'counts', replaceFuture: true },
    ],
    [
      { OPERATION: 'drop', TARGET: 'gold.t', PARTITION: `dt=${TEXT}` },
      { name: 'drop', table: 'gold.t', partition: [`dt=${TEXT}`] },
    ],
    [
      { OPERATION: 'recover', OPTION: 'dry-run' },
      { name: 'recover', dryRun: true },
    ],
  ])('hand the inputs of a manual operation over as text: %j', async (inputs, expected) => {
    const { run } = stepsOf('operate.yml').at(-1);
    expect(await commandOf(run, { CATALOG: 'jobs', ENVIRONMENT: 'prod', ...inputs })).toMatchObject(expected);
  });

  it('say so and succeed while no AWS role is configured', async () => {
    const { unconfigured, reconcile } = template('reconcile.yml').jobs;
    expect(reconcile.if).toBe("vars.RUNYARD_DEPLOY_ROLE != ''");
    const project = aProject({ git: false });
    const env = { ENVIRONMENT: 'prod', GITHUB_STEP_SUMMARY: project.path('summary.md') };
    expect((await project.spawn('bash', ['-e', '-c', unconfigured.steps[0].run], { env }).done).exitCode).toBe(0);
    expect(project.read('summary.md')).toContain('no AWS role is configured');
  });
});
