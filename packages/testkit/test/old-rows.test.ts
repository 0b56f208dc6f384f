// The fixture is a ledger that release 1d84fbd wrote, with rows and a password wherever it kept them. Like the others,
// it never changes. Each table's rows hold the address `<its name>@example.com`.
import { readFileSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import { diagnoseJob, gatherReport, historyOf, statusOf, takeSnapshot } from '@runyard/insights';
import { describe, expect, it } from 'vitest';
import { foresee } from '../../reconciler/src/pass/foresee.ts';
import { makePass } from '../../reconciler/src/pass/pass.ts';
import { eraseSamples } from '../../reconciler/src/stages/collect/erase-samples.ts';
import { aJob, anAwsEnvironment, anInput, anOutput, BY_DAY, Crash, type World } from '../src/index.ts';
import { restoreWorld } from '../src/snapshots/saved-world.ts';

const SAVED = readFileSync(new URL('fixtures/rows/format-1.json', import.meta.url), 'utf8');
const TABLES = ['people', 'lines', 'warned', 'publishing'];
const STATE = 's3://acme-runyard/prod/';
const MARKED = /\w+@example\.com|hunter2|\\u001b|\u202e/g;

function restored({ samples = false } = {}): World {
  const job = (name: string, output = {}, fields = {}) =>
    aJob({ name, outputs: [anOutput({ name: 'out', table: `gold.${name}`, ...output })], ...fields });
  const checks = (severity: string) => [
    { where: 'int(status) > 0', severity },
    { notNull: ['status'], severity },
  ];
  const warned = job('warned', { checks: checks('warn') });
  const world = restoreWorld(JSON.parse(SAVED), [
    job('people', { partition: BY_DAY, checks: checks('error') }),
    job('lines', { partition: BY_DAY, format: 'csv' }),
    warned,
    job('reader', {}, { inputs: [anInput(warned)] }),
    job('publishing', { checks: checks('warn').slice(1) }),
    job('inspecting', { checks: checks('error').slice(1) }),
  ]);
  if (samples) world.commit({ environment: anAwsEnvironment({ samples }) });
  return world;
}

const marksIn = (value: unknown) => [...new Set(JSON.stringify(value).match(MARKED))].sort();
const addresses = (...tables: string[]) => tables.map((table) => `${table}@example.com`).sort();

const textOf = (location: string, body: Uint8Array) =>
  Buffer.from(location.endsWith('.gz') ? gunzipSync(body) : body).toString();

function filesOf({ store }: World, folder = ''): Record<string, string> {
  return Object.fromEntries(store.below(STATE + folder).map((at) => [at, textOf(at, store.read(at)!)]));
}

/** The open inspection has written its report, as that release's inspector did, and nobody has seen it end. */
async function findBadRows({ ledger, store }: World): Promise<string> {
  const location = ledger.layout.inspectionReport((await ledger.open()).jobs.get('inspecting')!.runs[0].attempt!.id);
  const report = JSON.parse(store.readText(location)!);
  report.outputs.out.rows.checks = [{ count: 2, samples: ['"inspecting@example.com"'] }];
  store.write(location, JSON.stringify(report));
  return location;
}

async function answersOf(world: World) {
  const snapshot = await takeSnapshot({ catalog: world.catalog, ports: world });
  const jobs = [...world.catalog.jobs.keys()];
  return {
    status: await statusOf(snapshot),
    report: await gatherReport(snapshot, { attempts: 10 }),
    history: await Promise.all(jobs.map((job) => historyOf(snapshot, job, { limit: 10 }))),
    diagnoses: await Promise.all(jobs.map((job) => diagnoseJob(snapshot, job))),
  };
}

describe('the rows and secrets that the first release recorded (P10)', () => {
  it('are in no answer, which still says what went wrong', async () => {
    const answers = await answersOf(restored());
    expect(marksIn(answers)).toEqual([]);
    for (const kept of [
      'could not be evaluated: …. Output out fails `notNull: [status]`: 1 of 3 rows has a null.',
      'The job run failed: Job failed. ExitCode: 1. Last few exceptions: KeyError: …',
      'has 2 rows that cannot be read as its columns. Do header',
    ]) {
      expect(JSON.stringify(answers.history)).toContain(kept);
    }
  });

  it('are in no event, alert or write of a pass, which finishes what is open', async () => {
    const world = restored();
    expect(marksIn(await world.plan())).toEqual([]);
    // A deployment only writes a job's record back with what it held.
    await world.apply();
    world.calls.length = 0;
    const outcome = await world.reconcile({ wait: true });
    expect(outcome.ended.map(({ attempt }) => attempt.ending.outcome)).toEqual(['published', 'published']);
    expect(world.alerts.received.map(({ job }) => job)).toEqual(expect.arrayContaining([...TABLES, 'reader']));
    const written = world.calls.flatMap(({ name, args }) => (name === 'store.put' ? textOf(args[0], args[1]) : []));
    expect(marksIn([outcome, world.events, world.alerts.received, written, filesOf(world, 'ledger/open/')])).toEqual(
      [],
    );
  });

  it('are shown with `samples: true`, but for the secrets', async () => {
    const world = restored({ samples: true });
    expect(marksIn(await answersOf(world))).toEqual(addresses(...TABLES));
    await world.reconcile({ wait: true });
    expect(marksIn(world.alerts.received)).toEqual(addresses('people', 'lines', 'warned'));
  });

  it('can still be fetched by one who diagnoses', async () => {
    const world = restored();
    const snapshot = await takeSnapshot({ catalog: world.catalog, ports: world });
    const { failedChecks } = await diagnoseJob(snapshot, 'people', { at: '2026-11-29' }, { withRows: true });
    expect(failedChecks[1].samples).toEqual(['{"status":null,"email":"people@example.com"}']);
  });

  it('stay out of the ledger when an inspection that it started finds some', async () => {
    const world = restored();
    const report = await findBadRows(world);
    await world.reconcile({ wait: true });
    expect(world.store.readText(report)).toContain('inspecting@example.com');
    expect(await world.attempts('inspecting')).toMatchObject([
      { ending: { cause: 'check' }, checks: [{ detail: '2 of 3 rows have a null', samples: [] }] },
    ]);
  });
});

describe("erasing a table's samples (P10)", () => {
  const erase = (world: World, table: string, run: typeof makePass = makePass) =>
    world.operate((context) => run(context, async () => [(view, take) => eraseSamples(view, take, `gold.${table}`)]));

  function withCache(world: World): World {
    const copies = Object.entries(filesOf(world, 'ledger/open/')).map(([at, text]) => [at, { version: 'old', text }]);
    world.store.write(world.ledger.layout.cache(world.ledger.layout.open), gzipSync(JSON.stringify(copies)));
    return world;
  }
  const addressesIn = (world: World) => marksIn(filesOf(world)).filter((mark) => mark.includes('@'));

  it.each(TABLES)("takes those of %s out of the whole state, and leaves the other tables'", async (table) => {
    const world = withCache(restored({ samples: true }));
    const before = filesOf(world);
    const { steps, results } = await erase(world, table);
    expect(addressesIn(world)).toEqual(addresses(...TABLES.filter((other) => other !== table)));
    const changed = Object.entries(filesOf(world)).filter(
      ([at, text]) => !at.includes('/cache/') && text !== before[at] && !at.includes('lease'),
    );
    expect([steps, results]).toMatchObject([[{ kind: 'erase-samples', files: changed.length }], []]);
    expect((await erase(world, table)).steps).toEqual([]);
  });

  it('leaves a ledger that answers as before, and whose open attempts finish', async () => {
    const world = restored();
    const { history } = await answersOf(world);
    for (const table of TABLES) await erase(world, table);
    expect(marksIn(filesOf(world))).toEqual([]);
    expect((await answersOf(world)).history).toEqual(history);
    await world.reconcile({ wait: true });
    expect((await world.show('gold.publishing'))?.rows).toHaveLength(3);
  });

  it('takes them out of the alerts that `samples: true` has worded', async () => {
    const world = restored({ samples: true });
    await world.reconcile({ wait: true });
    const alerts = () => world.store.readText(world.ledger.layout.alerts);
    expect(alerts()).toMatch(/Root exception: KeyError[^"]*people@example/);
    for (const table of TABLES) await erase(world, table);
    expect(addressesIn(world)).toEqual([]);
    expect(alerts()).toContain('Root exception: KeyError');
  });

  it('says the same in a dry run, and writes nothing', async () => {
    const world = withCache(restored());
    const { steps } = await erase(world, 'people', foresee);
    expect(world.calls.filter(({ writes }) => writes)).toEqual([]);
    expect(steps).toHaveLength(1);
    expect((await erase(world, 'people')).steps).toEqual(steps);
  });

  it('is finished by a repeat, wherever it is killed', async () => {
    let kills = 0;
    for (; ; kills++) {
      const world = withCache(restored());
      let writes = 0;
      world.crashAt('after', (call) => call.writes && writes++ === kills);
      if (!((await erase(world, 'warned').catch((error) => error)) instanceof Crash)) break;
      await erase(world, 'warned');
      expect(addressesIn(world), `after write ${kills}`).toEqual(addresses('people', 'lines', 'publishing'));
    }
    expect(kills).toBeGreaterThan(6);
  });

  it("fails while one of that release's inspections is open, and spares the verdict of one that has ended", async () => {
    const world = restored();
    await findBadRows(world);
    expect((await erase(world, 'inspecting')).results).toMatchObject([
      { kind: 'failed', error: { message: expect.stringContaining('may yet write sample rows') } },
    ]);
    await world.reconcile({ wait: true });
    expect((await erase(world, 'inspecting')).results).toEqual([]);
    expect(addressesIn(world)).not.toContain('inspecting@example.com');
    expect(await world.attempts('inspecting')).toMatchObject([{ checks: [{ detail: '2 of 3 rows have a null' }] }]);
  });
});
