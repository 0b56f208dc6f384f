import { addMs } from '@runyard/core';
import { aJob, anAwsEnvironment, anApplication, anInput, anOutput, aWorld, BY_DAY, type World } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';
import { terminalStyle } from '../terminal/style.ts';
import { Activity } from './activity.ts';
import { renderCollection } from './collection.ts';
import { renderEvent } from './events.ts';
import { renderOutcome } from './outcome.ts';
import { renderLivePlan } from './plan.ts';
import { outcomeMarkdown } from './summary.ts';

const style = terminalStyle();
const schedule = { cron: '30 2 * * *', timezone: 'Asia/Tokyo' };
const readings = aJob({
  name: 'readings',
  schedule,
  retries: 1,
  outputs: [anOutput({ table: 'silver.readings', partition: BY_DAY })],
});
const status = aJob({
  name: 'status',
  schedule,
  inputs: [anInput(readings)],
  outputs: [
    anOutput({
      table: 'gold.status',
      partition: BY_DAY,
      checks: [{ unique: ['status'] }],
    }),
  ],
});

const settingOf = (world: World) => ({ catalog: world.catalog, commit: '1a2b3c4d5e6f', flags: ' -e prod' });
const progressOf = (world: World) =>
  world.events
    .map((event) => renderEvent(event, settingOf(world), style))
    .filter((text) => text !== '')
    .join('\n');

describe('a pass, as people read it', () => {
  it('tells of a retry, a publication and a failed check', async () => {
    const world = aWorld({ jobs: [readings, status], environment: anAwsEnvironment({ samples: true }) });
    world.script('readings', { endsAs: 'FAILED', stateDetails: 'ExitCode: 137\x1b[2J' });
    world.script('status', { offendingRows: 2 });
    const outcome = await world.reconcile({ wait: true });
    const setting = settingOf(world);
    await expect(`${progressOf(world)}\n\n${renderOutcome(outcome, setting, style)}\n`).toMatchFileSnapshot(
      'golden/reconcile.txt',
    );
    await expect(`${outcomeMarkdown(outcome, setting)}\n`).toMatchFileSnapshot('golden/summary.md');
  });

  it('plans deletions first, and changes field by field', async () => {
    const world = aWorld({
      jobs: [readings, status],
      applications: [anApplication(), anApplication({ name: 'spare' })],
    });
    await world.apply();
    world.commit({
      jobs: [readings],
      applications: [anApplication({ autoStopConfiguration: { idleTimeoutMinutes: 5 } })],
      code: { readings: 'changed' },
    });
    await expect(`${renderLivePlan(await world.plan(), settingOf(world), style)}\n`).toMatchFileSnapshot(
      'golden/plan.txt',
    );
  });

  it('says how to go on when a wait runs out, and shows what is under way', async () => {
    const world = aWorld({ jobs: [readings, status] });
    world.script('readings', { endsAs: 'never' });
    const outcome = await world.reconcile({ wait: true, timeoutMs: 90_000 });
    const activity = new Activity(settingOf(world));
    const now = world.clock.now();
    for (const event of world.events) activity.observe(event, now);
    const text = [
      ...activity.lines(addMs(now, 90_000), style),
      '',
      renderOutcome(outcome, settingOf(world), style),
      '',
    ];
    await expect(text.join('\n')).toMatchFileSnapshot('golden/waiting.txt');
  });

  it('shows nothing under way once all has ended', async () => {
    const world = aWorld({ jobs: [readings, status] });
    await world.reconcile({ wait: true });
    const activity = new Activity(settingOf(world));
    for (const event of world.events) activity.observe(event, world.clock.now());
    expect(activity.lines(world.clock.now(), style)).toEqual([]);
  });

  it('lists what gc would delete', async () => {
    const world = aWorld({
      jobs: [aJob({ name: 'readings', outputs: [anOutput({ retain: { versions: 1, for: '0s' } })] })],
    });
    for (let runs = 0; runs < 3; runs++) await world.run('readings');
    const collection = { ...(await world.gc({ dryRun: true })), dryRun: true };
    await expect(`${renderCollection(collection, settingOf(world), style)}\n`).toMatchFileSnapshot('golden/gc.txt');
  });
});
