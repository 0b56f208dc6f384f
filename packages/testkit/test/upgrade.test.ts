import { readdirSync, readFileSync } from 'node:fs';
import { currentVersionOf, FORMATS } from '@runyard/reconciler';
import { describe, expect, it } from 'vitest';
import { aParquetFile, COLUMNS, columnsOf, Crash, type World } from '../src/index.ts';
import { busyJobs, OPEN_STATES } from '../src/snapshots/busy-world.ts';
import { withReleasedFingerprints } from '../src/snapshots/released-fingerprints.ts';
import { restoreWorld, type SavedWorld } from '../src/snapshots/saved-world.ts';
import { steadyJobs } from '../src/snapshots/steady-world.ts';

const FIXTURES = new URL('fixtures/', import.meta.url);
const formats = readdirSync(FIXTURES).filter((name) => name.startsWith('format-'));
const saved = (path: string): SavedWorld =>
  JSON.parse(withReleasedFingerprints(readFileSync(new URL(path, FIXTURES), 'utf8')));

const PLACES: Record<keyof typeof FORMATS, string> = {
  lease: '/ledger/lease.json',
  deployment: '/open/deployment.json',
  definitions: '/ledger/definitions.json',
  policies: '/open/policies.json',
  alerts: '/open/alerts.json',
  application: '/open/applications/',
  job: '/open/jobs/',
  table: '/open/tables/',
  stale: '/open/stale.json',
  page: '/ledger/pages/',
  slice: '/ledger/slices/',
  manifest: '/ledger/manifests/',
  attempt: '/history/attempts/',
  skip: '/history/skips/',
  move: '/history/moves/',
  collected: '/history/collected/',
};

const documentsIn = ({ files }: SavedWorld, place: string) =>
  Object.entries(files).flatMap(([location, file]) =>
    location.includes(place) && 'json' in file ? [{ location, json: file.json as Record<string, unknown> }] : [],
  );

it.each(Object.entries(PLACES))('has a fixture of every version of the document "%s"', (kind, place) => {
  const documents = formats.flatMap((format) => documentsIn(saved(`${format}/aws.json`), place));
  const current = currentVersionOf(FORMATS[kind as keyof typeof FORMATS]);
  const versions = new Set(documents.map(({ json }) => json.formatVersion));
  expect([...versions].sort()).toEqual(Array.from({ length: current }, (_, index) => index + 1));
});

describe('the migrations from format 1', () => {
  const fixture = saved('format-1/aws.json');
  const restored = () => restoreWorld(fixture, busyJobs());
  const contentsOf = (place: string) =>
    documentsIn(fixture, place).map(({ json }) => ({ ...json, formatVersion: undefined, writeId: undefined }));
  const withEngine = ({ main, inspection, ...rest }) => ({
    ...rest,
    main: { ...main, engine: 'emr-serverless' },
    inspection: inspection && { ...inspection, engine: 'emr-serverless' },
  });

  it('keep all of a closed attempt, and name its engine', async () => {
    const world = restored();
    const read = (await Promise.all(busyJobs().map(({ name }) => world.attempts(name)))).flat();
    const byId = (a, b) => a.id.localeCompare(b.id);
    expect(read.length).toBeGreaterThan(5);
    expect(read.sort(byId)).toEqual(contentsOf(PLACES.attempt).map(withEngine).sort(byId));
  });

  it('keep all of an open attempt that its state has', async () => {
    const { jobs } = await restored().ledger.open();
    for (const state of OPEN_STATES) {
      const { checks, written, ended, ...old } = contentsOf(`${PLACES.job}${state}.json`)[0].runs[0].attempt;
      const isVerified = state === 'publishing' || state === 'ending';
      expect(isVerified ? written.length : [...checks, ...written].length + 1, state).toBe(1);
      expect(jobs.get(state)?.runs[0].attempt, state).toEqual({
        ...withEngine(old),
        ...(isVerified && { checks, written }),
        ...(ended && { endedAt: ended.at, ending: ended.ending }),
      });
    }
  });

  it('keep every pointer and version, and name the kind', async () => {
    const slices = contentsOf(`${PLACES.slice}gold.readings/`);
    expect(slices[0].versions.length).toBeGreaterThan(1);
    const world = restored();
    const read = await world.slices('gold.readings');
    expect(read).toMatchObject(
      slices.map(({ name, fixed, newest, pointers, versions, lastMove: { id, at, kind, attemptId } }) => ({
        ...{ name, fixed, newest, pointers, gone: [] },
        versions: versions.map((version) => ({
          ...version,
          kind: 'files',
          pins: version.replacedAt ? undefined : version.pins,
        })),
        lastMove: { id, at, kind, attemptId, sequence: 0 },
      })),
    );

    // They stay the same in pages, and after gc has taken the documents that they came from.
    await world.apply();
    expect(await world.slices('gold.readings')).toEqual(read);
    await world.gc();
    expect(world.store.below('').filter((location) => location.includes('/slices/'))).toEqual([]);
    expect((await world.slices('gold.readings')).map(({ pointers }) => pointers)).toEqual(
      read.map(({ pointers }) => pointers),
    );
  });

  it('leave a ledger that any pass finishes, wherever the first one is killed', { timeout: 120_000 }, async () => {
    let kills = 0;
    for (; ; kills++) {
      const world = restored();
      let writes = 0;
      const isIt = (call) => call.writes && writes++ === kills;
      world.crashAt('after', isIt);
      const first = await world.reconcile().catch((error) => error);
      if (!(first instanceof Crash)) break;
      expect(await world.reconcile({ wait: true }), `after write ${kills}`).toMatchObject({ ok: true, open: [] });
      for (const job of OPEN_STATES) {
        expect(world.jobRuns(job), `${job}, after write ${kills}`).toHaveLength(1);
        expect((await world.show(`gold.${job}`))?.rows, `${job}, after write ${kills}`).toHaveLength(3);
      }
    }
    expect(kills).toBeGreaterThan(10);
  });
});

