// The fixtures were written by earlier versions, and every later one has to carry on from them. `scripts/save-formats.ts`
// writes new ones.
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { aProject } from '../src/index.ts';
import { busyJobs, OPEN_STATES } from '../src/snapshots/busy-world.ts';
import { withReleasedFingerprints } from '../src/snapshots/released-fingerprints.ts';
import { PROJECT_FOLDER, restoreFiles } from '../src/snapshots/saved-files.ts';
import { restoreWorld } from '../src/snapshots/saved-world.ts';

const FIXTURES = new URL('fixtures/', import.meta.url);
const formats = readdirSync(FIXTURES).filter((name) => name.startsWith('format-'));

describe.each(formats)('state in %s', (format) => {
  const read = (name: string) => readFileSync(new URL(`${format}/${name}.json`, FIXTURES), 'utf8');
  const restored = () => restoreWorld(JSON.parse(withReleasedFingerprints(read('aws'))), busyJobs());

  it('reads as it was written', async () => {
    const world = restored();
    const { ledger } = world;
    const open = await ledger.open();
    expect(open.unreadable).toEqual(new Map());
    expect(OPEN_STATES.map((job) => open.jobs.get(job)?.runs[0]?.attempt?.state)).toEqual(OPEN_STATES);
    expect(open.jobs.get('readings')?.backfills).toMatchObject([{ maxRunning: 1 }]);
    expect(open.tables.get('gold.publishing')?.pending).toBeDefined();
    expect(await ledger.skips('snapshot')).toMatchObject([{ from: '2026-11-28T02:00:00.000Z' }]);
    expect((await ledger.moves('gold.readings')).map(({ kind }) => kind).join()).toBe(
      'publish,publish,publish,rollback',
    );
    expect((await ledger.collected('readings')).size).toBe(1);
    expect((await world.attempts('broken')).map(({ ending }) => ending)).toMatchObject([{ cause: 'job' }]);
  });

  it('has no job that counts as changed, which would rerun or restart it', async () => {
    const world = restored();
    const applied = async () => [...(await world.ledger.open()).jobs].map(([job, record]) => [job, record.applied]);
    const before = await applied();
    const { steps } = await world.reconcile({ wait: true });
    expect(steps.filter(({ kind }) => ['add-job', 'update-job', 'upload-code', 'cancel-run'].includes(kind))).toEqual(
      [],
    );
    expect(before).toHaveLength(busyJobs().length);
    expect(await applied()).toEqual(before);
  });

  it('has its open attempts and its backfill finished, with no job run and no alert twice', async () => {
    const world = restored();
    expect(await world.reconcile({ wait: true })).toMatchObject({ ok: true, open: [], waiting: [] });
    for (const job of OPEN_STATES) {
      expect(world.jobRuns(job), job).toHaveLength(1);
      expect((await world.show(`gold.${job}`))?.rows, job).toHaveLength(3);
    }
    const days = (await world.show('gold.report'))?.partitions.flatMap(({ values }) => values);
    expect(days).toEqual(['2026-11-29', '2026-11-30', '2026-12-01']);
    expect(world.emr.applications).toHaveLength(1);
    expect(world.alerts.received.filter(({ job }) => job === 'broken')).toEqual([]);
  });

  it('keeps its rollback, and can still return to the data that it replaced', async () => {
    const world = restored();
    const rowsOfToday = async () => (await world.show('gold.readings'))?.rows.filter(({ dt }) => dt === '2026-12-01');
    await world.reconcile({ wait: true });
    expect(await rowsOfToday()).toHaveLength(2 * 4);
    await world.rollback('gold.readings', { to: (await world.attempts('readings')).at(-1)?.id });
    expect(await rowsOfToday()).toHaveLength(2 * 5);
  });

  it('is carried on by the command in a local folder', async () => {
    const project = aProject();
    const { catalog, files } = JSON.parse(read('local').replaceAll(PROJECT_FOLDER, project.folder));
    project.write({ ...catalog, ...Object.fromEntries(restoreFiles(files)) });
    const shown = async () => (await project.run('show gold.readings --json')).json();

    expect(await project.run('reconcile')).toMatchObject({ exitCode: 0 });
    expect(await shown()).toMatchObject({ rowCount: 2 + 3 });
    expect(await project.run('rollback gold.readings --partition dt=2026-12-01')).toMatchObject({ exitCode: 0 });
    expect(await shown()).toMatchObject({ rowCount: 1 + 3 });
  });
});
