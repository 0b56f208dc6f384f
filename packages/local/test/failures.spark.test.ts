import { cpSync, existsSync, readdirSync } from 'node:fs';
import { Project } from '@runyard/testkit';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { BRIEF_SPARK, published } from './published.ts';

let project: Project;
let definition: string;
let before: Awaited<ReturnType<typeof published>>;

const table = () => published(project, 'gold.numbers');
const behave = (behaviour: string, more = '') =>
  project.write({ 'jobs/catalog.yaml': definition.replace('[sound,', `[${behaviour},`) + more });
const completeWrites = () =>
  readdirSync(project.path('.runyard/warehouse/gold/numbers')).filter((attempt) =>
    existsSync(project.path(`.runyard/warehouse/gold/numbers/${attempt}/_SUCCESS`)),
  ).length;

beforeAll(async () => {
  project = new Project({ env: BRIEF_SPARK });
  cpSync(new URL('fixtures/failures', import.meta.url), project.path('jobs'), { recursive: true });
  definition = project.read('jobs/catalog.yaml');
  const first = await project.run('run numbers');
  expect(first.exitCode, first.stderr).toBe(0);
  before = await table();
});
afterAll(() => project.remove());

describe('on real Spark, the table stays as it was (P1)', () => {
  it.each([
    ['writes everything and then exits 3', 'exits', 'ExitCode: 3'],
    ['writes no rows', 'empty', 'is empty'],
    ['writes the wrong type', 'mistyped', 'id is string in the files, but is declared as bigint'],
  ])('when the job %s', async (_, behaviour, why) => {
    behave(behaviour);
    const writes = completeWrites();
    const { exitCode, stdout, stderr } = await project.run('run numbers');
    expect(exitCode).toBe(1);
    expect(stdout + stderr).toContain(why);
    expect(stdout + stderr).toMatch(/\.runyard\/state\/logs\/|runyard logs numbers/);
    expect(completeWrites()).toBe(writes + 1);
    expect(await table()).toEqual(before);
  });

  it('when the rows fail a check', async () => {
    behave('larger', '    checks:\n      - where: id < 4\n');
    const { exitCode, stdout, stderr } = await project.run('run numbers');
    expect(exitCode).toBe(1);
    for (const text of ['where: id < 4', '1 of 5 rows', '{"id":4}']) expect(stdout + stderr).toContain(text);
    expect(await table()).toEqual(before);
  });

  it('when the job is cancelled after it has written everything', async () => {
    behave('hangs');
    const writes = completeWrites();
    const run = project.start('run numbers --json');
    try {
      await vi.waitUntil(() => completeWrites() > writes, { timeout: 300_000, interval: 200 });
    } finally {
      expect((await project.run('cancel numbers')).exitCode).toBe(0);
    }
    expect((await run.done).json()).toMatchObject({ result: { outcome: 'cancelled' } });
    expect(await table()).toEqual(before);
  });
});

it('does not double the rows of a job in append mode that runs twice (P2)', async () => {
  behave('sound');
  expect((await project.run('run numbers')).exitCode).toBe(0);
  const after = await table();
  expect(after.table.location).not.toBe(before.table.location);
  expect(after.rows.map(({ id }) => id).sort()).toEqual([0n, 1n, 2n]);
});