describe.each(formats)('a steady environment in %s', (format) => {
  const restored = () => restoreWorld(saved(`steady/${format}.json`), steadyJobs());
  const streamStates = (world: World) => world.jobRuns('stream').map(({ state }) => state);

  it('reruns, restarts and rewrites nothing', async () => {
    const world = restored();
    // A saved world has no scheduler.
    await world.scheduler.put(world.scheduler.wakeUpsFor([{ cron: '0 2 * * *', timezone: 'UTC' }])[0]);
    const runs = world.emr.runs.length;
    expect(await world.plan()).toMatchObject({ steps: [], problems: [] });
    expect(await world.reconcile({ wait: true })).toMatchObject({ ok: true, steps: [], open: [{ job: 'stream' }] });
    expect([world.emr.runs.length, streamStates(world)]).toEqual([runs, ['RUNNING']]);
    const written = world.calls.filter(({ writes }) => writes).map(({ args }) => JSON.stringify(args[0]));
    expect(
      written.filter(
        (location) => !/(lease|deployment|definitions|policies)\.json|\/(cache|pages|open\/tables)\//.test(location),
      ),
    ).toEqual([]);
  });

  it('takes nothing back from readers when it is restored over later publications', async () => {
    const world = restored();
    const restore = world.backUp();
    await world.run('readings', { writesRows: 5 });
    world.advance('8d');
    // As the release that wrote the backup would have marked it.
    const { table, partitions } = world.tables.stored.get('gold.readings');
    for (const { parameters } of format === 'format-1' ? [table, ...partitions.values()] : []) {
      for (const mark of ['sequence', 'move', 'data']) delete parameters[`runyard:${mark}`];
    }
    restore();
    expect((await world.apply()).steps).toContainEqual(expect.objectContaining({ kind: 'recover-table' }));
    expect((await world.show('gold.readings'))?.rows).toHaveLength(5);
  });

  it('does not go back to a version that has lost rows, though it never counted its files', async () => {
    const world = restored();
    const [{ versions }] = await world.slices('gold.readings');
    const file = `${versions.at(-2).location}part-00000.parquet`;
    if (format === 'format-1') world.store.write(file, aParquetFile(columnsOf(COLUMNS), 1));
    else world.store.erase(file);
    await expect(world.rollback('gold.readings')).rejects.toThrow('are gone');
  });

  it('still restarts its stream for a change', async () => {
    const world = restored();
    world.commit({ code: { stream: 'print(2)' } });
    await world.reconcile({ wait: true });
    expect(streamStates(world)).toEqual(['CANCELLED', 'RUNNING']);
  });

  it('can go back to a retained version, and on from there', async () => {
    const world = restored();
    await world.rollback('gold.readings');
    expect((await world.show('gold.readings'))?.rows).toHaveLength(3);
    await world.run('readings', { writesRows: 5 });
    expect((await world.show('gold.readings'))?.rows).toHaveLength(5);
  });
});
