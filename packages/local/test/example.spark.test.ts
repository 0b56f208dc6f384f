import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { aProject, REPOSITORY_ROOT } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';
import { expectExampleNumbers, SAMPLE } from './example-numbers.ts';
import { BRIEF_SPARK, published } from './published.ts';

describe('the example', () => {
  it('has the sample that its generator prints', () => {
    const printed = execFileSync('python3', [join(REPOSITORY_ROOT, 'jobs/sample/generate.py')], { encoding: 'utf8' });
    expect(printed === readFileSync(SAMPLE, 'utf8')).toBe(true);
  });

  it('publishes the right numbers, from a folder with spaces and accents, in any locale and zone', async () => {
    const cwd = 'mes données (2)/';
    const project = aProject({ env: { ...BRIEF_SPARK, LC_ALL: 'C', TZ: 'Asia/Tokyo' } });
    cpSync(join(REPOSITORY_ROOT, 'jobs'), project.path(`${cwd}jobs`), { recursive: true });
    project.commit();

    const result = await project.run('reconcile --wait', { cwd });
    expect(result.exitCode, result.stderr).toBe(0);
    const rowsOf = async (table: string) => (await published(project, table, `${cwd}.runyard/`)).rows;
    expectExampleNumbers({
      readings: await rowsOf('silver.readings'),
      status: await rowsOf('gold.sensor_status'),
      averages: await rowsOf('gold.moving_average'),
    });
    for (const job of ['readings', 'sensor-status', 'moving-average']) {
      const advised = await project.run(`advise ${job} --json`, { cwd });
      expect(advised.json(), job).toMatchObject({ attempts: [expect.anything()], advice: [] });
    }
    expect(project.git('status', '--porcelain')).toBe('');
  });
});
