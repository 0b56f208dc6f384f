import { gunzipSync, gzipSync } from 'node:zlib';
import { beforeAll, describe, expect, it } from 'vitest';
import type { World } from '../src/index.ts';
import { aBusyWorld, busyJobs, OPEN_STATES } from '../src/snapshots/busy-world.ts';
import { restoreWorld, saveWorld, type SavedWorld } from '../src/snapshots/saved-world.ts';

const LEDGER = 's3://acme-runyard/prod/ledger/';

const versionOf = (text: string): number => JSON.parse(text).formatVersion;

const DAMAGE: [string, (text: string) => string, RegExp][] = [
  ['is cut short', (text) => text.slice(0, -10), /is damaged/],
  ['is empty', () => '', /is damaged/],
  [
    'has lost its fields',
    (text) => JSON.stringify({ formatVersion: versionOf(text), writeId: 'x' }),
    /is damaged at \w/,
  ],
  [
    'has a newer format',
    (text) => JSON.stringify({ ...JSON.parse(text), formatVersion: versionOf(text) + 1 }),
    /newer/,
  ],
];

const reconcile = (world: World) => world.reconcile({ wait: true, prune: true });

interface Kind {
  path: RegExp;
  /** Something that needs the document. */
  meet?: (world: World) => Promise<unknown>;
  /** Those of the jobs with an open attempt that have to wait for it to be mended. */
  holdsUp: readonly string[];
}

const KINDS: Record<string, Kind> = {
  'the lease': { path: /lease/, holdsUp: OPEN_STATES.filter((state) => state !== 'ending') },
  'the deployment record': { path: /open\/deployment/, holdsUp: OPEN_STATES.filter((state) => state !== 'ending') },
  'the deployed definitions': {
    path: /ledger\/definitions/,
    meet(world) {
      world.commit({});
      return world.apply();
    },
    holdsUp: [],
  },
  'the deployed policies': { path: /open\/policies/, holdsUp: [] },
  'the record of alerts': { path: /open\/alerts/, holdsUp: [] },
  "an application's record": { path: /open\/applications\/etl/, holdsUp: [] },
  "a job's record": { path: /open\/jobs\/running/, holdsUp: ['running'] },
  "a table's record": { path: /open\/tables\/gold.publishing/, holdsUp: ['publishing'] },
  'a page': { path: /pages\/gold.snapshot/, holdsUp: [] },
  'the list of stale data': { path: /open\/stale/, holdsUp: [] },
  'a manifest': { path: /manifests/, holdsUp: [] },
  'a move': { path: /moves\/gold.snapshot/, meet: (world) => world.rollback('gold.snapshot'), holdsUp: [] },
  'a closed attempt': { path: /attempts\/broken/, meet: (world) => world.gc(), holdsUp: [] },
  'a skip': { path: /skips\/snapshot/, meet: (world) => world.ledger.skips('snapshot'), holdsUp: [] },
};

/** What a caller learns, whether by an error or by a problem in the outcome. */
function complaintsOf(operation: Promise<any>): Promise<string> {
  return operation.then((outcome) => JSON.stringify(outcome.problems), String);
}

/** All that a user would notice: the rows of each table, and how often each job ran. */
function resultsIn(world: World) {
  return Promise.all(
    busyJobs().map(async ({ name }) => [name, world.jobRuns(name).length, (await world.show(`gold.${name}`))?.rows]),
  );
}

let saved: SavedWorld;
let undamaged: unknown;
beforeAll(async () => {
  saved = saveWorld(await aBusyWorld());
  const world = restoreWorld(saved, busyJobs());
  await reconcile(world);
  undamaged = await resultsIn(world);
});

describe('a document that cannot be read is named, never overwritten and never taken for absent', () => {
  it.each(Object.entries(KINDS))('%s', async (_, { path, meet = reconcile, holdsUp }) => {
    const world = restoreWorld(saved, busyJobs());
    const publishing = (await world.ledger.open()).jobs.get('publishing')?.runs[0]?.attempt?.id ?? '';
    const candidates = world.store.below(LEDGER).filter((location) => path.test(location));
    const page = (await world.ledger.open()).tables.get('gold.snapshot').pages[0].id;
    const location = candidates.find((one) => one.includes(publishing) || one.includes(page)) ?? candidates[0] ?? '';
    const isPacked = location.endsWith('.gz');
    const read = () => String(isPacked ? gunzipSync(world.store.read(location)) : world.store.readText(location));
    const write = (text: string) => world.store.write(location, isPacked ? gzipSync(text) : text);
    const intact = read();
    const data = world.store.below(world.catalog.environment.warehouse);

    for (const [how, damage, why] of DAMAGE) {
      write(damage(intact));
      const complaints = await complaintsOf(meet(world));
      expect(complaints, `when it ${how}`).toContain(location);
      expect(complaints, `when it ${how}`).toMatch(why);
      await complaintsOf(world.gc());
      expect(read(), `when it ${how}`).toBe(damage(intact));
    }
    await complaintsOf(reconcile(world));
    expect(data.filter((file) => !world.store.read(file))).toEqual([]);
    expect(OPEN_STATES.filter((job) => !world.tables.stored.has(`gold.${job}`))).toEqual(holdsUp);

    write(intact);
    expect(await reconcile(world)).toMatchObject({ ok: true, open: [] });
    expect(await resultsIn(world)).toEqual(undamaged);
    expect(world.emr.applications).toHaveLength(1);
  });
});

it('covers every kind of document that has contents', () => {
  const kindOf = (location: string) => /ledger\/((open|history)\/)?\w+/.exec(location)?.[0];
  const locations = Object.keys(saved.files).filter((one) => one.startsWith(LEDGER) && !one.includes('/collected/'));
  const covered = locations.filter((one) => Object.values(KINDS).some(({ path }) => path.test(one)));
  expect(new Set(covered.map(kindOf))).toEqual(new Set(locations.map(kindOf)));
});

it('takes no notice of a damaged cache', async () => {
  const world = restoreWorld(saved, busyJobs());
  await world.reconcile();
  const caches = world.store.below(`${world.catalog.environment.state}cache/`);
  expect(caches).not.toEqual([]);
  for (const location of caches) world.store.write(location, 'not what was written');
  expect(await reconcile(world)).toMatchObject({ ok: true });
  expect(await resultsIn(world)).toEqual(undamaged);
});
