import { advise, costOf, diagnoseJob, historyOf, statusOf, takeSnapshot, whyTable } from '@runyard/insights';
import { showTable } from '@runyard/insights/show';
import { aJob, anInput, anOutput, anOutsideInput, aWorld, BY_DAY, type World } from '@runyard/testkit';
import { beforeAll, describe, expect, it } from 'vitest';
import {
  renderAdvice,
  renderCost,
  renderDiagnosis,
  renderHistory,
  renderStatus,
  renderTable,
  renderWhy,
} from '../index.ts';
import { terminalStyle } from '../terminal/style.ts';
import { widthOf } from '../terminal/text.ts';

/** What would clear a terminal and set its title, if it got there. */
const HOSTILE = '\x1b[2J\x1b]0;owned\x07';
const LOG = `Traceback (most recent call last):
  File "/tmp/spark-1/main.py", line 3, in <module>
    import sklearn${HOSTILE}
ModuleNotFoundError: No module named 'sklearn'${HOSTILE}`;
const COMMIT = {
  id: '1a2b3c4d5e6f',
  author: `Ana${HOSTILE}`,
  subject: `Count by site${HOSTILE}`,
  at: '2026-12-01T01:00:00.000Z',
  pullRequest: { number: 12, url: 'https://github.com/acme/data/pull/12' },
};
const git = { commit: () => COMMIT, changesTo: async () => [COMMIT] };
const style = terminalStyle();

async function lookAt(world: World) {
  const snapshot = await takeSnapshot({ catalog: world.catalog, ports: world });
  return { snapshot, setting: { catalog: world.catalog, commit: COMMIT.id, flags: ' -e prod' } };
}

describe('a morning with trouble', () => {
  const schedule = { cron: '30 2 * * *', timezone: 'Asia/Tokyo' };
  const checks = [{ minRows: 2 }];
  const readings = aJob({
    name: 'readings',
    schedule,
    owner: '@acme/telemetry',
    outputs: [anOutput({ name: 'readings', table: 'silver.readings', partition: BY_DAY, checks })],
  });
  const world = aWorld({
    jobs: [
      readings,
      aJob({ schedule, inputs: [anInput(readings)], outputs: [anOutput({ partition: BY_DAY })] }),
      aJob({ name: 'forecast', schedule, outputs: [] }),
      aJob({
        name: 'export',
        schedule,
        outputs: [],
        deadline: '1h',
        inputs: [anOutsideInput({ waitFor: '_SUCCESS' })],
      }),
    ],
  });
  beforeAll(async () => {
    world.script('forecast', {
      endsAs: 'FAILED',
      stateDetails: `Job failed. ExitCode: 1${HOSTILE}`,
      log: LOG,
      takes: '20m',
    });
    world.script('sensor-status', {
      writesRows: [{ status: `温度${HOSTILE}`, readings: 12 }, { status: 'two\nlines' }],
    });
    await world.reconcile({ wait: true });
    world.advance('1h');
    await world.run('readings', { takes: '30m' });
    await world.run('readings');
    await world.rollback('silver.readings');
    world.advance('2h');
  });

  type Look = Awaited<ReturnType<typeof lookAt>>;
  it.each<[string, (look: Look) => Promise<string>]>([
    ['status', async ({ snapshot, setting }) => renderStatus(await statusOf(snapshot), setting, style)],
    [
      'diagnose',
      async ({ snapshot, setting }) => renderDiagnosis(await diagnoseJob(snapshot, 'forecast'), setting, style),
    ],
    [
      'show',
      async ({ snapshot }) => renderTable(await showTable(snapshot, { table: 'gold.sensor_status', rows: 9 }), style),
    ],
    [
      'why',
      async ({ snapshot, setting }) =>
        renderWhy(await whyTable(snapshot, 'gold.sensor_status', { limit: 3, git }), setting, style),
    ],
    [
      'history',
      async ({ snapshot, setting }) =>
        renderHistory(await historyOf(snapshot, 'readings', { limit: 9, git }), setting, style),
    ],
    ['cost', async ({ snapshot, setting }) => renderCost(await costOf(snapshot, { from: COMMIT.at }), setting, style)],
    ['advise', async ({ snapshot }) => renderAdvice(await advise(snapshot, 'forecast', { runs: 1 }), style)],
  ])('%s reads as it should, and steers no terminal', async (name, render) => {
    const text = await render(await lookAt(world));
    expect(text).not.toContain('\x1b');
    // Ids and durations depend on how often the reconciler polls, which is not what these files are about.
    const steady = text
      .replace(/\d{8}-\d{6}-\w+/g, (id) => '<attempt>'.padEnd(id.length, '_'))
      .replace(/(?<=applications\/|jobs\/|Job run +)[0-9a-z]{16}\b/g, '<id>');
    await expect(`${steady}\n`).toMatchFileSnapshot(`golden/${name}.txt`);
  });
});

it('fits the status of 1,000 jobs with long names into 80 columns, the failed one on top', async () => {
  const name = (index: number) => `a-rather-long-name-of-a-job-${index}`;
  const world = aWorld({ jobs: Array.from({ length: 1000 }, (_, index) => aJob({ name: name(index), outputs: [] })) });
  await world.run(name(999), { endsAs: 'FAILED', stateDetails: `${'x'.repeat(100)} ${'word '.repeat(25)}` });
  const { snapshot, setting } = await lookAt(world);
  const status = await statusOf(snapshot);
  const lines = renderStatus(status, setting, style).split('\n');
  expect(Math.max(...lines.map(widthOf))).toBeLessThanOrEqual(80);
  expect(lines.length).toBeLessThan(45);
  expect(lines[1]).toMatch(/^a-rather-long-name-of-a-job-999 +failed/);
  expect(lines.join('\n')).toContain('1 failed, 999 new');
  expect(renderStatus(status, { ...setting, all: true }, style).split('\n').length).toBeGreaterThan(1000);
});

it("keeps a drop's word apart from its table in the history", async () => {
  const world = aWorld({ jobs: [aJob({ outputs: [anOutput({ partition: BY_DAY })] })] });
  await world.run('sensor-status');
  await world.drop('gold.sensor_status', { dt: '2026-12-01' });
  const { snapshot, setting } = await lookAt(world);
  const history = await historyOf(snapshot, 'sensor-status', { limit: 2 });
  expect(renderHistory(history, setting, style)).toMatch(/dropped +gold\.sensor_status dt=2026-12-01/);
});
